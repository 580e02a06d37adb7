package admin

import (
	"slices"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/introspect"
)

// There is one user, who may do everything. ACL describes that user, and cannot
// change it or add another.
var aclSpecs = []spec{
	{"acl", -2, command.AllSecret, command.NoKeys, nil, "", "Inspect the one user."},
	{"acl|whoami", 2, command.NoScript, command.NoKeys, aclWhoAmI, "", "Return this connection's user."},
	{"acl|users", 2, forOperators, command.NoKeys, aclUsers, "", "Return the names of the users."},
	{"acl|list", 2, forOperators, command.NoKeys, aclList, "", "Return each user's rules as a line."},
	{"acl|getuser", 3, forOperators, command.NoKeys, aclGetUser, "username", "Return a user's rules."},
	{"acl|cat", -2, command.NoScript, command.NoKeys, aclCat, "[category]", "Return the categories, or the commands in one."},
	{"acl|log", -2, forOperators, command.NoKeys, aclLog, "[count|RESET]", "Return the latest failed logins, or forget them."},
	{"acl|genpass", -2, command.NoScript, command.NoKeys, aclGenPass, "[bits]", "Return a random password."},
	{"acl|dryrun", -4, forOperators, command.NoKeys, aclDryRun, "username command [argument...]", "Tell whether a user may run a command."},
	{"acl|setuser", -3, forOperators, command.NoKeys, aclRefuse, "username [rule...]", "Refused: there is only the default user."},
	{"acl|deluser", -3, forOperators, command.NoKeys, aclRefuse, "username...", "Refused: there is only the default user."},
	{"acl|load", 2, forOperators, command.NoKeys, aclRefuse, "", "Refused: there is no ACL file."},
	{"acl|save", 2, forOperators, command.NoKeys, aclRefuse, "", "Refused: there is no ACL file."},
	{"acl|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

// aclCategories are Redis's, in its order, and then those of the sketches.
var aclCategories = strings.Fields("keyspace read write set sortedset list hash string bitmap hyperloglog geo stream " +
	"pubsub admin fast slow blocking dangerous connection transaction scripting bloom cms")

func aclRefuse(call) error {
	return command.Error("ERR Redigo has only the default user, whose rules are fixed. Set its password with requirepass.")
}

func aclWhoAmI(c call) error {
	c.Out.String(defaultUser)
	return nil
}

func aclUsers(c call) error {
	c.replyStrings(c.Out.Array, defaultUser)
	return nil
}

func aclList(c call) error {
	c.replyStrings(c.Out.Array, "user "+strings.Join(config.DescribeUser(c.Engine.Config.PasswordHashes()), " "))
	return nil
}

func aclGetUser(c call) error {
	if string(c.Args[1]) != defaultUser {
		c.Out.Null()
		return nil
	}
	flags := []string{"on"}
	var hashes []string
	for _, hash := range c.Engine.Config.PasswordHashes() {
		hashes = append(hashes, hash.String())
	}
	if len(hashes) == 0 {
		flags = append(flags, "nopass")
	}
	c.Out.Map(6)
	c.Out.String("flags")
	c.replyStrings(c.Out.Set, flags...)
	c.Out.String("passwords")
	c.replyStrings(c.Out.Array, hashes...)
	c.Out.TextPair("commands", "+@all")
	c.Out.TextPair("keys", "~*")
	c.Out.TextPair("channels", "&*")
	c.Out.String("selectors")
	c.Out.Array(0)
	return nil
}

func aclCat(c call) error {
	switch {
	case len(c.Args) > 2:
		return c.errExtraArguments()
	case len(c.Args) == 1:
		c.replyStrings(c.Out.Array, aclCategories...)
		return nil
	case !slices.Contains(aclCategories, strings.ToLower(string(c.Args[1]))):
		return command.ErrQuoting("ERR Unknown category '%s'", c.Args[1])
	}
	filter := [][]byte{[]byte("list"), []byte("filterby"), []byte("aclcat"), c.Args[1]}
	return introspect.List(introspect.Call{Table: &c.Engine.Commands.Table, Out: c.Out, Args: filter})
}

func aclGenPass(c call) (err error) {
	const maxBits = 4096
	bits := int64(256)
	switch {
	case len(c.Args) > 2:
		return c.errExtraArguments()
	case len(c.Args) == 2:
		bits, err = command.ParseInt(c.Args[1])
	}
	if err != nil {
		return err
	}
	if bits < 1 || bits > maxBits {
		return command.Error("ERR ACL GENPASS argument must be the number of bits for the output password, a positive number up to 4096")
	}
	c.Out.String(randomHex(int(bits+3) / 4))
	return nil
}

func aclDryRun(c call) error {
	if string(c.Args[1]) != defaultUser {
		return command.ErrQuoting("ERR User '%s' not found", c.Args[1])
	}
	request := c.Args[2:]
	switch cmd := c.Engine.Commands.FindLeaf(request); {
	case cmd == nil:
		return command.ErrQuoting("ERR Command '%s' not found", request[0])
	case !cmd.Accepts(len(request)):
		return command.ErrArity(cmd.Name)
	}
	c.Out.OK()
	return nil
}

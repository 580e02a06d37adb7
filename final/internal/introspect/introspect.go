// Package introspect answers COMMAND and the HELP subcommands. Everything that
// it says about a command comes from that command's spec.
package introspect

import (
	"bytes"
	"slices"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/glob"
	"example.com/redigo/internal/resp"
)

// Call is a request about the commands of a table.
type Call struct {
	Table *command.Table
	Out   *resp.Output
	Name  string   // of the command that was sent, such as "client|help"
	Args  [][]byte // those after the name
}

// flagNames are Redis's words for our flags.
var flagNames = []struct {
	flag command.Flags
	name string
}{
	{command.Write, "write"},
	{command.ReadOnly, "readonly"},
	{command.DenyOOM, "denyoom"},
	{command.Admin, "admin"},
	{command.PubSub, "pubsub"},
	{command.NoScript, "noscript"},
	{command.Blocking, "blocking"},
	{command.RunsScript, "skip_monitor"}, // MONITOR shows it before it runs, not after
	{command.RunsQueue, "skip_slowlog"},
	{command.Fast, "fast"},
	{command.NoAuth, "no_auth"},
	{command.NoMulti, "no_multi"},
	{command.AllowBusy, "allow_busy"},
}

// Count answers COMMAND COUNT.
func Count(c Call) error {
	c.Out.Count(len(c.Table.List()))
	return nil
}

// Info answers COMMAND and COMMAND INFO.
func Info(c Call) error {
	c.replyInfos(c.namedCommands())
	return nil
}

// namedCommands returns the commands that the arguments name, with nil for an
// unknown name, or every command if there are no names.
func (c Call) namedCommands() []*command.Command {
	if len(c.Args) <= 1 {
		return c.Table.List()
	}
	var cmds []*command.Command
	for _, name := range c.Args[1:] {
		cmds = append(cmds, FindByFullName(c.Table, name))
	}
	return cmds
}

// FindByFullName returns the command with a name like "get" or "client|id", or nil.
func FindByFullName(table *command.Table, name []byte) *command.Command {
	parent, sub, nested := bytes.Cut(name, []byte("|"))
	cmd := table.Find(parent)
	if cmd != nil && nested {
		return cmd.Subcommands.Find(sub)
	}
	return cmd
}

func (c Call) replyInfos(cmds []*command.Command) {
	c.Out.Array(len(cmds))
	for _, cmd := range cmds {
		if cmd == nil {
			c.Out.Null()
			continue
		}
		c.Out.Array(10)
		c.Out.String(cmd.Name)
		c.Out.Count(cmd.Arity)
		c.replyWords(flagWords(cmd))
		c.Out.Count(cmd.Keys.First)
		c.Out.Count(cmd.Keys.Last)
		c.Out.Count(cmd.Keys.Step)
		c.replyWords(categories(cmd))
		c.Out.Set(0) // tips and key specifications, which are for cluster clients
		c.Out.Set(0)
		if subs := cmd.Subcommands.List(); subs != nil {
			c.replyInfos(subs)
		} else {
			c.Out.Set(0)
		}
	}
}

func (c Call) replyWords(words []string) {
	c.Out.Set(len(words))
	for _, word := range words {
		c.Out.Simple(word)
	}
}

func flagWords(cmd *command.Command) []string {
	var words []string
	for _, f := range flagNames {
		if cmd.Flags&f.flag != 0 {
			words = append(words, f.name)
		}
	}
	if cmd.WorksWhileLoading() && (cmd.Subcommands.List() == nil || cmd.Accepts(1)) {
		words = append(words, "loading")
	}
	if cmd.Keys.MayHaveNone {
		words = append(words, "no_mandatory_keys")
	}
	if cmd.Keys.NumKeys != 0 || cmd.Keys.Stores != 0 || cmd.Keys.Streams != 0 || cmd.Keys.Sorts {
		words = append(words, "movablekeys")
	}
	return words
}

// groupCategories has the groups whose ACL category goes by another name, or by none.
var groupCategories = map[string]string{"sorted-set": "sortedset", "transactions": "transaction", "generic": "", "server": "", "pubsub": ""}

// oddCategories has those that Redis gives to a command and its subcommands by no rule.
var oddCategories = map[string]string{"command": "connection", "lastsave": "admin", "role": "admin"}

// categories returns a command's ACL categories.
func categories(cmd *command.Command) []string {
	if cmd.Subcommands.List() != nil && !cmd.Accepts(1) { // it does nothing by itself
		return []string{"@slow"}
	}
	group, renamed := groupCategories[cmd.Group]
	if !renamed {
		group = cmd.Group
	}
	parent, _, _ := strings.Cut(cmd.Name, "|")
	var words []string
	add := func(applies bool, word string) {
		if applies {
			words = append(words, "@"+word)
		}
	}
	wholeDB := cmd.Group == "server" && cmd.Flags&(command.ReadOnly|command.Write) != 0 && cmd.Keys == command.NoKeys
	add((cmd.Group == "generic" && !cmd.Keys.Sorts) || wholeDB, "keyspace")
	add(cmd.Flags&(command.ReadOnly|command.RunsScript) == command.ReadOnly, "read")
	add(cmd.Flags&command.Write != 0, "write")
	add(group != "", group)
	add(oddCategories[parent] != "", oddCategories[parent])
	add(cmd.Flags&command.PubSub != 0, "pubsub")
	for _, sortable := range []string{"set", "sortedset", "list"} {
		add(cmd.Keys.Sorts, sortable)
	}
	add(cmd.Flags&command.Admin != 0, "admin")
	add(cmd.Flags&command.Fast != 0, "fast")
	add(cmd.Flags&command.Fast == 0, "slow")
	add(cmd.Flags&command.Blocking != 0, "blocking")
	add(cmd.Flags&(command.Admin|command.Dangerous) != 0, "dangerous")
	return words
}

// List answers COMMAND LIST.
func List(c Call) error {
	passes, err := commandFilter(c.Args[1:])
	if err != nil {
		return err
	}
	var names [][]byte
	for _, parent := range c.Table.List() {
		for _, cmd := range append([]*command.Command{parent}, parent.Subcommands.List()...) {
			if passes(cmd) {
				names = append(names, []byte(cmd.Name))
			}
		}
	}
	c.Out.Bulks(names)
	return nil
}

// commandFilter reads COMMAND LIST's options.
func commandFilter(args [][]byte) (func(*command.Command) bool, error) {
	if len(args) == 0 {
		return func(*command.Command) bool { return true }, nil
	}
	if len(args) != 3 || !command.Is(args[0], "filterby") {
		return nil, command.ErrSyntax
	}
	switch value := bytes.ToLower(args[2]); {
	case command.Is(args[1], "pattern"):
		return func(cmd *command.Command) bool { return glob.Match(value, []byte(cmd.Name)) }, nil
	case command.Is(args[1], "aclcat"):
		return func(cmd *command.Command) bool { return slices.Contains(categories(cmd), "@"+string(value)) }, nil
	case command.Is(args[1], "module"): // there are none
		return func(*command.Command) bool { return false }, nil
	}
	return nil, command.ErrSyntax
}

// GetKeys answers COMMAND GETKEYS.
func GetKeys(c Call) error {
	request := c.Args[1:]
	switch cmd := c.Table.Find(request[0]); {
	case cmd == nil:
		return command.Error("ERR Invalid command specified")
	case !takesKeys(cmd) && cmd.Subcommands.List() == nil:
		return errNoKeyArguments
	}
	cmd, err := c.Table.Resolve(request)
	if err != nil {
		return command.Error("ERR Invalid number of arguments specified for command")
	}
	if !takesKeys(cmd) {
		return errNoKeyArguments
	}
	keys := cmd.Keys.In(request)
	if keys == nil {
		return command.Error("ERR Invalid arguments specified for command")
	}
	c.Out.Bulks(keys)
	return nil
}

// takesKeys reports whether a command's arguments name keys. A shard channel has a
// key's position in COMMAND INFO, since a cluster routes by it, but is no key.
func takesKeys(cmd *command.Command) bool {
	return cmd.Keys != command.NoKeys && cmd.Group != "pubsub"
}

const errNoKeyArguments = command.Error("ERR The command has no key arguments")

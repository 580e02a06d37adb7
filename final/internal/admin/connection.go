package admin

import (
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/resp"
)

// greeting are the flags of a command with which a client may start.
const greeting = command.Fast | command.NoAuth | command.NoScript | command.AllowBusy

// anytime are the flags of a command that no state of the connection holds back.
const anytime = greeting | command.NotQueued | command.WhileSubscribed

var connectionSpecs = []spec{
	{"ping", -1, command.Fast | command.WhileSubscribed | command.Untimed | command.InStream | command.NeedsData, command.NoKeys, ping, "[message]", "Check that the server answers."},
	{"echo", 2, command.Fast, command.NoKeys, echo, "message", "Send a message back."},
	{"quit", -1, anytime, command.NoKeys, quit, "", "Close the connection."},
	{"auth", -2, greeting | command.AllSecret, command.NoKeys, auth, "[username] password", "Log in."},
	{"hello", -1, greeting | command.HasSecrets, command.NoKeys, hello, "[protover [AUTH username password] [SETNAME clientname]]", "Choose RESP2 or RESP3, and describe the server."},
	{"reset", 1, anytime, command.NoKeys, reset, "", "Put the connection back as it was when new."},
	{"readonly", 1, command.Fast, command.NoKeys, noCluster, "", "Fail, as Redis does outside a cluster."},
	{"readwrite", 1, command.Fast, command.NoKeys, noCluster, "", "Fail, as Redis does outside a cluster."},
}

func ping(c call) error {
	switch {
	case len(c.Args) > 1:
		return command.ErrArity(c.Command.Name)
	case c.Session.ListensOnly(): // shaped like a message
		c.Out.Bulks([][]byte{[]byte("pong"), slices.Concat(c.Args...)})
	case len(c.Args) == 1:
		c.Out.Bulk(c.Args[0])
	default:
		c.Out.Simple("PONG")
	}
	return nil
}

func echo(c call) error {
	c.Out.Bulk(c.Args[0])
	return nil
}

func quit(c call) error {
	c.Session.Close()
	c.Out.OK()
	return nil
}

func reset(c call) error {
	if c.Session.IsReplica() {
		return command.Error("ERR can only reset normal client connections")
	}
	c.Engine.Reset(c.Session)
	c.Out.Simple("RESET")
	return nil
}

// noCluster gives the one error after which valkey-cli --bigkeys goes on. That
// tool sends READONLY first, and stops at "unknown command".
func noCluster(call) error {
	return command.Error("ERR This instance has cluster support disabled")
}

func hello(c call) error {
	resp3 := c.Out.RESP3
	if len(c.Args) > 0 {
		version, ok := resp.ParseInt(c.Args[0])
		if !ok {
			return command.Error("ERR Protocol version is not an integer or out of range")
		}
		if version != 2 && version != 3 {
			return command.Error("NOPROTO unsupported protocol version")
		}
		if err := c.helloOptions(c.Args[1:]); err != nil {
			return err
		}
		resp3 = version == 3
	}
	if c.Engine.NeedsAuth(c.Session) {
		return errHelloNoAuth
	}
	c.Out.RESP3 = resp3
	c.describeServer()
	return nil
}

// helloOptions applies AUTH and SETNAME in order, as far as they are valid.
func (c call) helloOptions(args [][]byte) error {
	for len(args) > 0 {
		switch {
		case command.Is(args[0], "auth") && len(args) > 2:
			if err := c.logIn(args[1], args[2]); err != nil {
				return err
			}
			args = args[3:]
		case command.Is(args[0], "setname") && len(args) > 1:
			if !printable(args[1]) {
				return errClientName
			}
			c.Session.Name, args = string(args[1]), args[2:]
		default:
			return command.ErrQuoting("ERR Syntax error in HELLO option '%s'", args[0])
		}
	}
	return nil
}

// describeServer appends HELLO's reply.
func (c call) describeServer() {
	c.Out.Map(7)
	c.Out.TextPair("server", "redis")
	c.Out.TextPair("version", redisVersion)
	c.Out.CountPair("proto", protocolOf(c.Session))
	c.Out.CountPair("id", int(c.Session.ID))
	c.Out.TextPair("mode", "standalone")
	if !c.Engine.IsReplica {
		c.Out.TextPair("role", "master")
	} else {
		c.Out.TextPair("role", "replica")
	}
	c.Out.String("modules")
	c.Out.Array(0)
}

// protocolOf returns the version of RESP that the session speaks.
func protocolOf(s *engine.Session) int {
	if s.Out.RESP3 {
		return 3
	}
	return 2
}

package admin

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/resp"
)

// aboutClients are the flags that the CLIENT subcommands share.
const aboutClients = command.NoScript | command.KeepsCaching

var clientSpecs = []spec{
	{"client", -2, 0, command.NoKeys, nil, "", "Inspect and manage connections."},
	{"client|id", 2, aboutClients, command.NoKeys, clientID, "", "Return this connection's number."},
	{"client|setname", 3, aboutClients, command.NoKeys, clientSetName, "name", "Name this connection."},
	{"client|getname", 2, aboutClients, command.NoKeys, clientGetName, "", "Return this connection's name."},
	{"client|setinfo", 4, aboutClients, command.NoKeys, clientSetInfo, "(LIB-NAME name|LIB-VER version)", "Say which library this connection uses."},
	{"client|info", 2, aboutClients, command.NoKeys, clientInfo, "", "Describe this connection."},
	{"client|list", -2, aboutClients | command.Admin, command.NoKeys, clientList, "[TYPE type] [ID id...]", "Describe the connections."},
	{"client|kill", -3, aboutClients | command.Admin, command.NoKeys, clientKill, "[ip:port] [ID id] [TYPE type] [USER username] [ADDR ip:port] [LADDR ip:port] [SKIPME yes/no]", "Close connections."},
	{"client|unblock", -3, aboutClients | command.Admin, command.NoKeys, clientUnblock, "id [TIMEOUT|ERROR]", "End another connection's wait for a key."},
	{"client|pause", -3, aboutClients | command.Admin, command.NoKeys, clientPause, "milliseconds [WRITE|ALL]", "Make all writes, or all commands, wait."},
	{"client|unpause", 2, aboutClients | command.Admin, command.NoKeys, clientUnpause, "", "End a pause early."},
	{"client|reply", 3, aboutClients, command.NoKeys, clientReply, "(ON|OFF|SKIP)", "Turn this connection's replies on or off, or skip the next."},
	{"client|tracking", -3, aboutClients, command.NoKeys, clientTracking, "(ON|OFF) [REDIRECT id] [PREFIX prefix...] [BCAST] [OPTIN] [OPTOUT] [NOLOOP]", "Be told when the keys that this connection has read change."},
	{"client|caching", 3, aboutClients, command.NoKeys, clientCaching, "(YES|NO)", "Say whether to track the keys of the next command."},
	{"client|getredir", 2, aboutClients, command.NoKeys, clientGetRedir, "", "Return the connection that gets this one's invalidations."},
	{"client|trackinginfo", 2, aboutClients, command.NoKeys, clientTrackingInfo, "", "Describe this connection's tracking."},
	{"client|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

const errClientName = command.Error("ERR Client names cannot contain spaces, newlines or special characters.")

func clientID(c call) error {
	c.Out.Int(c.Session.ID)
	return nil
}

func clientSetName(c call) error {
	if !printable(c.Args[1]) {
		return errClientName
	}
	c.Session.Name = string(c.Args[1])
	c.Out.OK()
	return nil
}

func clientGetName(c call) error {
	c.Out.BulkOrNull([]byte(c.Session.Name), c.Session.Name != "")
	return nil
}

func clientSetInfo(c call) error {
	var field *string
	switch attribute := c.Args[1]; {
	case command.Is(attribute, "lib-name"):
		field = &c.Session.LibName
	case command.Is(attribute, "lib-ver"):
		field = &c.Session.LibVersion
	default:
		return command.ErrQuoting("ERR Unrecognized option '%s'", attribute)
	}
	if !printable(c.Args[2]) {
		return command.ErrQuoting("ERR %s cannot contain spaces, newlines or special characters.", c.Args[1])
	}
	*field = string(c.Args[2])
	c.Out.OK()
	return nil
}

// printable reports whether name can stand in CLIENT LIST without breaking its lines.
func printable(name []byte) bool {
	return !slices.ContainsFunc(name, func(b byte) bool { return b < '!' || b > '~' })
}

func clientInfo(c call) error {
	c.Out.Text(c.describe(c.Session))
	return nil
}

func clientList(c call) error {
	sessions, err := c.listedSessions(c.Args[1:])
	if err != nil {
		return err
	}
	var text strings.Builder
	for _, s := range sessions {
		text.WriteString(c.describe(s))
	}
	c.Out.Text(text.String())
	return nil
}

// listedSessions returns the sessions that CLIENT LIST's options select.
func (c call) listedSessions(args [][]byte) (sessions []*engine.Session, err error) {
	switch {
	case len(args) == 0:
		return c.sessionsWhere(), nil
	case len(args) == 2 && command.Is(args[0], "type"):
		filter, err := typeFilter(args[1])
		if err != nil {
			return nil, err
		}
		return c.sessionsWhere(filter), nil
	case len(args) < 2 || !command.Is(args[0], "id"):
		return nil, command.ErrSyntax
	}
	for _, arg := range args[1:] {
		id, ok := resp.ParseInt(arg)
		if !ok {
			return nil, command.Error("ERR Invalid client ID")
		}
		if s := c.Engine.Sessions[id]; s != nil && !s.Killed() {
			sessions = append(sessions, s)
		}
	}
	return sessions, nil
}

func clientKill(c call) error {
	if len(c.Args) == 2 { // the old form: one address
		if c.killAll(func(s *engine.Session) bool { return s.Peer.String() == string(c.Args[1]) }) == 0 {
			return command.Error("ERR No such client")
		}
		c.Out.OK()
		return nil
	}
	filters, err := c.killFilters(c.Args[1:])
	if err == nil {
		c.Out.Count(c.killAll(filters...))
	}
	return err
}

// killAll ends the sessions that pass the filters. The caller's own gets its reply first.
func (c call) killAll(filters ...sessionFilter) int {
	victims := c.sessionsWhere(filters...)
	for _, s := range victims {
		if s == c.Session {
			s.Close()
		} else {
			c.Engine.Kill(s)
		}
	}
	return len(victims)
}

// killFilters reads CLIENT KILL's pairs of a filter's name and its value.
func (c call) killFilters(args [][]byte) ([]sessionFilter, error) {
	skipMe := true
	filters := []sessionFilter{func(s *engine.Session) bool { return !skipMe || s != c.Session }}
	for pair := range slices.Chunk(args, 2) {
		if len(pair) < 2 {
			return nil, command.ErrSyntax
		}
		if command.Is(pair[0], "skipme") && (command.Is(pair[1], "yes") || command.Is(pair[1], "no")) {
			skipMe = command.Is(pair[1], "yes")
			continue
		}
		filter, err := killFilter(pair[0], pair[1])
		if err != nil {
			return nil, err
		}
		filters = append(filters, filter)
	}
	return filters, nil
}

// sessionFilter selects sessions.
type sessionFilter func(*engine.Session) bool

func killFilter(name, value []byte) (sessionFilter, error) {
	switch {
	case command.Is(name, "id"):
		id, err := command.ParseAtLeast(value, 1, "ERR client-id should be greater than 0")
		return func(s *engine.Session) bool { return s.ID == int64(id) }, err
	case command.Is(name, "type"):
		return typeFilter(value)
	case command.Is(name, "addr"):
		return func(s *engine.Session) bool { return s.Peer.String() == string(value) }, nil
	case command.Is(name, "laddr"):
		return func(s *engine.Session) bool { return s.Local.String() == string(value) }, nil
	case command.Is(name, "user") && string(value) == defaultUser:
		return func(*engine.Session) bool { return true }, nil
	case command.Is(name, "user"):
		return nil, command.ErrQuoting("ERR No such user '%s'", value)
	}
	return nil, command.ErrSyntax
}

func typeFilter(name []byte) (sessionFilter, error) {
	if command.Is(name, "slave") {
		name = []byte("replica")
	}
	for _, kind := range []string{"normal", "pubsub", "master", "replica"} {
		if command.Is(name, kind) {
			return func(s *engine.Session) bool { return kind == kindOf(s) }, nil
		}
	}
	return nil, command.ErrQuoting("ERR Unknown client type '%s'", name)
}

// sessionsWhere returns the sessions that pass every filter, oldest first.
func (c call) sessionsWhere(filters ...sessionFilter) []*engine.Session {
	sessions := slices.SortedFunc(maps.Values(c.Engine.Sessions), func(a, b *engine.Session) int { return cmp.Compare(a.ID, b.ID) })
	return slices.DeleteFunc(sessions, func(s *engine.Session) bool {
		return s.Killed() || slices.ContainsFunc(filters, func(passes sessionFilter) bool { return !passes(s) })
	})
}

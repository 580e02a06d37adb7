// Package admin has the commands that act on a connection or on the server, rather than
// on the data: HELLO, CLIENT, SUBSCRIBE, CONFIG, INFO, SAVE, REPLICAOF and the like.
// It registers them with the engine, which does not know of it.
package admin

import (
	"crypto/rand"
	"encoding/hex"
	"slices"
	"strings"
	"sync"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/node"
)

// second is a second in the milliseconds that all times are kept in.
const second int64 = 1000

// redisVersion is the release whose behaviour we follow. Clients choose their
// commands by it.
const redisVersion = "7.0.15"

// forOperators are the flags of a command that inspects or changes the server.
const forOperators = command.Admin | command.NoScript

// spec is a command.Spec with a handler.
type spec struct {
	name  string
	arity int
	flags command.Flags
	keys  command.KeyPositions
	// handler either appends one reply or returns an error, never both.
	handler func(call) error
	syntax  string
	summary string
}

// call is a command being run: all that its handler may use.
type call struct {
	*engine.Call
	*server
}

// server is what these commands know of a server, beyond its engine.
type server struct {
	node         *node.Node
	runID        string // tells one run of a server from another
	started      int64
	failedLogins []failedLogin // newest first: see acllog.go
}

// Register adds the commands to a node's engine.
func Register(n *node.Node) {
	shared := &server{node: n, runID: randomHex(40), started: n.Engine.Store.Now()}
	table, handlers := commands()
	n.Engine.Extend(table, func(c *engine.Call) error { return handlers[c.Command](call{c, shared}) })
}

// commands returns the table that all servers share, and the handlers of this package's part.
var commands = sync.OnceValues(func() (*engine.Commands, map[*command.Command]func(call) error) {
	table, handlers := engine.NewCommands(), map[*command.Command]func(call) error{}
	add := func(group string, specs ...[]spec) {
		for _, s := range slices.Concat(specs...) {
			described := command.Spec{Name: s.name, Arity: s.arity, Flags: s.flags, Keys: s.keys, Syntax: s.syntax, Summary: s.summary}
			handlers[table.Add(group, described)] = s.handler
		}
	}
	add("connection", connectionSpecs, clientSpecs, waitSpecs)
	add("server", serverSpecs, memorySpecs, configSpecs, introspectionSpecs, saveSpecs, primarySpecs, roleSpecs, slowLogSpecs, latencySpecs, aclSpecs)
	add("pubsub", pubSubSpecs)
	return table, handlers
})

// errExtraArguments is the error of a subcommand with too many arguments.
func (c call) errExtraArguments() error {
	parent, _, _ := strings.Cut(c.Command.Name, "|")
	return command.ErrQuoting("ERR unknown subcommand or wrong number of arguments for '%s'. Try "+strings.ToUpper(parent)+" HELP.", c.Args[0])
}

// okUnless replies OK if err is nil, and returns err.
func (c call) okUnless(err error) error {
	if err == nil {
		c.Out.OK()
	}
	return err
}

// replyStrings appends texts after a header, which is Out.Array or Out.Set.
func (c call) replyStrings(header func(int), texts ...string) {
	header(len(texts))
	for _, text := range texts {
		c.Out.String(text)
	}
}

func randomHex(digits int) string {
	random := make([]byte, (digits+1)/2)
	_, _ = rand.Read(random) // it never fails
	return hex.EncodeToString(random)[:digits]
}

// Package command gives requests their meaning.
package command

import (
	"strings"

	"myredis/internal/resp"
	"myredis/internal/store"
)

// command is a command spec: one entry of the table.
type command struct {
	// arity counts the arguments, the name too. As in Redis, -n means at least n.
	arity int
	// handler either appends one reply or returns an error, never both.
	handler func(*call) error
	flags   flags
}

// accepts reports whether the command can take n arguments, the name included.
func (cmd command) accepts(n int) bool {
	return n == cmd.arity || (cmd.arity < 0 && n >= -cmd.arity)
}

// call is one request that is being run. It holds all that a handler may use.
type call struct {
	engine  *Engine
	session *Session
	db      *store.Store
	out     *resp.Output
	name    string   // in lower case
	args    []string // those after the name
	quit    bool
}

// newCall prepares a request that s has sent.
func (e *Engine) newCall(s *Session, args []string) *call {
	return &call{
		engine:  e,
		session: s,
		db:      e.db,
		out:     s.out,
		name:    strings.ToLower(args[0]),
		args:    args[1:],
	}
}

// Run executes one request and appends its reply to the session's output
// buffer. It reports whether the client asked to be disconnected.
func (e *Engine) Run(s *Session, args []string) (quit bool) {
	e.db.Tick()
	c := e.newCall(s, args)
	var err error
	switch cmd, ok := table[c.name]; {
	case !ok:
		err = errUnknown(args)
	case !cmd.accepts(len(args)):
		err = errArity(c.name)
	default:
		err = cmd.run(c)
		e.stats.commands++
		e.db.Evict()
	}
	if err != nil {
		c.out.Error(err.Error())
	}
	return c.quit
}

package engine

import (
	"sync"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/introspect"
	"example.com/redigo/internal/stats"
)

// second is a second in the milliseconds that all times are kept in.
const second int64 = 1000

// Handler runs a command that needs the session or the engine. It either appends one
// reply or returns an error, never both.
type Handler func(*Call) error

// spec is a command.Spec with a Handler.
type spec struct {
	name    string
	arity   int
	flags   command.Flags
	keys    command.KeyPositions
	handler Handler
	syntax  string
	summary string
}

// Commands is a table of commands, with their handlers. Building one would be most of
// the work of a start, so engines share it. It must not change once one uses it.
type Commands struct {
	command.Table
	handlers []Handler // by number; nil for a data command, and for one that Add has added
}

// builtIns is what an engine has until Extend.
var builtIns = sync.OnceValue(NewCommands)

// NewCommands returns the engine's own commands and the data commands, which are all
// that a log can hold.
func NewCommands() *Commands {
	c := &Commands{handlers: make([]Handler, 1)} // numbers start at 1
	add := func(group string, specs []spec) {
		for _, s := range specs {
			added := c.Add(group, command.Spec{Name: s.name, Arity: s.arity, Flags: s.flags, Keys: s.keys, Syntax: s.syntax, Summary: s.summary})
			c.handlers[added.Number] = s.handler
		}
	}
	add("connection", connectionSpecs)
	add("transactions", transactionSpecs)
	add("scripting", scriptSpecs)
	for _, f := range command.Families() {
		for _, s := range f.Specs {
			if added := c.Add(f.Group, s); added.Word == "help" { // it needs the table, which a data command cannot see
				c.handlers[added.Number] = help
			}
		}
	}
	return c
}

// Add adds a command to a group, and numbers it. A subcommand comes after its parent.
func (c *Commands) Add(group string, spec command.Spec) *command.Command {
	added := c.Table.Add(group, spec)
	added.Number = len(c.handlers)
	c.handlers = append(c.handlers, nil)
	return added
}

// Extend gives a new engine its commands, and the handler of all those that were added to them.
func (e *Engine) Extend(commands *Commands, added Handler) {
	e.Commands, e.extension = commands, added
	e.Stats.ByCommand = make([]stats.Usage, len(commands.handlers))
}

// help is the HELP subcommand of a command that has subcommands.
func help(c *Call) error {
	return introspect.Help(introspect.Call{Table: &c.Engine.Commands.Table, Out: c.Out, Name: c.Command.Name, Args: c.Args})
}

var connectionSpecs = []spec{
	{"select", 2, command.Fast | command.InLog | command.SwitchesDB, command.NoKeys, selectDB, "index", "Switch to another database."},
}

func selectDB(c *Call) error {
	db, err := command.ParseDB(c.Engine.Store, c.Args[0])
	if err == nil {
		c.Session.DB = db
		c.Out.OK()
	}
	return err
}

package engine

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/introspect"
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

// Register adds a command to a group. A subcommand comes after its parent.
func (e *Engine) Register(group string, spec command.Spec, handler Handler) {
	e.handlers[e.Commands.Add(group, spec)] = handler
}

// registerBuiltIns adds the engine's own commands and the data commands, which
// are all that a log can hold.
func (e *Engine) registerBuiltIns() {
	register := func(group string, specs ...spec) {
		for _, s := range specs {
			e.Register(group, command.Spec{Name: s.name, Arity: s.arity, Flags: s.flags, Keys: s.keys, Syntax: s.syntax, Summary: s.summary}, s.handler)
		}
	}
	register("connection", selectSpec)
	register("transactions", transactionSpecs...)
	register("scripting", scriptSpecs...)
	for _, f := range command.Families() {
		for _, s := range f.Specs {
			if added := e.Commands.Add(f.Group, s); added.Word == "help" { // it needs the table, which a data command cannot see
				e.handlers[added] = help
			}
		}
	}
}

// help is the HELP subcommand of a command that has subcommands.
func help(c *Call) error {
	return introspect.Help(introspect.Call{Table: &c.Engine.Commands, Out: c.Out, Name: c.Command.Name, Args: c.Args})
}

var selectSpec = spec{"select", 2, command.Fast | command.InLog | command.SwitchesDB, command.NoKeys, selectDB, "index", "Switch to another database."}

func selectDB(c *Call) error {
	db, err := command.ParseDB(c.Engine.Store, c.Args[0])
	if err == nil {
		c.Session.DB = db
		c.Out.OK()
	}
	return err
}

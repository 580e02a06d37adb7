package admin

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/introspect"
)

var introspectionSpecs = []spec{
	{"command", -1, 0, command.NoKeys, aboutCommands(introspect.Info), "", "Describe every command."},
	{"command|count", 2, 0, command.NoKeys, aboutCommands(introspect.Count), "", "Return the number of commands."},
	{"command|info", -2, 0, command.NoKeys, aboutCommands(introspect.Info), "[name...]", "Return the arity, flags and key positions of commands."},
	{"command|docs", -2, 0, command.NoKeys, aboutCommands(introspect.Docs), "[name...]", "Return the summary and syntax of commands."},
	{"command|list", -2, 0, command.NoKeys, aboutCommands(introspect.List), "[FILTERBY (PATTERN pattern|ACLCAT category|MODULE name)]", "Return the names of the commands."},
	{"command|getkeys", -4, 0, command.NoKeys, aboutCommands(introspect.GetKeys), "command argument...", "Pick the keys out of a request."},
	{"command|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

// help is the HELP subcommand of every command that has subcommands.
var help = aboutCommands(introspect.Help)

// aboutCommands makes a handler of a function that needs only the table.
func aboutCommands(answer func(introspect.Call) error) func(call) error {
	return func(c call) error {
		return answer(introspect.Call{Table: &c.Engine.Commands.Table, Out: c.Out, Name: c.Command.Name, Args: c.Args})
	}
}

package introspect

import (
	"slices"
	"strings"

	"example.com/redigo/internal/command"
)

// Docs answers COMMAND DOCS, which redis-cli uses for its help and hints.
func Docs(c Call) error {
	c.replyDocs(slices.DeleteFunc(slices.Clone(c.namedCommands()), func(cmd *command.Command) bool { return cmd == nil }))
	return nil
}

func (c Call) replyDocs(cmds []*command.Command) {
	c.Out.Map(len(cmds))
	for _, cmd := range cmds {
		args, subs := parseSyntax(cmd.Syntax), cmd.Subcommands.List()
		c.Out.String(cmd.Name)
		c.Out.Map(2 + command.CountTrue(args != nil, subs != nil))
		c.Out.TextPair("summary", cmd.Summary)
		c.Out.TextPair("group", cmd.Group)
		c.replyArguments(args)
		if subs != nil {
			c.Out.String("subcommands")
			c.replyDocs(subs)
		}
	}
}

// replyArguments appends the pair "arguments", if there are any.
func (c Call) replyArguments(args []argument) {
	if args == nil {
		return
	}
	c.Out.String("arguments")
	c.Out.Array(len(args))
	for _, arg := range args {
		c.Out.Map(2 + command.CountTrue(arg.token != "", arg.flags != nil, arg.parts != nil))
		c.Out.TextPair("name", arg.name)
		c.Out.TextPair("type", arg.kind)
		if arg.token != "" {
			c.Out.TextPair("token", arg.token)
		}
		if arg.flags != nil {
			c.Out.String("flags")
			c.replyWords(arg.flags)
		}
		c.replyArguments(arg.parts)
	}
}

// Help answers the HELP subcommand of any command that has subcommands.
func Help(c Call) error {
	parent, _, _ := strings.Cut(c.Name, "|")
	subs := c.Table.Find([]byte(parent)).Subcommands.List()
	c.Out.Array(1 + 2*len(subs))
	c.Out.Simple(strings.ToUpper(parent) + " has these subcommands:")
	for _, sub := range subs {
		c.Out.Simple(strings.TrimSpace(strings.ToUpper(sub.Word) + " " + sub.Syntax))
		c.Out.Simple("    " + sub.Summary)
	}
	return nil
}

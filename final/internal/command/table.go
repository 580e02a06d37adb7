package command

import "strings"

// Command is a spec in its place in a table.
type Command struct {
	Spec
	Word        string // its name, without its parent's
	Group       string
	Subcommands Table
	Number      int // under which an engine keeps its handler and its figures; 0 if it has none

	code uint64   // of Word: see codeOf
	next *Command // in its bucket
}

// IsData reports whether an Executor can run the command.
func (c *Command) IsData() bool {
	return c.handler != nil
}

// WorksWhileLoading reports whether the command can run while the server has no data.
func (c *Command) WorksWhileLoading() bool {
	return !c.IsData() && c.Flags&(ReadOnly|RunsScript|NeedsData) == 0
}

// Request is a command with the arguments that a client gave it.
type Request struct {
	*Command
	Args [][]byte // the name too
}

// Table finds commands by name. The zero value is empty.
type Table struct {
	buckets *[256]*Command // each the start of a chain: see bucket
	list    []*Command
}

// Add puts a command in the table. A subcommand goes under its parent, which
// must be there already.
func (t *Table) Add(group string, spec Spec) *Command {
	cmd := &Command{Spec: spec, Word: spec.Name, Group: group}
	parent, word, isSub := strings.Cut(spec.Name, "|")
	if isSub {
		cmd.Word = word
		t = &t.Find([]byte(parent)).Subcommands
	}
	if t.buckets == nil {
		t.buckets = new([256]*Command)
	}
	cmd.code = codeOf([]byte(cmd.Word))
	end := &t.buckets[bucket(cmd.code)]
	for *end != nil {
		end = &(*end).next
	}
	*end = cmd
	t.list = append(t.list, cmd)
	return cmd
}

// List returns the commands in the order in which they were added, or nil.
func (t *Table) List() []*Command {
	return t.list
}

// codeLength is how many bytes of a name its code holds.
const codeLength = 8

// codeOf returns a name's last bytes in lower case, as one number. A map would need
// the name copied in lower case first, and this runs for every request.
func codeOf(name []byte) (code uint64) {
	for _, b := range name {
		code = code<<8 | uint64(lowerCase[b])
	}
	return code
}

// bucket is Fibonacci hashing: the product's top bits depend on all of the code.
func bucket(code uint64) uint8 {
	return uint8(code * 0x9e3779b97f4a7c15 >> 56)
}

// Find returns the command with the given name in any letter case, or nil.
func (t *Table) Find(name []byte) *Command {
	if t.buckets == nil {
		return nil
	}
	code := codeOf(name)
	for cmd := t.buckets[bucket(code)]; cmd != nil; cmd = cmd.next {
		if cmd.code == code && len(cmd.Word) == len(name) && (len(name) <= codeLength || Is(name, cmd.Word)) {
			return cmd
		}
	}
	return nil
}

// FindLeaf returns the command or subcommand that a request names, or nil.
func (t *Table) FindLeaf(args [][]byte) *Command {
	cmd := t.Find(args[0])
	if cmd != nil && cmd.Subcommands.list != nil && len(args) > 1 {
		return cmd.Subcommands.Find(args[1])
	}
	return cmd
}

// Resolve returns the command or subcommand that a request names, if the
// request has the right number of arguments for it.
func (t *Table) Resolve(args [][]byte) (*Command, error) {
	cmd := t.Find(args[0])
	if cmd == nil {
		return nil, errUnknown(args)
	}
	if cmd.Subcommands.list != nil && len(args) > 1 {
		sub := cmd.Subcommands.Find(args[1])
		if sub == nil {
			return nil, errUnknownSubcommand(cmd.Name, args[1])
		}
		cmd = sub
	}
	if !cmd.Accepts(len(args)) {
		return nil, ErrArity(cmd.Name)
	}
	return cmd, nil
}

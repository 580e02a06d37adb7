package command

import (
	"bytes"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/stream"
)

// Propagation.
//
// A command that has changed something is propagated as it was sent. That is
// wrong if running it again could give another result, because it depends on the
// time, on chance or on the processor. Its handler then names a command that
// makes the same change and depends on none of those, or several such commands.

// propagation is what to propagate in place of the running command.
type propagation struct {
	name string
	args [][]byte
	key  []byte // or, if this is set, the key's whole value
	// inSteps is set once propagateStep has propagated a part of the command.
	inSteps bool
	id      [stream.MaxIDLength]byte // room to format an argument in
}

// The options that propagated commands use.
var (
	wordPXAT    = []byte("pxat")
	wordKeepTTL = []byte("keepttl")
	wordMaxLen  = []byte("maxlen")
)

// propagating reports whether anything consumes propagated commands.
func (c *call) propagating() bool {
	return c.executor.effects.Propagating()
}

// propagate says what to propagate if the running command changes anything. The
// arguments must stay valid until it ends.
func (c *call) propagate(name string, args ...[]byte) {
	if c.propagating() {
		c.propagation.name = name
		c.propagation.args = append(c.propagation.args[:0], args...)
	}
}

// propagateArg adds a copy of one more argument to those of propagate.
func (c *call) propagateArg(arg []byte) {
	if c.propagating() {
		c.propagation.args = append(c.propagation.args, bytes.Clone(arg))
	}
}

// propagateArgs adds arguments to those of propagate. They must stay valid until
// the command ends.
func (c *call) propagateArgs(args ...[]byte) {
	if c.propagating() {
		c.propagation.args = append(c.propagation.args, args...)
	}
}

// propagateInDecimal respells a number that not every replica would read. rest is
// the end of the command's arguments, and starts with that number.
func (c *call) propagateInDecimal(rest [][]byte, number float64) {
	if !c.propagating() || !isSpeltOddly(rest[0]) {
		return
	}
	if c.propagation.name == "" {
		c.propagate(c.spec.Name, c.args...)
	}
	c.propagation.args[len(c.args)-len(rest)] = resp.AppendFloat(nil, number)
}

// isSpeltOddly reports whether a number is in hexadecimal, or has spaces. Redis takes
// those. Valkey 9 does not, and as a replica it would skip the command.
func isSpeltOddly(number []byte) bool {
	return bytes.Contains(number, []byte("0x")) || bytes.Contains(number, []byte("0X")) ||
		bytes.ContainsAny(number, " \t\n\v\f\r")
}

// propagateStep propagates, at once, one of several commands that together stand
// for the running one. They are replayed whole or not at all.
func (c *call) propagateStep(name string, args [][]byte) {
	if !c.propagating() {
		return
	}
	if !c.propagation.inSteps {
		c.propagation.inSteps = true
		c.executor.effects.Begin()
	}
	c.executor.effects.Propagate(c.db.Index(), name, args)
}

// propagateValueOf propagates key's whole value, as it is after the command,
// instead of the command itself.
func (c *call) propagateValueOf(key []byte) {
	if c.propagating() {
		c.propagation.key = key
	}
}

// finish propagates a command that has just run, if it has changed anything.
// changesBefore is the store's count of changes from before it ran.
func (c *call) finish(changesBefore int64) {
	p, effects, db := &c.propagation, c.executor.effects, c.db.Index()
	switch {
	case p.inSteps:
		effects.End(db)
	case c.store.Changes == changesBefore:
	case p.key != nil:
		c.rebuild(p.key)
	case p.name != "":
		effects.Propagate(db, p.name, p.args)
	default:
		effects.Propagate(db, c.spec.Name, c.args)
	}
	clear(p.args)
	p.name, p.args, p.key, p.inSteps = "", p.args[:0], nil, false
}

// rebuild propagates commands that give key its present value. They form one
// transaction, so that a replica never shows a part of that value.
func (c *call) rebuild(key []byte) {
	effects, db := c.executor.effects, c.db.Index()
	effects.Begin()
	effects.Propagate(db, "del", [][]byte{key})
	if entry, found := c.db.Peek(key); found {
		Recreate(func(name string, args [][]byte) { effects.Propagate(db, name, args) }, key, entry)
	}
	effects.End(db)
}

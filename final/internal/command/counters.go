package command

import (
	"math"
	"strconv"

	"example.com/redigo/internal/longdouble"
)

var counterSpecs = []Spec{
	{"incr", 2, Write | DenyOOM | Fast | Untimed, OneKey, incr, "key", "Add 1 to an integer."},
	{"decr", 2, Write | DenyOOM | Fast | Untimed, OneKey, decr, "key", "Subtract 1 from an integer."},
	{"incrby", 3, Write | DenyOOM | Fast | Untimed, OneKey, incrBy, "key increment", "Add to an integer."},
	{"decrby", 3, Write | DenyOOM | Fast | Untimed, OneKey, decrBy, "key decrement", "Subtract from an integer."},
	{"incrbyfloat", 3, Write | DenyOOM | Fast, OneKey, incrByFloat, "key increment", "Add to a decimal number."},
}

const (
	errOverflow  = Error("ERR increment or decrement would overflow")
	errNotFinite = Error("ERR increment would produce NaN or Infinity")
)

func incr(c *call) error {
	return c.add(1)
}

func decr(c *call) error {
	return c.add(-1)
}

func incrBy(c *call) error {
	n, err := ParseInt(c.args[1])
	if err != nil {
		return err
	}
	return c.add(n)
}

func decrBy(c *call) error {
	n, err := ParseInt(c.args[1])
	if err != nil {
		return err
	}
	if n == math.MinInt64 {
		return Error("ERR decrement would overflow")
	}
	return c.add(-n)
}

// add adds to the integer named by the first argument. A missing key counts as 0.
func (c *call) add(delta int64) error {
	c.event = "incrby"
	var n int64
	entry, found, err := c.lookupString(c.args[0])
	if found && err == nil {
		n, err = ParseInt(entry.Bytes)
	}
	if err == nil {
		n, err = addInts(n, delta)
	}
	if err != nil {
		return err
	}
	c.db.PutString(c.args[0], c.formatInt(n), entry.Deadline)
	c.out.Int(n)
	return nil
}

// addInts returns a + b, unless that overflows.
func addInts(a, b int64) (int64, error) {
	sum := a + b
	if (sum > a) != (b > 0) { // it moved the wrong way, so it wrapped around
		return 0, errOverflow
	}
	return sum, nil
}

// formatInt returns n's digits, which are valid until the next call.
func (c *call) formatInt(n int64) []byte {
	return strconv.AppendInt(c.digits[:0], n, 10)
}

func incrByFloat(c *call) error {
	entry, found, err := c.lookupString(c.args[0])
	if err != nil {
		return err
	}
	old, oldOK := longdouble.Parse(entry.Bytes)
	delta, deltaOK := longdouble.Parse(c.args[1])
	if (found && !oldOK) || !deltaOK {
		return errNotFloat
	}
	sum, finite := old.Add(delta)
	if !finite {
		return errNotFinite
	}
	text := sum.Append(c.room())
	c.db.PutString(c.args[0], text, entry.Deadline)
	c.propagate("set", c.args[0], text, wordKeepTTL)
	c.out.Bulk(text)
	return nil
}

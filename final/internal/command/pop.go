package command

import (
	"math"
	"math/big"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// popCount reads the "[count]" after the key. Without one, it is 1.
func (c *call) popCount() (int, error) {
	switch len(c.args) {
	case 1:
		return 1, nil
	case 2:
		return ParseAtLeast(c.args[1], 0, errNegativeCount)
	}
	return 0, ErrSyntax
}

// takeFirst calls take on the first of keys that exists, which must hold a T. If
// none does, a blocking command waits for up to timeout seconds, and any other
// command calls replyNull.
//
// After a wait the command runs again, and only the key that is ready counts.
func takeFirst[T store.Object](c *call, keys [][]byte, timeout []byte, replyNull func(), take func(*call, []byte, T) error) (err error) {
	var deadline int64
	if c.spec.Flags&Blocking != 0 {
		deadline, err = c.parseTimeout(timeout)
		if err != nil {
			return err
		}
	}
	if c.wait != nil {
		keys = [][]byte{c.wait.ready}
	}
	for _, key := range keys {
		object, found, err := lookupObject[T](c, key)
		switch {
		case err != nil:
			return err
		case found:
			return take(c, key, object)
		}
	}
	if c.spec.Flags&Blocking == 0 || !c.mayBlock {
		replyNull()
		return nil
	}
	var wanted T
	c.wait = &Wait{
		Keys:     CloneArgs(keys),
		Kind:     wanted.Kind(),
		Deadline: deadline,
		spec:     c.spec,
		args:     CloneArgs(c.args),
		resume:   c.spec.handler,
	}
	return nil
}

// parseTimeout reads a number of seconds, and returns the deadline that it sets.
func (c *call) parseTimeout(arg []byte) (int64, error) {
	seconds, ok := resp.ParseFloat(arg)
	ms := math.Ceil(seconds * 1000)
	switch {
	case !ok:
		return 0, Error("ERR timeout is not a float or out of range")
	case ms < 0 || (ms >= math.MaxInt64 && overflowsMillis(arg)):
		return 0, Error("ERR timeout is negative")
	case ms == 0 || ms >= float64(math.MaxInt64-c.now()):
		return store.NoDeadline, nil
	default:
		return c.now() + int64(ms), nil
	}
}

// overflowsMillis reports whether so many seconds are more milliseconds than an int64
// holds, which in Redis turns them negative. A float64 is too coarse to tell at the limit.
func overflowsMillis(arg []byte) bool {
	const precision = 64 // of C's long double
	seconds, _, err := big.ParseFloat(string(arg), 0, precision, big.ToNearestEven)
	if err != nil {
		return true
	}
	ms := seconds.Mul(seconds, big.NewFloat(1000))
	return ms.Cmp(new(big.Float).SetInt64(math.MaxInt64)) > 0
}

// takeMany handles LMPOP and its siblings: "[timeout] numkeys key... side [COUNT
// count]", where the side is one of the words start and end. pop replies with n
// elements and removes them.
func takeMany[T store.Object](c *call, start, end string, pop func(c *call, key []byte, from T, fromEnd bool, n int)) error {
	args := c.args[c.spec.Keys.NumKeys-1:]
	numkeys, err := ParseAtLeast(args[0], 1, errNumKeys)
	if err != nil {
		return err
	}
	if numkeys > len(args)-2 {
		return ErrSyntax
	}
	fromEnd, err := parseChoice(args[1+numkeys], start, end)
	if err != nil {
		return err
	}
	count, err := parseManyCount(args[2+numkeys:])
	if err != nil {
		return err
	}
	return takeFirst(c, args[1:1+numkeys], c.args[0], c.out.NullArray, func(c *call, key []byte, from T) error {
		n := min(count, from.Len())
		c.out.Array(2)
		c.out.Bulk(key)
		c.out.Array(n)
		pop(c, key, from, fromEnd, n)
		return nil
	})
}

// parseManyCount reads "[COUNT count]".
func parseManyCount(args [][]byte) (count int, err error) {
	count = 1
	if len(args) >= 2 && Is(args[0], "count") {
		count, err = ParseAtLeast(args[1], 1, "ERR count should be greater than 0")
		args = args[2:]
	}
	if err == nil && len(args) > 0 {
		err = ErrSyntax
	}
	return count, err
}

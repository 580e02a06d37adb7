package command

import (
	"cmp"
	"iter"
	"math"
	"strconv"

	"example.com/redigo/internal/deque"
	"example.com/redigo/internal/store"
)

var listSpecs = []Spec{
	{"llen", 2, ReadOnly | Fast | Untimed, OneKey, on(lookupList, length), "key", "Count a list's elements."},
	{"lrange", 4, ReadOnly, OneKey, onIndexes(lrange), "key start stop", "Return a range of a list."},
	{"ltrim", 4, Write, OneKey, onIndexes(ltrim), "key start stop", "Keep only a range of a list."},
	{"lindex", 3, ReadOnly | Untimed, OneKey, lindex, "key index", "Return the element at an index."},
	{"lset", 4, Write | DenyOOM, OneKey, lset, "key index element", "Replace the element at an index."},
	{"linsert", 5, Write | DenyOOM, OneKey, linsert, "key (BEFORE|AFTER) pivot element", "Insert an element beside another."},
	{"lrem", 4, Write, OneKey, lrem, "key count element", "Remove elements by value: from the end if count is negative, and all if it is 0."},
	{"lpos", -3, ReadOnly, OneKey, lpos, "key element [RANK rank] [COUNT count] [MAXLEN length]", "Return the indexes of an element."},
}

// lookupList returns the list at key. A missing key reads as a new, empty one.
func lookupList(c *call, key []byte) (store.List, error) {
	l, _, err := lookupObject[store.List](c, key)
	if err != nil {
		l.Deque = &deque.Deque{}
	}
	return l, err
}

// onIndexes makes a handler of f for the arguments "key start stop".
func onIndexes(f func(*call, store.List, indexRange)) func(*call) error {
	return func(c *call) error {
		start, stop, err := parseInts(c.args[1], c.args[2])
		if err != nil {
			return err
		}
		l, err := lookupList(c, c.args[0])
		if err == nil {
			f(c, l, clampIndexes(start, stop, l.Len()))
		}
		return err
	}
}

func lrange(c *call, l store.List, s indexRange) {
	c.out.Array(s.len())
	c.replyElements(l, s)
}

func (c *call) replyElements(l store.List, s indexRange) {
	for i, element := range l.From(s.from) {
		if i == s.to {
			break
		}
		c.out.Bulk(element)
	}
}

// ltrim counts as a write even if it removes nothing, as in Redis.
func ltrim(c *call, l store.List, s indexRange) {
	before := l.Len()
	l.Delete(s.to, before)
	l.Delete(0, s.from)
	c.saveIf(before, l)
	c.out.OK()
}

// lookupIndex reads "key index". The index is -1 if the list has no such element.
func (c *call) lookupIndex() (store.List, int, error) {
	l, err := lookupList(c, c.args[0])
	if l.Len() == 0 {
		return l, -1, err
	}
	i, err := ParseInt(c.args[1])
	if i < 0 {
		i += int64(l.Len())
	}
	if i < 0 || i >= int64(l.Len()) {
		i = -1
	}
	return l, int(i), err
}

func lindex(c *call) error {
	l, i, err := c.lookupIndex()
	switch {
	case err != nil:
		return err
	case i < 0:
		c.out.Null()
	default:
		c.out.Bulk(l.At(i))
	}
	return nil
}

func lset(c *call) error {
	// Redis 8 and Valkey use only the low 32 bits of the index, and pass on all 64.
	if n, err := ParseInt(c.args[1]); err == nil && c.store.Frozen() && n != int64(int32(n)) {
		c.args = [][]byte{c.args[0], strconv.AppendInt(nil, int64(int32(n)), 10), c.args[2]}
		c.propagate("lset", c.args...)
	}
	l, i, err := c.lookupIndex()
	switch {
	case err != nil:
		return err
	case l.Len() == 0:
		return errNoKey
	case i < 0:
		return Error("ERR index out of range")
	}
	l.Set(i, c.args[2])
	c.db.Save(c.args[0], l)
	c.out.OK()
	return nil
}

func linsert(c *call) error {
	after, err := parseChoice(c.args[1], "before", "after")
	if err != nil {
		return err
	}
	l, err := lookupList(c, c.args[0])
	if err != nil {
		return err
	}
	for i := range positions(l, left, c.args[2], 0) {
		if after {
			i++
		}
		l.Insert(i, c.args[3])
		c.db.Save(c.args[0], l)
		c.out.Count(l.Len())
		return nil
	}
	if l.Len() == 0 {
		c.out.Int(0) // the key is missing
	} else {
		c.out.Int(-1) // the pivot is missing
	}
	return nil
}

// positions yields the indexes of value, going in from one end. It looks at
// maxLen elements, or at all if that is 0.
func positions(l store.List, from end, value []byte, maxLen int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if n := cmp.Or(maxLen, l.Len()); from == left {
			l.Find(value, n, yield)
		} else {
			l.FindBackward(value, n, yield)
		}
	}
}

func lrem(c *call) error {
	limit, err := ParseInt(c.args[1])
	if err != nil {
		return err
	}
	l, err := lookupList(c, c.args[0])
	if err != nil {
		return err
	}
	s := indexRange{l.Len(), 0} // grows to cover the matches
	found := 0
	for i := range positions(l, end(limit < 0), c.args[2], 0) {
		s = indexRange{min(s.from, i), max(s.to, i+1)}
		found++
		if int64(found) == max(limit, -limit) {
			break
		}
	}
	l.DeleteEqual(s.from, s.to, c.args[2])
	c.saveIf(found, l)
	c.out.Count(found)
	return nil
}

// positionOptions are LPOS's. A count of -1 means that none was given.
type positionOptions struct {
	rank          int64
	count, maxLen int
}

func parsePositionOptions(args [][]byte) (o positionOptions, err error) {
	o = positionOptions{rank: 1, count: -1}
	for ; len(args) > 0 && err == nil; args = args[2:] {
		switch {
		case len(args) < 2:
			return o, ErrSyntax
		case Is(args[0], "rank"):
			o.rank, err = parseRank(args[1])
		case Is(args[0], "count"):
			o.count, err = ParseAtLeast(args[1], 0, "ERR COUNT can't be negative")
		case Is(args[0], "maxlen"):
			o.maxLen, err = ParseAtLeast(args[1], 0, "ERR MAXLEN can't be negative")
		default:
			err = ErrSyntax
		}
	}
	return o, err
}

func parseRank(arg []byte) (int64, error) {
	rank, err := ParseInt(arg)
	switch {
	case err == nil && rank == 0:
		err = Error("ERR RANK can't be zero: use 1 to start from the first match, 2 from the second ... or use negative to start from the end of the list")
	case rank == math.MinInt64:
		err = errNoNegation
	}
	return rank, err
}

func lpos(c *call) error {
	o, err := parsePositionOptions(c.args[2:])
	if err != nil {
		return err
	}
	l, err := lookupList(c, c.args[0])
	if err != nil {
		return err
	}
	found := make([]int, 0, 16)
	skip := max(o.rank, -o.rank) - 1
	for i := range positions(l, end(o.rank < 0), c.args[1], o.maxLen) {
		if skip > 0 {
			skip--
			continue
		}
		found = append(found, i)
		if o.count != 0 && len(found) >= o.count {
			break
		}
	}
	if o.count >= 0 {
		c.out.Array(len(found))
	} else if len(found) == 0 {
		c.out.Null()
	}
	for _, i := range found {
		c.out.Count(i)
	}
	return nil
}

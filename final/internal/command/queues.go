package command

import (
	"bytes"

	"example.com/redigo/internal/store"
)

// keysThenTimeout is every argument but the last.
var keysThenTimeout = KeyPositions{First: 1, Last: -2, Step: 1}

// queueSpecs are the list commands that work at the ends.
var queueSpecs = []Spec{
	{"lpush", -3, Write | DenyOOM | Fast | Untimed, OneKey, on(lookupList, push(left)), "key element...", "Add elements at the start of a list."},
	{"rpush", -3, Write | DenyOOM | Fast | Untimed, OneKey, on(lookupList, push(right)), "key element...", "Add elements at the end of a list."},
	{"lpushx", -3, Write | DenyOOM | Fast | Untimed, OneKey, on(lookupList, pushExisting(left)), "key element...", "Add elements at the start of a list that exists."},
	{"rpushx", -3, Write | DenyOOM | Fast | Untimed, OneKey, on(lookupList, pushExisting(right)), "key element...", "Add elements at the end of a list that exists."},
	{"lpop", -2, Write | Fast | Untimed, OneKey, pop(left), "key [count]", "Remove and return a list's first elements."},
	{"rpop", -2, Write | Fast | Untimed, OneKey, pop(right), "key [count]", "Remove and return a list's last elements."},
	{"lmpop", -4, Write, CountedKeys, lmpop, "numkeys key... (LEFT|RIGHT) [COUNT count]", "Pop from the first list that exists."},
	{"lmove", 5, Write | DenyOOM | CreatesLastKey | Untimed, TwoKeys, lmove, "source destination (LEFT|RIGHT) (LEFT|RIGHT)", "Move an element from one list to another."},
	{"rpoplpush", 3, Write | DenyOOM | CreatesLastKey | Untimed, TwoKeys, lmove, "source destination", "Move one list's last element to the start of another."},
	{"blpop", -3, Write | Blocking | NoScript, keysThenTimeout, blockingPop(left), "key... timeout", "Pop a first element, or wait for one."},
	{"brpop", -3, Write | Blocking | NoScript, keysThenTimeout, blockingPop(right), "key... timeout", "Pop a last element, or wait for one."},
	{"blmpop", -5, Write | Blocking, KeyPositions{NumKeys: 2}, lmpop, "timeout numkeys key... (LEFT|RIGHT) [COUNT count]", "LMPOP, or wait until it can."},
	{"blmove", 6, Write | DenyOOM | Blocking | NoScript | CreatesLastKey, TwoKeys, lmove, "source destination (LEFT|RIGHT) (LEFT|RIGHT) timeout", "LMOVE, or wait until it can."},
	{"brpoplpush", 4, Write | DenyOOM | Blocking | NoScript | CreatesLastKey, TwoKeys, lmove, "source destination timeout", "RPOPLPUSH, or wait until it can."},
}

// end is one end of a list.
type end bool

const (
	left  end = false
	right end = true
)

var wordLeft, wordRight = []byte("left"), []byte("right")

// index returns the end's index in a list of n elements.
func (e end) index(n int) int {
	if e == left {
		return 0
	}
	return n - 1
}

// word returns the end's name.
func (e end) word() []byte {
	if e == left {
		return wordLeft
	}
	return wordRight
}

// pushName returns the command, and the event, that adds an element at this end.
func (e end) pushName() string {
	if e == left {
		return "lpush"
	}
	return "rpush"
}

// popName is pushName for removing one.
func (e end) popName() string {
	if e == left {
		return "lpop"
	}
	return "rpop"
}

// push makes the handler of LPUSH or RPUSH.
func push(at end) func(*call, store.List) {
	return func(c *call, l store.List) {
		if at == left {
			l.Prepend(c.args[1:]...)
		} else {
			l.Insert(l.Len(), c.args[1:]...)
		}
		c.event = at.pushName()
		c.db.Save(c.args[0], l)
		c.out.Count(l.Len())
	}
}

// pushExisting makes the handler of LPUSHX or RPUSHX.
func pushExisting(at end) func(*call, store.List) {
	return func(c *call, l store.List) {
		if l.Len() == 0 {
			c.out.Int(0)
		} else {
			push(at)(c, l)
		}
	}
}

// popList replies with n elements from one end of l, and removes them.
func (c *call) popList(key []byte, l store.List, from end, n int) {
	if n == 0 {
		return
	}
	if from == left {
		c.replyElements(l, indexRange{0, n})
		l.Delete(0, n)
	} else {
		rest := l.Len() - n
		for i, element := range l.Backward() {
			c.out.Bulk(element)
			if i == rest {
				break
			}
		}
		l.Delete(rest, l.Len())
	}
	c.event = from.popName()
	if c.propagating() {
		c.propagate(from.popName(), key, c.formatInt(int64(n)))
	}
	c.db.Save(key, l)
}

// pop makes the handler of LPOP or RPOP.
func pop(from end) func(*call) error {
	return func(c *call) error {
		if len(c.args) > 2 {
			return ErrArity(c.spec.Name)
		}
		n, err := c.popCount()
		if err != nil {
			return err
		}
		l, err := lookupList(c, c.args[0])
		n = min(n, l.Len())
		switch {
		case err != nil:
			return err
		case l.Len() == 0 && len(c.args) == 1:
			c.out.Null()
		case l.Len() == 0:
			c.out.NullArray()
		case len(c.args) == 2:
			c.out.Array(n)
		}
		c.popList(c.args[0], l, from, n)
		return nil
	}
}

// blockingPop makes the handler of BLPOP or BRPOP.
func blockingPop(from end) func(*call) error {
	return func(c *call) error {
		last := len(c.args) - 1
		return takeFirst(c, c.args[:last], c.args[last], c.out.NullArray, func(c *call, key []byte, l store.List) error {
			c.out.Array(2)
			c.out.Bulk(key)
			c.popList(key, l, from, 1)
			return nil
		})
	}
}

// lmpop handles LMPOP and BLMPOP.
func lmpop(c *call) error {
	return takeMany(c, "left", "right", func(c *call, key []byte, l store.List, fromEnd bool, n int) {
		c.popList(key, l, end(fromEnd), n)
	})
}

// lmove handles LMOVE, RPOPLPUSH, and their blocking forms.
func lmove(c *call) error {
	var timeout []byte
	ends := c.args[2:]
	if c.spec.Flags&Blocking != 0 {
		timeout = ends[len(ends)-1]
		ends = ends[:len(ends)-1]
	}
	from, to, err := parseEnds(ends)
	if err != nil {
		return err
	}
	return takeFirst(c, c.args[:1], timeout, c.out.Null, func(c *call, _ []byte, source store.List) error {
		return c.moveElement(source, from, to)
	})
}

// parseEnds reads LMOVE's two ends. RPOPLPUSH gives none, and means RIGHT LEFT.
func parseEnds(args [][]byte) (from, to end, err error) {
	if len(args) == 0 {
		return right, left, nil
	}
	fromRight, errFrom := parseChoice(args[0], "left", "right")
	toRight, errTo := parseChoice(args[1], "left", "right")
	if errFrom != nil || errTo != nil {
		err = ErrSyntax
	}
	return end(fromRight), end(toRight), err
}

// moveElement moves an element from the list named by the first argument to
// that named by the second, which may be the same.
func (c *call) moveElement(source store.List, from, to end) (err error) {
	destination := source
	if !bytes.Equal(c.args[0], c.args[1]) {
		destination, err = lookupList(c, c.args[1])
		if err != nil {
			return err
		}
	}
	i := from.index(source.Len())
	c.out.Bulk(source.At(i))
	if destination == source {
		source.Move(i, to.index(source.Len()))
	} else {
		destination.Insert(to.index(destination.Len()+1), source.At(i))
		source.Delete(i, i+1)
	}
	c.event = to.pushName()
	c.db.Save(c.args[1], destination)
	c.event = from.popName()
	c.db.Save(c.args[0], source)
	c.propagate("lmove", c.args[0], c.args[1], from.word(), to.word())
	return nil
}

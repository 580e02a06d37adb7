package command

import (
	"bytes"
	"math/rand/v2"

	"example.com/redigo/internal/set"
	"example.com/redigo/internal/store"
)

var setSpecs = []Spec{
	{"sadd", -3, Write | DenyOOM | Fast | Untimed, OneKey, on(lookupSet, sadd), "key member...", "Add members to a set."},
	{"srem", -3, Write | Fast | Untimed, OneKey, on(lookupSet, changeEach(store.Set.Remove)), "key member...", "Remove members from a set."},
	{"scard", 2, ReadOnly | Fast, OneKey, on(lookupSet, length), "key", "Count a set's members."},
	{"sismember", 3, ReadOnly | Fast | Untimed, OneKey, on(lookupSet, sismember), "key member", "Tell whether a set has a member."},
	{"smismember", -3, ReadOnly | Fast, OneKey, on(lookupSet, inArray(sismember)), "key member...", "Tell which of several members a set has."},
	{"smembers", 2, ReadOnly, OneKey, on(lookupSet, replySet), "key", "Return a set's members."},
	{"sscan", -3, ReadOnly, OneKey, scanOf(sscan), "key cursor [MATCH pattern] [COUNT count]", "Return some of a set's members, and a cursor for the next."},
	{"smove", 4, Write | Fast | Untimed | CreatesLastKey, TwoKeys, smove, "source destination member", "Move a member from one set to another."},
	{"spop", -2, Write | Fast | Untimed, OneKey, spop, "key [count]", "Remove and return random members of a set."},
	{"srandmember", -2, ReadOnly, OneKey, srandmember, "key [count]", "Return random members of a set; a negative count allows repeats."},
	{"srand", -2, ReadOnly, OneKey, srandmember, "key [count]", "Return random members of a set, as SRANDMEMBER does."},
}

// lookupSet returns the set at key. A missing key reads as a new, empty set,
// which is not stored until it is saved.
func lookupSet(c *call, key []byte) (store.Set, error) {
	s, _, err := lookupObject[store.Set](c, key)
	if err != nil {
		s.Set = set.New()
	}
	return s, err
}

// length replies with the number of elements of any collection.
func length[T store.Object](c *call, object T) {
	c.out.Count(object.Len())
}

func sadd(c *call, s store.Set) {
	s.Reserve(len(c.args) - 1)
	s.Prefetch(c.args[1:])
	changeEach(store.Set.Add)(c, s)
}

func sismember(c *call, s store.Set) {
	s.Prefetch(c.args[1:])
	for _, member := range c.args[1:] {
		c.out.OneOrZero(s.Has(member))
	}
}

func replySet(c *call, s store.Set) {
	c.out.Set(s.Len())
	for member := range s.Members {
		c.replyMember(member)
	}
}

func (c *call) replyMember(m set.Member) {
	if m.IsInt() {
		c.out.BulkInt(m.Int)
	} else {
		c.out.Bulk(m.Text)
	}
}

func sscan(s store.Set, sc *scan) {
	sc.cursor = s.Scan(sc.cursor, sc.count, func(member []byte) { sc.offer(member) })
}

// smove opens one set after the other, so that each is changed where it lies.
func smove(c *call) error {
	source, destination, member := c.args[0], c.args[1], c.args[2]
	_, _, kind, exists := c.db.LookupBytes(destination)
	from, err := lookupSet(c, source)
	switch {
	case err != nil:
		return err
	case exists && kind != store.KindSet && from.Len() > 0: // if the source is missing, Redis ignores this
		return errWrongType
	case bytes.Equal(source, destination):
		c.out.OneOrZero(from.Has(member))
		return nil
	}
	moved := from.Remove(member)
	c.out.OneOrZero(moved)
	if !moved {
		return nil
	}
	c.event = "srem"
	c.db.Save(source, from)
	c.store.CloseViews()
	if to, _ := c.db.Open(destination, store.KindSet, false); to.(store.Set).Add(member) {
		c.event = "sadd"
		c.db.Save(destination, to)
	}
	return nil
}

func spop(c *call) error {
	n, err := c.popCount()
	if err != nil {
		return err
	}
	s, err := lookupSet(c, c.args[0])
	if err != nil {
		return err
	}
	n = min(n, s.Len())
	if len(c.args) == 2 {
		c.out.Set(n)
	} else if n == 0 {
		c.out.Null()
	}
	c.propagate("srem", c.args[0])
	if n == s.Len() {
		for member := range s.Members {
			c.replyPopped(member)
		}
		c.saveIf(n, store.Set{Set: &noMembers})
		return nil
	}
	for range n {
		i := rand.IntN(s.Len())
		c.replyPopped(s.At(i))
		s.RemoveAt(i)
	}
	c.saveIf(n, s)
	return nil
}

// noMembers is never changed.
var noMembers set.Set

func (c *call) replyPopped(m set.Member) {
	text := m.Spell(c.digits[:0])
	c.out.Bulk(text)
	c.propagateArg(text)
}

func srandmember(c *call) error {
	draw, err := parseDraw(c.args[1:], "")
	if err != nil {
		return err
	}
	s, err := lookupSet(c, c.args[0])
	if err != nil {
		return err
	}
	return replyDraw(c, draw, s, c.replyMember)
}

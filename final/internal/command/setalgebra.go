package command

import (
	"iter"
	"slices"

	"example.com/redigo/internal/set"
	"example.com/redigo/internal/store"
)

var setAlgebraSpecs = []Spec{
	{"sinter", -2, ReadOnly, AllKeys, combine(set.Intersection), "key...", "Return the members that all the sets have."},
	{"sunion", -2, ReadOnly, AllKeys, sunion, "key...", "Return the members that any of the sets has."},
	{"sdiff", -2, ReadOnly, AllKeys, combine(set.Difference), "key...", "Return the members that only the first set has."},
	{"sinterstore", -3, Write | DenyOOM, AllKeys, combineInto(set.Intersection), "destination key...", "Store the result of SINTER."},
	{"sunionstore", -3, Write | DenyOOM, AllKeys, sunionstore, "destination key...", "Store the result of SUNION."},
	{"sdiffstore", -3, Write | DenyOOM, AllKeys, combineInto(set.Difference), "destination key...", "Store the result of SDIFF."},
	{"sintercard", -3, ReadOnly, CountedKeys, sintercard, "numkeys key... [LIMIT limit]", "Count the members that all the sets have."},
}

const (
	errNumKeys       = Error("ERR numkeys should be greater than 0")
	errNegativeLimit = Error("ERR LIMIT can't be negative")
)

// setFilter is set.Intersection or set.Difference.
type setFilter func([]*set.Set) iter.Seq[set.Member]

// lookupEach returns what find returns for each of keys. It checks every key's
// type, even when a missing key has already settled the answer.
//
// Among many keys, one that is named again gets the same value again. Every small collection
// but the last is copied, so a request could otherwise make a million copies of one key.
func lookupEach[T interface{ Len() int }](c *call, keys [][]byte, find func(*call, []byte) (T, error)) ([]T, error) {
	const fewKeys = 8
	c.reads = true
	values := make([]T, len(keys))
	opened := map[string]T{}
	for i, key := range keys {
		if value, ok := opened[string(key)]; ok {
			c.countLookup(key, value.Len() > 0)
			values[i] = value
			continue
		}
		value, err := find(c, key)
		if err != nil {
			return nil, err
		}
		if len(keys) > fewKeys {
			opened[string(key)] = value
		}
		values[i] = value
	}
	return values, nil
}

func (c *call) lookupSets(keys [][]byte) ([]*set.Set, error) {
	return lookupEach(c, keys, func(c *call, key []byte) (*set.Set, error) {
		s, err := lookupSet(c, key)
		return s.Set, err
	})
}

func sunion(c *call) error {
	sets, err := c.lookupSets(c.args)
	if err == nil {
		replySet(c, store.Set{Set: set.Union(sets, c.room())})
	}
	return err
}

func sunionstore(c *call) error {
	sets, err := c.lookupSets(c.args[1:])
	if err == nil {
		c.replace(c.args[0], store.Set{Set: set.Union(sets, c.room())})
	}
	return err
}

// filterSets returns the members that filter yields. They are valid during the call.
func (c *call) filterSets(keys [][]byte, filter setFilter) ([]set.Member, error) {
	sets, err := c.lookupSets(keys)
	if err != nil {
		return nil, err
	}
	for member := range filter(sets) {
		if len(c.members) == cap(c.members) {
			c.members = slices.Grow(c.members, len(c.members)) // append would grow by less, and copy more
		}
		c.members = append(c.members, member)
	}
	return c.members, nil
}

// combine makes the handler of SINTER or SDIFF.
func combine(filter setFilter) func(*call) error {
	return func(c *call) error {
		members, err := c.filterSets(c.args, filter)
		if err == nil {
			c.out.Set(len(members))
			for _, member := range members {
				c.replyMember(member)
			}
		}
		c.members = recycle(members)
		return err
	}
}

// combineInto makes the handler of SINTERSTORE or SDIFFSTORE.
func combineInto(filter setFilter) func(*call) error {
	return func(c *call) error {
		members, err := c.filterSets(c.args[1:], filter)
		if err == nil {
			c.replace(c.args[0], store.Set{Set: set.Collect(members, c.room())})
		}
		c.members = recycle(members)
		return err
	}
}

func sintercard(c *call) error {
	n, err := ParseAtLeast(c.args[0], 1, errNumKeys)
	if err != nil {
		return err
	}
	if n > len(c.args)-1 {
		return Error("ERR Number of keys can't be greater than number of args")
	}
	limit, err := parseLimit(c.args[1+n:])
	if err != nil {
		return err
	}
	sets, err := c.lookupSets(c.args[1 : 1+n])
	if err == nil {
		c.out.Count(set.IntersectionSize(sets, limit))
	}
	return err
}

// parseLimit reads "[LIMIT limit]", which may be repeated. 0 means no limit.
func parseLimit(args [][]byte) (limit int, err error) {
	for ; len(args) > 0 && err == nil; args = args[2:] {
		if len(args) < 2 || !Is(args[0], "limit") {
			return 0, ErrSyntax
		}
		limit, err = ParseAtLeast(args[1], 0, errNegativeLimit)
	}
	return limit, err
}

package command

import (
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

var zpopSpecs = []Spec{
	{"zpopmin", -2, Write | Fast | Untimed, OneKey, zpop(ascending), "key [count]", "Remove and return the members with the lowest scores."},
	{"zpopmax", -2, Write | Fast | Untimed, OneKey, zpop(descending), "key [count]", "Remove and return the members with the highest scores."},
	{"zmpop", -4, Write, CountedKeys, zmpop, "numkeys key... (MIN|MAX) [COUNT count]", "Pop from the first sorted set that exists."},
	{"bzpopmin", -3, Write | Blocking | NoScript | Fast, keysThenTimeout, blockingZPop(ascending), "key... timeout", "Pop the member with the lowest score, or wait for one."},
	{"bzpopmax", -3, Write | Blocking | NoScript | Fast, keysThenTimeout, blockingZPop(descending), "key... timeout", "Pop the member with the highest score, or wait for one."},
	{"bzmpop", -5, Write | Blocking, KeyPositions{NumKeys: 2}, zmpop, "timeout numkeys key... (MIN|MAX) [COUNT count]", "ZMPOP, or wait until it can."},
}

// popElements removes n of z's lowest or highest elements, and passes each to reply first.
func (c *call) popElements(key []byte, z store.ZSet, dir direction, n int, reply func(zset.Element)) {
	name, s := "zpopmin", indexRange{0, n}
	if dir == descending {
		name, s = "zpopmax", indexRange{z.Len() - n, z.Len()}
	}
	eachElement(z, s, dir, reply)
	if n > 0 {
		z.RemoveRange(s.from, s.to)
		c.event = name
		c.db.Save(key, z)
		c.propagate(name, key, c.formatInt(int64(n)))
	}
}

// replyFlat replies with a member and its score, without a nested array around them.
func (c *call) replyFlat(e zset.Element) {
	c.out.Bulk(e.Member)
	c.out.Float(e.Score)
}

// zpop makes the handler of ZPOPMIN or ZPOPMAX.
func zpop(dir direction) func(*call) error {
	return func(c *call) error {
		n, err := c.popCount()
		if err != nil {
			return err
		}
		z, err := lookupZSet(c, c.args[0])
		if err != nil {
			return err
		}
		n = min(n, z.Len())
		if len(c.args) == 1 {
			c.out.Array(2 * n)
			c.popElements(c.args[0], z, dir, n, c.replyFlat)
			return nil
		}
		c.startArray(n, true)
		c.popElements(c.args[0], z, dir, n, func(e zset.Element) { c.replyElement(e, true) })
		return nil
	}
}

// blockingZPop makes the handler of BZPOPMIN or BZPOPMAX.
func blockingZPop(dir direction) func(*call) error {
	return func(c *call) error {
		last := len(c.args) - 1
		return takeFirst(c, c.args[:last], c.args[last], c.out.NullArray, func(c *call, key []byte, z store.ZSet) error {
			c.out.Array(3)
			c.out.Bulk(key)
			c.popElements(key, z, dir, 1, c.replyFlat)
			return nil
		})
	}
}

// zmpop handles ZMPOP and BZMPOP.
func zmpop(c *call) error {
	return takeMany(c, "min", "max", func(c *call, key []byte, z store.ZSet, fromEnd bool, n int) {
		c.popElements(key, z, direction(fromEnd), n, func(e zset.Element) {
			c.out.Array(2)
			c.replyFlat(e)
		})
	})
}

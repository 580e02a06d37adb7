package command

import (
	"math"

	"myredis/internal/resp"
	"myredis/internal/skiplist"
	"myredis/internal/store"
	"myredis/internal/zset"
)

const errNotFloat = replyError("ERR value is not a valid float")

const errNaNScore = replyError("ERR resulting score is not a number (NaN)")

// lookupZSet returns the sorted set at key. A missing key reads as a new, empty
// sorted set, which is not stored until SaveZSet is called.
func (c *call) lookupZSet(key string) (*zset.Set, error) {
	entry, found := c.db.Lookup(key)
	if !found {
		return zset.New(), nil
	}
	value, ok := entry.Value.(store.ZSet)
	if !ok {
		return nil, errWrongType
	}
	return value.Set, nil
}

// zadd handles ZADD key score member [score member ...]. It reads every score
// before it adds any member, so a bad score changes nothing.
func zadd(c *call) error {
	pairs := c.args[1:]
	if len(pairs)%2 != 0 {
		return errSyntax
	}
	var elements []skiplist.Element
	for i := 0; i < len(pairs); i += 2 {
		score, ok := resp.ParseFloat(pairs[i])
		if !ok {
			return errNotFloat
		}
		elements = append(elements, skiplist.Element{Score: score, Member: pairs[i+1]})
	}
	return c.addElements(c.args[0], elements)
}

// addElements puts elements into the sorted set at key, and replies with the
// number of new members. It saves the set only if something has changed.
func (c *call) addElements(key string, elements []skiplist.Element) error {
	z, err := c.lookupZSet(key)
	if err != nil {
		return err
	}
	oldLen, changed := z.Len(), false
	for _, e := range elements {
		if old, found := z.Score(e.Member); !found || old != e.Score {
			z.Put(e.Member, e.Score)
			changed = true
		}
	}
	if changed {
		c.db.SaveZSet(key, z)
	}
	c.out.Int(int64(z.Len() - oldLen))
	return nil
}

// zscore handles ZSCORE key member.
func zscore(c *call) error {
	z, err := c.lookupZSet(c.args[0])
	if err != nil {
		return err
	}
	if score, found := z.Score(c.args[1]); found {
		c.out.Float(score)
	} else {
		c.out.Null()
	}
	return nil
}

// zcard handles ZCARD key.
func zcard(c *call) error {
	z, err := c.lookupZSet(c.args[0])
	if err != nil {
		return err
	}
	c.out.Int(int64(z.Len()))
	return nil
}

// zrem handles ZREM key member [member ...].
func zrem(c *call) error {
	z, err := c.lookupZSet(c.args[0])
	if err != nil {
		return err
	}
	var removed int64
	for _, member := range c.args[1:] {
		if z.Remove(member) {
			removed++
		}
	}
	if removed > 0 {
		c.db.SaveZSet(c.args[0], z)
	}
	c.out.Int(removed)
	return nil
}

// zincrby handles ZINCRBY key increment member. A missing member starts from 0.
func zincrby(c *call) error {
	key, member := c.args[0], c.args[2]
	increment, ok := resp.ParseFloat(c.args[1])
	if !ok {
		return errNotFloat
	}
	z, err := c.lookupZSet(key)
	if err != nil {
		return err
	}
	old, found := z.Score(member)
	score := old + increment
	if math.IsNaN(score) {
		return errNaNScore
	}
	if !found || score != old {
		z.Put(member, score)
		c.db.SaveZSet(key, z)
	}
	c.out.Float(score)
	return nil
}

// zrank handles ZRANK key member.
func zrank(c *call) error {
	z, err := c.lookupZSet(c.args[0])
	if err != nil {
		return err
	}
	if rank, found := z.Rank(c.args[1]); found {
		c.out.Int(int64(rank))
	} else {
		c.out.Null()
	}
	return nil
}

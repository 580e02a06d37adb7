package command

import (
	"math"
	"slices"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

var zsetSpecs = []Spec{
	{"zadd", -4, Write | DenyOOM | Fast | Untimed, OneKey, zadd, "key [NX|XX] [GT|LT] [CH] [INCR] (score member)...", "Add members to a sorted set, or change their scores."},
	{"zincrby", 4, Write | DenyOOM | Fast | Untimed, OneKey, zincrby, "key increment member", "Add to a member's score."},
	{"zrem", -3, Write | Fast | Untimed, OneKey, on(lookupZSet, changeEach(store.ZSet.Remove)), "key member...", "Remove members from a sorted set."},
	{"zcard", 2, ReadOnly | Fast | Untimed, OneKey, on(lookupZSet, length), "key", "Count a sorted set's members."},
	{"zscore", 3, ReadOnly | Fast | Untimed, OneKey, on(lookupZSet, zscore), "key member", "Return a member's score."},
	{"zmscore", -3, ReadOnly | Fast | Untimed, OneKey, on(lookupZSet, inArray(zscore)), "key member...", "Return the scores of several members."},
	{"zrank", 3, ReadOnly | Fast | Untimed, OneKey, on(lookupZSet, zrank(ascending)), "key member", "Count the members before a member."},
	{"zrevrank", 3, ReadOnly | Fast | Untimed, OneKey, on(lookupZSet, zrank(descending)), "key member", "Count the members after a member."},
	{"zrandmember", -2, ReadOnly, OneKey, zrandmember, "key [count [WITHSCORES]]", "Return random members of a sorted set; a negative count allows repeats."},
	{"zscan", -3, ReadOnly, OneKey, scanOf(zscan), "key cursor [MATCH pattern] [COUNT count]", "Return some members with their scores, and a cursor for the next."},
}

// direction is the order in which a command reads a sorted set.
type direction bool

const (
	ascending  direction = false
	descending direction = true
)

// orient returns the word of a radix.Key that sorts in this direction.
func (d direction) orient(word uint64) uint64 {
	if d == descending {
		return ^word
	}
	return word
}

// lookupZSet returns the sorted set at key. A missing key reads as a new, empty one.
func lookupZSet(c *call, key []byte) (store.ZSet, error) {
	z, _, err := lookupObject[store.ZSet](c, key)
	if err != nil {
		z.Set = zset.New()
	}
	return z, err
}

// recycleElements must end a command that has used c.elements or c.tally.
func (c *call) recycleElements() {
	c.elements = recycle(c.elements)
	c.tally.Reset()
}

// replyElement replies with a member and, if asked, its score. startArray starts
// an array of them.
func (c *call) replyElement(e zset.Element, withScore bool) {
	if withScore && c.out.RESP3 {
		c.out.Array(2)
	}
	c.out.Bulk(e.Member)
	if withScore {
		c.out.Float(e.Score)
	}
}

// addOptions are the words before ZADD's first score.
type addOptions struct {
	condition
	ch, incr bool
}

// parse reads the options that args starts with, and returns the rest.
func (o *addOptions) parse(args [][]byte) ([][]byte, error) {
	for ; len(args) > 0; args = args[1:] {
		if Is(args[0], "ch") {
			o.ch = true
		} else if Is(args[0], "incr") {
			o.incr = true
		} else if !o.take(args[0]) {
			break
		}
	}
	switch {
	case len(args) == 0 || len(args)%2 != 0:
		return nil, ErrSyntax
	case o.nx && o.xx:
		return nil, Error("ERR XX and NX options at the same time are not compatible")
	case CountTrue(o.gt, o.lt, o.nx) > 1:
		return nil, Error("ERR GT, LT, and/or NX options at the same time are not compatible")
	case o.incr && len(args) > 2:
		return nil, Error("ERR INCR option supports a single increment-element pair")
	}
	return args, nil
}

// refuses reports whether the options forbid giving a member the score next.
func (o *addOptions) refuses(found bool, old, next float64) bool {
	if !found {
		return o.xx
	}
	return o.nx || (o.gt && next <= old) || (o.lt && next >= old)
}

func zadd(c *call) error {
	return c.parseAndAdd(addOptions{})
}

func zincrby(c *call) error {
	return c.parseAndAdd(addOptions{incr: true})
}

// parseAndAdd reads every score before it adds any member, so that a bad one changes nothing.
func (c *call) parseAndAdd(opts addOptions) error {
	pairs, err := opts.parse(c.args[1:])
	if err != nil {
		return err
	}
	defer c.recycleElements()
	c.elements = slices.Grow(c.elements, len(pairs)/2)
	for i := 0; i < len(pairs); i += 2 {
		score, ok := resp.ParseFloat(pairs[i])
		if !ok {
			return errNotFloat
		}
		c.propagateInDecimal(pairs[i:], score)
		c.elements = append(c.elements, zset.Element{Score: score, Member: pairs[i+1]})
	}
	if opts.incr {
		return c.incrementScore(opts, c.elements[0])
	}
	return c.addElements(opts, c.elements)
}

// addElements puts elements into the sorted set named by the first argument,
// and replies as ZADD does.
func (c *call) addElements(opts addOptions, elements []zset.Element) error {
	c.event = "zadd"
	z, err := lookupZSet(c, c.args[0])
	if err != nil {
		return err
	}
	before, changed := z.Len(), 0
	if before == 0 && !opts.xx && len(elements) > fewMembers && c.areDistinct(elements) {
		z.Set, changed, elements = zset.Collect(elements), len(elements), nil
	}
	for _, e := range elements {
		decide := func(old float64, found bool) (float64, bool) { return e.Score, !opts.refuses(found, old, e.Score) }
		if z.Update(e.Member, decide) {
			changed++
		}
	}
	c.saveIf(changed, z)
	if opts.ch {
		c.out.Count(changed)
	} else {
		c.out.Count(z.Len() - before)
	}
	return nil
}

func (c *call) areDistinct(elements []zset.Element) bool {
	c.tally.Grow(len(elements))
	return !slices.ContainsFunc(elements, func(e zset.Element) bool { return c.tally.Add(e) != nil })
}

func (c *call) incrementScore(opts addOptions, e zset.Element) error {
	c.event = "zincr"
	z, err := lookupZSet(c, c.args[0])
	if err != nil {
		return err
	}
	refused := false
	changed := z.Update(e.Member, func(old float64, found bool) (float64, bool) {
		e.Score += old
		refused = opts.refuses(found, old, e.Score)
		return e.Score, !refused && !math.IsNaN(e.Score)
	})
	switch {
	case refused:
		c.out.Null()
	case math.IsNaN(e.Score):
		return Error("ERR resulting score is not a number (NaN)")
	default:
		c.saveIf(CountTrue(changed), z)
		c.out.Float(e.Score)
	}
	return nil
}

func zscore(c *call, z store.ZSet) {
	for _, member := range c.args[1:] {
		if score, found := z.Score(member); found {
			c.out.Float(score)
		} else {
			c.out.Null()
		}
	}
}

// zrank makes the handler of ZRANK or ZREVRANK.
func zrank(dir direction) func(*call, store.ZSet) {
	return func(c *call, z store.ZSet) {
		rank, found := z.Rank(c.args[1])
		switch {
		case !found:
			c.out.Null()
		case dir == descending:
			c.out.Count(z.Len() - 1 - rank)
		default:
			c.out.Count(rank)
		}
	}
}

func zrandmember(c *call) error {
	draw, err := parseDraw(c.args[1:], "withscores")
	if err != nil {
		return err
	}
	z, err := lookupZSet(c, c.args[0])
	if err != nil {
		return err
	}
	reply := func(e zset.Element) { c.replyElement(e, draw.pairs) }
	_, packed := z.Packed()
	if draw.count >= int64(z.Len()) || (packed && max(draw.count, -draw.count) > fewPicks) {
		defer c.recycleElements()
		c.elements = slices.AppendSeq(c.elements, z.All())
		return replyDraw(c, draw, listedZSet{z.Set, c.elements}, reply)
	}
	return replyDraw(c, draw, z, reply)
}

// A pick from a packed set reads through half of it. For more than fewPicks,
// it is quicker to list the elements first.
const fewPicks = 8

// listedZSet is a sorted set with its elements listed in order.
type listedZSet struct {
	*zset.Set
	elements []zset.Element
}

func (l listedZSet) At(i int) zset.Element { return l.elements[i] }

func zscan(z store.ZSet, s *scan) {
	digits := make([]byte, 0, 256)
	s.cursor = z.Scan(s.cursor, s.count, func(e zset.Element) {
		start := len(digits)
		digits = resp.AppendFloat(digits, e.Score)
		s.offer(e.Member, digits[start:])
	})
}

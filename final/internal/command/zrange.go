package command

import (
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

var zrangeSpecs = []Spec{
	{"zrange", -4, ReadOnly, OneKey, zrange(query{takesOrder: true}), "key start stop [BYSCORE|BYLEX] [REV] [LIMIT offset count] [WITHSCORES]", "Return a range of a sorted set."},
	{"zrevrange", -4, ReadOnly, OneKey, zrange(query{dir: descending}), "key start stop [WITHSCORES]", "Return a range of ranks, highest first."},
	{"zrangebyscore", -4, ReadOnly, OneKey, zrange(query{axis: byScore}), "key min max [WITHSCORES] [LIMIT offset count]", "Return a range of scores."},
	{"zrevrangebyscore", -4, ReadOnly, OneKey, zrange(query{axis: byScore, dir: descending}), "key max min [WITHSCORES] [LIMIT offset count]", "Return a range of scores, highest first."},
	{"zrangebylex", -4, ReadOnly, OneKey, zrange(query{axis: byLex}), "key min max [LIMIT offset count]", "Return a range of members of equal score."},
	{"zrevrangebylex", -4, ReadOnly, OneKey, zrange(query{axis: byLex, dir: descending}), "key max min [LIMIT offset count]", "Return a range of members of equal score, last first."},
	{"zrangestore", -5, Write | DenyOOM, TwoKeys, zrangestore, "destination source start stop [BYSCORE|BYLEX] [REV] [LIMIT offset count]", "Store the result of ZRANGE."},
	{"zcount", 4, ReadOnly | Fast | Untimed, OneKey, onInterval(byScore, zcount), "key min max", "Count a range of scores."},
	{"zlexcount", 4, ReadOnly | Fast | Untimed, OneKey, onInterval(byLex, zcount), "key min max", "Count a range of members of equal score."},
	{"zremrangebyrank", 4, Write, OneKey, onInterval(byRank, zremrange), "key start stop", "Remove a range of ranks."},
	{"zremrangebyscore", 4, Write, OneKey, onInterval(byScore, zremrange), "key min max", "Remove a range of scores."},
	{"zremrangebylex", 4, Write, OneKey, onInterval(byLex, zremrange), "key min max", "Remove a range of members of equal score."},
}

// onInterval makes a handler of f for the arguments "key min max".
func onInterval(a axis, f func(*call, store.ZSet, indexRange)) func(*call) error {
	return func(c *call) error {
		in, err := parseInterval(a, c.args[1], c.args[2])
		if err != nil {
			return err
		}
		z, err := lookupZSet(c, c.args[0])
		if err == nil {
			f(c, z, in.ranks(z.Set))
		}
		return err
	}
}

func zcount(c *call, _ store.ZSet, s indexRange) {
	c.out.Count(s.len())
}

func zremrange(c *call, z store.ZSet, s indexRange) {
	// Propagate the ranks. If the scores differ, what ZREMRANGEBYLEX finds depends on
	// the random heights of the skiplist's nodes, so a replay could find other members.
	c.propagate("zremrangebyrank", c.args[0])
	c.propagateArg(c.formatInt(int64(s.from)))
	c.propagateArg(c.formatInt(int64(s.to - 1)))
	z.RemoveRange(s.from, s.to)
	c.saveIf(s.len(), z)
	c.out.Count(s.len())
}

// query is what ZRANGE or a sibling asks for.
type query struct {
	axis          axis
	dir           direction
	takesOrder    bool // the command accepts BYSCORE, BYLEX and REV
	stored        bool // the command is ZRANGESTORE
	withScores    bool
	offset, limit int64
}

// zrange makes the handler of ZRANGE, or of an older command that fixes some of its options.
func zrange(preset query) func(*call) error {
	return func(c *call) error {
		q := preset
		z, s, err := q.run(c, c.args)
		if err == nil {
			c.startArray(s.len(), q.withScores)
			eachElement(z, s, q.dir, func(e zset.Element) { c.replyElement(e, q.withScores) })
		}
		return err
	}
}

// eachElement visits a range of z in some direction.
func eachElement(z store.ZSet, s indexRange, dir direction, visit func(zset.Element)) {
	if dir == descending && s.len() > 1 {
		for e := range z.Backward(s.from, s.to) {
			visit(e)
		}
		return
	}
	for e := range z.Range(s.from, s.to) {
		visit(e)
	}
}

func zrangestore(c *call) error {
	c.reads = true
	q := query{takesOrder: true, stored: true}
	z, s, err := q.run(c, c.args[1:])
	if err != nil {
		return err
	}
	// A replay by lex could find other members: see zremrange.
	if q.axis == byLex || isSpeltOddly(c.args[2]) || isSpeltOddly(c.args[3]) {
		c.propagateValueOf(c.args[0])
	}
	c.replace(c.args[0], store.ZSet{Set: z.Slice(s.from, s.to)})
	return nil
}

// run reads "key start stop options...", and returns the set with the ranks asked for.
func (q *query) run(c *call, args [][]byte) (z store.ZSet, s indexRange, err error) {
	err = q.parseOptions(args[3:])
	if err != nil {
		return z, s, err
	}
	low, high := args[1], args[2]
	if q.dir == descending && q.axis != byRank {
		low, high = high, low
	}
	in, err := parseInterval(q.axis, low, high)
	if err != nil {
		return z, s, err
	}
	z, err = lookupZSet(c, args[0])
	if err != nil {
		return z, s, err
	}
	return z, q.narrow(in.ranks(z.Set), z.Len()), nil
}

// narrow applies the direction and LIMIT to a range of a set of n elements.
func (q *query) narrow(s indexRange, n int) indexRange {
	switch {
	case q.axis == byRank && q.dir == descending:
		return indexRange{n - s.to, n - s.from}
	case q.axis == byRank:
		return s
	case q.offset < 0 || q.offset >= int64(s.len()):
		return indexRange{}
	}
	skip, take := int(q.offset), s.len()-int(q.offset)
	if q.limit >= 0 {
		take = min(take, int(q.limit))
	}
	if q.dir == descending {
		return indexRange{s.to - skip - take, s.to - skip}
	}
	return indexRange{s.from + skip, s.from + skip + take}
}

func (q *query) parseOptions(args [][]byte) (err error) {
	q.limit = -1
	for ; len(args) > 0 && err == nil; args = args[1:] {
		word := args[0]
		switch {
		case Is(word, "withscores") && !q.stored:
			q.withScores = true
		case Is(word, "limit") && len(args) > 2:
			q.offset, q.limit, err = parseInts(args[1], args[2])
			args = args[2:]
		case Is(word, "rev") && q.takesOrder && q.dir == ascending:
			q.dir = descending
		case Is(word, "byscore") && q.takesOrder && q.axis == byRank:
			q.axis = byScore
		case Is(word, "bylex") && q.takesOrder && q.axis == byRank:
			q.axis = byLex
		default:
			err = ErrSyntax
		}
	}
	switch {
	case err != nil:
		return err
	case q.limit != -1 && q.axis == byRank:
		return Error("ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX")
	case q.withScores && q.axis == byLex:
		return Error("ERR syntax error, WITHSCORES not supported in combination with BYLEX")
	}
	return nil
}

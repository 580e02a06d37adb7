package command

import (
	"slices"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// weightSyntax is the part of their syntax that ZUNION and ZINTER share.
const weightSyntax = " [WEIGHTS weight...] [AGGREGATE (SUM|MIN|MAX)]"

// keyThenCounted is a destination, followed by a count of keys.
var keyThenCounted = KeyPositions{First: 1, Last: 1, Step: 1, NumKeys: 2}

var zalgebraSpecs = []Spec{
	{"zunion", -3, ReadOnly, CountedKeys, zcombine(zunion), "numkeys key..." + weightSyntax + " [WITHSCORES]", "Return the members that any of the sorted sets has."},
	{"zinter", -3, ReadOnly, CountedKeys, zcombine(zinter), "numkeys key..." + weightSyntax + " [WITHSCORES]", "Return the members that all the sorted sets have."},
	{"zdiff", -3, ReadOnly, CountedKeys, zcombine(zdiff), "numkeys key... [WITHSCORES]", "Return the members that only the first sorted set has."},
	{"zunionstore", -4, Write | DenyOOM, keyThenCounted, zcombineInto(zunion), "destination numkeys key..." + weightSyntax, "Store the result of ZUNION."},
	{"zinterstore", -4, Write | DenyOOM, keyThenCounted, zcombineInto(zinter), "destination numkeys key..." + weightSyntax, "Store the result of ZINTER."},
	{"zdiffstore", -4, Write | DenyOOM, keyThenCounted, zcombineInto(zdiff), "destination numkeys key...", "Store the result of ZDIFF."},
	{"zintercard", -3, ReadOnly, CountedKeys, zintercard, "numkeys key... [LIMIT limit]", "Count the members that all the sorted sets have."},
}

// zoperation is one way to combine sorted sets.
type zoperation struct {
	weighted bool // it takes WEIGHTS and AGGREGATE
	run      func(*combination) []zset.Element
}

var (
	zunion = zoperation{weighted: true, run: (*combination).union}
	zinter = zoperation{weighted: true, run: (*combination).intersection}
	zdiff  = zoperation{weighted: false, run: (*combination).difference}
)

// zcombine makes the handler of ZUNION, ZINTER or ZDIFF.
func zcombine(op zoperation) func(*call) error {
	return func(c *call) error {
		defer c.recycleElements()
		q, err := c.parseCombination(c.args, op.weighted, "withscores")
		if err == nil {
			result := op.run(q)
			c.startArray(len(result), q.withScores)
			zset.InOrder(result, func(e zset.Element) { c.replyElement(e, q.withScores) })
		}
		return err
	}
}

// zcombineInto makes the handler of one of the STORE forms.
func zcombineInto(op zoperation) func(*call) error {
	return func(c *call) error {
		defer c.recycleElements()
		q, err := c.parseCombination(c.args[1:], op.weighted, "")
		if err != nil {
			return err
		}
		if options := c.args[2+len(q.inputs):]; slices.ContainsFunc(options, isSpeltOddly) {
			c.propagateValueOf(c.args[0])
		}
		c.replace(c.args[0], store.ZSet{Set: zset.Collect(op.run(q))})
		return nil
	}
}

func zintercard(c *call) error {
	defer c.recycleElements()
	q, err := c.parseCombination(c.args, false, "limit")
	if err != nil {
		return err
	}
	n := 0
	first, others := q.planIntersection()
	for e := range first.All() {
		if allHave(others, e.Member) {
			if n++; n == q.limit {
				break
			}
		}
	}
	c.out.Count(n)
	return nil
}

// parseCombination reads "numkeys key... options...". extra is one more option
// that the command accepts: "withscores", "limit", or "" for none.
func (c *call) parseCombination(args [][]byte, weighted bool, extra string) (*combination, error) {
	n, err := ParseInt(args[0])
	switch {
	case err != nil:
		return nil, err
	case n < 1:
		return nil, Error("ERR at least 1 input key is needed for '" + c.spec.Name + "' command")
	case n > int64(len(args)-1):
		return nil, ErrSyntax
	}
	sets, err := lookupEach(c, args[1:1+n], lookupScored)
	if err != nil {
		return nil, err
	}
	q := &combination{inputs: make([]input, n), aggregate: sumScores, tally: &c.tally, elements: &c.elements}
	for i, s := range sets {
		q.inputs[i] = input{scored: s, weight: 1}
	}
	options := args[1+n:]
	for len(options) > 0 {
		if weighted && c.replaying() && len(options) > 1 && Is(options[0], "aggregate") && Is(options[1], "count") {
			q.aggregate, q.counts = sumScores, true
			c.propagateValueOf(c.args[0])
			options = options[2:]
			continue
		}
		used, err := q.takeOption(options, weighted, extra)
		if err != nil {
			return nil, err
		}
		options = options[used:]
	}
	return q, nil
}

// lookupScored returns the sorted set or the plain set at key.
func lookupScored(c *call, key []byte) (scored, error) {
	entry, _ := c.db.Lookup(key)
	if entry.Kind == store.KindSet {
		s, err := lookupSet(c, key)
		return unscored{s}, err
	}
	z, err := lookupZSet(c, key)
	return z.Set, err
}

// takeOption reads the option that args starts with, and returns how many
// arguments it used.
func (q *combination) takeOption(args [][]byte, weighted bool, extra string) (n int, err error) {
	word := args[0]
	switch {
	case weighted && Is(word, "weights") && len(args) > len(q.inputs):
		for i := range q.inputs {
			weight, ok := resp.ParseFloat(args[1+i])
			if !ok {
				return 0, Error("ERR weight value is not a float")
			}
			q.inputs[i].weight = weight
		}
		return 1 + len(q.inputs), nil
	case weighted && Is(word, "aggregate") && len(args) > 1:
		for name, aggregate := range aggregates {
			if Is(args[1], name) {
				q.aggregate, q.counts = aggregate, false
				return 2, nil
			}
		}
	case extra == "withscores" && Is(word, extra):
		q.withScores = true
		return 1, nil
	case extra == "limit" && Is(word, extra) && len(args) > 1:
		q.limit, err = ParseAtLeast(args[1], 0, errNegativeLimit)
		return 2, err
	}
	return 0, ErrSyntax
}

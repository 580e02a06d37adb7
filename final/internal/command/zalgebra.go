package command

import (
	"cmp"
	"iter"
	"math"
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

// scored is an input of these commands: a sorted set, or a plain set.
type scored interface {
	Len() int
	Score(member []byte) (float64, bool)
	All() iter.Seq[zset.Element]
}

// unscored gives every member of a plain set the score 1.
type unscored struct{ store.Set }

func (s unscored) Score(member []byte) (float64, bool) { return 1, s.Has(member) }

func (s unscored) All() iter.Seq[zset.Element] {
	return func(yield func(zset.Element) bool) {
		for member := range s.Set.All() {
			if !yield(zset.Element{Score: 1, Member: member}) {
				return
			}
		}
	}
}

// input is one key of a request, with the factor for its scores.
type input struct {
	scored
	weight float64
}

// combination is a parsed request.
type combination struct {
	inputs     []input
	aggregate  func(total, score float64) float64
	counts     bool // AGGREGATE COUNT, of Redis 8.8: every score is taken as 1
	withScores bool
	limit      int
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
		q, err := c.parseCombination(c.args, op.weighted, "withscores")
		if err == nil {
			result := zset.Sorted(op.run(q))
			c.startArray(len(result), q.withScores)
			for _, e := range result {
				c.replyElement(e, q.withScores)
			}
		}
		return err
	}
}

// zcombineInto makes the handler of one of the STORE forms.
func zcombineInto(op zoperation) func(*call) error {
	return func(c *call) error {
		q, err := c.parseCombination(c.args[1:], op.weighted, "")
		if err != nil {
			return err
		}
		if options := c.args[2+len(q.inputs):]; slices.ContainsFunc(options, isSpeltOddly) {
			c.propagateValueOf(c.args[0])
		}
		c.replace(c.args[0], store.ZSet{Set: zset.Build(slices.Values(zset.Sorted(op.run(q))))})
		return nil
	}
}

func zintercard(c *call) error {
	q, err := c.parseCombination(c.args, false, "limit")
	if err == nil {
		c.out.Count(len(q.intersection()))
	}
	return err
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
	q := &combination{inputs: make([]input, n), aggregate: sumScores}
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
	return lookupZSet(c, key)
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

// aggregates are the ways to combine two scores. Infinite scores can give NaN.
// As in Redis, SUM then gives 0, and MIN and MAX keep the total so far.
var aggregates = map[string]func(total, score float64) float64{
	"sum": sumScores,
	"min": func(total, score float64) float64 { return numberOr(min(total, score), total) },
	"max": func(total, score float64) float64 { return numberOr(max(total, score), total) },
}

func sumScores(total, score float64) float64 { return numberOr(total+score, 0) }

func numberOr(f, fallback float64) float64 {
	if math.IsNaN(f) {
		return fallback
	}
	return f
}

// weigh returns what a score in one input counts for.
func (q *combination) weigh(score float64, in input) float64 {
	if q.counts {
		return in.weight
	}
	return score * in.weight
}

// smallestFirst sorts the inputs by size, which saves lookups. Redis adds scores
// up in this order too, and the order decides how a sum is rounded.
func (q *combination) smallestFirst() {
	slices.SortStableFunc(q.inputs, func(a, b input) int { return cmp.Compare(a.Len(), b.Len()) })
}

// union totals the scores of each member.
func (q *combination) union() []zset.Element {
	q.smallestFirst()
	var totals zset.Tally
	room := 0
	for _, in := range q.inputs[max(len(q.inputs)-2, 0):] {
		room += in.Len()
	}
	totals.Grow(room)
	var in input
	add := func(e zset.Element) bool {
		e.Score = numberOr(q.weigh(e.Score, in), 0)
		if total := totals.Add(e); total != nil {
			*total = q.aggregate(*total, e.Score)
		}
		return true
	}
	for _, in = range q.inputs {
		in.All()(add)
	}
	return totals.Elements
}

// A lookup in a set of up to smallSet members may read through them all. Between
// fewMembers and that, and for more than a few lookups, it pays to make a Tally.
const (
	fewMembers = 24
	smallSet   = 128
)

func isSlowToSearch(s scored, lookups int) bool {
	return lookups > fewMembers && s.Len() > fewMembers && s.Len() <= smallSet
}

// addAll adds the elements of s to a Tally.
func addAll(t *zset.Tally, s scored) {
	if t.Elements == nil {
		t.Grow(s.Len())
	}
	for e := range s.All() {
		t.Add(e)
	}
}

// intersection walks the smallest input, and looks its members up in the others.
func (q *combination) intersection() []zset.Element {
	q.smallestFirst()
	first := q.inputs[0]
	limit := min(cmp.Or(q.limit, first.Len()), first.Len())
	if len(q.inputs) > 1 && isSlowToSearch(q.inputs[1].scored, limit) { // it gets the most lookups
		var t zset.Tally
		addAll(&t, q.inputs[1].scored)
		q.inputs[1].scored = &t
	}
	common := make([]zset.Element, 0, limit)
	for e := range first.All() {
		if total, inAll := q.totalScore(e); inAll {
			common = append(common, zset.Element{Score: total, Member: e.Member})
		}
		if len(common) == limit {
			break
		}
	}
	return common
}

// totalScore aggregates the scores that all inputs give to e, which is an element
// of the first input. It reports false if any input lacks the member.
func (q *combination) totalScore(e zset.Element) (total float64, inAll bool) {
	first := q.inputs[0]
	total = numberOr(q.weigh(e.Score, first), 0)
	for _, in := range q.inputs[1:] {
		score, found := e.Score, true
		if in.scored != first.scored { // the same key needs no lookup
			score, found = in.Score(e.Member)
		}
		if !found {
			return 0, false
		}
		total = q.aggregate(total, q.weigh(score, in))
	}
	return total, true
}

// difference returns the elements that only the first input has. Looking each up in
// every other input would cost members times inputs, so the small ones are united first.
func (q *combination) difference() []zset.Element {
	first := q.inputs[0].scored
	if slices.ContainsFunc(q.inputs[1:], func(in input) bool { return in.scored == first }) {
		return nil
	}
	left := slices.AppendSeq(make([]zset.Element, 0, first.Len()), first.All())
	subtract := func(s scored) {
		left = slices.DeleteFunc(left, func(e zset.Element) bool {
			_, found := s.Score(e.Member)
			return found
		})
	}
	var small zset.Tally
	for _, in := range q.inputs[1:] {
		if in.Len() < len(left)/2 || isSlowToSearch(in.scored, len(left)) {
			addAll(&small, in.scored)
		} else {
			subtract(in.scored)
		}
	}
	if small.Len() > 0 {
		subtract(&small)
	}
	return left
}

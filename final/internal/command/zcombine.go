package command

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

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
	weight  float64
	isFirst bool // it is the set that an intersection walks, so it needs no lookup
}

// combination is a parsed request.
type combination struct {
	inputs     []input
	aggregate  func(total, score float64) float64
	counts     bool // AGGREGATE COUNT, of Redis 8.8: every score is taken as 1
	withScores bool
	limit      int

	tally    *zset.Tally     // empty, and to be reset afterwards
	elements *[]zset.Element // likewise, for a result that is not the tally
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
	totals := q.tally
	room := 0 // for the two largest inputs
	for _, in := range q.inputs[max(len(q.inputs)-2, 0):] {
		room += in.Len()
	}
	totals.Grow(room)
	for _, in := range q.inputs {
		for e := range in.All() {
			e.Score = numberOr(q.weigh(e.Score, in), 0)
			if total := totals.Add(e); total != nil {
				*total = q.aggregate(*total, e.Score)
			}
		}
	}
	return totals.Elements
}

// fewMembers is how many members are quicker to read through than to hash.
const fewMembers = 24

// isSlowToSearch reports whether so many lookups in s are worth making a Tally of
// it. A lookup in a small sorted set reads through all its members.
func isSlowToSearch(s scored, lookups int) bool {
	z, sorted := s.(*zset.Set)
	if !sorted || lookups <= fewMembers || z.Len() <= fewMembers {
		return false
	}
	_, packed := z.Packed()
	return packed
}

// addAll adds the elements of s to a Tally.
func addAll(t *zset.Tally, s scored) {
	if t.Len() == 0 {
		t.Grow(s.Len())
	}
	for e := range s.All() {
		t.Add(e)
	}
}

// planIntersection returns the smallest input to walk, and the others to look its members up in.
func (q *combination) planIntersection() (first input, others []input) {
	q.smallestFirst()
	first, others = q.inputs[0], q.inputs[1:]
	for i := range others {
		others[i].isFirst = others[i].scored == first.scored
	}
	lookups := min(cmp.Or(q.limit, first.Len()), first.Len())
	if len(others) > 0 && isSlowToSearch(others[0].scored, lookups) { // it gets the most lookups
		addAll(q.tally, others[0].scored)
		others[0].scored = q.tally
	}
	return first, others
}

// scoreOf returns the score that in gives to an element of the first input.
func (in *input) scoreOf(e zset.Element) (float64, bool) {
	if in.isFirst {
		return e.Score, true
	}
	return in.Score(e.Member)
}

func allHave(inputs []input, member []byte) bool {
	for i := range inputs {
		if _, found := inputs[i].scoreOf(zset.Element{Member: member}); !found {
			return false
		}
	}
	return true
}

// intersection totals the scores of the members that all inputs have.
func (q *combination) intersection() []zset.Element {
	first, others := q.planIntersection()
	common := slices.Grow(*q.elements, first.Len())
	for e := range first.All() {
		total, inAll := numberOr(q.weigh(e.Score, first), 0), true
		for i := 0; i < len(others) && inAll; i++ {
			var score float64
			if score, inAll = others[i].scoreOf(e); inAll {
				total = q.aggregate(total, q.weigh(score, others[i]))
			}
		}
		if inAll {
			common = append(common, zset.Element{Score: total, Member: e.Member})
		}
	}
	*q.elements = common
	return common
}

// difference returns the elements that only the first input has. Looking each up in
// every other input would cost members times inputs, so the small ones are united first.
func (q *combination) difference() []zset.Element {
	first := q.inputs[0].scored
	if slices.ContainsFunc(q.inputs[1:], func(in input) bool { return in.scored == first }) {
		return nil
	}
	left := slices.AppendSeq(slices.Grow(*q.elements, first.Len()), first.All())
	subtract := func(s scored) {
		left = slices.DeleteFunc(left, func(e zset.Element) bool {
			_, found := s.Score(e.Member)
			return found
		})
	}
	small := q.tally
	for _, in := range q.inputs[1:] {
		if in.Len() < len(left)/2 || isSlowToSearch(in.scored, len(left)) {
			addAll(small, in.scored)
		} else {
			subtract(in.scored)
		}
	}
	if small.Len() > 0 {
		subtract(small)
	}
	*q.elements = left
	return left
}

// Package zset is a sorted set: distinct members, each with a score.
//
// It answers two kinds of question, so it keeps two structures in step. A
// skiplist has the members in order of score, for ranks and ranges. A dict has
// each member's score, which is also the way into the skiplist for someone who
// knows only the member. A set so small that its skiplist is a single block needs
// no dict: it just reads through the block.
package zset

import (
	"encoding/binary"
	"iter"
	"math"

	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/radix"
	"example.com/redigo/internal/skiplist"
)

// Element is a member with its score.
type Element = skiplist.Element

// Set is a sorted set. A member that it returns is valid until it next changes.
type Set struct {
	order  skiplist.List
	scores *dict.Dict // nil while order is packed
}

// New returns an empty set.
func New() *Set { return &Set{} }

// Collect returns a new set of some elements, with no member twice.
func Collect(elements []Element) *Set {
	var b skiplist.Builder
	InOrder(elements, b.Add)
	return build(&b)
}

// Slice returns a new set of the elements from rank from up to, but not including, rank to.
func (s *Set) Slice(from, to int) *Set {
	if to-from == s.Len() && s.Len() > skiplist.MaxPacked {
		return s.Clone()
	}
	var b skiplist.Builder
	for e := range s.Range(from, to) {
		b.Add(e)
	}
	return build(&b)
}

func build(b *skiplist.Builder) *Set {
	s := &Set{order: b.List()}
	s.indexIfLarge()
	return s
}

// InOrder visits elements in the order that a set would give them.
func InOrder(elements []Element, visit func(Element)) {
	sorted := true
	for i := range elements {
		elements[i].Score += 0 // turns -0 into 0
		sorted = sorted && (i == 0 || elements[i-1].Less(elements[i]))
	}
	if sorted {
		for _, e := range elements {
			visit(e)
		}
		return
	}
	key := func(i, word int) (uint64, bool) {
		if word == 0 {
			return radix.Float(elements[i].Score), true
		}
		return radix.Text(elements[i].Member, word-1)
	}
	radix.Least(len(elements), len(elements), key, func(i int) { visit(elements[i]) })
}

// View makes s what Packed returned, without copying b: a change edits b in place.
func (s *Set) View(b []byte) { *s = Set{order: skiplist.View(b)} }

// Packed returns the bytes of a small set. A large one has none.
func (s *Set) Packed() ([]byte, bool) {
	b, _ := s.order.Packed()
	return b, s.scores == nil
}

// Len returns the number of members.
func (s *Set) Len() int { return s.order.Len() }

// Size returns the bytes that the set takes.
func (s *Set) Size() int {
	if s.scores == nil {
		return s.order.Size()
	}
	return s.order.Size() + s.scores.Size()
}

// Clone returns a copy that shares nothing with s.
func (s *Set) Clone() *Set {
	clone := &Set{order: s.order.Clone()}
	if s.scores != nil {
		clone.scores = new(s.scores.Clone())
	}
	return clone
}

// Score returns member's score.
func (s *Set) Score(member []byte) (float64, bool) {
	if s.scores != nil {
		b, ok := s.scores.Get(member)
		if !ok {
			return 0, false
		}
		return decodeScore(b), true
	}
	score, _, found := s.order.Find(member)
	return score, found
}

// Put adds member or changes its score, which must not be NaN.
func (s *Set) Put(member []byte, score float64) {
	s.Update(member, func(float64, bool) (float64, bool) { return score, true })
}

// Update is Put for a score that depends on the old one. decide may refuse to give
// one. Update reports whether the set has changed.
func (s *Set) Update(member []byte, decide func(old float64, found bool) (score float64, ok bool)) bool {
	old, found := s.Score(member)
	score, ok := decide(old, found)
	score += 0 // turns -0 into 0
	switch {
	case !ok || (found && score == old):
		return false
	case found:
		s.order.Move(Element{Score: old, Member: member}, score)
	default:
		s.order.Insert(Element{Score: score, Member: member})
	}
	switch {
	case s.scores == nil:
		s.indexIfLarge()
	case found:
		s.scores.Put(member, encodeScore(score))
	default:
		s.scores.Add(member, encodeScore(score))
	}
	return true
}

// indexIfLarge makes the dict, if the skiplist is not packed.
func (s *Set) indexIfLarge() {
	if _, small := s.order.Packed(); !small {
		s.scores = dict.NewLarge(s.Len())
		s.index()
	}
}

// index fills the empty dict.
func (s *Set) index() {
	for e := range s.All() {
		s.scores.Add(e.Member, encodeScore(e.Score))
	}
}

func encodeScore(score float64) []byte {
	return binary.LittleEndian.AppendUint64(make([]byte, 0, 8), math.Float64bits(score))
}

func decodeScore(score []byte) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(score))
}

// Remove deletes member, and reports whether it was there.
func (s *Set) Remove(member []byte) bool {
	score, ok := s.Score(member)
	if ok {
		if s.scores != nil {
			s.scores.Remove(member)
		}
		s.order.Delete(Element{Score: score, Member: member})
	}
	return ok
}

// RemoveRange deletes the members from rank from up to, but not including, rank to.
func (s *Set) RemoveRange(from, to int) {
	switch {
	case s.scores == nil:
		s.order.DeleteRange(from, to, nil)
	case s.isQuickerToIndexRest(to-from) && s.scores.TryReset(s.Len()-(to-from)):
		s.order.DeleteRange(from, to, nil)
		s.index()
	default:
		s.order.DeleteRange(from, to, func(e Element) { s.scores.Remove(e.Member) })
	}
}

// isQuickerToIndexRest reports whether filling the dict anew beats removing n members
// from it. An addition costs about a third of a removal, unless members are long.
func (s *Set) isQuickerToIndexRest(n int) bool {
	const shortElement = 256
	return n > max(s.Len(), skiplist.MaxPacked)/4 && s.order.Size() < n*4*shortElement
}

// Rank returns the number of members before member.
func (s *Set) Rank(member []byte) (int, bool) {
	if s.scores == nil {
		_, rank, found := s.order.Find(member)
		return rank, found
	}
	score, ok := s.Score(member)
	if !ok {
		return 0, false
	}
	return s.order.Search(skiplist.Point{Score: score, Member: member, Side: skiplist.BeforeMember}), true
}

// BelowScore returns the number of elements with a lower score. With orEqual, it
// also counts those with an equal score.
func (s *Set) BelowScore(score float64, orEqual bool) int {
	switch {
	case math.IsInf(score, -1) && !orEqual:
		return 0
	case math.IsInf(score, 1) && orEqual:
		return s.Len()
	case orEqual:
		return s.order.Search(skiplist.Point{Score: score, Side: skiplist.AfterAll})
	}
	return s.order.Search(skiplist.Point{Score: score, Side: skiplist.BeforeAll})
}

// BelowMember is like BelowScore, but compares members. The set's scores must all
// be equal.
func (s *Set) BelowMember(member []byte, orEqual bool) int {
	to := skiplist.Point{Score: skiplist.AnyScore, Member: member, Side: skiplist.BeforeMember}
	if orEqual {
		to.Side = skiplist.AfterMember
	}
	return s.order.Search(to)
}

// Range yields the elements from rank from up to, but not including, rank to.
func (s *Set) Range(from, to int) iter.Seq[Element] { return s.order.Range(from, to) }

// From yields the elements with at least some score.
func (s *Set) From(score float64) iter.Seq[Element] {
	return s.order.From(skiplist.Point{Score: score, Side: skiplist.BeforeAll})
}

// Backward yields the same elements as Range, last first.
func (s *Set) Backward(from, to int) iter.Seq[Element] { return s.order.Backward(from, to) }

// All yields every element in order.
func (s *Set) All() iter.Seq[Element] { return s.Range(0, s.Len()) }

// Scan visits about n elements from cursor on, and returns the next cursor.
func (s *Set) Scan(cursor uint64, n int, visit func(Element)) uint64 {
	if s.scores != nil {
		return s.scores.Scan(cursor, n, func(member, score []byte) {
			visit(Element{Score: decodeScore(score), Member: member})
		})
	}
	for e := range s.All() {
		visit(e)
	}
	return 0
}

// At returns the i-th element, in an order that holds until the set changes.
func (s *Set) At(i int) Element {
	if s.scores == nil {
		return s.order.At(i)
	}
	entry := s.scores.At(i)
	return Element{Score: decodeScore(entry.Value), Member: entry.Key}
}

// Package zset is a sorted set: distinct members, each with a score.
//
// It answers two kinds of question, so it keeps two structures in step. A
// skiplist has the members in order of score, for ranks and ranges. A dict has
// each member's score, which is also the way into the skiplist for someone who
// knows only the member. A set so small that its skiplist is a single block needs
// no dict: it just reads through the block.
package zset

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"math/rand/v2"

	"example.com/redigo/internal/dict"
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

// Collect returns a new set of the given elements.
func Collect(elements iter.Seq[Element]) *Set {
	s := New()
	for e := range elements {
		s.Put(e.Member, e.Score)
	}
	return s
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
func (s *Set) Clone() *Set { return Collect(s.All()) }

// Score returns member's score.
func (s *Set) Score(member []byte) (float64, bool) {
	if s.scores != nil {
		b, ok := s.scores.Get(member)
		if !ok {
			return 0, false
		}
		return decodeScore(b), true
	}
	for e := range s.All() {
		if bytes.Equal(e.Member, member) {
			return e.Score, true
		}
	}
	return 0, false
}

// Put adds member or changes its score, which must not be NaN.
func (s *Set) Put(member []byte, score float64) {
	if score == 0 {
		score = 0 // turns -0 into 0
	}
	if old, ok := s.Score(member); ok {
		s.order.Delete(Element{Score: old, Member: member})
	}
	s.order.Insert(Element{Score: score, Member: member})
	if s.scores != nil {
		s.indexScore(member, score)
		return
	}
	_, small := s.order.Packed()
	if !small {
		s.scores = &dict.Dict{}
		for e := range s.All() {
			s.indexScore(e.Member, e.Score)
		}
	}
}

// indexScore records a score in the dict.
func (s *Set) indexScore(member []byte, score float64) {
	var b [8]byte
	binary.LittleEndian.PutUint64(b[:], math.Float64bits(score))
	s.scores.Put(member, b[:])
}

func decodeScore(score []byte) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(score))
}

// Remove deletes member, and reports whether it was there.
func (s *Set) Remove(member []byte) bool {
	score, ok := s.Score(member)
	if ok {
		s.remove(Element{Score: score, Member: member})
	}
	return ok
}

// RemoveRange deletes the members from rank from up to, but not including, rank to.
func (s *Set) RemoveRange(from, to int) {
	for range to - from {
		s.remove(s.order.At(from))
	}
}

// remove deletes e from both structures. The dict must come first: e.Member may
// point into the skiplist, and deleting from that overwrites those bytes.
func (s *Set) remove(e Element) {
	if s.scores != nil {
		s.scores.Remove(e.Member)
	}
	s.order.Delete(e)
}

// Rank returns the number of members before member.
func (s *Set) Rank(member []byte) (int, bool) {
	score, ok := s.Score(member)
	if !ok {
		return 0, false
	}
	return s.below(score, member, false), true
}

// BelowScore returns the number of elements with a lower score. With orEqual, it
// also counts those with an equal score.
func (s *Set) BelowScore(score float64, orEqual bool) int {
	return s.order.Search(skiplist.Point{Score: score, Before: func([]byte) bool { return orEqual }})
}

// BelowMember is like BelowScore, but compares members. The set's scores must all
// be equal.
func (s *Set) BelowMember(member []byte, orEqual bool) int {
	return s.below(skiplist.AnyScore, member, orEqual)
}

func (s *Set) below(score float64, member []byte, orEqual bool) int {
	return s.order.Search(skiplist.Point{Score: score, Before: func(other []byte) bool {
		order := bytes.Compare(other, member)
		return order < 0 || (orEqual && order == 0)
	}})
}

// Range yields the elements from rank from up to, but not including, rank to.
func (s *Set) Range(from, to int) iter.Seq[Element] { return s.order.Range(from, to) }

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

// Random returns an element, each equally likely. The set must not be empty.
func (s *Set) Random() Element {
	return s.order.At(rand.IntN(s.Len()))
}

// Sample returns n different elements, or all if there are fewer.
func (s *Set) Sample(n int) (elements []Element) {
	for rank := range dict.Choose(min(n, s.Len()), s.Len()) {
		elements = append(elements, s.order.At(rank))
	}
	return elements
}

// Package set is a set of byte strings from which members can be drawn at
// random. It is a dict whose values are all empty.
package set

import (
	"iter"

	"example.com/redigo/internal/dict"
)

// Set is a set of byte strings. A member that it returns is valid until the
// set next changes.
type Set struct {
	members dict.Dict
}

// New returns an empty set.
func New() *Set { return &Set{} }

// View makes s what Packed returned, without copying b: a change edits b in place.
func (s *Set) View(b []byte) { s.members.View(b) }

// Packed returns the bytes of a small set. A large one has none.
func (s *Set) Packed() ([]byte, bool) { return s.members.Packed() }

// Len returns the number of members.
func (s *Set) Len() int { return s.members.Len() }

// Size returns the bytes that the set takes.
func (s *Set) Size() int { return s.members.Size() }

// Clone returns a copy that shares nothing with s.
func (s *Set) Clone() *Set { return &Set{s.members.Clone()} }

// Add inserts member, and reports whether it is new.
func (s *Set) Add(member []byte) bool { return s.members.Put(member, nil) }

// Remove deletes member, and reports whether it was there.
func (s *Set) Remove(member []byte) bool { return s.members.Remove(member) }

// Random returns one member, each equally likely. The set must not be empty.
func (s *Set) Random() []byte { return s.members.Random().Key }

// Has reports whether member is in the set.
func (s *Set) Has(member []byte) bool {
	_, ok := s.members.Get(member)
	return ok
}

// All yields the members in no particular order.
func (s *Set) All() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		s.members.All()(func(member, _ []byte) bool { return yield(member) })
	}
}

// Scan visits about n members from cursor on, and returns the next cursor.
func (s *Set) Scan(cursor uint64, n int, visit func(member []byte)) uint64 {
	return s.members.Scan(cursor, n, func(member, _ []byte) { visit(member) })
}

// Sample returns n different members, or all if there are fewer.
func (s *Set) Sample(n int) [][]byte {
	var members [][]byte
	for _, entry := range s.members.Sample(n) {
		members = append(members, entry.Key)
	}
	return members
}

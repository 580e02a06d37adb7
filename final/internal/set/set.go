// Package set is a set of byte strings from which members can be drawn at
// random. A small set of integers is a sorted array (ints.go). Any other is
// a dict without values.
package set

import (
	"iter"
	"slices"

	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/resp"
)

// Set is a set of byte strings. The zero value is empty and ready to use. A
// member that it returns is valid until the set next changes.
type Set struct {
	ints     ints
	texts    dict.Dict
	hasText  bool   // the members are in texts, and not in ints
	listed   bool   // only within bySize
	expected int    // see Reserve
	digits   []byte // in which All spells the integers
}

// New returns an empty set.
func New() *Set { return &Set{} }

// View makes s what Packed returned, without copying b: a change edits b in place.
func (s *Set) View(b []byte) {
	s.hasText, s.expected = !isInts(b), 0
	if s.hasText {
		s.viewText(b)
	} else {
		s.ints = viewInts(b)
	}
}

// viewText lets go of all that served for integers. The set may grow large and be kept,
// and Size would not count that.
func (s *Set) viewText(b []byte) {
	s.ints, s.digits, s.hasText = ints{}, nil, true
	s.texts.ViewKeys(b)
}

// Packed returns the bytes of a small set. A large one has none.
func (s *Set) Packed() ([]byte, bool) {
	if s.hasText {
		return s.texts.Packed()
	}
	return s.ints.b, true
}

// Len returns the number of members.
func (s *Set) Len() int {
	if s.hasText {
		return s.texts.Len()
	}
	return s.ints.count
}

// Size returns the bytes that the set takes.
func (s *Set) Size() int {
	if s.hasText {
		return s.texts.Size()
	}
	return len(s.ints.b)
}

// Clone returns a copy that shares nothing with s.
func (s *Set) Clone() *Set { return s.cloneIn(nil) }

// cloneIn is Clone, but puts a small set in room if it fits.
func (s *Set) cloneIn(room []byte) *Set {
	b, packed := s.Packed()
	if !packed {
		return &Set{texts: s.texts.Clone(), hasText: true}
	}
	clone := New()
	clone.View(append(room[:0], b...))
	return clone
}

// Reserve says that the set is likely to grow to n members.
func (s *Set) Reserve(n int) {
	s.expected = n
	if s.hasText {
		s.texts.Reserve(n)
	} else if n > maxInts {
		s.convertToText()
	}
}

// convertToText moves the members into the dict.
func (s *Set) convertToText() {
	old, room := s.ints, s.ints.b
	if old.count > 0 {
		room = nil
	}
	s.viewText(room)
	s.texts.Reserve(max(s.expected, old.count*5/4))
	for i := range old.count {
		s.add(Member{Int: old.at(i)})
	}
}

// Add inserts member, and reports whether it is new.
func (s *Set) Add(member []byte) bool { return s.add(textMember(member)) }

func (s *Set) add(m Member) bool {
	if !s.hasText {
		if n, ok := m.integer(); ok {
			i, found := s.ints.search(n)
			if found {
				return false
			}
			if s.ints.count < maxInts {
				s.ints.insert(i, n)
				return true
			}
		}
		s.convertToText()
	}
	var room [maxDigits]byte
	return s.texts.Put(m.Spell(room[:0]), nil)
}

// Prefetch makes the coming lookups of members faster.
func (s *Set) Prefetch(members [][]byte) { s.texts.Prefetch(members, 1) }

// Has reports whether member is in the set.
func (s *Set) Has(member []byte) bool { return s.has(textMember(member)) }

func (s *Set) has(m Member) (found bool) {
	switch {
	case s.hasText:
		var room [maxDigits]byte
		_, found = s.texts.Get(m.Spell(room[:0]))
	case m.IsInt():
		_, found = s.ints.search(m.Int)
	default:
		_, found = s.findInt(m.Text)
	}
	return found
}

func (s *Set) findInt(text []byte) (i int, found bool) {
	if n, ok := resp.ParseInt(text); ok {
		return s.ints.search(n)
	}
	return 0, false
}

// Remove deletes member, and reports whether it was there.
func (s *Set) Remove(member []byte) bool {
	if s.hasText {
		return s.texts.Remove(member)
	}
	i, found := s.findInt(member)
	if found {
		s.ints.remove(i)
	}
	return found
}

// At returns the i-th member, in an order that holds until the set changes.
func (s *Set) At(i int) Member {
	if s.hasText {
		return Member{Text: s.texts.At(i).Key}
	}
	return Member{Int: s.ints.at(i)}
}

// RemoveAt deletes the member that At returns.
func (s *Set) RemoveAt(i int) {
	if s.hasText {
		s.texts.RemoveAt(i)
	} else {
		s.ints.remove(i)
	}
}

// Members yields a small set of integers in ascending order. Redis does not promise
// that, but it does it, and programs have come to rely on it. Other sets have no order.
func (s *Set) Members(yield func(Member) bool) {
	if s.hasText {
		s.texts.All()(func(text, _ []byte) bool { return yield(Member{Text: text}) })
		return
	}
	for i := range s.ints.count {
		if !yield(Member{Int: s.ints.at(i)}) {
			return
		}
	}
}

// All is Members as text.
func (s *Set) All() iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		if !s.hasText {
			s.digits = slices.Grow(s.digits, s.ints.count*maxDigits)
		}
		free := s.digits
		for m := range s.Members {
			text := m.Spell(free)
			if m.IsInt() {
				free = text[len(text):]
			}
			if !yield(slices.Clip(text)) {
				return
			}
		}
	}
}

// Scan visits about n members from cursor on, and returns the next cursor.
func (s *Set) Scan(cursor uint64, n int, visit func(member []byte)) uint64 {
	if s.hasText {
		return s.texts.Scan(cursor, n, func(member, _ []byte) { visit(member) })
	}
	for member := range s.All() {
		visit(member)
	}
	return 0
}

// StartSnapshot is dict.Dict.StartSnapshot, for a set that is too large to be packed.
// The members are the entries' keys.
func (s *Set) StartSnapshot(emit func([]dict.Entry)) *dict.Snapshot {
	return s.texts.StartSnapshot(emit)
}

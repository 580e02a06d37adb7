package set

import (
	"cmp"
	"iter"
	"slices"
)

// Each operation may reorder its slice. A *Set that stands in it several times is read once.

// Collect returns a new set of the given members. While that is small, it lies in room.
func Collect(members []Member, room []byte) *Set {
	result := New()
	result.View(room[:0])
	result.Reserve(len(members))
	for _, m := range members {
		result.add(m)
	}
	return result
}

// Union returns a new set of the members of all of sets. It starts from a copy of the
// largest, which costs far less than adding its members.
func Union(sets []*Set) *Set {
	sets = bySize(sets)
	last := len(sets) - 1
	result := sets[last].Clone()
	for _, s := range sets[:last] {
		for m := range s.Members {
			result.add(m)
		}
	}
	return result
}

// Intersection yields the members that are in all of sets. It walks the
// smallest set, so a huge one among them costs little. It looks each member up
// in the smaller sets first, because they are the most likely to lack it.
func Intersection(sets []*Set) iter.Seq[Member] {
	sets = bySize(sets)
	return sets[0].filter(sets[1:], true)
}

// Difference yields the members that are only in the first of sets, in that
// set's order. Its cost is at most proportional to the sum of the sets' sizes.
//
// Looking up each member in every other set would cost members times sets. So
// the sets that are much smaller than the first are united, and then count as one.
func Difference(sets []*Set) iter.Seq[Member] {
	first, others := sets[0], bySize(sets[1:])
	if slices.Contains(others, first) {
		return New().Members
	}
	small := 0
	for small < len(others) && 2*others[small].Len() < first.Len() {
		small++
	}
	if small > 1 {
		others[small-1] = Union(others[:small])
		others = others[small-1:]
	}
	slices.Reverse(others) // the largest are the most likely to have a member
	return first.filter(others, false)
}

const batchSize = 64

// filter yields the members of s for which each of others answers as wanted, when
// asked whether it has them. It asks about a batch at a time, so that a large set can prefetch.
func (s *Set) filter(others []*Set, wanted bool) iter.Seq[Member] {
	return func(yield func(Member) bool) {
		batch := make([]Member, 0, batchSize)
		left := s.Len()
		for m := range s.Members {
			batch = append(batch, m)
			if left--; left > 0 && len(batch) < cap(batch) {
				continue
			}
			for _, other := range others {
				batch = other.retain(batch, wanted)
			}
			for _, m := range batch {
				if !yield(m) {
					return
				}
			}
			batch = batch[:0]
		}
	}
}

// retain keeps those of a batch that s has or, unless wanted is set, those that it lacks.
func (s *Set) retain(batch []Member, wanted bool) []Member {
	if s.texts.GainsFromPrefetch() && len(batch) > 0 && !batch[0].IsInt() {
		texts := make([][]byte, 0, batchSize)
		for _, m := range batch {
			texts = append(texts, m.Text)
		}
		s.Prefetch(texts)
	}
	kept := batch[:0]
	for _, m := range batch {
		if s.has(m) == wanted {
			kept = append(kept, m)
		}
	}
	return kept
}

// bySize returns each of sets once, smallest first.
func bySize(sets []*Set) []*Set {
	seen := map[*Set]bool{}
	sets = slices.DeleteFunc(sets, func(s *Set) bool {
		repeated := seen[s]
		seen[s] = true
		return repeated
	})
	slices.SortStableFunc(sets, func(a, b *Set) int { return cmp.Compare(a.Len(), b.Len()) })
	return sets
}

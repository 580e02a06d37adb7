package set

import (
	"cmp"
	"iter"
	"slices"
)

// Each operation may reorder its slice. A *Set that stands in it several times is read once.

// Collect returns a new set of the given members.
func Collect(members []Member) *Set {
	result := New()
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
		for m := range s.each {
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
		return New().each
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

// filter yields the members of s for which each of others answers as wanted, when
// asked whether it has them.
func (s *Set) filter(others []*Set, wanted bool) iter.Seq[Member] {
	return func(yield func(Member) bool) {
		s.each(func(m Member) bool {
			for _, other := range others {
				if other.has(m) != wanted {
					return true
				}
			}
			return yield(m)
		})
	}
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

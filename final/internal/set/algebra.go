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
// largest, which costs far less than adding its members. While that is small, it lies in room.
func Union(sets []*Set, room []byte) *Set {
	sets = bySize(sets)
	last := len(sets) - 1
	result := sets[last].cloneIn(room)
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
	return sets[0].filter(sets[1:], true, 1)
}

// IntersectionSize counts the members of the Intersection, but stops at limit unless that is 0.
func IntersectionSize(sets []*Set, limit int) (n int) {
	sets = bySize(sets)
	step := int64(1)
	if limit > 0 && limit < sets[0].Len()/4 {
		step = scatteringStep
	}
	for range sets[0].filter(sets[1:], true, step) {
		if n++; n == limit {
			break
		}
	}
	return n
}

// scatteringStep is a prime, so such steps round and round a set visit each member once.
// Two sets often share just their latest members, to which a plain walk would come last.
const scatteringStep = 1_327_217_909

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
		others[small-1] = Union(others[:small], nil)
		others = others[small-1:]
	}
	slices.Reverse(others) // the largest are the most likely to have a member
	return first.filter(others, false, 1)
}

// filter yields the members of s for which each of others answers as wanted, when asked
// whether it has them. It takes every step-th member, round and round.
func (s *Set) filter(others []*Set, wanted bool, step int64) iter.Seq[Member] {
	return func(yield func(Member) bool) {
		visit := func(m Member) bool {
			for _, other := range others {
				if other.has(m) != wanted {
					return true
				}
			}
			return yield(m)
		}
		if step == 1 {
			s.Members(visit)
			return
		}
		for i, n := int64(0), int64(s.Len()); i < n; i++ {
			if !visit(s.At(int(i * step % n))) {
				return
			}
		}
	}
}

// bySize returns each of sets once, smallest first.
func bySize(sets []*Set) []*Set {
	sets = slices.DeleteFunc(sets, func(s *Set) bool {
		repeated := s.listed
		s.listed = true
		return repeated
	})
	for _, s := range sets {
		s.listed = false
	}
	slices.SortStableFunc(sets, func(a, b *Set) int { return cmp.Compare(a.Len(), b.Len()) })
	return sets
}

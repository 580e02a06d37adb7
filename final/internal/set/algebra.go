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
	return sets[0].filter(sets[1:], true, 1)
}

// IntersectionSize counts the members of the Intersection, but stops at limit unless that is 0.
func IntersectionSize(sets []*Set, limit int) (n int) {
	sets = bySize(sets)
	step := 1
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
		others[small-1] = Union(others[:small])
		others = others[small-1:]
	}
	slices.Reverse(others) // the largest are the most likely to have a member
	return first.filter(others, false, 1)
}

const batchSize = 32

// filter yields the members of s for which each of others answers as wanted, when asked
// whether it has them. It takes every step-th member, round and round, and asks about
// a batch at a time, so that a large set can prefetch. The first batches are small,
// since the caller may need only a few.
func (s *Set) filter(others []*Set, wanted bool, step int) iter.Seq[Member] {
	return func(yield func(Member) bool) {
		var room [batchSize]Member
		n := s.Len()
		i, step := 0, step%max(n, 1)
		for done := 0; done < n; {
			batch := room[:min(done+4, n-done, batchSize)]
			done += len(batch)
			for j := range batch {
				batch[j] = s.At(i)
				if i += step; i >= n {
					i -= n
				}
			}
			for _, other := range others {
				batch = other.retain(batch, wanted)
			}
			for _, m := range batch {
				if !yield(m) {
					return
				}
			}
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

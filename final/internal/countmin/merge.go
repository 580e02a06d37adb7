package countmin

import (
	"errors"
	"math/bits"
)

// The reasons why sketches cannot be merged.
var (
	ErrMismatch = errors.New("countmin: sketches differ in width or depth")
	ErrOverflow = errors.New("countmin: a merged counter would overflow")
)

// Term is a sketch, and how many times its stream counts in a merge. A weight
// cannot be negative: subtracting could make an estimate too low.
type Term struct {
	Sketch *Sketch
	Weight uint64
}

// Merge replaces s with the weighted sum of the terms, and reports whether s
// changed. s may itself be one of the terms. After an error, s is unchanged.
func (s *Sketch) Merge(terms []Term) (changed bool, err error) {
	terms = combine(terms)
	var total uint64
	for _, t := range terms {
		if t.Sketch.width != s.width || t.Sketch.depth != s.depth {
			return false, ErrMismatch
		}
		total = addProduct(total, t.Sketch.total, t.Weight)
	}
	for i := range s.counters {
		if sumAt(terms, i) > Saturated {
			return false, ErrOverflow
		}
	}
	changed = total != s.total
	s.total = total
	for i, old := range s.counters {
		if sum := uint32(sumAt(terms, i)); sum != old {
			s.view.Preserve(i)
			s.counters[i], changed = sum, true
		}
	}
	return changed, nil
}

// combine leaves one term for each sketch, so that naming a large one a million
// times costs no more than naming it once.
func combine(terms []Term) []Term {
	var distinct []Term
	places := map[*Sketch]int{}
	for _, t := range terms {
		i, seen := places[t.Sketch]
		if seen {
			distinct[i].Weight = addProduct(distinct[i].Weight, t.Weight, 1)
		} else {
			places[t.Sketch] = len(distinct)
			distinct = append(distinct, Term{t.Sketch, min(t.Weight, maxTotal)})
		}
	}
	return distinct
}

func sumAt(terms []Term, i int) (sum uint64) {
	for _, t := range terms {
		sum = addProduct(sum, uint64(t.Sketch.counters[i]), t.Weight)
	}
	return sum
}

// addProduct returns sum + a*b, or maxTotal if that is less. sum is at most maxTotal.
func addProduct(sum, a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	if high != 0 || low > maxTotal-sum {
		return maxTotal
	}
	return sum + low
}

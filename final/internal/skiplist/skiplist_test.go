package skiplist

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/require"
)

// remove takes the element of a rank from its place, in one of three ways.
func remove(rng *rand.Rand, l *List, model []Element, rank int) []Element {
	e := model[rank]
	model = slices.Delete(model, rank, rank+1)
	switch way := rng.IntN(100); {
	case way < 3:
		from := max(rank-rng.IntN(3*maxBlock), 0)
		l.DeleteRange(from, rank+1, func(Element) {})
		return slices.Delete(model, from, rank)
	case way < 30:
		moved := Element{e.Score + rng.NormFloat64(), e.Member}
		l.Move(e, moved.Score)
		return slices.Insert(model, sort.Search(len(model), func(i int) bool { return moved.Less(model[i]) }), moved)
	}
	l.Delete(e)
	return model
}

// Each run grows a list and empties it again: from the front, from the back or anywhere.
func TestAgainstSortedSlice(t *testing.T) {
	for name, victim := range map[string]func(rng *rand.Rand, n int) int{
		"front":    func(*rand.Rand, int) int { return 0 },
		"back":     func(_ *rand.Rand, n int) int { return n - 1 },
		"anywhere": (*rand.Rand).IntN,
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			var l List
			var model []Element
			for step := 0; step < 3000 || len(model) > 0; step++ {
				if len(model) == 0 || (step < 3000) == (rng.IntN(8) > 0) {
					e := Element{float64(rng.IntN(50)), fmt.Append(nil, step)}
					if rng.IntN(100) == 0 {
						e.Member = append(e.Member, bytes.Repeat([]byte{'x'}, rng.IntN(2*maxBlockBytes))...)
					}
					rank := sort.Search(len(model), func(i int) bool { return !model[i].Less(e) })
					require.Equal(t, rank, l.Search(Point{e.Score, e.Member, BeforeMember}))
					l.Insert(e)
					model = slices.Insert(model, rank, e)
				} else {
					rank := victim(rng, len(model))
					require.Equal(t, model[rank], l.At(rank))
					model = remove(rng, &l, model, rank)
				}
				require.Equal(t, len(model), l.Len())
				if b, ok := l.Packed(); ok {
					l = View(b)
				}
				if step%200 == 0 && len(model) > 0 {
					from := rng.IntN(len(model))
					to := from + 1 + rng.IntN(len(model)-from)
					backward := slices.Collect(l.Backward(from, to))
					slices.Reverse(backward)
					require.Equal(t, model[from:to], backward)
					require.Equal(t, model, slices.Collect(l.Range(0, l.Len())))
					start := Point{model[from].Score, model[from].Member, BeforeMember}
					require.Equal(t, model[from:], slices.Collect(l.From(start)))
					if rng.IntN(3) == 0 {
						var b Builder
						for _, e := range model {
							b.Add(e)
						}
						l = b.List()
					} else {
						original := l
						l = l.Clone()
						original.DeleteRange(0, len(model), func(Element) {})
					}
				}
			}
			left := cap(l.first)
			for _, n := range l.nodes {
				left += cap(n.block) + len(n.boundMember)
			}
			require.Equal(t, left, l.bytes, "the books balance")
		})
	}
}

package set

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAlgebraAgainstDefinitions(t *testing.T) {
	const universe = 900
	rng := rand.New(rand.NewPCG(1, 2))
	var pool []*Set
	for _, size := range []int{0, 1, 3, 20, 60, 300, 512, 513, 700} {
		pool = append(pool, numbers(rng.IntN(universe-size), size), asText(numbers(rng.IntN(universe-size), size)))
	}
	for range 150 {
		sets := make([]*Set, 1+rng.IntN(5))
		for i := range sets {
			sets[i] = pool[rng.IntN(len(pool))]
		}
		var inAny, inAll, onlyInFirst [][]byte
		for member := range numbers(0, universe).All() {
			holders := 0
			for _, s := range sets {
				if s.Has(member) {
					holders++
				}
			}
			if holders > 0 {
				inAny = append(inAny, member)
			}
			if holders == len(sets) {
				inAll = append(inAll, member)
			}
			if holders == 1 && sets[0].Has(member) {
				onlyInFirst = append(onlyInFirst, member)
			}
		}
		require.Equal(t, sorted(inAny), sorted(slices.Collect(Union(slices.Clone(sets), nil).All())))
		require.Equal(t, sorted(inAll), sorted(slices.Collect(Collect(slices.Collect(Intersection(slices.Clone(sets))), nil).All())))
		limit := 1 + rng.IntN(50)
		require.Equal(t, min(limit, len(inAll)), IntersectionSize(slices.Clone(sets), limit))
		require.Equal(t, len(inAll), IntersectionSize(slices.Clone(sets), 0))
		require.Equal(t, sorted(onlyInFirst), sorted(slices.Collect(Collect(slices.Collect(Difference(slices.Clone(sets))), nil).All())))
	}
}

// asText returns s, kept as a dict.
func asText(s *Set) *Set {
	s.Add([]byte("text"))
	s.Remove([]byte("text"))
	return s
}

// Members times sets would be 4 billion lookups in each case, which no test run has time for.
func TestAlgebraOfManySetsIsNotQuadratic(t *testing.T) {
	const n, many = 100_000, 40_000
	large := numbers(0, n)
	largeThenTiny := []*Set{large}
	for i := range many {
		largeThenTiny = append(largeThenTiny, numbers(i, 1))
	}
	require.Len(t, slices.Collect(Difference(largeThenTiny)), n-many)
	require.Len(t, slices.Collect(Intersection(slices.Repeat([]*Set{large}, many))), n)
	require.Equal(t, n, Union(slices.Repeat([]*Set{large}, many), nil).Len())
}

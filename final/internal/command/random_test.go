package command

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChoicesAreUniform(t *testing.T) {
	const n = 4
	for _, limit := range []int{n, 6, 10, 400} {
		seen := make([]int, limit)
		for range limit * 100 {
			chosen := slices.Sorted(choose(n, limit))
			require.Len(t, slices.Compact(chosen), n)
			for _, i := range chosen {
				seen[i]++
			}
		}
		for i, times := range seen {
			assert.InDelta(t, 400, times, 140, "%d of %d", i, limit) // seven standard deviations
		}
	}
}

func TestFewOfManyAreDistinct(t *testing.T) {
	for range 20_000 { // some dozen of these draw a number twice
		require.Len(t, slices.Compact(slices.Sorted(choose(4, 10_000))), 4)
	}
}

package command

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChoicesAreUniform(t *testing.T) {
	const n = 4
	for _, limit := range []int{n, 10, 200, 400} {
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

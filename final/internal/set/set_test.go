package set

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sorted(members [][]byte) []string {
	var out []string
	for _, member := range members {
		out = append(out, string(member))
	}
	slices.Sort(out)
	return out
}

func TestPicksAreUniform(t *testing.T) {
	for _, size := range []int{10, 300} {
		s := numbers(0, size)
		require.Equal(t, sorted(slices.Collect(s.Clone().All())), sorted(s.Sample(size+1)))
		seen := map[string]int{}
		for range size * 100 {
			for _, member := range append(s.Sample(3), s.Random()) {
				seen[string(member)]++
			}
		}
		require.Len(t, seen, size)
		for member, n := range seen {
			assert.InDelta(t, 400, n, 140, member) // seven standard deviations
		}
	}
}

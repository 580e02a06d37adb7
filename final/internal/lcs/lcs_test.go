package lcs

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// longest is the definition: the whole table of lengths.
func longest(a, b []byte) int {
	var table [201][201]int
	for i, x := range a {
		for j, y := range b {
			table[i+1][j+1] = max(table[i][j+1], table[i+1][j])
			if x == y {
				table[i+1][j+1] = table[i][j] + 1
			}
		}
	}
	return table[len(a)][len(b)]
}

func TestAgainstTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	word := func() (w []byte) {
		for range rng.IntN(200) >> rng.IntN(5) {
			w = append(w, "abc"[rng.IntN(3)])
		}
		return w
	}
	for range 1000 {
		a, b := word(), word()
		matches := Find(a, b)
		require.Equal(t, longest(a, b), Len(matches), "%s and %s", a, b)
		text, endA, endB := "", len(a), len(b)
		for _, m := range matches {
			require.True(t, m.A+m.Len <= endA && m.B+m.Len <= endB, "the runs are in order")
			require.Equal(t, a[m.A:m.A+m.Len], b[m.B:m.B+m.Len])
			text, endA, endB = string(b[m.B:m.B+m.Len])+text, m.A, m.B
		}
		require.Equal(t, text, string(Bytes(a, matches)))
	}
}

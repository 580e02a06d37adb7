package radix

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAgainstStableSort(t *testing.T) {
	type thing struct {
		number float64
		text   string
		serial int
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		numbers := []float64{0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1)}[:1+rng.IntN(4)]
		for range rng.IntN(3) * 200 {
			numbers = append(numbers, rng.NormFloat64()*1000)
		}
		things := make([]thing, rng.IntN(1<<rng.IntN(11)))
		for i := range things {
			text := strings.Repeat("a", rng.IntN(4)*5) + strings.Repeat("\x00", rng.IntN(3)) + strings.Repeat("\xff", rng.IntN(3))
			things[i] = thing{numbers[rng.IntN(len(numbers))], text, i}
		}
		limit := rng.IntN(2*len(things) + 1)
		got := []thing{}
		Least(len(things), limit, func(i, word int) (uint64, bool) {
			if word == 0 {
				return Float(things[i].number), true
			}
			return Text([]byte(things[i].text), word-1)
		}, func(i int) { got = append(got, things[i]) })
		slices.SortStableFunc(things, func(a, b thing) int {
			return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text))
		})
		require.Equal(t, things[:min(limit, len(things))], got)
	}
}

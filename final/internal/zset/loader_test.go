package zset

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLoaderEqualsPutting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var l Loader
	room := make([]byte, 0, 100)
	for _, n := range []int{maxGathered + 10, 1, 100, 1000} {
		want := New()
		l.Start(n / 2)
		for range 2 * n {
			e := Element{Score: float64(rng.IntN(50)), Member: []byte(strconv.Itoa(rng.IntN(2 * n)))}
			score, repeated := want.Score(e.Member)
			if repeated {
				e.Score = score
			}
			want.Put(e.Member, e.Score)
			require.Equal(t, !repeated, l.Add(e))
		}
		require.Equal(t, slices.Collect(want.All()), slices.Collect(l.Finish(room).All()))
	}
}

package deque

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBuilderEqualsPushing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var b Builder
	for _, n := range []int{500, 0, 1, 3, 300} {
		var want [][]byte
		for i := range n {
			want = append(want, bytes.Repeat([]byte{byte(i)}, rng.IntN(2*maxChunkBytes)>>rng.IntN(30)))
			b.Add(want[i])
		}
		list := b.Finish(nil)
		require.Equal(t, n, list.Len())
		for i, element := range want {
			require.Equal(t, string(element), string(list.At(i)))
		}
		list.Delete(0, n)
		require.Zero(t, list.Size())
	}
}

package resp

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAReleasedBatchKeepsOnlyModestRoom(t *testing.T) {
	for count, kept := range map[int]bool{20_000: true, 2 * maxKeptArgs: false} {
		in := AppendRequest(nil, "sadd", slices.Repeat([][]byte{[]byte("member")}, count))
		var b Batch
		require.NoError(t, b.Parse(new(Parser), in, 1))
		require.Len(t, b.Requests, 1)
		b.Release(len(in))
		require.Empty(t, b.Requests)
		require.Equal(t, kept, cap(b.args) > count)
		require.False(t, slices.ContainsFunc(b.args[:cap(b.args)], func(arg []byte) bool { return arg != nil }))
	}
}

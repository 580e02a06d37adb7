package replication_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"myredis/internal/replication"
)

// The model is the whole stream, in one string.
func TestBacklogAgainstModel(t *testing.T) {
	const size = 64
	rng := rand.New(rand.NewPCG(18, 1))
	b := replication.NewBacklog(size)
	model := ""
	for i := range 1000 {
		data := strings.Repeat(string(rune('a'+i%26)), rng.IntN(50))
		b.Append([]byte(data))
		model += data
		require.EqualValues(t, len(model), b.Offset, "step %d: Offset after an Append of %d bytes", i, len(data))

		behind := rng.IntN(min(size, len(model)) + 1)
		missed, ok := b.Since(b.ID, b.Offset-int64(behind))
		require.True(t, ok, "a replica that is %d bytes behind can resume", behind)
		require.Equal(t, model[len(model)-behind:], string(missed), "step %d: the last %d bytes", i, behind)

		_, ok = b.Since(b.ID, b.Offset-4*size)
		require.False(t, ok, "old bytes must be dropped")
		_, ok = b.Since(b.ID, b.Offset+1)
		require.False(t, ok, "the stream has not come that far")
	}
}

func TestBacklogRefusesAnotherStream(t *testing.T) {
	b, other := replication.NewBacklog(64), replication.NewBacklog(64)
	require.Regexp(t, "^[0-9a-f]{40}$", b.ID)
	_, ok := b.Since(other.ID, 0)
	require.False(t, ok)
}

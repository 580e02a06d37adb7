package node_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/nodetest"
)

func TestSoftLimitCountsOnlyUnbrokenTime(t *testing.T) {
	e := nodetest.New(t, "client-output-buffer-limit", "normal 0 100 10")
	s := e.Session
	killedAfter := func(seconds int64) bool {
		e.Now += seconds * 1000
		e.Store.Tick()
		e.Background()
		return s.Killed()
	}
	fallBehind := func() {
		for range 100 {
			e.Run(s, nodetest.Words("PING"))
		}
		require.False(t, killedAfter(1))
	}
	fallBehind()
	require.False(t, killedAfter(9))
	s.Out.Discard(s.Out.Len())
	require.False(t, killedAfter(1), "it has caught up")
	fallBehind()
	require.False(t, killedAfter(9))
	assert.True(t, killedAfter(1))
}

package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/nodetest"
)

const cacheLimit = 8 << 20

// fullCache returns an engine that is at its limit with small keys.
func fullCache(t *testing.T) *nodetest.Rig {
	e := nodetest.New(t, "maxmemory", fmt.Sprint(cacheLimit), "maxmemory-policy", "allkeys-lru")
	s := e.Connect()
	for i := 0; e.Store.Evicted == 0; i++ {
		e.Run(s, nodetest.Words(fmt.Sprintf("SET key:%d %s", i, strings.Repeat("v", 32))))
		s.Out.Truncate(0)
	}
	return e
}

func TestWritesOnNewConnectionsCannotOutrunEviction(t *testing.T) {
	const write = 2 << 20
	e := fullCache(t)
	postponed := 0
	for i := range 20 {
		s, request := e.Connect(), nodetest.Words(fmt.Sprintf("SETRANGE big:%d %d x", i, write-1))
		for e.Postpone(s, request) {
			postponed++
			require.False(t, e.Postpone(e.Connect(), nodetest.Words("GET k")), "reads go on")
			for !s.Runnable() {
				e.Background()
			}
		}
		e.Run(s, request)
		e.Forget(s)
		require.LessOrEqual(t, e.Store.Size(), cacheLimit+cacheLimit/4+2*write)
	}
	assert.Positive(t, postponed)
}

func TestLiftingTheLimitEndsAPause(t *testing.T) {
	e := fullCache(t)
	writer := e.Connect()
	e.Run(writer, nodetest.Words("SETRANGE big 6000000 x"))
	require.False(t, writer.Runnable())
	e.Run(e.Connect(), nodetest.Words("CONFIG SET maxmemory 0"))
	e.Background()
	assert.True(t, writer.Runnable())
	assert.Same(t, writer, e.Waits.NextWoken())
}

package engine

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	cacheLimit = 8 << 20
	// perTurn is more than the writes and the slice of one turn may evict together.
	perTurn = 5000
)

// fullCache returns an engine that is at its limit with small keys.
func fullCache(t *testing.T, policy string) *Engine {
	cfg := testConfig()
	cfg.MaxMemory, cfg.Policy = cacheLimit, policy
	e := New(&cfg)
	s := openLocal(e)
	for i := 0; e.Store.Evicted == 0; i++ {
		e.Run(s, words(fmt.Sprintf("SET key:%d %s", i, strings.Repeat("v", 32))))
		s.Out.Truncate(0)
	}
	catchUp(t, e)
	return e
}

func openLocal(e *Engine) *Session {
	return e.Open(0, netip.MustParseAddrPort("127.0.0.1:1000"), netip.AddrPort{})
}

// catchUp runs slices until there is no more to do, and requires each to be small.
func catchUp(t *testing.T, e *Engine) {
	for more := true; more; more = e.Due() != 0 {
		before := e.Store.Evicted
		e.Background()
		require.Less(t, e.Store.Evicted-before, int64(perTurn))
	}
}

func TestLargeWriteIsMadeUpForInSlices(t *testing.T) {
	for _, policy := range []string{"allkeys-lru", "allkeys-random"} {
		e := fullCache(t, policy)
		writer, other := openLocal(e), openLocal(e)
		before := e.Store.Evicted
		e.Run(writer, words("SETRANGE big 6000000 x"))
		assert.Less(t, e.Store.Evicted-before, int64(perTurn))
		assert.True(t, writer.Paused())

		require.False(t, e.Postpone(other, words("SET small v")))
		e.Run(other, words("SET small v"))
		assert.False(t, other.Paused(), "it pays only for itself")

		catchUp(t, e)
		assert.False(t, writer.Paused())
		assert.Same(t, writer, e.NextWoken())
		assert.LessOrEqual(t, e.Store.Size(), cacheLimit)
		assert.True(t, e.Store.DB(0).Holds([]byte("big")), policy)
	}
}

func TestPipelinedWritesShareOneBudget(t *testing.T) {
	e := fullCache(t, "allkeys-lru")
	s, before := openLocal(e), e.Store.Evicted
	for i := 0; i < 100 && !s.Paused(); i++ {
		e.Run(s, words(fmt.Sprintf("SETRANGE big:%d 50000 x", i)))
	}
	assert.True(t, s.Paused())
	assert.Less(t, e.Store.Evicted-before, int64(perTurn))
}

func TestWritesOnNewConnectionsCannotOutrunEviction(t *testing.T) {
	const write = 2 << 20
	e := fullCache(t, "allkeys-lru")
	postponed := 0
	for i := range 20 {
		s, request := openLocal(e), words(fmt.Sprintf("SETRANGE big:%d %d x", i, write-1))
		for e.Postpone(s, request) {
			postponed++
			require.False(t, e.Postpone(openLocal(e), words("GET k")), "reads go on")
			for s.Paused() {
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
	for _, setting := range []string{"maxmemory 0", "maxmemory-policy noeviction", "maxmemory-policy volatile-lru"} {
		e := fullCache(t, "allkeys-lru")
		writer := openLocal(e)
		e.Run(writer, words("SETRANGE big 6000000 x"))
		require.True(t, writer.Paused())
		e.Run(openLocal(e), words("CONFIG SET "+setting))
		e.Background()
		assert.False(t, writer.Paused(), setting)
	}
}

package engine

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const cacheLimit = 8 << 20

// fullCache returns an engine that is at its limit with small keys.
func fullCache() *Engine {
	cfg := testConfig()
	cfg.MaxMemory, cfg.Policy = cacheLimit, "allkeys-lru"
	e := New(&cfg)
	s := openLocal(e)
	for i := 0; e.Store.Evicted == 0; i++ {
		e.Run(s, words(fmt.Sprintf("SET key:%d %s", i, strings.Repeat("v", 32))))
		s.Out.Truncate(0)
	}
	return e
}

func openLocal(e *Engine) *Session {
	return e.Open(0, netip.MustParseAddrPort("127.0.0.1:1000"), netip.AddrPort{})
}

func TestWritesOnNewConnectionsCannotOutrunEviction(t *testing.T) {
	const write = 2 << 20
	e := fullCache()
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
	e := fullCache()
	writer := openLocal(e)
	e.Run(writer, words("SETRANGE big 6000000 x"))
	require.True(t, writer.Paused())
	e.Run(openLocal(e), words("CONFIG SET maxmemory 0"))
	e.Background()
	assert.False(t, writer.Paused())
	assert.Same(t, writer, e.NextWoken())
}

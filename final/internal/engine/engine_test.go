package engine

import (
	"bytes"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/config"
)

func newTestEngine() (*Engine, *Session) {
	cfg := testConfig()
	e := New(&cfg)
	return e, e.Open(0, netip.AddrPort{}, netip.AddrPort{})
}

func words(request string) [][]byte {
	return bytes.Fields([]byte(request))
}

func TestHotCommandsAllocateNothing(t *testing.T) {
	for _, request := range []string{"GET k", "GET missing", "SET k 2", "SET k 3 EX 100", "INCR k"} {
		e, s := newTestEngine()
		e.Run(s, words("SET k 1"))
		batch := [][][]byte{words(request), words(request)}
		// The replies fit one chunk: under the race detector, a sync.Pool forgets on purpose.
		assert.Zero(t, testing.AllocsPerRun(100, func() {
			e.Prepare(s, batch)
			e.Run(s, batch[0])
		}), request)
		assert.NotContains(t, string(s.Out.Next()), "ERR")
	}
}

// testConfig is the default without save points, so that no test saves by accident.
func testConfig() config.Config {
	cfg := config.Default()
	cfg.SavePoints = nil
	return cfg
}

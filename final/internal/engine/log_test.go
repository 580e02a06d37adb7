package engine

import (
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
)

// loggingEngine is an engine with a log, and one client.
type loggingEngine struct {
	*Engine
	session *Session
}

// unsyncedFile skips syncs, which are slow.
type unsyncedFile struct{ aof.File }

func (unsyncedFile) Sync() error { return nil }

func openLoggingEngine(t *testing.T, dir string, changes ...func(*config.Config)) loggingEngine {
	t.Helper()
	cfg := testConfig()
	cfg.Dir = dir
	cfg.RewritePercent = 0
	cfg.WrapFile = func(f aof.File) aof.File { return unsyncedFile{f} }
	cfg.AppendOnly = true
	for _, change := range changes {
		change(&cfg)
	}
	e := New(&cfg)
	require.NoError(t, e.Load())
	loopback := netip.MustParseAddrPort("127.0.0.1:1")
	return loggingEngine{e, e.Open(0, loopback, loopback)}
}

// do runs requests, and returns their replies without waiting for the log.
func (e loggingEngine) do(requests ...string) string {
	var replies strings.Builder
	for _, request := range requests {
		e.Run(e.session, words(request))
	}
	drain(&replies, &e.session.Out)
	return replies.String()
}

func drain(to *strings.Builder, out *resp.Output) {
	for out.Len() > 0 {
		n, _ := to.Write(out.Next())
		out.Discard(n)
	}
}

// finishDiskWork turns until all is stored, and no rewrite is under way.
func (e loggingEngine) finishDiskWork() {
	for e.log.file.Rewriting() || e.log.file.Latest() > e.log.file.Stored() {
		e.Background()
		runtime.Gosched()
	}
}

// panicAtEffect makes the n-th effect from now on panic.
func (e loggingEngine) panicAtEffect(n int) {
	countDown := func() {
		n--
		if n == 0 {
			panic("injected")
		}
	}
	e.effects.Listen(func(effect.Event) { countDown() })
	e.effects.Attach(func(int, string, [][]byte) { countDown() })
}

func (e loggingEngine) panics(requests []string) (panicked bool) {
	defer func() { panicked = recover() == "injected" }()
	e.do(requests...)
	return false
}

func TestPanicLogsNothingOfItsCommandOrTransaction(t *testing.T) {
	const state = "MGET a b"
	for _, requests := range [][]string{
		{"MULTI", "INCR a", "INCR b", "EXEC"},
		{"MSET a 2 b 2"},
		{"ZRANGESTORE a z - + BYLEX"}, // propagated as two commands
	} {
		for _, rewriting := range []bool{false, true} {
			for n := 1; ; n++ {
				dir := t.TempDir()
				e := openLoggingEngine(t, dir)
				e.do("MSET a 1 b 1", "ZADD z 0 m")
				e.finishDiskWork()
				if rewriting {
					e.do("BGREWRITEAOF")
					e.Background()
				}
				e.do("SET complete 1") // in the same batch as what panics
				want := e.do(state)
				e.panicAtEffect(n)
				panicked := e.panics(requests)
				require.NoError(t, e.Close())
				if !panicked {
					require.Greater(t, n, 2)
					break
				}

				what := fmt.Sprintf("%v, effect %d", requests, n)
				log, err := os.ReadFile(dir + "/" + aof.FileName)
				require.NoError(t, err)
				assert.True(t, strings.HasSuffix(string(log), "complete\r\n$1\r\n1\r\n"), what)
				e = openLoggingEngine(t, dir)
				assert.Equal(t, want, e.do(state), what)
				require.NoError(t, e.Close())
			}
		}
	}
}

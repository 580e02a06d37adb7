package node_test

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/nodetest"
)

// loggingEngine is a rig with a log.
type loggingEngine struct{ *nodetest.Rig }

// unsyncedFile skips syncs, which are slow.
type unsyncedFile struct{ aof.File }

func (unsyncedFile) Sync() error { return nil }

func openLoggingEngine(t *testing.T, dir string) loggingEngine {
	t.Helper()
	e := nodetest.New(t, "dir", dir, "appendonly", "yes", "auto-aof-rewrite-percentage", "0")
	e.Config.WrapFile = func(f aof.File) aof.File { return unsyncedFile{f} }
	require.NoError(t, e.Load())
	return loggingEngine{e}
}

// finishDiskWork turns until all is stored, and no rewrite is under way.
func (e loggingEngine) finishDiskWork() {
	for e.Log.Rewriting() || e.Log.Latest() > e.Log.Stored() {
		e.Background()
		runtime.Gosched()
	}
}

// reopen closes e once its disk work is done, and returns a rig that has loaded its log.
func (e loggingEngine) reopen(t *testing.T) loggingEngine {
	e.finishDiskWork()
	require.NoError(t, e.Close())
	again := openLoggingEngine(t, e.Config.Dir)
	t.Cleanup(func() { assert.NoError(t, again.Close()) })
	return again
}

// panicAtEffect makes the n-th effect from now on panic.
func (e loggingEngine) panicAtEffect(n int) {
	countDown := func() {
		n--
		if n == 0 {
			panic("injected")
		}
	}
	e.Effects.Listen(func(effect.Event) { countDown() })
	e.Effects.Attach(func(int, string, [][]byte) { countDown() })
}

func (e loggingEngine) panics(requests []string) (panicked bool) {
	defer func() { panicked = recover() == "injected" }()
	e.Raw(requests...)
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
				e.Raw("MSET a 1 b 1", "ZADD z 0 m")
				e.finishDiskWork()
				if rewriting {
					e.Raw("BGREWRITEAOF")
					e.Background()
				}
				e.Raw("SET complete 1") // in the same batch as what panics
				want := e.Raw(state)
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
				assert.Equal(t, want, e.Raw(state), what)
				require.NoError(t, e.Close())
			}
		}
	}
}

func TestRefusedRequestIsNotHeldForTheLog(t *testing.T) {
	for setting, refusal := range map[string]string{"maxmemory 1": "OOM", "min-replicas-to-write 1": "NOREPLICAS", "requirepass x": "NOAUTH"} {
		e := openLoggingEngine(t, t.TempDir())
		e.Do("SET k v", "CONFIG SET appendfsync always "+setting)
		require.True(t, e.Session.Held())
		other := e.Connect()
		assert.Contains(t, e.DoAs(other, "SET k w"), refusal)
		assert.False(t, other.Held(), setting)
		require.NoError(t, e.Close())
	}
}

func TestWriteFromBeforeABusyScriptIsAnsweredMeanwhile(t *testing.T) {
	dir := t.TempDir()
	e := openLoggingEngine(t, dir)
	e.Timer.Elapsed = tickingStopwatch()
	writer := e.Connect()
	e.Send(writer, "SELECT 1", "SET before 1")
	e.WhileBusy = func(*engine.Session) {
		if !writer.Held() {
			copied := t.TempDir()
			require.NoError(t, os.CopyFS(copied, os.DirFS(dir)))
			crashed := openLoggingEngine(t, copied)
			assert.Equal(t, "+OK :1 :0", crashed.Do("SELECT 1", "EXISTS before", "EXISTS half"))
			require.NoError(t, crashed.Close())
			e.Script.Ended = engine.ErrStopping
		}
	}
	e.Do("SELECT 1", "EVAL redis.call('set','half',1)while(1)do(type)(1)end 0")
	assert.True(t, e.Session.Held())
	assert.Equal(t, "+OK :2", e.reopen(t).Do("SELECT 1", "EXISTS before half"))
}

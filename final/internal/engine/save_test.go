package engine

import (
	"bufio"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/atomicfile"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
)

// savingEngine is an engine with a directory of its own, a paused clock and one client.
type savingEngine struct {
	*Engine
	t       *testing.T
	session *Session
	now     int64
	logged  strings.Builder
}

func newSavingEngine(t *testing.T, points string) *savingEngine {
	e := &savingEngine{t: t, now: 1_700_000_000_000}
	cfg := config.Default()
	cfg.Dir = t.TempDir()
	cfg.Clock = func() int64 { return e.now }
	cfg.Log = slog.New(slog.NewTextHandler(&e.logged, nil))
	require.NoError(t, cfg.Set("save", points))
	e.Engine = New(&cfg)
	e.session = openLocal(e.Engine)
	t.Cleanup(func() { assert.NoError(t, e.Close()) })
	return e
}

func (e *savingEngine) do(requests ...string) string {
	return converse(e.Engine, e.session, requests...)
}

// pass moves the clock, and finishes the saves that are then due.
func (e *savingEngine) pass(d time.Duration) {
	e.now += d.Milliseconds()
	e.Store.Tick()
	for e.saver.Running() || (e.Due() != 0 && e.Due() <= e.now) {
		e.Background()
		runtime.Gosched()
	}
}

// saved returns the reply to a request, from an engine that has loaded the file.
func (e *savingEngine) saved(request string) string {
	f, err := os.Open(filepath.Join(e.cfg.Dir, "dump.rdb"))
	require.NoError(e.t, err)
	defer f.Close()
	loaded, session := newLocalEngine()
	_, err = rdb.Load(bufio.NewReader(f), loaded.Store, rdb.LoadOptions{})
	require.NoError(e.t, err)
	return converse(loaded, session, request)
}

func (e *savingEngine) files() (names []string) {
	entries, err := os.ReadDir(e.cfg.Dir)
	require.NoError(e.t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (e *savingEngine) failAt(failing atomicfile.Step) {
	e.saver.Disk = func(step atomicfile.Step) error {
		if step == failing {
			return &fs.PathError{Op: string(step), Path: "file", Err: syscall.ENOSPC}
		}
		return nil
	}
}

func TestNothingIsSavedUnlessAsked(t *testing.T) {
	e := newSavingEngine(t, "")
	e.do("SET k 1", "FLUSHALL", "SET k 2")
	e.pass(24 * time.Hour)
	e.RequestStop()
	e.Background()
	require.True(t, e.Stopped())
	assert.Empty(t, e.files())
}

func TestSavingNeedsAFileName(t *testing.T) {
	e := newSavingEngine(t, "")
	e.cfg.DBFilename = ""
	for _, request := range []string{"SAVE", "BGSAVE", "BGSAVE SCHEDULE", "SHUTDOWN SAVE"} {
		assert.Regexp(t, "^-ERR .* dbfilename", e.do(request), request)
	}
	e.Run(e.session, append(words("CONFIG SET save"), []byte("60 1")))
	assert.Regexp(t, "^-ERR .* dbfilename", e.do())
	assert.False(t, e.Stopped())
	assert.Empty(t, e.files())
}

func TestBackgroundSaveHoldsItsInstant(t *testing.T) {
	e := newSavingEngine(t, "")
	assert.Equal(t, "+OK +Background saving started +OK", e.do("SET k 1", "BGSAVE", "SET k 2"))
	for _, request := range []string{"SAVE", "BGSAVE", "BGSAVE SCHEDULE"} {
		assert.Equal(t, "-ERR Background save already in progress", e.do(request))
	}
	assert.Contains(t, e.do("INFO"), "rdb_changes_since_last_save:2 rdb_bgsave_in_progress:1 rdb_last_save_time:1700000000 "+
		"rdb_last_bgsave_status:ok rdb_last_bgsave_time_sec:-1 rdb_current_bgsave_time_sec:0 rdb_saves:0 snapshot_holder:save snapshot_waiting:none")
	e.pass(3 * time.Second)
	assert.Equal(t, "$1 1", e.saved("GET k"))
	assert.Equal(t, ":1700000003", e.do("LASTSAVE"))
	assert.Contains(t, e.do("INFO"), "rdb_changes_since_last_save:1 rdb_bgsave_in_progress:0 rdb_last_save_time:1700000003 "+
		"rdb_last_bgsave_status:ok rdb_last_bgsave_time_sec:3 rdb_current_bgsave_time_sec:-1 rdb_saves:1")
}

func TestBackgroundSaveWaitsForTheEndOfItsTransaction(t *testing.T) {
	e := newSavingEngine(t, "")
	assert.Contains(t, e.do("MULTI", "INCR k", "BGSAVE", "INCR k", "EXEC"), "*3 :1 +Background saving scheduled :2")
	e.pass(0)
	assert.Equal(t, "$1 2", e.saved("GET k"))
}

func TestBackgroundSaveTakesTurnsWithARewrite(t *testing.T) {
	e := newSavingEngine(t, "")
	e.cfg.AppendOnly = true
	require.NoError(t, e.Load())
	e.do("SET k 1", "BGREWRITEAOF")
	assert.Contains(t, e.do("BGSAVE"), "Use BGSAVE SCHEDULE")
	assert.Equal(t, "+OK", e.do("SAVE"))
	assert.Equal(t, "+Background saving scheduled +OK", e.do("BGSAVE SCHEDULE", "SET k 2"))
	for e.saver.Status().Saves < 2 || e.log.file.Rewriting() {
		e.Background()
		runtime.Gosched()
	}
	assert.Equal(t, "$1 2", e.saved("GET k"))
	assert.Contains(t, e.do("INFO"), "aof_rewrites:1")
}

func TestFlushAllWithSavePointsEmptiesTheFile(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.do("SET k 1", "SAVE", "BGSAVE", "FLUSHALL")
	assert.Equal(t, ":0", e.saved("DBSIZE"), "before the reply")
	e.do("MULTI", "FLUSHALL", "SET k 2", "EXEC")
	assert.Equal(t, "$1 2", e.saved("GET k"), "a transaction is saved whole")
}

func TestFailedSaveIsReported(t *testing.T) {
	for request, reply := range map[string]string{
		"SAVE":          "-ERR cannot save the snapshot: no space left on device",
		"BGSAVE":        "+Background saving started",
		"SHUTDOWN SAVE": "-ERR Errors trying to SHUTDOWN. Check logs.",
	} {
		e := newSavingEngine(t, "")
		e.failAt(atomicfile.Sync)
		assert.Equal(t, "+OK "+reply, e.do("SET k 1", request))
		e.pass(time.Second)
		assert.Contains(t, e.logged.String(), "no space left on device")
		assert.Contains(t, e.do("INFO"), "rdb_changes_since_last_save:1 rdb_bgsave_in_progress:0 rdb_last_save_time:1700000000 rdb_last_bgsave_status:err")
		assert.Equal(t, "+OK", e.do("SET k 2"), "there are no save points")
	}
}

func TestWritersWaitForASnapshotThatIsOverItsBudget(t *testing.T) {
	e := newSavingEngine(t, "")
	e.snapshots.Patience = time.Hour
	writeAll := func(request string) { // 32 MB in all
		for i := range 2000 {
			e.do(fmt.Sprintf(request, i))
		}
	}
	writeAll("SETRANGE %d 16000 a")
	e.do("BGSAVE", "MULTI")
	writeAll("SETRANGE %d 0 b")
	e.do("EXEC")
	assert.InDelta(t, snapshot.Budget, e.snapshots.Held(), 1<<20, "a transaction lets it drain")
	e.pass(0)

	e.do("BGSAVE")
	writeAll("SETRANGE %d 0 c")
	assert.False(t, e.Postpone(e.session, words("GET k")))
	assert.True(t, e.Postpone(e.session, words("DEL k")))
	e.pass(0)
	assert.False(t, e.session.Paused())
	assert.Equal(t, "$1 b", e.saved("GETRANGE 7 0 0"))
}

func TestWritesStopAfterAFailedSave(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.failAt(atomicfile.Sync)
	e.do("SET k 1", "BGSAVE")
	e.pass(0)
	assert.Contains(t, e.do("SET k 2"), "-MISCONF")
	assert.Contains(t, e.do("EVAL return(redis.call('incr','k')) 0"), "MISCONF")
	assert.Equal(t, "$1 1", e.do("GET k"))
	assert.Equal(t, "+OK :2 +OK", e.do("CONFIG SET stop-writes-on-bgsave-error no", "INCR k", "CONFIG SET stop-writes-on-bgsave-error yes"))
}

func TestShutdownSavesAsAsked(t *testing.T) {
	for _, test := range []struct {
		points, request string
		saves           bool
	}{
		{"", "SHUTDOWN", false},
		{"", "SHUTDOWN SAVE", true},
		{"3600 100", "SHUTDOWN", true},
		{"3600 100", "SHUTDOWN NOW FORCE", true},
		{"3600 100", "SHUTDOWN NOSAVE", false},
	} {
		e := newSavingEngine(t, test.points)
		other := openLocal(e.Engine)
		assert.Equal(t, "+OK +Background saving started +OK", e.do("SET k 1", "BGSAVE", "SET k 2", test.request))
		assert.True(t, e.Stopped(), test)
		require.NoError(t, e.Close())
		if !test.saves {
			assert.Empty(t, e.files(), test)
			continue
		}
		assert.Equal(t, "$1 2", e.saved("GET k"), test)
		assert.Equal(t, int64(1), e.saver.Status().Saves, test)
		assert.True(t, other.Closing(), "no write may follow the last save")
	}
}

func TestShutdownWithAFailingDisk(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.failAt(atomicfile.Append)
	assert.Equal(t, "-ERR syntax error", e.do("SHUTDOWN SAVE NOSAVE"))
	assert.Equal(t, "+Background saving started -ERR Errors trying to SHUTDOWN. Check logs.", e.do("BGSAVE", "SHUTDOWN"))
	assert.False(t, e.Stopped())
	e.pass(0)
	assert.Empty(t, e.do("SHUTDOWN FORCE"))
	assert.True(t, e.Stopped())
	assert.NoError(t, e.StopError())
}

func TestConfigRewriteInsideATransaction(t *testing.T) {
	e := newSavingEngine(t, "")
	assert.Equal(t, "-ERR The server is running without a config file", e.do("CONFIG REWRITE"))
	e.cfg.File = filepath.Join(e.cfg.Dir, "redigo.conf")
	assert.Contains(t, e.do("MULTI", "CONFIG SET maxkeys 7", "CONFIG REWRITE", "EXEC"), "*2 +OK +OK")
	text, err := os.ReadFile(e.cfg.File)
	require.NoError(t, err)
	assert.Contains(t, string(text), "maxkeys 7\n")
	e.cfg.File = filepath.Join(e.cfg.Dir, "missing", "redigo.conf")
	assert.Equal(t, "-ERR Rewriting config file: no such file or directory", e.do("CONFIG REWRITE"))
}

func TestMasterauthIsRedacted(t *testing.T) {
	e, _ := newTestEngine()
	assert.Equal(t, words("CONFIG SET MASTERAUTH (redacted) maxkeys 1"), e.Redact(words("CONFIG SET MASTERAUTH sesame maxkeys 1")))
}

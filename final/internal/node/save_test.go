package node_test

import (
	"bufio"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/atomicfile"
	"example.com/redigo/internal/nodetest"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
)

// savingEngine is a rig with save points.
type savingEngine struct {
	*nodetest.Rig
	t *testing.T
}

func newSavingEngine(t *testing.T, points string) *savingEngine {
	e := &savingEngine{nodetest.New(t, "save", points), t}
	t.Cleanup(func() { assert.NoError(t, e.Close()) })
	return e
}

// pass moves the clock, and finishes the saves that are then due.
func (e *savingEngine) pass(d time.Duration) {
	e.Now += d.Milliseconds()
	e.Store.Tick()
	for e.Saver.Running() || (e.Due() != 0 && e.Due() <= e.Now) {
		e.Background()
		runtime.Gosched()
	}
}

// saved returns the reply to a request, from an engine that has loaded the file.
func (e *savingEngine) saved(request string) string {
	f, err := os.Open(filepath.Join(e.Config.Dir, "dump.rdb"))
	require.NoError(e.t, err)
	defer f.Close()
	loaded := nodetest.New(e.t)
	_, err = rdb.Load(bufio.NewReader(f), loaded.Store, rdb.LoadOptions{})
	require.NoError(e.t, err)
	return loaded.Do(request)
}

func (e *savingEngine) files() (names []string) {
	entries, err := os.ReadDir(e.Config.Dir)
	require.NoError(e.t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (e *savingEngine) failAt(failing atomicfile.Step) {
	e.Saver.Disk = func(step atomicfile.Step) error {
		if step == failing {
			return &fs.PathError{Op: string(step), Path: "file", Err: syscall.ENOSPC}
		}
		return nil
	}
}

func TestNothingIsSavedUnlessAsked(t *testing.T) {
	e := newSavingEngine(t, "")
	e.Do("SET k 1", "FLUSHALL", "SET k 2")
	e.pass(24 * time.Hour)
	e.RequestStop()
	e.Background()
	require.True(t, e.Stopped())
	assert.Empty(t, e.files())
}

func TestSavingNeedsAFileName(t *testing.T) {
	e := newSavingEngine(t, "")
	e.Config.DBFilename = ""
	for _, request := range []string{"SAVE", "BGSAVE", "BGSAVE SCHEDULE", "SHUTDOWN SAVE"} {
		assert.Regexp(t, "^-ERR .* dbfilename", e.Do(request), request)
	}
	e.Run(e.Session, append(nodetest.Words("CONFIG SET save"), []byte("60 1")))
	assert.Regexp(t, "^-ERR .* dbfilename", e.Do())
	assert.False(t, e.Stopped())
	assert.Empty(t, e.files())
}

func TestBackgroundSaveHoldsItsInstant(t *testing.T) {
	e := newSavingEngine(t, "")
	assert.Equal(t, "+OK +Background saving started +OK", e.Do("SET k 1", "BGSAVE", "SET k 2"))
	for _, request := range []string{"SAVE", "BGSAVE", "BGSAVE SCHEDULE"} {
		assert.Equal(t, "-ERR Background save already in progress", e.Do(request))
	}
	assert.Contains(t, e.Do("INFO"), "rdb_changes_since_last_save:2 rdb_bgsave_in_progress:1 rdb_last_save_time:1700000000 "+
		"rdb_last_bgsave_status:ok rdb_last_bgsave_time_sec:-1 rdb_current_bgsave_time_sec:0 rdb_saves:0 snapshot_holder:save snapshot_waiting:none")
	e.pass(3 * time.Second)
	assert.Equal(t, "$1 1", e.saved("GET k"))
	assert.Equal(t, ":1700000003", e.Do("LASTSAVE"))
	assert.Contains(t, e.Do("INFO"), "rdb_changes_since_last_save:1 rdb_bgsave_in_progress:0 rdb_last_save_time:1700000003 "+
		"rdb_last_bgsave_status:ok rdb_last_bgsave_time_sec:3 rdb_current_bgsave_time_sec:-1 rdb_saves:1")
}

func TestBackgroundSaveWaitsForTheEndOfItsTransaction(t *testing.T) {
	e := newSavingEngine(t, "")
	assert.Contains(t, e.Do("MULTI", "INCR k", "BGSAVE", "INCR k", "EXEC"), "*3 :1 +Background saving scheduled :2")
	e.pass(0)
	assert.Equal(t, "$1 2", e.saved("GET k"))
}

func TestBackgroundSaveTakesTurnsWithARewrite(t *testing.T) {
	e := newSavingEngine(t, "")
	e.Config.AppendOnly = true
	require.NoError(t, e.Load())
	e.Do("SET k 1", "BGREWRITEAOF")
	assert.Contains(t, e.Do("BGSAVE"), "Use BGSAVE SCHEDULE")
	assert.Equal(t, "+OK", e.Do("SAVE"))
	assert.Equal(t, "+Background saving scheduled +OK", e.Do("BGSAVE SCHEDULE", "SET k 2"))
	for e.Saver.Status().Saves < 2 || e.Log.Rewriting() {
		e.Background()
		runtime.Gosched()
	}
	assert.Equal(t, "$1 2", e.saved("GET k"))
	assert.Contains(t, e.Do("INFO"), "aof_rewrites:1")
}

func TestFlushAllWithSavePointsEmptiesTheFile(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.Do("SET k 1", "SAVE", "BGSAVE", "FLUSHALL")
	assert.Equal(t, ":0", e.saved("DBSIZE"), "before the reply")
	e.Do("MULTI", "FLUSHALL", "SET k 2", "EXEC")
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
		assert.Equal(t, "+OK "+reply, e.Do("SET k 1", request))
		e.pass(time.Second)
		assert.Contains(t, e.Logged.String(), "no space left on device")
		assert.Contains(t, e.Do("INFO"), "rdb_changes_since_last_save:1 rdb_bgsave_in_progress:0 rdb_last_save_time:1700000000 rdb_last_bgsave_status:err")
		assert.Equal(t, "+OK", e.Do("SET k 2"), "there are no save points")
	}
}

func TestWritersWaitForASnapshotThatIsOverItsBudget(t *testing.T) {
	e := newSavingEngine(t, "")
	e.Snapshots.Patience = time.Hour
	writeAll := func(request string) { // 32 MB in all
		for i := range 2000 {
			e.Do(fmt.Sprintf(request, i))
		}
	}
	writeAll("SETRANGE %d 16000 a")
	e.Do("BGSAVE", "MULTI")
	writeAll("SETRANGE %d 0 b")
	e.Do("EXEC")
	assert.InDelta(t, snapshot.Budget, e.Snapshots.Held(), 1<<20, "a transaction lets it drain")
	e.pass(0)

	e.Do("BGSAVE")
	writeAll("SETRANGE %d 0 c")
	assert.False(t, e.Postpone(e.Session, nodetest.Words("GET k")))
	assert.True(t, e.Postpone(e.Session, nodetest.Words("DEL k")))
	e.pass(0)
	assert.True(t, e.Session.Runnable())
	assert.Equal(t, "$1 b", e.saved("GETRANGE 7 0 0"))
}

func TestWritesStopAfterAFailedSave(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.failAt(atomicfile.Sync)
	e.Do("SET k 1", "BGSAVE")
	e.pass(0)
	assert.Contains(t, e.Do("SET k 2"), "-MISCONF")
	assert.Contains(t, e.Do("EVAL return(redis.call('incr','k')) 0"), "MISCONF")
	assert.Equal(t, "$1 1", e.Do("GET k"))
	assert.Equal(t, "+OK :2 +OK", e.Do("CONFIG SET stop-writes-on-bgsave-error no", "INCR k", "CONFIG SET stop-writes-on-bgsave-error yes"))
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
		other := e.Connect()
		assert.Equal(t, "+OK +Background saving started +OK", e.Do("SET k 1", "BGSAVE", "SET k 2", test.request))
		assert.True(t, e.Stopped(), test)
		require.NoError(t, e.Close())
		if !test.saves {
			assert.Empty(t, e.files(), test)
			continue
		}
		assert.Equal(t, "$1 2", e.saved("GET k"), test)
		assert.Equal(t, int64(1), e.Saver.Status().Saves, test)
		assert.True(t, other.Closing(), "no write may follow the last save")
	}
}

func TestShutdownWithAFailingDisk(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.failAt(atomicfile.Append)
	assert.Equal(t, "-ERR syntax error", e.Do("SHUTDOWN SAVE NOSAVE"))
	assert.Equal(t, "+Background saving started -ERR Errors trying to SHUTDOWN. Check logs.", e.Do("BGSAVE", "SHUTDOWN"))
	assert.False(t, e.Stopped())
	e.pass(0)
	assert.Empty(t, e.Do("SHUTDOWN FORCE"))
	assert.True(t, e.Stopped())
	assert.NoError(t, e.StopError())
}

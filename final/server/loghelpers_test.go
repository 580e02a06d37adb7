package server_test

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// logIn configures a log in dir. settings are pairs of a name and a value.
func logIn(dir string, settings ...string) server.Config {
	cfg := server.Config{Settings: map[string]string{"appendonly": "yes", "dir": dir, "save": ""}}
	for i := 0; i < len(settings); i += 2 {
		cfg.Settings[settings[i]] = settings[i+1]
	}
	return cfg
}

// directoryWith returns a new directory that has a log with these contents.
func directoryWith(t *testing.T, contents string) string {
	t.Helper()
	dir := t.TempDir()
	writeLog(t, dir, contents)
	return dir
}

func writeLog(t *testing.T, dir, contents string) {
	t.Helper()
	require.NoError(t, os.RemoveAll(filepath.Join(dir, aof.FileName))) // overwriting makes ext4 flush
	require.NoError(t, os.WriteFile(filepath.Join(dir, aof.FileName), []byte(contents), 0o600))
}

func readLog(t *testing.T, dir string) string {
	t.Helper()
	contents, err := os.ReadFile(filepath.Join(dir, aof.FileName))
	require.NoError(t, err)
	return string(contents)
}

// requests encodes commands that are given as words.
func requests(commands ...string) (raw string) {
	for _, command := range commands {
		raw += servertest.Encode(strings.Fields(command)...)
	}
	return raw
}

// awaitInfo waits until a field of INFO has a value. Asking also wakes the loop,
// which a paused clock that was advanced does not.
func awaitInfo(t *testing.T, c *servertest.Client, name, want string) {
	t.Helper()
	eventually(t, name+" is "+want, func() bool { return info(t, c, name) == want })
}

// rewriteLog runs a rewrite to its end, good or bad.
func rewriteLog(t *testing.T, c *servertest.Client) {
	t.Helper()
	expect(t, c, "BGREWRITEAOF", "+Background append only file rewriting started\r\n")
	awaitInfo(t, c, "aof_rewrite_in_progress", "0")
}

// faults says how a file misbehaves, and counts what was done to it.
type faults struct {
	full, failSync atomic.Bool
	failSyncNumber atomic.Int64 // only that one fails
	stall          sync.RWMutex // syncs wait while it is locked

	syncs  atomic.Int64 // begun
	synced atomic.Int64 // the size of the file at the last sync that succeeded
}

// stallSyncs makes syncs wait until resume is called, or the test ends.
func (f *faults) stallSyncs(t *testing.T) (resume func()) {
	f.stall.Lock()
	resume = sync.OnceFunc(f.stall.Unlock)
	t.Cleanup(resume)
	return resume
}

type faultyFile struct {
	*os.File
	*faults
}

func (f faultyFile) WriteAt(p []byte, offset int64) (int, error) {
	if f.full.Load() {
		n, _ := f.File.WriteAt(p[:len(p)/2], offset)
		return n, &os.PathError{Op: "write", Path: f.Name(), Err: syscall.ENOSPC}
	}
	return f.File.WriteAt(p, offset)
}

// Sync only keeps count: a real one is slow, and no test could tell.
func (f faultyFile) Sync() error {
	stat, err := f.Stat()
	number := f.syncs.Add(1)
	f.stall.RLock()
	defer f.stall.RUnlock()
	if err != nil || f.failSync.Load() || f.failSyncNumber.Load() == number {
		return syscall.EIO
	}
	f.synced.Store(stat.Size())
	return nil
}

// onDisk is a server whose disk a test controls.
type onDisk struct {
	*running
	dir           string
	first, second faults // of the file that it starts with, and of those that rewrites make
}

func startOnDisk(t *testing.T, policy string) *onDisk {
	t.Helper()
	s := &onDisk{dir: t.TempDir()}
	s.running = start(t, logIn(s.dir, "appendfsync", policy).WithDisk(func(f aof.File) aof.File {
		file := f.(*os.File)
		if filepath.Base(file.Name()) == aof.FileName {
			return faultyFile{file, &s.first}
		}
		return faultyFile{file, &s.second}
	}))
	return s
}

// crashCopy starts another server from what a kill would leave now.
func (s *onDisk) crashCopy() *servertest.Client {
	s.t.Helper()
	return start(s.t, logIn(directoryWith(s.t, readLog(s.t, s.dir))).WithDisk(withoutSyncs)).dial()
}

func withoutSyncs(f aof.File) aof.File {
	return faultyFile{f.(*os.File), &faults{}}
}

// awaitRecovery lets the time for another try come, and waits for it to succeed.
func (s *onDisk) awaitRecovery(c *servertest.Client) {
	s.t.Helper()
	eventually(s.t, "the log works again", func() bool {
		s.clock.Advance(time.Second)
		return info(s.t, c, "aof_last_write_status") == "ok"
	})
}

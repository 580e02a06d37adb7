package saver

import (
	"bufio"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/atomicfile"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
)

// scene is a saver with a directory of its own and a paused clock.
type scene struct {
	*Saver
	t   *testing.T
	now int64
}

func newScene(t *testing.T, points string) *scene {
	s := &scene{t: t, now: 1_700_000_000_000}
	cfg := config.Default()
	cfg.Dir, cfg.Log = t.TempDir(), slog.New(slog.DiscardHandler)
	require.NoError(t, cfg.Set("save", points))
	data := store.New(func() int64 { return s.now })
	data.Writing = true
	s.Saver = New(&cfg, data, snapshot.New(data), func() {})
	t.Cleanup(s.Close)
	return s
}

// add makes n more keys of 16 KB.
func (s *scene) add(n int) {
	for range n {
		s.data.DB(0).PutString(fmt.Append(nil, s.data.Len()), make([]byte, 16<<10), store.NoDeadline)
	}
}

// turn is one turn of the event loop, some seconds after the last.
func (s *scene) turn(seconds int64) {
	s.now += seconds * second
	s.data.Tick()
	s.Advance()
	s.snapshots.Advance()
	runtime.Gosched()
}

// pass moves the clock, and finishes the save that is then due.
func (s *scene) pass(seconds int64) {
	for s.turn(seconds); s.Running() || s.snapshots.Busy(); {
		s.turn(0)
	}
}

// savedKeys returns how many keys the file has, or -1 if there is none.
func (s *scene) savedKeys() int {
	f, err := os.Open(s.path())
	if err != nil {
		return -1
	}
	defer f.Close()
	loaded := store.New(func() int64 { return s.now })
	_, err = rdb.Load(bufio.NewReader(f), loaded, rdb.LoadOptions{})
	require.NoError(s.t, err)
	return loaded.Len()
}

// at makes the disk call do before one kind of step.
func (s *scene) at(step atomicfile.Step, do func() error) {
	s.Disk = func(next atomicfile.Step) error {
		if next == step {
			return do()
		}
		return nil
	}
}

func TestSavePointNeedsItsTimeAndItsChanges(t *testing.T) {
	s := newScene(t, "100 1 10 3")
	for _, step := range []struct{ adds, seconds, saved int }{{2, 99, -1}, {0, 1, 2}, {3, 9, 2}, {0, 1, 5}} {
		s.add(step.adds)
		s.pass(int64(step.seconds))
		assert.Equal(t, step.saved, s.savedKeys(), step)
	}
	assert.Zero(t, s.Due(), "nothing has changed since")
}

func TestFailedSaveLeavesTheOldFileAndIsTriedAgain(t *testing.T) {
	const keys = 400 // more than the file's queue holds
	for step, left := range map[atomicfile.Step]int{
		atomicfile.Create: 0, atomicfile.Append: 0, atomicfile.Sync: 0, atomicfile.Rename: 0, atomicfile.SyncDirectory: keys,
	} {
		t.Run(string(step), func(t *testing.T) {
			s := newScene(t, "3600 1000")
			require.NoError(t, s.SaveNow())
			s.add(keys)
			s.at(step, func() error { return syscall.ENOSPC })
			s.Start()
			s.pass(0)
			assert.ErrorIs(t, s.Status().Err, syscall.ENOSPC)
			assert.Equal(t, left, s.savedKeys())
			files, _ := filepath.Glob(s.path() + "*")
			assert.Equal(t, []string{s.path()}, files)

			s.Disk = nil
			s.pass(4)
			assert.True(t, s.StopsWrites())
			s.pass(1)
			assert.False(t, s.StopsWrites())
			assert.Equal(t, keys, s.savedKeys())
		})
	}
}

func TestHungDiskIsReportedAndOutlived(t *testing.T) {
	for step, keys := range map[atomicfile.Step]int{atomicfile.Create: 1, atomicfile.Append: 400, atomicfile.Sync: 1} {
		t.Run(string(step), func(t *testing.T) {
			s := newScene(t, "1 1")
			s.add(keys)
			resumed := make(chan struct{})
			resume := sync.OnceFunc(func() { close(resumed) })
			defer resume()
			s.at(step, func() error { <-resumed; return nil })
			for range 3 * snapshot.Deadline / second {
				s.turn(1)
			}
			assert.ErrorIs(t, s.Status().Err, snapshot.ErrStalled)
			assert.ErrorIs(t, s.SaveNow(), snapshot.ErrStalled)
			assert.True(t, s.StopsWrites())
			assert.False(t, s.snapshots.Busy(), "others may have the snapshot")

			resume()
			s.pass(0)
			s.pass(retryDelay / second)
			assert.NoError(t, s.Status().Err)
			assert.Equal(t, keys, s.savedKeys())
		})
	}
}

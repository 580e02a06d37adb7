// Package saver decides when to save the snapshot file, and saves it.
//
// A background save is a sink for the store's snapshot: see background.go. The loop
// encodes it, and a goroutine writes it to the disk.
package saver

import (
	"bufio"
	"io"
	"math"
	"slices"

	"example.com/redigo/internal/atomicfile"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
)

const (
	second = 1000 // all times are in milliseconds
	// retryDelay is how long after a failed background save the next is tried.
	retryDelay = 5 * second
)

// Saver keeps the snapshot file. Its methods are for the event loop.
type Saver struct {
	Disk atomicfile.Disk // lets tests make the disk fail
	// Describe is called at the instant of each snapshot, for what the file records besides the data.
	Describe func() rdb.Meta

	cfg       *config.Config
	data      *store.Store
	snapshots *snapshot.Owner
	wake      func()

	claim *atomicfile.Claim // nil unless the server has started with save points
	guest bool              // the file is another server's: see Claim

	background background

	scheduled bool  // a background save starts as soon as it can
	flushed   bool  // see SaveIfFlushed
	endedAt   int64 // when a background save last ended; 0 if none has
	took      int64 // how long that one took

	count        int64 // of saves that succeeded
	savedAt      int64 // when the last of them ended
	savedChanges int64 // the store's count of changes in it
	lastErr      error // how the last save ended
	failing      bool  // a background save has failed, and no save has succeeded since
}

// New returns a saver of data. wake asks, from any goroutine, for a call of Advance.
func New(cfg *config.Config, data *store.Store, snapshots *snapshot.Owner, wake func()) *Saver {
	s := &Saver{
		Describe:  func() rdb.Meta { return rdb.Meta{} },
		cfg:       cfg,
		data:      data,
		snapshots: snapshots,
		wake:      wake,
		savedAt:   data.Now(), // as in Redis, the server's start counts as a save
	}
	s.background.saver = s
	return s
}

// Schedule makes a background save start as soon as it can.
func (s *Saver) Schedule() { s.scheduled = true }

// StopsWrites reports whether writes must be refused, because saving fails.
func (s *Saver) StopsWrites() bool {
	return s.failing && s.cfg.StopWritesOnSaveError && s.Automatic()
}

// Running reports whether a background save is under way.
func (s *Saver) Running() bool { return s.background.file != nil }

// Automatic reports whether save points are in effect.
func (s *Saver) Automatic() bool {
	leavesFileAlone := s.guest && s.cfg.ReplicaOf != ""
	return len(s.cfg.SavePoints) > 0 && s.cfg.DBFilename != "" && !leavesFileAlone
}

// NoteFlushAll has the file emptied too, or a restart would bring the keys back.
// That need not hold up the reply if the log has the command.
func (s *Saver) NoteFlushAll() {
	if s.Automatic() {
		s.scheduled, s.flushed = true, !s.cfg.AppendOnly
	}
}

// SaveIfFlushed saves at once if the latest request ran FLUSHALL. Call it before the
// reply is sent, and never inside a transaction. If it fails, a background save follows.
func (s *Saver) SaveIfFlushed() {
	if s.flushed {
		s.flushed = false
		s.scheduled = s.SaveNow() != nil
	}
}

// Due returns when Advance next has something to do, or 0 for never.
func (s *Saver) Due() int64 {
	if s.Running() {
		return s.background.due()
	}
	return s.nextStart()
}

// nextStart returns when to ask for the snapshot, or 0 if that is done or not called for.
func (s *Saver) nextStart() int64 {
	switch {
	case !s.scheduled && !s.Automatic():
		return 0
	case s.cfg.DBFilename == "" || s.snapshots.Queued(&s.background):
		return 0
	case s.scheduled:
		return s.data.Now()
	case s.failing: // whatever the save points say, since refused writes would never reach one
		return min(s.endedAt, s.data.Now()) + retryDelay
	}
	var times []int64
	for _, point := range s.cfg.SavePoints {
		if s.data.Changes-s.savedChanges >= int64(point.Changes) {
			times = append(times, s.savedAt+min(int64(point.Seconds), math.MaxInt32)*second)
		}
	}
	if len(times) == 0 {
		return 0
	}
	return slices.Min(times)
}

// Advance follows a background save, or asks for the snapshot if one is due.
func (s *Saver) Advance() {
	if s.Running() {
		s.background.advance()
	} else if next := s.nextStart(); next != 0 && next <= s.data.Now() {
		s.snapshots.Request("save", &s.background)
	}
}

// Start begins a background save: of this instant, if the snapshot is free. None may be Running.
func (s *Saver) Start() {
	s.snapshots.Request("save", &s.background)
	s.snapshots.Grant()
}

// replacer returns a function that replaces the snapshot file. Any goroutine may call that.
func (s *Saver) replacer() func(fill func(io.Writer) error) error {
	path, disk, claimed := s.path(), s.Disk, s.claim != nil
	return func(fill func(io.Writer) error) error {
		if !claimed {
			claim, err := atomicfile.NewClaim(path)
			if err != nil {
				return err
			}
			defer claim.Release()
		}
		return disk.Write(path, fill)
	}
}

// noteOutcome records the end of a save, which was taken at a count of changes.
func (s *Saver) noteOutcome(changes int64, err error) {
	s.lastErr = err
	if err != nil {
		s.cfg.Log.Error("cannot save the snapshot", "error", err)
		return
	}
	s.count++
	s.savedAt, s.savedChanges = s.data.Now(), changes
	s.failing = false
	s.cfg.Log.Info("saved the snapshot", "file", s.cfg.DBFilename)
}

// SaveNow saves while everything else waits. It takes the place of a background save.
func (s *Saver) SaveNow() error {
	const bufferSize = 256 << 10
	if s.background.givenUp && !s.background.file.Ended() { // waiting for it would hang every client
		return s.lastErr
	}
	s.background.cancel()
	err := s.replacer()(func(file io.Writer) error {
		w := bufio.NewWriterSize(file, bufferSize)
		if err := rdb.Save(w, s.data, s.Describe()); err != nil {
			return err
		}
		return w.Flush()
	})
	s.data.Tick()
	s.noteOutcome(s.data.Changes, err)
	return err
}

// Close ends a background save and the claim. It saves nothing, and leaves the store
// alone, so it is safe during a panic. It leaves no goroutine behind, unless the disk hangs.
func (s *Saver) Close() {
	if b := &s.background; b.file != nil && !b.givenUp {
		b.file.Cancel()
		_ = b.file.Wait() // nobody is left to try again
	}
	if s.claim != nil {
		s.claim.Release()
		s.claim = nil
	}
}

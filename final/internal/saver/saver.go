// Package saver decides when to save the snapshot file, and saves it.
//
// A background save has two halves. The loop encodes the store's snapshot, one
// slice in each turn, and a goroutine writes the slices to the disk. Only a few
// slices wait between them, so a slow disk slows the encoding down.
//
// A write may have to copy a key for the snapshot before it changes it. If too many
// copies wait for the disk, the writers wait too. So memory stays bounded.
package saver

import (
	"bufio"
	"errors"
	"io"
	"math"
	"slices"

	"example.com/redigo/internal/atomicfile"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

const (
	second = 1000 // all times are in milliseconds
	// MaxBacklog is how many bytes of copies may wait before the writers do.
	MaxBacklog = 16 << 20
	// retryDelay is how long after a failed background save the next is tried.
	retryDelay = 5 * second
)

// Saver keeps the snapshot file. Its methods are for the event loop.
type Saver struct {
	Disk atomicfile.Disk // lets tests make the disk fail
	// History is called at the instant of each snapshot, for the text that the file records.
	History func() string

	cfg            *config.Config
	data           *store.Store
	snapshotIsFree func() bool
	wake           func()

	claim *atomicfile.Claim // nil unless the server has started with save points
	guest bool              // the file is another server's: see Claim

	// A background save lasts until both of these are nil. The file usually ends
	// last, but a snapshot must be walked to its end even if the file has failed.
	snapshot *rdb.Snapshot
	file     *file

	scheduled      bool  // a background save starts as soon as it can
	flushed        bool  // see SaveIfFlushed
	startedAt      int64 // when the latest background save started
	endedAt        int64 // when a background save last ended; 0 if none has
	took           int64 // how long that one took
	changesAtStart int64 // the store's count of changes, at startedAt

	count        int64 // of saves that succeeded
	savedAt      int64 // when the last of them ended
	savedChanges int64 // the store's count of changes in it
	lastErr      error // how the last save ended
	failing      bool  // a background save has failed, and no save has succeeded since
}

// New returns a saver of data. snapshotIsFree reports whether nothing else uses the
// store's one snapshot. wake asks, from any goroutine, for a call of Advance.
func New(cfg *config.Config, data *store.Store, snapshotIsFree func() bool, wake func()) *Saver {
	// As in Redis, the server's start counts as a save.
	return &Saver{
		History:        func() string { return "" },
		cfg:            cfg,
		data:           data,
		snapshotIsFree: snapshotIsFree,
		wake:           wake,
		savedAt:        data.Now(),
	}
}

// Schedule makes a background save start as soon as it can.
func (s *Saver) Schedule() { s.scheduled = true }

// StopsWrites reports whether writes must be refused, because saving fails.
func (s *Saver) StopsWrites() bool {
	return s.failing && s.cfg.StopWritesOnSaveError && s.Automatic()
}

// HoldsSnapshot reports whether a background save holds the store's one snapshot.
func (s *Saver) HoldsSnapshot() bool { return s.snapshot != nil }

// Running reports whether a background save is under way.
func (s *Saver) Running() bool { return s.snapshot != nil || s.file != nil }

// Lags reports whether writers must wait for the disk.
func (s *Saver) Lags() bool {
	return s.Backlog() > MaxBacklog
}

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
	switch {
	case s.canEncode():
		return s.data.Now()
	case s.Running(): // the file wakes the loop
		return 0
	}
	return s.nextStart()
}

// nextStart returns when a background save should start, or 0 if none is called
// for, or the store's snapshot is taken.
func (s *Saver) nextStart() int64 {
	switch {
	case !s.scheduled && !s.Automatic():
		return 0
	case s.cfg.DBFilename == "" || !s.snapshotIsFree():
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

// Advance does the next slice of background work. It never ends one save and
// starts another, so a rewrite or a full sync that waits gets its turn.
func (s *Saver) Advance() {
	if !s.Running() {
		if next := s.nextStart(); next != 0 && next <= s.data.Now() {
			s.Start()
		}
		return
	}
	if s.file != nil && s.file.ended() {
		s.collect()
	}
	if s.canEncode() {
		s.encodeSlice()
	}
}

// Start begins a background save of this instant. The store's snapshot must be free.
func (s *Saver) Start() {
	s.scheduled, s.flushed = false, false
	s.startedAt, s.changesAtStart = s.data.Now(), s.data.Changes
	s.snapshot = rdb.StartSnapshot(s.data, rdb.Meta{History: s.History()})
	s.file = startFile(s.replacer(), s.wake)
}

// replacer returns a function that replaces the snapshot file. Any goroutine may call that.
func (s *Saver) replacer() func(fill func(io.Writer) error) error {
	path, write := s.path(), atomicfile.Write
	if s.Disk != nil {
		write = s.Disk.Write
	}
	if s.claim != nil {
		return func(fill func(io.Writer) error) error { return write(path, fill) }
	}
	return func(fill func(io.Writer) error) error {
		return whileClaimed(path, func() error { return write(path, fill) })
	}
}

func (s *Saver) canEncode() bool {
	return s.snapshot != nil && (s.file == nil || s.file.hasRoom())
}

func (s *Saver) encodeSlice() {
	var more bool
	if s.file == nil { // the snapshot is abandoned
		_, more = s.snapshot.Continue(nil)
	} else {
		var slice []byte
		slice, more = s.snapshot.Continue(s.file.buffer())
		s.file.add(slice, more)
	}
	if !more {
		s.snapshot = nil
	}
}

// collect waits for the file to end, and notes how it did.
func (s *Saver) collect() {
	err := s.file.wait()
	s.file = nil
	if s.snapshot != nil {
		s.snapshot.Abandon()
	}
	if errors.Is(err, errCanceled) {
		return
	}
	s.endedAt = s.data.Now()
	s.took = s.endedAt - s.startedAt
	s.failing = err != nil
	s.noteOutcome(s.changesAtStart, err)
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
	s.cancel()
	err := s.replacer()(func(file io.Writer) error {
		w := bufio.NewWriterSize(file, bufferSize)
		if err := rdb.Save(w, s.data, rdb.Meta{History: s.History()}); err != nil {
			return err
		}
		return w.Flush()
	})
	s.data.Tick()
	s.noteOutcome(s.data.Changes, err)
	return err
}

// cancel gives up the file of a background save, unless it is as good as done.
func (s *Saver) cancel() {
	if s.file != nil {
		s.file.cancel()
		s.collect()
	}
}

// Close ends a background save and the claim, and leaves no goroutine behind. It saves
// nothing, and leaves the store alone, so it is safe during a panic.
func (s *Saver) Close() {
	if s.file != nil {
		s.file.cancel()
		_ = s.file.wait() // nobody is left to try again
		s.file, s.snapshot = nil, nil
	}
	if s.claim != nil {
		s.claim.Release()
		s.claim = nil
	}
}

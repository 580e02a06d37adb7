package saver

import (
	"errors"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
)

// background is a background save: the sink that takes a snapshot to the file.
type background struct {
	saver *Saver
	file  *snapshot.Writer // from Begin until its goroutine is gone

	startedAt int64
	changes   int64 // the store's count of changes, at startedAt

	// The snapshot's owner watches the disk until the last slice, and we do from then on.
	flushing bool
	queued   int // the slices that the file had left at its last progress
	watchdog snapshot.Watchdog
	givenUp  bool // it was reported as failed, but the disk has yet to let go of its goroutine
}

// Begin implements snapshot.Sink.
func (b *background) Begin() rdb.Meta {
	s := b.saver
	s.scheduled, s.flushed = false, false
	*b = background{saver: s, startedAt: s.data.Now(), changes: s.data.Changes}
	b.file = snapshot.StartWriter(s.replacer(), s.wake)
	return s.Describe()
}

// Ready implements snapshot.Sink.
func (b *background) Ready(bool) bool { return b.file.Ready() }

// Write implements snapshot.Sink.
func (b *background) Write(slice []byte) { b.file.Write(slice) }

// End implements snapshot.Sink.
func (b *background) End(err error) {
	if err != nil {
		b.giveUp(err)
		return
	}
	b.file.Close()
	b.flushing = true
	b.watchdog.Reset(b.saver.data.Now())
}

// advance notes the file's end, or that the disk hangs.
func (b *background) advance() {
	now := b.saver.data.Now()
	switch {
	case b.file.Ended():
		b.collect()
	case !b.flushing:
	case b.file.Queued() != b.queued:
		b.queued = b.file.Queued()
		b.watchdog.Reset(now)
	case b.watchdog.Expired(now):
		b.giveUp(snapshot.ErrStalled)
	}
}

// due returns when advance must look at the disk, or 0 if the file will wake the loop.
func (b *background) due() int64 {
	if !b.flushing {
		return 0
	}
	return b.watchdog.Due()
}

// giveUp reports a failure without waiting for the file, which may never end.
func (b *background) giveUp(err error) {
	b.file.Cancel()
	b.flushing, b.givenUp = false, true
	b.report(err)
}

// cancel gives up the file, unless it is as good as done, and waits for it.
func (b *background) cancel() {
	if b.file != nil {
		b.file.Cancel()
		b.collect()
	}
}

// collect waits for the file to end, and notes how it did.
func (b *background) collect() {
	err := b.file.Wait()
	b.file = nil
	b.saver.snapshots.Cancel(b)
	if err == nil || !b.givenUp && !errors.Is(err, snapshot.ErrCanceled) {
		b.report(err)
	}
	b.givenUp = false
}

func (b *background) report(err error) {
	s := b.saver
	s.endedAt = s.data.Now()
	s.took = s.endedAt - b.startedAt
	s.failing = err != nil
	s.noteOutcome(b.changes, err)
}

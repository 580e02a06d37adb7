package aof

import (
	"errors"
	"io"
	"slices"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
)

// Rewriting.
//
// A log grows with every write, though most are soon overwritten. To compact it,
// we write a new file beside it, in two parts. First comes the base: a snapshot of
// the keys as they were when the rewrite started, for which the log is a sink. Then
// comes the tail: a copy of all that the old log has gained since that instant.
// The tail waits on the disk, so it takes no memory however long it gets.
//
// The old log stays complete throughout, so a crash at any point loses nothing.
// When the new file has caught up and is synced, a rename puts it in place in one step.

const (
	// Writers wait while the end of the tail is copied. So we first copy it in
	// the background, up to catchUpRounds times, until less than smallEnough is left.
	catchUpRounds = 8
	smallEnough   = 256 << 10
	// backOff is how many milliseconds an automatic rewrite waits after a failed one.
	backOff = 10_000
)

// rewriting is the Log's part in rewrites.
type rewriting struct {
	rewrite     *rewrite // nil if none is under way
	rewriter    task
	switching   bool // the writer is putting the new file in place
	needsRepair bool // the file holds an unfinished transaction

	// Rewrites counts those that succeeded, and RewriteErr is how the last one ended.
	Rewrites   int64
	RewriteErr error
	notBefore  int64 // the earliest time for an automatic rewrite
}

// rewrite is one rewrite under way.
type rewrite struct {
	file  *NewFile
	base  *snapshot.Writer // nil once the base is on the disk
	stall error            // why the snapshot was cut short

	tailFrom int64 // the old log's offset from which the new file lacks its batches
	rounds   int   // of copying the tail
}

// Rewriting reports whether a rewrite is under way, or waits for the snapshot.
func (l *Log) Rewriting() bool {
	return l.rewrite != nil || l.rewriter.busy || l.switching || l.opts.Snapshots.Queued(sink{l})
}

// Rewrite starts a rewrite as soon as the snapshot is free, unless one is under way.
func (l *Log) Rewrite() {
	if !l.Rewriting() && !l.abandoned {
		l.opts.Snapshots.Request("rewrite", sink{l})
	}
}

// WantsRewrite reports whether the log has grown by a percentage and to a size,
// or needs a rewrite to be trusted again.
func (l *Log) WantsRewrite(percent, minSize int) bool {
	if l.syncErr != nil {
		return l.now >= l.retryAt
	}
	growth := (l.size - l.baseSize) * 100 / max(l.baseSize, 1)
	grown := percent > 0 && l.size >= int64(minSize) && growth >= int64(percent)
	return (grown || l.needsRepair) && l.writeErr == nil && l.now >= l.notBefore
}

// sink is the log as a snapshot.Sink.
type sink struct{ log *Log }

// Begin has the rewriter open a new file, and write the base as it comes.
func (s sink) Begin() rdb.Meta {
	l := s.log
	l.MarkComplete()
	l.closeBatch()
	r := &rewrite{tailFrom: l.size}
	for _, batch := range l.queue {
		r.tailFrom += int64(len(batch))
	}
	mark := markBatch(l.mark)
	r.base = snapshot.StartWriter(func(fill func(io.Writer) error) error {
		r.file = createNewFile(l.dir, tempName)
		if r.file.err == nil {
			r.file.err = fill(r.file)
		}
		err := r.file.Finish()
		r.file.writeBatches(mark) // the tail's sync covers it
		return err
	}, l.opts.Wake)
	l.rewrite = r
	l.start(&l.rewriter, r.base.Wait, func(err error) {
		r.base = nil
		if errors.Is(err, snapshot.ErrCanceled) {
			l.discard(r, r.stall)
		} else {
			l.noteRewrite(err)
		}
	})
	return rdb.Meta{}
}

func (s sink) Ready(bool) bool {
	return s.log.rewrite.base.Ready()
}

func (s sink) Write(slice []byte) {
	s.log.rewrite.base.Write(slice)
}

func (s sink) End(err error) {
	r := s.log.rewrite
	if err == nil {
		r.base.Close()
		return
	}
	r.stall, s.log.RewriteErr = err, err // the disk may never answer, so INFO says it at once
	r.base.Cancel()
}

// readyToSwitch reports whether the new file lacks only the end of the tail.
func (l *Log) readyToSwitch() bool {
	r := l.rewrite
	if r == nil || l.rewriter.busy {
		return false
	}
	return l.size-r.tailFrom < smallEnough || r.rounds >= catchUpRounds
}

// advanceRewrite gives the rewriter its next piece of work, if it is free.
func (l *Log) advanceRewrite() {
	l.rewriter.collect()
	if l.rewrite != nil && !l.rewriter.busy && !l.readyToSwitch() {
		l.startCopyTail(l.rewrite)
	}
}

// startCopyTail has the rewriter copy the tail, as far as it is stored.
func (l *Log) startCopyTail(r *rewrite) {
	old, from, to := l.file.File, r.tailFrom, l.size
	r.tailFrom = to
	r.rounds++
	copyTail := func() error {
		r.file.copyTail(old, from, to)
		return r.file.sync()
	}
	l.start(&l.rewriter, copyTail, l.noteRewrite)
}

// startSwitch has the writer finish the new file and rename it. That stores the
// queued batches too. If it fails, they are still there to be written to the old file.
func (l *Log) startSwitch() {
	l.closeBatch()
	r, old, queued := l.rewrite, l.file, slices.Clone(l.queue)
	l.rewrite = nil
	l.switching = true
	var installed *file
	var syncErr error
	replace := func() (err error) {
		r.file.copyTail(old, r.tailFrom, old.size)
		// A batch from before the rewrite's start is part of the base already.
		tail := queued
		for offset := old.size; offset < r.tailFrom; tail = tail[1:] {
			offset += int64(len(tail[0]))
		}
		r.file.writeBatches(tail...)
		if installed, err = r.file.install(l.name); err != nil {
			return err
		}
		syncErr = l.dir.Sync() // if this fails, there is still no way back
		return nil
	}
	l.start(&l.writer, replace, func(err error) {
		l.switching = false
		if err != nil {
			l.discard(r, err)
			return
		}
		l.adopt(installed)
		l.Rewrites++
		l.opts.Logger.Info("rewrote the log", "bytes", l.file.size)
		l.noteWrite(len(queued), nil)
		l.noteSync(syncErr)
	})
}

// adopt makes the new file the log.
func (l *Log) adopt(f *file) {
	old := l.file
	l.running.Go(func() { old.Close() }) // which frees its blocks, and can take long
	l.file = f
	l.baseSize = f.size
	l.dirty, l.needsRepair = false, false
	l.syncErr, l.RewriteErr = nil, nil
}

// noteRewrite gives the rewrite up if a piece of it has failed.
func (l *Log) noteRewrite(err error) {
	if err != nil {
		l.discard(l.rewrite, err)
	}
}

// giveUpRewrite waits for the disk, and ends a rewrite that is no longer wanted.
func (l *Log) giveUpRewrite() {
	l.opts.Snapshots.Cancel(sink{l})
	if l.rewrite != nil && l.rewrite.base != nil {
		l.rewrite.base.Cancel()
	}
	l.awaitTasks()
	if l.rewrite != nil {
		l.discard(l.rewrite, nil)
	}
	l.awaitTasks() // for the removal of its file
}

// discard ends a rewrite and removes its file. err is the reason, or nil if it is no longer wanted.
func (l *Log) discard(r *rewrite, err error) {
	if err != nil {
		l.opts.Logger.Error("the log's rewrite failed, and the old log stays", "error", err)
		l.RewriteErr = err
		l.notBefore = l.now + backOff
		l.retryAt = l.now + retryEvery
	}
	l.rewrite = nil
	l.opts.Snapshots.Cancel(sink{l})
	l.start(&l.rewriter, r.file.remove, func(err error) {
		if err != nil {
			l.opts.Logger.Warn("cannot remove an unfinished rewrite", "error", err)
		}
	})
}

package aof

import (
	"errors"
	"slices"
)

// Rewriting.
//
// A log grows with every write, though most are soon overwritten. To compact it,
// we write a new file beside it, in two parts. First comes a snapshot: the keys as
// they were when the rewrite started, which the server dumps a few at a time. Then
// comes the tail: a copy of all that the old log has gained since that instant.
// The tail waits on the disk, so it takes no memory however long it gets.
//
// The old log stays complete throughout, so a crash at any point loses nothing.
// When the new file has caught up and is synced, a rename puts it in place in one step.

const (
	// The dump pauses while this many of its bytes wait for the disk.
	dumpBacklog = 1 << 20
	// A write may have to dump a key before it changes it. Writers wait while this
	// many bytes of copies wait for the disk.
	maxCopiedBacklog = 16 << 20
	// Writers also wait while the end of the tail is copied. So we first copy it in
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
	file *newFile

	// These are dumped, and not yet handed to the rewriter.
	pending    stream
	large      []largeCommand
	largeBytes int

	dumped   bool  // the server has dumped every key
	tailFrom int64 // the old log's offset from which the new file lacks its batches
	rounds   int   // of copying the tail
}

func (r *rewrite) backlog() int {
	return len(r.pending.batch) + r.largeBytes
}

// Rewriting reports whether a rewrite is under way.
func (l *Log) Rewriting() bool {
	return l.rewrite != nil || l.rewriter.busy || l.switching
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

// StartRewrite opens a new file. Call it between two commands. The caller must
// then dump every key as it is at this instant, in any order, and call FinishDump.
func (l *Log) StartRewrite() {
	l.closeBatch()
	r := &rewrite{tailFrom: l.size}
	for _, batch := range l.queue {
		r.tailFrom += int64(len(batch))
	}
	l.rewrite = r
	mark := markBatch(l.mark)
	create := func() (err error) {
		r.file, err = createNewFile(l.dir, tempName)
		if err != nil {
			return err
		}
		return r.file.writeBatches(mark)
	}
	l.start(&l.rewriter, create, l.noteRewrite)
}

// Dump adds a command to the snapshot. It does nothing if the rewrite has failed.
func (l *Log) Dump(db int, name string, args [][]byte) {
	if l.rewrite != nil {
		l.rewrite.pending.add(db, name, args)
	}
}

// DumpLarge is Dump for a command with one more argument, which is not copied.
// The command may overtake earlier calls of Dump, but later ones stay behind it.
func (l *Log) DumpLarge(db int, name string, args [][]byte, last LargeValue) {
	r := l.rewrite
	if r == nil {
		last.Release()
		return
	}
	r.large = append(r.large, newLargeCommand(db, name, args, last))
	r.largeBytes += last.Len()
}

// TakesDump reports whether the disk has kept up, so that more may be dumped.
func (l *Log) TakesDump() bool {
	return l.rewrite == nil || l.rewrite.backlog() < dumpBacklog
}

// FinishDump says that every key has been dumped.
func (l *Log) FinishDump() {
	if l.rewrite != nil {
		l.rewrite.dumped = true
	}
}

// rewriteLags reports whether writers must wait for the rewrite.
func (l *Log) rewriteLags() bool {
	return l.rewrite != nil && len(l.rewrite.pending.batch) > maxCopiedBacklog
}

// readyToSwitch reports whether the new file lacks only the end of the tail.
func (l *Log) readyToSwitch() bool {
	r := l.rewrite
	if r == nil || !r.dumped || r.backlog() > 0 || l.rewriter.busy {
		return false
	}
	return l.size-r.tailFrom < smallEnough || r.rounds >= catchUpRounds
}

// advanceRewrite gives the rewriter its next piece of work, if it is free.
func (l *Log) advanceRewrite() {
	l.rewriter.collect()
	r := l.rewrite
	switch {
	case r == nil || l.rewriter.busy:
	case r.backlog() > 0:
		l.startWriteDump(r)
	case r.dumped && !l.readyToSwitch():
		l.startCopyTail(r)
	}
}

// startWriteDump has the rewriter write what has been dumped so far.
func (l *Log) startWriteDump(r *rewrite) {
	batch, large := r.pending.take(), r.large
	r.large, r.largeBytes = nil, 0
	write := func() error {
		for _, command := range large {
			if err := r.file.writeLarge(command); err != nil {
				return err
			}
		}
		if err := r.file.writeBatches(batch); err != nil {
			return err
		}
		return r.file.sync()
	}
	l.start(&l.rewriter, write, func(err error) {
		r.pending.spare = batch
		release(large)
		l.noteRewrite(err)
	})
}

func release(commands []largeCommand) {
	for _, command := range commands {
		command.value.Release()
	}
}

// startCopyTail has the rewriter copy the tail, as far as it is stored.
func (l *Log) startCopyTail(r *rewrite) {
	old, from, to := l.file.File, r.tailFrom, l.size
	r.tailFrom = to
	r.rounds++
	copyTail := func() error {
		if err := r.file.copyTail(old, from, to); err != nil {
			return err
		}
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
	var syncErr error
	replace := func() error {
		if err := r.finish(old, queued); err != nil {
			return err
		}
		if err := l.dir.rename(tempName, l.name); err != nil {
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
		l.adopt(r.file.file)
		l.Rewrites++
		l.opts.Logger.Info("rewrote the log", "bytes", l.file.size)
		l.noteWrite(len(queued), nil)
		l.noteSync(syncErr)
	})
}

// finish writes the rest of the tail: what the old file has, and then the batches
// that were queued for it.
func (r *rewrite) finish(old *file, queued [][]byte) error {
	if err := r.file.copyTail(old, r.tailFrom, old.size); err != nil {
		return err
	}
	// A batch from before the rewrite's start is part of the snapshot already.
	offset := old.size
	for offset < r.tailFrom {
		offset += int64(len(queued[0]))
		queued = queued[1:]
	}
	if err := r.file.writeBatches(queued...); err != nil {
		return err
	}
	return r.file.sync()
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

// discard ends a rewrite and removes its file. err is the reason, or nil if it is no longer wanted.
func (l *Log) discard(r *rewrite, err error) {
	if err != nil {
		l.opts.Logger.Error("the log's rewrite failed, and the old log stays", "error", err)
		l.RewriteErr = err
		l.notBefore = l.now + backOff
		l.retryAt = l.now + retryEvery
	}
	l.rewrite = nil
	release(r.large)
	if r.file == nil {
		return
	}
	remove := func() error { return errors.Join(l.dir.remove(tempName), r.file.file.Close()) }
	l.start(&l.rewriter, remove, func(err error) {
		if err != nil {
			l.opts.Logger.Warn("cannot remove an unfinished rewrite", "error", err)
		}
	})
}

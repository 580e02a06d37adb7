package aof

import (
	"cmp"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"example.com/redigo/internal/history"
	"example.com/redigo/internal/resp"
)

// Writing.
//
// The event loop adds commands to a batch in memory, and never touches the disk.
// Whenever the writer is free, it is handed the whole batch, so a slow disk just
// makes for larger batches: one sync covers every client that wrote meanwhile.
// Batches are numbered, and the server holds a reply back until the batch with
// its write is stored.
//
// A checksum vouches for a batch, so a batch must never end in the middle of a
// command's effects or of a transaction. Batches are closed only between commands.
// The exception is Close, which a panic can reach from anywhere: it drops what
// came after the last MarkComplete.

// SyncPolicy says when written batches are forced onto the disk.
type SyncPolicy string

// The policies, by Redis's names.
const (
	Always      SyncPolicy = "always"   // before a batch counts as stored
	EverySecond SyncPolicy = "everysec" // in the background
	Never       SyncPolicy = "no"       // when the kernel likes
)

// syncEvery and retryEvery are milliseconds.
const (
	syncEvery  = 1000
	retryEvery = 1000
)

// maxSpare is the size of the largest batch whose memory is kept for reuse.
const maxSpare = 4 << 20

// Log is an open append-only file. Its methods are for one goroutine.
type Log struct {
	abandoned bool // see Abandon

	opts    Options
	dir     directory
	name    string // FileName or SecondName
	file    *file
	running sync.WaitGroup

	mark         history.Mark // the latest: see mark.go
	closingNote  string
	replacements atomic.Int64 // counts those that were started

	pending stream   // the batch that is still growing
	queue   [][]byte // closed batches that are not stored yet, oldest first
	stored  int64    // the number of the latest stored batch
	writer  task
	syncer  task

	now            int64
	size, baseSize int64 // now, and after the last start or rewrite
	dirty          bool  // written since the last sync
	syncAt         int64
	retryAt        int64
	// writeErr lasts until the same batch is written after all. syncErr lasts
	// until a rewrite: after a failed sync, the kernel may have dropped any of
	// the pages, and a later sync that succeeds says nothing about them.
	writeErr, syncErr error

	rewriting
}

// Append adds a command to the log.
func (l *Log) Append(db int, name string, args [][]byte) {
	l.pending.add(db, name, args)
}

// MarkComplete says that all that was appended is whole commands and transactions.
func (l *Log) MarkComplete() {
	if l.abandoned {
		l.pending.batch = l.pending.batch[:l.pending.complete]
	}
	l.pending.complete, l.pending.completeDB = len(l.pending.batch), l.pending.db
}

// Abandon drops what was appended since MarkComplete, and all that is appended
// from now on. It is for a server that stops in the middle of a script.
func (l *Log) Abandon() {
	l.abandoned = true
	if l.rewrite == nil { // a base that began now would hold half of the script
		l.opts.Snapshots.Cancel(sink{l})
	}
}

// Latest returns the number of the batch with the latest command.
func (l *Log) Latest() int64 {
	latest := l.stored + int64(len(l.queue))
	if len(l.pending.batch) > 0 {
		latest++
	}
	return latest
}

// Stored returns the number of the latest batch that is in the file.
func (l *Log) Stored() int64 {
	return l.stored
}

// Err returns why the log cannot take writes now, or nil.
func (l *Log) Err() error {
	return cmp.Or(l.writeErr, l.syncErr)
}

// InDoubt reports whether the disk may lack even commands that count as stored.
func (l *Log) InDoubt() bool {
	return l.syncErr != nil
}

// Size returns the file's size: now, and after the last start or rewrite.
func (l *Log) Size() (now, base int64) {
	return l.size, l.baseSize
}

// Unstored calls visit with each command that is not in the file yet.
func (l *Log) Unstored(visit func(args [][]byte)) {
	for _, batch := range append(slices.Clone(l.queue), l.pending.batch) {
		rest := batch[min(len(batch), headerSize):]
		for len(rest) > 0 {
			args, n, _ := new(resp.Parser).Parse(nil, rest)
			visit(args)
			rest = rest[n:]
		}
	}
}

// Advance takes note of disk work that is over, and starts what is due at the
// time now, in milliseconds. Call it only between two commands.
func (l *Log) Advance(now int64, policy SyncPolicy) {
	l.MarkComplete()
	l.setTime(now)
	l.writer.collect()
	l.syncer.collect()
	l.advanceRewrite()
	if l.writer.busy {
		return
	}
	if l.syncIsDue(policy) {
		l.startSync()
	}
	// When the policy has just become Always, the earlier batches are synced by
	// themselves first. If they shared a batch's sync and that failed, we would
	// write only that batch again, and wrongly take the others for safe.
	if policy == Always && l.syncer.busy {
		return
	}
	if l.readyToSwitch() && !l.syncer.busy {
		l.startSwitch()
	} else if l.writeIsDue() {
		l.startWrite(policy == Always)
		// A write without a sync is mostly over in microseconds. Letting the writer go
		// first saves a turn of the loop, and if it blocks, another thread takes us up.
		runtime.Gosched()
		l.writer.collect()
	}
}

// AdvanceComplete is Advance from inside a script. What was appended since MarkComplete stays behind.
func (l *Log) AdvanceComplete(now int64, policy SyncPolicy) {
	if l.pending.complete > 0 {
		l.queue = append(l.queue, l.pending.takeComplete())
	}
	unfinished := l.pending
	l.pending = stream{}
	l.Advance(now, policy)
	l.pending = unfinished
}

// setTime notes the time. If the clock was set back, no wait gets longer for that.
func (l *Log) setTime(now int64) {
	l.now = now
	l.syncAt = min(l.syncAt, now+syncEvery)
	l.retryAt = min(l.retryAt, now+retryEvery)
	l.notBefore = min(l.notBefore, now+backOff)
}

func (l *Log) syncIsDue(policy SyncPolicy) bool {
	if !l.dirty || policy == Never || l.syncer.busy || l.readyToSwitch() {
		return false
	}
	return policy == Always || l.now >= l.syncAt
}

func (l *Log) writeIsDue() bool {
	if l.Latest() == l.stored {
		return false
	}
	return l.writeErr == nil || l.now >= l.retryAt
}

// Due returns when Advance must next be called if nothing else happens, or 0.
func (l *Log) Due(policy SyncPolicy) int64 {
	switch {
	case l.writer.busy || l.syncer.busy:
		return 0 // its end will wake the loop
	case l.writeErr != nil || (l.syncErr != nil && !l.Rewriting()):
		return max(l.retryAt, 1)
	case l.dirty && policy != Never:
		return max(l.syncAt, 1)
	}
	return 0
}

// closeBatch moves the pending batch to the queue, unless it is empty. From then
// on its offset in the file is certain, however often writing it fails.
func (l *Log) closeBatch() {
	if len(l.pending.batch) > 0 {
		l.queue = append(l.queue, l.pending.take())
	}
}

func (l *Log) startWrite(sync bool) {
	l.closeBatch()
	f, batches := l.file, l.queue
	l.start(&l.writer, func() error { return writeBatches(f, batches, sync) }, func(err error) {
		l.dirty = l.dirty || !sync
		l.noteWrite(len(batches), err)
	})
}

func writeBatches(f *file, batches [][]byte, sync bool) error {
	for _, batch := range batches {
		seal(batch)
	}
	return f.append(sync, batches...)
}

// noteWrite takes note of how the first n batches of the queue fared.
func (l *Log) noteWrite(n int, err error) {
	if err != nil && l.writeErr == nil {
		l.opts.Logger.Error("cannot write the log: refusing writes until it works again", "error", err)
	} else if err == nil && l.writeErr != nil {
		l.opts.Logger.Warn("the log can be written again")
	}
	l.writeErr = err
	if err != nil {
		l.retryAt = l.now + retryEvery
		return
	}
	if n > 0 && cap(l.queue[0]) <= maxSpare {
		l.pending.spare = l.queue[0]
	}
	l.queue = slices.Delete(l.queue, 0, n)
	l.stored += int64(n)
	l.size = l.file.size
}

func (l *Log) startSync() {
	l.dirty, l.syncAt = false, l.now+syncEvery
	l.start(&l.syncer, l.file.Sync, l.noteSync)
}

func (l *Log) noteSync(err error) {
	if err != nil {
		l.opts.Logger.Error("cannot sync the log: refusing writes until it has been rewritten", "error", err)
		l.syncErr, l.retryAt = err, l.now+retryEvery
	}
}

// Close stores and syncs what is complete, and unlocks the directory. It gives up
// a rewrite that is under way, since the data may be in the middle of a change.
func (l *Log) Close() error {
	l.giveUpRewrite()
	hasAll := !l.abandoned && !l.InDoubt() && l.pending.complete == len(l.pending.batch)
	l.pending.batch = l.pending.batch[:l.pending.complete]
	l.closeBatch()
	if hasAll && l.closingNote != "" {
		l.queue = append(l.queue, lineBatch(notePrefix+l.closingNote))
	}
	return errors.Join(l.syncErr, writeBatches(l.file, l.queue, false), l.file.Sync(), l.file.Close(), l.dir.Close())
}

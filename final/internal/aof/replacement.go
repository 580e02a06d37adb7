package aof

import (
	"cmp"
	"strconv"

	"example.com/redigo/internal/history"
)

// Replacing.
//
// A rewrite gives the log another file with the same data. A replacement gives it
// other data: a primary's after a full sync, or another file's at a start. No
// command runs on that data yet, so there is no tail, and whoever holds the data
// can write the whole file and wait for the disk. As in a rewrite, the old log
// stays complete until a rename puts the new one in its place.

// Replacement is a new log file that has yet to become the log. It is for one
// goroutine at a time, which need not be the log's. Its methods wait for the disk.
type Replacement struct {
	dir     directory
	name    string
	file    *newFile // nil once it is the log, or is discarded
	pending stream
	err     error // the first
}

// StartReplacement creates a file for the caller to dump keys into. Any goroutine
// may call it, and several replacements can be under way at once.
func (l *Log) StartReplacement() *Replacement {
	number := strconv.FormatInt(l.replacements.Add(1), 10)
	r := &Replacement{dir: l.dir, name: replacementPrefix + number}
	r.file, r.err = createNewFile(l.dir, r.name)
	return r
}

// Dump adds a command. Finish reports any error.
func (r *Replacement) Dump(db int, name string, args [][]byte) {
	r.pending.add(db, name, args)
	if len(r.pending.batch) >= bufferSize {
		r.writePending()
	}
}

// DumpLarge is Dump for a command with one more argument, which is not copied.
func (r *Replacement) DumpLarge(db int, name string, args [][]byte, last LargeValue) {
	defer last.Release()
	r.writePending()
	if r.err == nil {
		r.err = r.file.writeLarge(newLargeCommand(db, name, args, last))
	}
}

func (r *Replacement) writePending() {
	batch := r.pending.take()
	if r.err == nil {
		r.err = r.file.writeBatches(batch)
	}
	r.pending.spare = batch
}

// Finish puts all that was dumped on the disk. If it fails, the file is discarded.
func (r *Replacement) Finish() error {
	r.writePending()
	if r.err == nil {
		r.err = r.file.sync()
	}
	if r.err != nil {
		r.Discard()
	}
	return r.err
}

// Discard removes the file, unless it has become the log. r may be nil.
func (r *Replacement) Discard() {
	if r == nil || r.file == nil {
		return
	}
	_ = r.dir.remove(r.name) // if this fails, the next start removes it
	r.file.file.Close()
	r.file = nil
	r.err = cmp.Or(r.err, errDiscarded)
}

// install ends the finished file with a mark, gives it the log's name, and hands it over.
// If that fails, the file is discarded.
func (r *Replacement) install(name string, mark history.Mark) (*file, error) {
	if r.err == nil {
		r.err = r.file.writeBatches(markBatch(mark))
	}
	if r.err == nil {
		r.err = r.file.sync()
	}
	if r.err == nil {
		r.err = r.dir.rename(r.name, name)
	}
	if r.err != nil {
		r.Discard()
		return nil, r.err
	}
	f := r.file.file
	r.file = nil
	return f, nil
}

// Replace makes a finished replacement the log, and gives up any rewrite. The
// commands that were appended so far belong to the old data: they are dropped,
// and count as stored. After an error, the old log goes on as it was.
//
// Call it between two commands. It waits for the disk.
func (l *Log) Replace(r *Replacement) error {
	l.awaitTasks()
	mark := l.mark.Next() // the new data supersedes every snapshot so far
	f, err := r.install(l.name, mark)
	if err != nil {
		return err
	}
	l.mark = mark
	if l.rewrite != nil {
		l.discard(l.rewrite, nil)
	}
	l.closeBatch()
	l.adopt(f)
	l.noteWrite(len(l.queue), nil)
	l.noteSync(l.dir.Sync()) // if this fails, there is still no way back
	return nil
}

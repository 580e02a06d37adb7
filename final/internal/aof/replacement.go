package aof

import (
	"cmp"
	"io"
	"strconv"

	"example.com/redigo/internal/history"
)

// Replacing.
//
// A rewrite gives the log another file with the same data. A replacement gives it
// other data: a primary's after a full sync, or another file's at a start. No
// command runs on that data yet, so there is no tail, and whoever has its RDB
// can write the whole file and wait for the disk. As in a rewrite, the old log
// stays complete until a rename puts the new one in its place.

// Replacement is a new log file that has yet to become the log. It is for one
// goroutine at a time, which need not be the log's. Its methods wait for the disk.
type Replacement struct {
	dir  directory
	name string
	file *newFile // nil once it is the log, or is discarded
	err  error    // the first
}

// StartReplacement creates a file for the caller to write an RDB into. Any goroutine
// may call it, and several replacements can be under way at once.
func (l *Log) StartReplacement() *Replacement {
	number := strconv.FormatInt(l.replacements.Add(1), 10)
	r := &Replacement{dir: l.dir, name: replacementPrefix + number}
	r.file, r.err = createNewFile(l.dir, r.name)
	return r
}

// Write takes the next bytes of the RDB that is to be the base.
func (r *Replacement) Write(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.file.base.Write(p)
	}
	return n, r.err
}

// Base reads the finished RDB back from the disk, until Discard or Replace.
func (r *Replacement) Base() *io.SectionReader {
	return r.file.base.contents()
}

// Finish puts the RDB on the disk. If it fails, the file is discarded.
func (r *Replacement) Finish() error {
	if r.err == nil {
		r.err = r.file.base.finish()
	}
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
	l.giveUpRewrite()
	mark := l.mark.Next() // the new data supersedes every snapshot so far
	f, err := r.install(l.name, mark)
	if err != nil {
		return err
	}
	l.mark = mark
	l.closeBatch()
	l.adopt(f)
	l.noteWrite(len(l.queue), nil)
	l.noteSync(l.dir.Sync()) // if this fails, there is still no way back
	return nil
}

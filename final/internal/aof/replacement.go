package aof

import "strconv"

// Replacing.
//
// A rewrite gives the log another file with the same data. A replacement gives it
// other data: a primary's after a full sync, or another file's at a start. No
// command runs on that data yet, so there is no tail, and whoever has its RDB
// can write the whole file and wait for the disk. As in a rewrite, the old log
// stays complete until a rename puts the new one in its place.

// StartReplacement creates a file for the caller to write an RDB into, and then to
// Discard. Any goroutine may call it, and several replacements can be under way at once.
func (l *Log) StartReplacement() *NewFile {
	return createNewFile(l.dir, replacementPrefix+strconv.FormatInt(l.replacements.Add(1), 10))
}

// Replace makes a finished replacement the log, and gives up any rewrite. The
// commands that were appended so far belong to the old data: they are dropped,
// and count as stored. After an error, the old log goes on as it was.
//
// Call it between two commands. It waits for the disk.
func (l *Log) Replace(r *NewFile) error {
	l.giveUpRewrite()
	mark := l.mark.Next() // the new data supersedes every snapshot so far
	r.writeBatches(markBatch(mark))
	f, err := r.install(l.name)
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

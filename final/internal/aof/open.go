package aof

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"

	"example.com/redigo/internal/history"
	"example.com/redigo/internal/snapshot"
)

// Options are what a Log needs from its server.
type Options struct {
	Logger *slog.Logger
	// Replay runs requests that were read from the file. It returns how many it
	// ran, and an error if the next one failed.
	Replay func(requests [][][]byte) (int, error)
	// DiscardTransaction drops the requests that Replay has queued since a MULTI
	// for which no EXEC will come.
	DiscardTransaction func()
	// LoadBase loads the RDB that a log starts with, and reads no further.
	LoadBase func(*bufio.Reader) error
	// Snapshots gives a rewrite its base.
	Snapshots *snapshot.Owner
	// Wake asks, from any goroutine, for a call of Advance.
	Wake func()
}

// Resume replays the directory's own log, which it creates if there is none, and
// goes on in it under a new mark. If the log cannot be trusted, Resume changes
// nothing and says why. If it succeeds, closing the log closes the directory.
func (d *Directory) Resume(mark history.Mark, opts Options) (*Log, error) {
	f, err := d.dir.open(d.ownName, os.O_RDWR|os.O_CREATE)
	if err != nil {
		return nil, err
	}
	l := &Log{opts: opts, dir: d.dir, name: d.ownName, file: f, mark: mark}
	if err := l.replayOwn(); err != nil {
		f.Close()
		return nil, err
	}
	return l, nil
}

// Create is Resume for data that was loaded from elsewhere. The new log's base is the
// RDB that save writes. It gets its name once it is complete.
func (d *Directory) Create(mark history.Mark, opts Options, save func(io.Writer) error) (*Log, error) {
	l := &Log{opts: opts, dir: d.dir, name: d.ownName, mark: mark}
	r := l.StartReplacement()
	defer r.Discard()
	r.err = cmp.Or(save(r), r.err)
	if err := l.takeFirst(r); err != nil {
		return nil, fmt.Errorf("cannot write %q: %w", l.dir.path(l.name), err)
	}
	if err := l.settle(); err != nil {
		l.file.Close()
		return nil, err
	}
	opts.Logger.Info("wrote a new log from the loaded data", "file", l.dir.path(l.name), "bytes", l.size)
	return l, nil
}

// takeFirst makes r the log. An older log is set aside and not removed, because
// someone may have cut it short on purpose, to undo its last writes.
func (l *Log) takeFirst(r *NewFile) (err error) {
	if err := r.Finish(); err != nil {
		return err
	}
	if l.dir.has(l.name) {
		aside := l.name + supersededSuffix
		if err := l.dir.rename(l.name, aside); err != nil {
			return err
		}
		l.opts.Logger.Info("set the older log aside: you can delete it", "file", l.dir.path(aside))
	}
	r.writeBatches(markBatch(l.mark))
	l.file, err = r.install(l.name)
	return err
}

// replayOwn replays the file that we go on with, and readies it for new batches.
func (l *Log) replayOwn() error {
	found, err := replay(l.file, l.name, l.opts)
	if err != nil {
		return fmt.Errorf("%q: %w", l.dir.path(l.name), err)
	}
	if found.good < l.file.size {
		l.opts.Logger.Warn("the log has a torn tail, as a crash leaves it: dropping the incomplete end",
			"offset", found.good, "bytes", l.file.size-found.good)
		if err := l.file.Truncate(found.good); err != nil {
			return err
		}
	}
	l.file.size = found.good
	l.needsRepair = found.unfinished
	if found.version < version {
		if err := l.file.append(false, []byte(versionLine)); err != nil {
			return err
		}
	}
	// On a full disk the server still starts, and the mark waits like any other batch.
	l.queue = append(l.queue, markBatch(l.mark))
	l.noteWrite(len(l.queue), writeBatches(l.file, l.queue, false))
	return l.settle()
}

// settle is the end of every start.
func (l *Log) settle() error {
	l.size, l.baseSize = l.file.size, l.file.size
	if err := l.removeLeftovers(); err != nil {
		return err
	}
	// What a killed server wrote may not be on the disk yet, and is about to be served.
	if err := l.file.Sync(); err != nil {
		return err
	}
	return l.dir.Sync()
}

// removeLeftovers removes the new files that a crash has left unfinished.
func (l *Log) removeLeftovers() error {
	names, err := l.dir.list(".")
	if err != nil {
		return err
	}
	for _, name := range names {
		if name != tempName && !strings.HasPrefix(name, replacementPrefix) {
			continue
		}
		if err := l.dir.remove(name); err != nil {
			return err
		}
	}
	return nil
}

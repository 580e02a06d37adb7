package engine

import (
	"bufio"
	"fmt"
	"os"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/history"
	"example.com/redigo/internal/rdb"
)

// Loading.
//
// The settings say which files a server writes, and not which one it reads. A start
// loads the file with the newest data, whichever that is: see candidates.go.

const snapshotBufferSize = 256 << 10

// Load reads the newest data in the configured directory, and opens the log if there
// is to be one. If it cannot tell which data that is, it changes nothing and says so.
func (e *Engine) Load() error {
	dir, err := e.openDirectory()
	if err != nil {
		return err
	}
	err = e.loadFrom(dir)
	if e.log == nil {
		dir.Close()
	}
	e.finishLoading()
	return err
}

func (e *Engine) openDirectory() (*aof.Directory, error) {
	switch {
	case e.cfg.AppendOnly:
		return aof.OpenDirectory(e.cfg.Dir, e.cfg.WrapFile)
	case e.cfg.IgnoresDir:
		return &aof.Directory{}, nil
	}
	return aof.ReadDirectory(e.cfg.Dir)
}

func (e *Engine) loadFrom(dir *aof.Directory) error {
	found, err := findCandidates(e.cfg, dir.Logs)
	if err != nil {
		return err
	}
	newest, err := found.newest()
	if err != nil {
		return err
	}
	if newest == nil {
		if e.cfg.AppendOnly {
			return e.resumeLog(dir)
		}
		return nil
	}
	older := found.allBut(newest)
	for _, f := range older {
		e.cfg.Log.Info("skipping a file that has nothing newer", "file", f.Path, "loading", newest.Path)
	}
	if e.cfg.AppendOnly && newest.Kind == history.OwnLog {
		e.history = history.Descend(newest, older)
		return e.resumeLog(dir)
	}
	e.history = history.Descend(newest, found.all())
	if err := e.loadFile(found, newest); err != nil {
		return err
	}
	if e.cfg.AppendOnly {
		return e.createLog(dir)
	}
	return nil
}

// loadFile loads a log or a snapshot, and leaves it as it is.
func (e *Engine) loadFile(found *candidates, f *history.File) error {
	var err error
	if f.Kind == history.Snapshot {
		err = e.loadSnapshot(f.Path)
	} else {
		err = e.whileFrozen(func() error { return found.log(f).Replay(e.logOptions()) })
	}
	if err != nil {
		return err
	}
	e.cfg.Log.Info("loaded the "+f.Kind.String(), "file", f.Path, "keys", e.Store.Len())
	if f.Kind != history.Snapshot && !e.cfg.AppendOnly && !e.saver.Automatic() {
		e.cfg.Log.Warn("this server has neither a log nor save points, so its writes end with it: " +
			"to go on logging, start with --appendonly yes")
	}
	return nil
}

// whileFrozen runs a replay, in which no key may expire.
func (e *Engine) whileFrozen(replay func() error) error {
	e.Store.Freeze(true)
	defer e.Store.Freeze(false)
	return replay()
}

func (e *Engine) loadSnapshot(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	in := bufio.NewReaderSize(file, snapshotBufferSize)
	if _, err := rdb.Load(in, e.Store, rdb.LoadOptions{KeepExpired: e.cfg.ReplicaOf != ""}); err != nil {
		return fmt.Errorf("%q: %w. Nothing was changed", path, err)
	}
	return nil
}

// loadBase loads the RDB at the start of Redis's log. It keeps expired keys, because
// each was alive for the commands that come before its DEL.
func (e *Engine) loadBase(in *bufio.Reader) error {
	if _, err := rdb.Load(in, e.Store, rdb.LoadOptions{KeepExpired: true}); err != nil {
		return fmt.Errorf("%w. Nothing was changed", err)
	}
	return nil
}

// finishLoading forgets the traces of loading, which no client has caused.
func (e *Engine) finishLoading() {
	e.resetStats()
	e.slowLog.Reset()
	e.Store.Changes = 0
	e.evictor.Configure()
}

// markSnapshot returns the history of a snapshot that is taken at this instant.
func (e *Engine) markSnapshot() string {
	if e.log != nil {
		return e.log.file.NextMark().String()
	}
	e.history = e.history.Next()
	return e.history.String()
}

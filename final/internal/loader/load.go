// Package loader chooses the file that a start loads, and loads it.
//
// The settings say which files a server writes, and not which one it reads. A start
// loads the file with the newest data, whichever that is: see candidates.go.
package loader

import (
	"bufio"
	"fmt"
	"io"
	"os"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/history"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

const snapshotBufferSize = 256 << 10

// Target is an empty store, and the means to replay a log into it.
type Target struct {
	Store *store.Store
	Log   aof.Options // but for LoadBase, which is the loader's own
}

// Result is what a start has learned besides the data.
type Result struct {
	Log         *aof.Log     // open for new writes, or nil if the server keeps none
	History     history.Mark // of the run that begins
	ClosingNote string       // of our log, if that was loaded: see aof.Log.NoteAtClose
	Snapshot    rdb.Meta     // of the snapshot, if that was loaded
}

// start is one call of Load.
type start struct {
	Result
	cfg  *config.Config
	dir  *aof.Directory
	into Target
}

// Load reads the newest data in the configured directory, and opens the log if there
// is to be one. If it cannot tell which data that is, it changes nothing and says so.
// newTrial makes the targets into which files are loaded only to be compared.
func Load(cfg *config.Config, into Target, newTrial func(*config.Config) Target) (Result, error) {
	dir, err := openDirectory(cfg)
	if err != nil {
		return Result{}, err
	}
	s := start{Result: Result{History: history.Start()}, cfg: cfg, dir: dir, into: into}
	err = s.loadNewest(newTrial)
	if s.Log == nil {
		dir.Close()
	}
	return s.Result, err
}

func openDirectory(cfg *config.Config) (*aof.Directory, error) {
	switch {
	case cfg.AppendOnly:
		return aof.OpenDirectory(cfg.Dir, cfg.WrapFile)
	case cfg.IgnoresDir:
		return &aof.Directory{}, nil
	}
	return aof.ReadDirectory(cfg.Dir)
}

func (s *start) loadNewest(newTrial func(*config.Config) Target) error {
	found, err := findCandidates(s.cfg, s.dir.Logs, newTrial)
	if err != nil {
		return err
	}
	newest, err := found.newest()
	switch {
	case err != nil:
		return err
	case newest == nil && s.cfg.AppendOnly:
		return s.resumeLog()
	case newest == nil:
		return nil
	}
	older := without(found.all(), newest)
	for _, f := range older {
		s.cfg.Log.Info("skipping a file that has nothing newer", "file", f.Path, "loading", newest.Path)
	}
	if newest.Kind == history.OwnLog {
		s.ClosingNote = found.log(newest).ClosingNote
		if s.cfg.AppendOnly {
			s.History = history.Descend(newest, older)
			return s.resumeLog()
		}
	}
	s.History = history.Descend(newest, found.all())
	if err := s.loadFile(found, newest); err != nil || !s.cfg.AppendOnly {
		return err
	}
	s.Log, err = s.dir.Create(s.History, s.into.Log, func(w io.Writer) error { return rdb.Save(w, s.into.Store, rdb.Meta{}) })
	return err
}

// resumeLog replays the directory's own log, and goes on in it.
func (s *start) resumeLog() error {
	return s.into.replay(func(opts aof.Options) (err error) {
		s.Log, err = s.dir.Resume(s.History, opts)
		return err
	})
}

// loadFile loads a log or a snapshot, and leaves it as it is.
func (s *start) loadFile(found *candidates, f *history.File) (err error) {
	if f.Kind == history.Snapshot {
		s.Snapshot, err = s.into.loadSnapshot(f.Path, s.cfg)
	} else {
		err = s.into.replay(found.log(f).Replay)
	}
	if err != nil {
		return err
	}
	s.cfg.Log.Info("loaded the "+f.Kind.String(), "file", f.Path, "keys", s.into.Store.Len())
	saves := len(s.cfg.SavePoints) > 0 && s.cfg.DBFilename != ""
	if f.Kind != history.Snapshot && !s.cfg.AppendOnly && !saves {
		s.cfg.Log.Warn("this server has neither a log nor save points, so its writes end with it: " +
			"to go on logging, start with --appendonly yes")
	}
	return nil
}

// replay has read go through a log. No key expires meanwhile, not even in the base,
// because each was alive for the commands that come before its DEL.
func (t Target) replay(read func(aof.Options) error) error {
	t.Store.Freeze(true)
	defer t.Store.Freeze(false)
	t.Log.LoadBase = func(in *bufio.Reader) error {
		_, err := rdb.Load(in, t.Store, rdb.LoadOptions{KeepExpired: true})
		return err
	}
	return read(t.Log)
}

func (t Target) loadSnapshot(path string, cfg *config.Config) (rdb.Meta, error) {
	file, err := os.Open(path)
	if err != nil {
		return rdb.Meta{}, err
	}
	defer file.Close()
	in := bufio.NewReaderSize(file, snapshotBufferSize)
	meta, err := rdb.Load(in, t.Store, rdb.LoadOptions{KeepExpired: cfg.ReplicaOf != ""})
	if err != nil {
		return rdb.Meta{}, fmt.Errorf("%q: %w. Nothing was changed", path, err)
	}
	return meta, nil
}

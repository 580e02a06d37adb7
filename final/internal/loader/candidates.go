package loader

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/history"
	"example.com/redigo/internal/rdb"
)

// candidates are the files that a start could load. Their marks tell which is the
// newest. Redis's files and those of log version 1 have none, so for a snapshot
// beside such a log we look at the times, and then at the data.
type candidates struct {
	cfg      *config.Config
	newTrial func(*config.Config) Target
	logs     []*aof.Source
	snapshot *history.File // nil if there is none
	savedAt  time.Time     // as the snapshot itself says, or zero
}

func findCandidates(cfg *config.Config, logs []*aof.Source, newTrial func(*config.Config) Target) (*candidates, error) {
	c := &candidates{cfg: cfg, logs: logs, newTrial: newTrial}
	if cfg.DBFilename == "" && len(logs) == 0 {
		return c, nil
	}
	err := c.readSnapshot(filepath.Join(cfg.Dir, cmp.Or(cfg.DBFilename, config.Default().DBFilename)))
	// A server without a snapshot file still must not load a log that an earlier
	// run has left behind for one. Any other file of that name is not its business.
	if cfg.DBFilename == "" && (err != nil || !c.snapshot.Marked()) {
		c.snapshot = nil
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return c, nil
}

// readSnapshot reads just enough of the file to place it.
func (c *candidates) readSnapshot(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	// A header that cannot be read says nothing. If the file is needed, loading it reports why.
	header, _ := rdb.ReadHeader(bufio.NewReader(file))
	mark, _ := history.Parse(header.History)
	fingerprint, err := fingerprintSnapshot(file, info.Size())
	c.snapshot = &history.File{Path: path, Kind: history.Snapshot, Mark: mark, Fingerprint: fingerprint, Modified: info.ModTime()}
	c.savedAt = header.Created
	return err
}

// fingerprintSnapshot sums up the size and both ends, which hold the time and the checksum.
func fingerprintSnapshot(file io.ReaderAt, size int64) (history.Point, error) {
	sample := min(size, 4096)
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	fmt.Fprintln(sum, size)
	_, err := io.Copy(sum, io.MultiReader(io.NewSectionReader(file, 0, sample), io.NewSectionReader(file, size-sample, sample)))
	return history.Fingerprint("snapshot", sum.Sum32()), err
}

func (c *candidates) all() (files []*history.File) {
	for _, log := range c.logs {
		files = append(files, &log.File)
	}
	if c.snapshot != nil {
		files = append(files, c.snapshot)
	}
	return files
}

func without(files []*history.File, f *history.File) []*history.File {
	return slices.DeleteFunc(files, func(other *history.File) bool { return other == f })
}

// log returns the log that f describes.
func (c *candidates) log(f *history.File) *aof.Source {
	return c.logs[slices.IndexFunc(c.logs, func(log *aof.Source) bool { return &log.File == f })]
}

// newest returns the file to load, or nil if there is none at all.
func (c *candidates) newest() (*history.File, error) {
	left := history.Newest(c.all())
	if len(left) > 1 && slices.Contains(left, c.snapshot) {
		redundant, err := c.snapshotIsRedundant(left)
		if err != nil {
			return nil, fmt.Errorf("%w. It had to be compared with another file: %w", err, errNoNewest(left))
		}
		if redundant {
			left = without(left, c.snapshot)
		}
	}
	switch len(left) {
	case 0:
		return nil, nil
	case 1:
		return left[0], nil
	}
	return nil, errNoNewest(left)
}

func errNoNewest(files []*history.File) error {
	var paths []string
	for _, f := range files {
		paths = append(paths, fmt.Sprintf("the %s %q", f.Kind, f.Path))
	}
	return fmt.Errorf("cannot tell which has the newest data: %s may each have writes that the other lacks. Nothing was changed. "+
		"Keep the one that you want, move the rest out of the directory, and start again. "+
		"To see what one holds, copy it to an empty directory and start a server there with --dir", strings.Join(paths, " and "))
}

// snapshotIsRedundant reports whether a log has all that the snapshot has. One that
// another log supersedes will do, but not one that the snapshot may supersede.
func (c *candidates) snapshotIsRedundant(left []*history.File) (bool, error) {
	logs := slices.DeleteFunc(slices.Clone(c.logs), func(log *aof.Source) bool {
		return c.snapshot.Marked() && !slices.Contains(left, &log.File)
	})
	unmarked := !slices.ContainsFunc(c.all(), (*history.File).Marked)
	if unmarked && slices.ContainsFunc(logs, c.wasWrittenLater) {
		return true, nil
	}
	data, err := c.summarizeSnapshot()
	if err != nil {
		return false, err
	}
	for _, log := range logs {
		// A snapshot that was saved after the log's last write must match the log's end.
		// If it matches an earlier state, a server without a log has gone back to that.
		mayBeOlder := unmarked && !c.savedAt.After(log.Modified)
		if reaches, err := data.isReachedBy(log, mayBeOlder); reaches || err != nil {
			return reaches, err
		}
	}
	return false, nil
}

// wasWrittenLater reports whether times show the log to be the newer. The times that
// files state survive a copy. Those that the file system keeps may not.
func (c *candidates) wasWrittenLater(log *aof.Source) bool {
	isCopy := c.snapshot.Modified.Sub(c.savedAt) > time.Minute
	endsLater := log.Modified.After(c.snapshot.Modified)
	if log.BegunByRedigo() {
		// Version 1 states no time. So even a copy's counts, for a server that is set to keep a log.
		return endsLater && (!isCopy || c.cfg.AppendOnly)
	}
	base, _ := rdb.ReadHeader(bufio.NewReader(bytes.NewReader(log.Head))) // a log need not start with an RDB
	if !c.savedAt.IsZero() && base.Created.After(c.savedAt) {
		return true
	}
	// A copy takes a log's parts together, so it puts no snapshot between them.
	return endsLater && !isCopy && log.BaseModified.Before(c.snapshot.Modified)
}

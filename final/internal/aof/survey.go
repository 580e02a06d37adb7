package aof

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"example.com/redigo/internal/history"
)

// Directory is a locked directory, and the logs that a start finds in it.
type Directory struct {
	Logs []*Source

	dir     directory
	ownName string // that our log has or will have
}

// Source is a log, ours or Redis's, that a start could load.
type Source struct {
	history.File
	Head         []byte    // the first bytes of its first part
	BaseModified time.Time // when that part last changed
	ClosingNote  string    // see Log.NoteAtClose

	dir   directory
	parts []string // the files, in the order of their replay
}

// OpenDirectory locks a directory against other servers, and looks at its logs. It
// changes nothing. wrap, if set, is given each file that is opened for writing.
func OpenDirectory(path string, wrap func(File) File) (*Directory, error) {
	return lockDirectory(path, syscall.LOCK_EX, wrap)
}

// ReadDirectory is OpenDirectory for a server that keeps no log. Several of those
// can share a directory, and it need not exist.
func ReadDirectory(path string) (*Directory, error) {
	exists := func(name string) bool {
		_, err := os.Lstat(filepath.Join(path, name))
		return err == nil
	}
	if !slices.ContainsFunc([]string{FileName, SecondName, partsDirectory}, exists) {
		return &Directory{}, nil
	}
	return lockDirectory(path, syscall.LOCK_SH, nil)
}

// Close unlocks the directory, unless a Log has taken it over.
func (d *Directory) Close() {
	if d.dir != nil {
		d.dir.Close()
	}
}

func survey(dir directory) (*Directory, error) {
	d := &Directory{dir: dir, ownName: FileName}
	if err := d.findLogs(); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Directory) findLogs() error {
	parts, err := readManifest(d.dir)
	if err != nil {
		return err
	}
	if err := d.add(history.RedisLog, partsDirectory, parts...); err != nil {
		return err
	}
	start, err := readStart(d.dir, FileName)
	if err != nil {
		return err
	}
	if isRedisBase(start) || d.dir.has(SecondName) {
		d.ownName = SecondName
		if err := d.addFile(history.RedisLog, FileName); err != nil {
			return err
		}
	}
	return d.addFile(history.OwnLog, d.ownName)
}

// addFile adds a log of one file, unless that is missing or has no bytes.
func (d *Directory) addFile(kind history.Kind, name string) error {
	start, err := readStart(d.dir, name)
	if err != nil || len(start) == 0 {
		return err
	}
	return d.add(kind, name, name)
}

// add adds a log. Its fingerprint sums up each part's name, size and last bytes: a log
// only grows at its end, and an RDB ends in a checksum of all of it.
func (d *Directory) add(kind history.Kind, name string, parts ...string) error {
	if len(parts) == 0 {
		return nil
	}
	s := &Source{File: history.File{Path: d.dir.path(name), Kind: kind}, dir: d.dir, parts: parts}
	sum := crc32.New(castagnoli)
	for _, part := range parts {
		if err := s.examine(part, sum); err != nil {
			return err
		}
	}
	s.Fingerprint = history.Fingerprint(name, sum.Sum32())
	d.Logs = append(d.Logs, s)
	return nil
}

// examine reads what a start must know of one part.
func (s *Source) examine(part string, fingerprint io.Writer) error {
	f, err := s.dir.open(part, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer f.Close()
	if f.modified.After(s.Modified) {
		s.Modified = f.modified
	}
	fmt.Fprintf(fingerprint, "%s %d\n", part, f.size)
	sample := min(f.size, sampleSize)
	if _, err := io.Copy(fingerprint, io.NewSectionReader(f, f.size-sample, sample)); err != nil || part != s.parts[0] {
		return err
	}
	s.BaseModified = f.modified
	if s.Head, err = f.start(); err != nil {
		return err
	}
	return s.findMark(f)
}

// findMark checks the first part, and reads it for its last mark. A log of Redis's has
// one only if Redis has taken over a log of ours.
func (s *Source) findMark(f *file) error {
	if s.Kind == history.RedisLog && !s.BegunByRedigo() {
		return nil
	}
	found, err := replay(f, s.parts[0], Options{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return fmt.Errorf("%q: %w", s.dir.path(s.parts[0]), err)
	}
	s.Mark = found.mark
	if s.Kind == history.OwnLog {
		s.ClosingNote = found.note
	}
	return nil
}

// BegunByRedigo reports whether the log's first bytes are ours, and not Redis's.
func (s *Source) BegunByRedigo() bool {
	return hasLabel(s.Head) || (!isRDB(s.Head) && bytes.Contains(s.Head, []byte(versionPrefix)))
}

// readStart returns the first bytes of a file, or none if there is no such file.
func readStart(dir directory, name string) ([]byte, error) {
	if !dir.has(name) {
		return nil, nil
	}
	f, err := dir.open(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.start()
}

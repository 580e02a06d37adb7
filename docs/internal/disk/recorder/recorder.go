// Package recorder stands in for a part of package os, inside a server under test.
// It does what os does, and notes each change to a file in a journal.
//
// Package disk compiles this file into the learner's module, so it may import only
// the standard library, and nothing that an older go.mod would refuse.
package recorder

import (
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"time"
)

// DirVariable is the environment variable that names the directory to record.
// Without it, nothing is recorded.
const DirVariable = "REDIGO_RECORDED_DIR"

// These files stand beside that directory, under its name with a suffix.
const (
	JournalSuffix = ".journal" // one Op on each line
	FullSuffix    = ".full"    // while it exists, writes fail
	CrowdedSuffix = ".crowded" // writes fail to the files that are made while it exists
	BrokenSuffix  = ".broken"  // while it exists, syncs fail
	SlowSuffix    = ".slow"    // while it exists, writes and syncs take slowTime
)

// slowTime leaves the checker time to see a reply that was sent too early.
const slowTime = 8 * time.Millisecond

// Kind says what an Op does.
type Kind string

// The kinds of Op.
const (
	Opened    Kind = "open"     // File is Path, which is created if it is missing
	Wrote     Kind = "write"    // File gets Data at Offset
	Truncated Kind = "truncate" // File is Offset bytes long
	Synced    Kind = "sync"     // File, which may be a directory, is durable
	Renamed   Kind = "rename"   // Path becomes To
	Removed   Kind = "remove"   // Path is gone
)

// Op is one change that has succeeded. Its paths start from the recorded directory.
type Op struct {
	Kind     Kind
	File     int // the descriptor
	Path, To string
	IsDir    bool
	Offset   int64
	Data     []byte
}

var (
	dir = os.Getenv(DirVariable)
	// mu is held across a change and its line, so the journal has their true order.
	mu       sync.Mutex
	journal  *os.File
	recorded = map[int]bool{}     // the open descriptors whose changes are noted
	crowded  = map[string]*File{} // by path, the files that have no room, until they are renamed
)

func note(op Op) {
	var err error
	if journal == nil {
		journal, err = os.OpenFile(dir+JournalSuffix, os.O_WRONLY|os.O_APPEND, 0)
	}
	if err == nil {
		err = json.NewEncoder(journal).Encode(op)
	}
	if err != nil {
		panic("the course's checker cannot record a file operation: " + err.Error())
	}
}

// inside returns a path as the journal spells it, if it is in the recorded directory.
func inside(path string) (string, bool) {
	abs, err := filepath.Abs(path)
	if err != nil || dir == "" {
		return "", false
	}
	rel, err := filepath.Rel(dir, abs)
	return rel, err == nil && filepath.IsLocal(rel)
}

func faulty(suffix string) bool {
	_, err := os.Stat(dir + suffix)
	return err == nil
}

func dawdle() {
	if faulty(SlowSuffix) {
		time.Sleep(slowTime)
	}
}

// File is an os.File whose changes are noted.
type File struct {
	*os.File
	fd         int // 0 if it is not recorded
	syncWrites bool
	path       string
}

// The standard streams, for a program that passes them where it passes its files.
var (
	Stdin  = &File{File: os.Stdin}
	Stdout = &File{File: os.Stdout}
	Stderr = &File{File: os.Stderr}
)

// opened calls open, and notes the file that it returns.
func opened(flag int, isNew bool, open func() (*os.File, error)) (*File, error) {
	mu.Lock()
	defer mu.Unlock()
	file, err := open()
	if err != nil {
		return nil, err
	}
	f := &File{File: file, syncWrites: flag&os.O_SYNC != 0}
	path, ok := inside(file.Name())
	info, err := file.Stat()
	if !ok || err != nil {
		return f, nil
	}
	f.fd = int(file.Fd())
	f.path = path
	if isNew && faulty(CrowdedSuffix) {
		crowded[path] = f
	}
	recorded[f.fd] = true
	note(Op{Kind: Opened, File: f.fd, Path: path, IsDir: info.IsDir()})
	if flag&os.O_TRUNC != 0 {
		note(Op{Kind: Truncated, File: f.fd})
	}
	return f, nil
}

// OpenFile is os.OpenFile.
func OpenFile(name string, flag int, perm fs.FileMode) (*File, error) {
	_, err := os.Stat(name)
	isNew := err != nil || flag&os.O_TRUNC != 0
	return opened(flag, isNew, func() (*os.File, error) { return os.OpenFile(name, flag, perm) })
}

// Open is os.Open.
func Open(name string) (*File, error) {
	return OpenFile(name, os.O_RDONLY, 0)
}

// Create is os.Create.
func Create(name string) (*File, error) {
	return OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_TRUNC, 0o666)
}

// CreateTemp is os.CreateTemp.
func CreateTemp(dir, pattern string) (*File, error) {
	return opened(0, true, func() (*os.File, error) { return os.CreateTemp(dir, pattern) })
}

// WriteFile is os.WriteFile.
func WriteFile(name string, data []byte, perm fs.FileMode) error {
	f, err := OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, perm)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.Write(data)
	return err
}

// Truncate is os.Truncate.
func Truncate(name string, size int64) error {
	f, err := OpenFile(name, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	return f.Truncate(size)
}

// Rename is os.Rename.
func Rename(from, to string) error {
	mu.Lock()
	defer mu.Unlock()
	err := os.Rename(from, to)
	if to, ok := inside(to); ok && err == nil {
		from, _ = inside(from)
		delete(crowded, from) // an empty file needs no room, so it may have become the log
		note(Op{Kind: Renamed, Path: from, To: to})
	}
	return err
}

// Remove is os.Remove.
func Remove(name string) error {
	mu.Lock()
	defer mu.Unlock()
	err := os.Remove(name)
	if path, ok := inside(name); ok && err == nil {
		note(Op{Kind: Removed, Path: path})
	}
	return err
}

// Fsync is the system call, which a program may make with a File's descriptor.
// A recorded file is not really synced: the journal says what is durable.
func Fsync(fd int) error {
	if dir == "" {
		return syscall.Fsync(fd)
	}
	dawdle()
	mu.Lock()
	defer mu.Unlock()
	if faulty(BrokenSuffix) {
		return syscall.EIO
	}
	if recorded[fd] {
		note(Op{Kind: Synced, File: fd})
	}
	return nil
}

// Sync makes the file's bytes durable, or a directory's names.
func (f *File) Sync() error {
	if f.fd == 0 {
		return f.File.Sync()
	}
	if _, err := f.Stat(); err != nil { // it is closed
		return err
	}
	if err := Fsync(f.fd); err != nil {
		return &fs.PathError{Op: "sync", Path: f.Name(), Err: err}
	}
	return nil
}

// Close closes the file, and syncs nothing.
func (f *File) Close() error {
	if f == nil {
		return fs.ErrInvalid
	}
	mu.Lock()
	defer mu.Unlock()
	err := f.File.Close()
	if err == nil {
		delete(recorded, f.fd)
	}
	return err
}

// Truncate changes the file's size.
func (f *File) Truncate(size int64) error {
	mu.Lock()
	defer mu.Unlock()
	err := f.File.Truncate(size)
	if f.fd != 0 && err == nil {
		note(Op{Kind: Truncated, File: f.fd, Offset: size})
	}
	return err
}

// write calls do, which returns where its bytes went. A full disk takes half of them.
func (f *File) write(p []byte, do func([]byte) (n int, offset int64, err error)) (int, error) {
	dawdle()
	mu.Lock()
	defer mu.Unlock()
	full := len(p) > 0 && (crowded[f.path] == f || faulty(FullSuffix))
	if full {
		p = p[:len(p)/2]
	}
	n, offset, err := do(p)
	if n > 0 {
		note(Op{Kind: Wrote, File: f.fd, Offset: offset, Data: p[:n]})
	}
	switch {
	case err != nil:
	case full:
		err = &fs.PathError{Op: "write", Path: f.Name(), Err: syscall.ENOSPC}
	case f.syncWrites && faulty(BrokenSuffix):
		err = &fs.PathError{Op: "write", Path: f.Name(), Err: syscall.EIO}
	case f.syncWrites:
		note(Op{Kind: Synced, File: f.fd})
	}
	return n, err
}

func (f *File) Write(p []byte) (int, error) {
	if f.fd == 0 {
		return f.File.Write(p)
	}
	return f.write(p, func(p []byte) (int, int64, error) {
		n, err := f.File.Write(p)
		end, _ := f.Seek(0, io.SeekCurrent) // it fails only if Write did
		return n, end - int64(n), err
	})
}

// WriteAt writes at an offset.
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	if f.fd == 0 {
		return f.File.WriteAt(p, offset)
	}
	return f.write(p, func(p []byte) (int, int64, error) {
		n, err := f.File.WriteAt(p, offset)
		return n, offset, err
	})
}

// WriteString is Write for a string.
func (f *File) WriteString(s string) (int, error) {
	return f.Write([]byte(s))
}

// ReadFrom copies through Write. The method of os.File would let the kernel copy, unseen.
func (f *File) ReadFrom(r io.Reader) (int64, error) {
	return io.Copy(struct{ io.Writer }{f}, struct{ io.Reader }{r})
}

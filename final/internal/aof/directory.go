package aof

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// directory is where the log's files are. Tests have one in memory, which can
// fail or crash at any step.
type directory interface {
	path(name string) string
	has(name string) bool
	// open takes the flags of os.OpenFile. Only its owner can read a file that it creates.
	open(name string, flags int) (*file, error)
	// list returns the names in a subdirectory, or in ".".
	list(name string) ([]string, error)
	// rename returns an error only if the file still has its old name.
	rename(from, to string) error
	remove(name string) error
	// Sync makes the names of the files survive a power cut.
	Sync() error
	Close() error
}

// lockedDirectory is a directory on the disk, locked against other servers.
type lockedDirectory struct {
	*os.File
	wrap func(File) File
}

// lockDirectory locks the directory itself, so that no file is left behind, and
// the lock ends with the process however that ends. Then it looks at the logs there.
func lockDirectory(path string, mode int, wrap func(File) File) (*Directory, error) {
	dir, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot use the log's directory: %w; create it, or choose another with --dir", err)
	}
	if err := syscall.Flock(int(dir.Fd()), mode|syscall.LOCK_NB); err != nil {
		dir.Close()
		if errors.Is(err, syscall.EWOULDBLOCK) {
			return nil, fmt.Errorf("another server keeps its log in %q: stop it, or choose another directory with --dir", path)
		}
		return nil, fmt.Errorf("cannot lock %q: %w", path, err)
	}
	return survey(&lockedDirectory{dir, wrap})
}

// Close unlocks first, because a child process that is just starting shares the
// descriptor, and would keep the lock for that moment.
func (d *lockedDirectory) Close() error {
	return errors.Join(syscall.Flock(int(d.Fd()), syscall.LOCK_UN), d.File.Close())
}

func (d *lockedDirectory) path(name string) string {
	return filepath.Join(d.Name(), name)
}

func (d *lockedDirectory) has(name string) bool {
	_, err := os.Lstat(d.path(name))
	return !errors.Is(err, fs.ErrNotExist)
}

func (d *lockedDirectory) open(name string, flags int) (*file, error) {
	f, err := os.OpenFile(d.path(name), flags, 0o600)
	if err != nil {
		return nil, err
	}
	info, err := f.Stat()
	if err != nil {
		f.Close()
		return nil, err
	}
	opened := &file{File: f, size: info.Size(), modified: info.ModTime()}
	if d.wrap != nil && flags != os.O_RDONLY {
		opened.File = d.wrap(f)
	}
	return opened, nil
}

func (d *lockedDirectory) list(name string) ([]string, error) {
	f, err := os.Open(d.path(name))
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return f.Readdirnames(0)
}

// rename checks the outcome of a failure, because a network file system can
// report one for a rename that has happened. The log would then go on in a file
// that has no name.
func (d *lockedDirectory) rename(from, to string) error {
	moved, err := os.Lstat(d.path(from))
	if err != nil {
		return err
	}
	err = os.Rename(d.path(from), d.path(to))
	if err == nil {
		return nil
	}
	found, statErr := os.Lstat(d.path(to))
	if statErr == nil && os.SameFile(moved, found) {
		return nil
	}
	return err
}

func (d *lockedDirectory) remove(name string) error {
	return os.Remove(d.path(name))
}

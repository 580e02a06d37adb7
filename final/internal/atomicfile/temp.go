package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// The temporary file always has the same name, so crashes leave at most one behind.
// Its writer holds a lock on it, which ends with the process however that ends. That
// tells a leftover, which is removed, from another writer's work, which is left alone.

// TempSuffix follows a file's name in that of its temporary file.
const TempSuffix = ".redigo-tmp"

// ErrTaken means that another writer holds the lock on a file.
var ErrTaken = errors.New("another server is writing")

// createLocked returns a file that is new, empty and locked.
func createLocked(name string) (*os.File, error) {
	if err := removeLeftover(name); err != nil {
		return nil, err
	}
	return openLocked(name, os.O_CREATE|os.O_EXCL)
}

func removeLeftover(name string) error {
	leftover, err := openLocked(name, syscall.O_NOFOLLOW)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer leftover.Close()
	return os.Remove(name)
}

func openLocked(name string, flags int) (*os.File, error) {
	f, err := os.OpenFile(name, os.O_RDWR|flags, 0o600)
	if err != nil {
		return nil, err
	}
	err = syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	if errors.Is(err, syscall.EWOULDBLOCK) || !hasItsName(f) {
		f.Close()
		return nil, fmt.Errorf("%w %q", ErrTaken, name)
	}
	return f, nil // any other error means that this file system has no locks
}

// hasItsName reports whether nobody has renamed or removed f since it was opened.
func hasItsName(f *os.File) bool {
	opened, err := f.Stat()
	if err != nil {
		return false
	}
	named, err := os.Lstat(f.Name())
	return err == nil && os.SameFile(opened, named)
}

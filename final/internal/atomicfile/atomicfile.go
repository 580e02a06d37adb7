// Package atomicfile replaces a file in one step.
//
// The new contents go to a temporary file in the same directory. That is synced,
// and then renamed over the old file. So a reader, or a restart after a crash,
// finds the whole old file or the whole new one, and never a mixture.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// maxUnsynced is how much is written between two syncs. On many file systems, the
// syncs of other files would have to wait for a larger one.
const maxUnsynced = 8 << 20

// Write replaces the file at path with what fill writes. The writer has no buffer.
//
// An existing file keeps its permissions, and a new one is for its owner alone. If
// path is a symbolic link, the file that it leads to is replaced.
//
// After an error the old file is as it was, with one exception: if the last step
// fails, the directory's sync, the new file is in place but may not survive a power cut.
func Write(path string, fill func(io.Writer) error) error {
	return Disk(nil).Write(path, fill)
}

// Step is something that Write asks of the disk.
type Step string

// The steps, in their order.
const (
	Create        Step = "create"
	Append        Step = "append"
	Sync          Step = "sync"
	Rename        Step = "rename"
	SyncDirectory Step = "sync directory"
)

// Disk is asked before each step, unless it is nil. With it, a test makes a step wait or fail.
type Disk func(Step) error

// Write is the package's Write, on this disk.
func (d Disk) Write(path string, fill func(io.Writer) error) error {
	path, mode, dir, err := locate(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := d.replace(path, mode, fill); err != nil {
		return err
	}
	return d.do(SyncDirectory, dir.Sync)
}

func (d Disk) do(step Step, action func() error) error {
	if d != nil {
		if err := d(step); err != nil {
			return err
		}
	}
	return action()
}

// replace fills the temporary file, and renames or removes it.
func (d Disk) replace(path string, mode fs.FileMode, fill func(io.Writer) error) error {
	var temp *os.File
	err := d.do(Create, func() (err error) {
		temp, err = createLocked(path + TempSuffix)
		return err
	})
	if err != nil {
		return err
	}
	defer temp.Close() // last, since it ends the lock; the sync has reported any error
	renamed := false
	defer func() {
		if !renamed {
			_ = os.Remove(temp.Name()) // if it stays, the next Write removes it
		}
	}()
	if err := fill(&syncingWriter{disk: d, file: temp}); err != nil {
		return err
	}
	if err := temp.Chmod(mode); err != nil {
		return err
	}
	if err := d.do(Sync, temp.Sync); err != nil {
		return err
	}
	err = d.do(Rename, func() error { return os.Rename(temp.Name(), path) })
	renamed = err == nil
	return err
}

// locate returns the file that path leads to, the mode for its successor, and its open directory.
func locate(path string) (target string, mode fs.FileMode, dir *os.File, err error) {
	if target, err = followLinks(path); err == nil {
		mode, err = modeFor(target)
	}
	if err == nil {
		dir, err = os.Open(filepath.Dir(target))
	}
	return target, mode, dir, err
}

// followLinks returns the path of the file that path leads to, which need not exist.
func followLinks(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		target, err := os.Readlink(path)
		switch {
		case err != nil:
			return path, nil //nolint:nilerr // it is no link, and modeFor reports any other cause
		case filepath.IsAbs(target):
			path = target
		default:
			path = dir + string(filepath.Separator) + target // Join would resolve ".." without looking
		}
	}
	return "", fmt.Errorf("%q: too many levels of symbolic links", path)
}

// modeFor returns the permissions that the new file gets.
func modeFor(path string) (fs.FileMode, error) {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return 0o600, nil
	case err != nil:
		return 0, err
	case !old.Mode().IsRegular():
		return 0, fmt.Errorf("%q is not a regular file", path)
	}
	return old.Mode().Perm(), nil
}

// syncingWriter syncs its file after every maxUnsynced bytes.
type syncingWriter struct {
	disk     Disk
	file     *os.File
	unsynced int
}

func (w *syncingWriter) Write(p []byte) (int, error) {
	written := 0
	for piece := range slices.Chunk(p, maxUnsynced) {
		if err := w.append(piece); err != nil {
			return written, err
		}
		written += len(piece)
	}
	return written, nil
}

func (w *syncingWriter) append(piece []byte) error {
	err := w.disk.do(Append, func() error {
		_, err := w.file.Write(piece)
		return err
	})
	w.unsynced += len(piece)
	if err != nil || w.unsynced < maxUnsynced {
		return err
	}
	w.unsynced = 0
	return w.disk.do(Sync, w.file.Sync)
}

package aof

import (
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// memoryDirectory is a directory that knows what a crash would leave of it.
type memoryDirectory struct {
	mu          sync.Mutex
	names       map[string]*memoryFile
	syncedNames map[string]*memoryFile
	// beforeStep is called before each operation, which fails if it returns an error.
	beforeStep func(operation string) error
}

// directoryWith returns a directory that has a log with these contents.
func directoryWith(contents []byte) *memoryDirectory {
	d := &memoryDirectory{beforeStep: func(string) error { return nil }}
	d.names = map[string]*memoryFile{FileName: {dir: d, data: slices.Clone(contents), synced: contents}}
	d.syncedNames = maps.Clone(d.names)
	return d
}

// step makes a change, unless it is to fail.
func (d *memoryDirectory) step(operation string, change func()) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	err := d.beforeStep(operation)
	if err == nil {
		change()
	}
	return err
}

// afterKill returns the log as the death of the process would leave it.
func (d *memoryDirectory) afterKill() []byte {
	return d.names[FileName].data
}

// afterPowerCut returns the logs that a power cut could leave. A rename may reach
// the disk before it is synced, or not.
func (d *memoryDirectory) afterPowerCut() [][]byte {
	return [][]byte{d.names[FileName].synced, d.syncedNames[FileName].synced}
}

func (d *memoryDirectory) path(name string) string { return name }

func (d *memoryDirectory) has(name string) bool { return d.names[name] != nil }

func (d *memoryDirectory) Close() error { return nil }

func (d *memoryDirectory) open(name string, flags int) (f *file, err error) {
	if !d.has(name) && flags&os.O_CREATE == 0 {
		return nil, fs.ErrNotExist
	}
	err = d.step("open", func() {
		if !d.has(name) || flags&os.O_TRUNC != 0 {
			d.names[name] = &memoryFile{dir: d}
		}
		f = &file{File: d.names[name], size: int64(len(d.names[name].data))}
	})
	return f, err
}

func (d *memoryDirectory) list(dir string) (names []string, err error) {
	for name := range d.names {
		if filepath.Dir(name) == dir {
			names = append(names, filepath.Base(name))
		}
	}
	return names, nil
}

func (d *memoryDirectory) rename(from, to string) error {
	return d.step("rename", func() {
		d.names[to] = d.names[from]
		delete(d.names, from)
	})
}

func (d *memoryDirectory) remove(name string) error {
	if !d.has(name) {
		return fs.ErrNotExist
	}
	return d.step("remove", func() { delete(d.names, name) })
}

func (d *memoryDirectory) Sync() error {
	return d.step("sync directory", func() { d.syncedNames = maps.Clone(d.names) })
}

// memoryFile is a file that knows which of its bytes are synced.
type memoryFile struct {
	dir          *memoryDirectory
	data, synced []byte
	// As on Linux, what a failed sync was to store is not stored by a later one.
	syncHasFailed bool
}

func (f *memoryFile) Close() error { return nil }

func (f *memoryFile) ReadAt(p []byte, offset int64) (n int, err error) {
	err = f.dir.step("read", func() { n, _ = bytes.NewReader(f.data).ReadAt(p, offset) })
	return n, err
}

// WriteAt writes in two steps, so that a fault can leave half of p.
func (f *memoryFile) WriteAt(p []byte, offset int64) (int, error) {
	half := len(p) / 2
	if err := f.dir.step("write", func() { f.put(p[:half], int(offset)) }); err != nil {
		return 0, err
	}
	if err := f.dir.step("write", func() { f.put(p[half:], int(offset)+half) }); err != nil {
		return half, err
	}
	return len(p), nil
}

func (f *memoryFile) put(p []byte, offset int) {
	if offset < len(f.data) {
		f.data = slices.Concat(f.data[:offset], p, f.data[min(offset+len(p), len(f.data)):])
	} else {
		f.data = append(f.data, p...)
	}
}

func (f *memoryFile) Truncate(size int64) error {
	return f.dir.step("truncate", func() {
		f.data = slices.Clone(f.data[:size])
		f.syncHasFailed = f.syncHasFailed && int(size) > len(f.synced)
	})
}

func (f *memoryFile) Sync() error {
	f.dir.mu.Lock()
	defer f.dir.mu.Unlock()
	err := f.dir.beforeStep("sync")
	f.syncHasFailed = f.syncHasFailed || err != nil
	if !f.syncHasFailed {
		f.synced = slices.Clip(f.data)
	}
	return err
}

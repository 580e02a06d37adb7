// Package disk simulates power cuts and a full disk for a server that is written in Go.
//
// Killing a process loses nothing that it has written, because the kernel still
// has it. A power cut also loses what was not synced. To know what that is, the
// server is built with a recorder in place of package os (see Overlay), which notes
// each write, sync and rename in a journal. After the server is killed, the journal
// says what a disk may have kept, and PowerCut puts that into the server's directory.
//
// The disk keeps POSIX's promises and no more. A file's bytes are durable once the
// file is synced, and its name once its directory is. Of the rest, it keeps a prefix.
package disk

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"example.com/redigo/docs/internal/disk/recorder"
)

// Disk is a server's directory, during one run of that server.
type Disk struct {
	dir     string
	atStart map[string][]byte
}

// Record prepares for a server that is about to start on dir, whose path must have no
// symbolic link. The files that are there count as durable, and the disk works.
func Record(dir string) (*Disk, error) {
	d := &Disk{dir: dir, atStart: map[string][]byte{}}
	err := d.eachFile(func(name string) (err error) {
		d.atStart[name], err = os.ReadFile(filepath.Join(dir, name))
		return err
	})
	return d, errors.Join(err, d.Mend(), os.WriteFile(dir+recorder.JournalSuffix, nil, 0o600))
}

func (d *Disk) eachFile(f func(name string) error) error {
	return fs.WalkDir(os.DirFS(d.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		return f(name)
	})
}

// Env returns the environment variable that turns the server's recorder on.
func (d *Disk) Env() string {
	return recorder.DirVariable + "=" + d.dir
}

// Fill makes the server's writes fail, as on a full disk.
func (d *Disk) Fill() error {
	return os.WriteFile(d.dir+recorder.FullSuffix, nil, 0o600)
}

// Break makes the server's syncs fail.
func (d *Disk) Break() error {
	return os.WriteFile(d.dir+recorder.BrokenSuffix, nil, 0o600)
}

// Crowd leaves room to append to the open files, but none for a new one.
func (d *Disk) Crowd() error {
	return os.WriteFile(d.dir+recorder.CrowdedSuffix, nil, 0o600)
}

// Slow delays each write and sync. A reply that does not wait for them then arrives well before them.
func (d *Disk) Slow() error {
	return os.WriteFile(d.dir+recorder.SlowSuffix, nil, 0o600)
}

// Mend undoes Fill, Break, Crowd and Slow.
func (d *Disk) Mend() (err error) {
	for _, suffix := range []string{recorder.FullSuffix, recorder.BrokenSuffix, recorder.CrowdedSuffix, recorder.SlowSuffix} {
		err = errors.Join(err, os.RemoveAll(d.dir+suffix))
	}
	return err
}

// Instant is a place in the journal. The zero Instant is the server's start.
type Instant int64

// Now returns the end of the journal.
func (d *Disk) Now() (Instant, error) {
	info, err := os.Stat(d.dir + recorder.JournalSuffix)
	if err != nil {
		return 0, err
	}
	return Instant(info.Size()), nil
}

// ops returns the operations that were complete at an instant.
func (d *Disk) ops(until Instant) ([]recorder.Op, error) {
	journal, err := os.ReadFile(d.dir + recorder.JournalSuffix)
	if err != nil {
		return nil, err
	}
	journal = journal[:min(int(until), len(journal))]
	var ops []recorder.Op
	for line := range bytes.Lines(journal[:bytes.LastIndexByte(journal, '\n')+1]) {
		var op recorder.Op
		if err := json.Unmarshal(line, &op); err != nil {
			return nil, err
		}
		ops = append(ops, op)
	}
	return ops, nil
}

// File is what a running server has stored under a name.
type File struct {
	Name    string
	Size    int
	Durable int  // how many of its first bytes would survive any power cut
	Named   bool // its name would survive too
}

// Files returns the files as they are now, in the order of their names.
func (d *Disk) Files() ([]File, error) {
	now, err := d.Now()
	if err != nil {
		return nil, err
	}
	ops, err := d.ops(now)
	return replay(d.atStart, ops).files(), err
}

// Syncs returns how many times the server has synced a file or a directory.
func (d *Disk) Syncs() (int, error) {
	now, errNow := d.Now()
	ops, err := d.ops(now)
	others := func(op recorder.Op) bool { return op.Kind != recorder.Synced }
	return len(slices.DeleteFunc(ops, others)), errors.Join(errNow, err)
}

// Loss says how much of what was not synced a power cut takes.
type Loss int

// The kinds of Loss.
const (
	LosesAll   Loss = iota // all such bytes, and all such changes of names
	LosesBytes             // all such bytes, but no change of a name
	LosesSome              // a random part of each
)

// PowerCut replaces the files of a server that has exited with what a power cut may
// have left. The cut comes after a random operation between two instants.
func (d *Disk) PowerCut(from, to Instant, loss Loss, luck *rand.Rand) error {
	before, errBefore := d.ops(from)
	ops, err := d.ops(to)
	if err = errors.Join(err, errBefore); err != nil {
		return err
	}
	ops = ops[:len(before)+luck.IntN(len(ops)-len(before)+1)]
	err = d.eachFile(func(name string) error { return os.Remove(filepath.Join(d.dir, name)) })
	for name, data := range replay(d.atStart, ops).survivors(loss, luck) {
		err = errors.Join(err, os.WriteFile(filepath.Join(d.dir, name), data, 0o600))
	}
	return err
}

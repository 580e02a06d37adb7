package replication

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"example.com/redigo/internal/snapshot"
)

// spillPrefix starts the name of an unnamed file, for the moment in which it has one.
const spillPrefix = ".redigo-sync-"

// spill keeps a snapshot, from some offset on, for the replicas that cannot take it yet.
// Its file has no name, so it vanishes with the process. Only goroutines touch the disk.
type spill struct {
	workers *workers
	writer  *snapshot.Writer
	file    *os.File
	start   int64        // the offset in the snapshot of the file's first byte
	stored  atomic.Int64 // how many bytes the file has
}

// workers are the goroutines that use the disk for a Source.
type workers struct {
	sync.WaitGroup
	wake func() // the loop
}

func startSpill(dir string, start int64, w *workers) *spill {
	s := &spill{workers: w, start: start}
	s.writer = snapshot.StartWriter(func(fill func(io.Writer) error) (err error) {
		if s.file, err = CreateUnnamed(dir); err != nil {
			return err
		}
		defer s.file.Close()
		return fill(s)
	}, w.wake)
	return s
}

// CreateUnnamed makes a file, and removes its name. It also removes the empty file
// of any server that was killed between those two steps.
func CreateUnnamed(dir string) (*os.File, error) {
	file, err := os.CreateTemp(dir, spillPrefix)
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // another server's sweep may have been quicker
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), spillPrefix) {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // it may be another user's
		}
	}
	return file, nil
}

// Write is for the writer's goroutine.
func (s *spill) Write(slice []byte) (int, error) {
	n, err := s.file.Write(slice)
	s.stored.Add(int64(n))
	s.workers.wake()
	return n, err
}

// err returns why the file could not be written, or nil.
func (s *spill) err() error {
	if !s.writer.Ended() {
		return nil
	}
	return s.writer.Wait()
}

// has reports whether the snapshot's byte at offset can be read.
func (s *spill) has(offset int64) bool {
	return offset < s.start+s.stored.Load()
}

// piece is the outcome of a read.
type piece struct {
	data []byte
	err  error
}

// read begins to fill buffer from offset on, and wakes the loop once it has delivered.
func (s *spill) read(buffer []byte, offset int64, deliver chan<- piece) {
	at := offset - s.start
	buffer = buffer[:min(int64(len(buffer)), s.stored.Load()-at)]
	s.workers.Go(func() {
		_, err := s.file.ReadAt(buffer, at)
		deliver <- piece{buffer, err}
		s.workers.wake()
	})
}

// close gives the file's space back soon.
func (s *spill) close() {
	s.writer.Cancel()
	s.workers.Go(func() { _ = s.writer.Wait() })
}

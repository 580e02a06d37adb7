package aof

import (
	"bufio"
	"cmp"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"
)

const (
	// bufferSize is how much is read or written at a time.
	bufferSize = 256 << 10
	// maxUnsynced is how much a rewrite writes between two syncs. On many file
	// systems, the log's own syncs would have to wait for a larger one.
	maxUnsynced = 8 << 20
)

var (
	errTailDamaged = errors.New("a batch that was read back from the old log has a wrong checksum")
	errDiscarded   = errors.New("the new log has been discarded")
)

// NewFile is a file that has yet to become the log, by a rewrite or a replacement. It
// keeps its first error, and from then on writes nothing. It is for one goroutine at a
// time, which need not be the log's. Its methods wait for the disk.
type NewFile struct {
	dir  directory
	name string
	disk syncingWriter // its file is nil once that is the log, or is discarded
	out  *bufio.Writer
	base header
	err  error
}

// createNewFile starts a file with room for the label. The base comes next.
func createNewFile(dir directory, name string) *NewFile {
	n := &NewFile{dir: dir, name: name}
	n.out = bufio.NewWriterSize(&n.disk, bufferSize)
	n.disk.file, n.err = dir.open(name, os.O_RDWR|os.O_CREATE|os.O_TRUNC)
	n.write(make([]byte, labelSize))
	return n
}

func (n *NewFile) write(p []byte) {
	if n.err == nil {
		_, n.err = n.out.Write(p)
	}
}

// Write takes the next bytes of the RDB that is to be the base.
func (n *NewFile) Write(p []byte) (int, error) {
	if n.write(p); n.err != nil {
		return 0, n.err
	}
	n.base.length += int64(len(p))
	n.base.sum = crc32.Update(n.base.sum, castagnoli, p)
	return len(p), nil
}

// Base reads the finished RDB back from the disk, until Discard or Replace.
func (n *NewFile) Base() *io.SectionReader {
	return io.NewSectionReader(n.disk.file, int64(labelSize), n.base.length)
}

// Finish puts the RDB on the disk, with its label, and readies the file for batches.
func (n *NewFile) Finish() error {
	n.write([]byte(versionLine))
	if n.err == nil {
		n.err = n.writeLabel()
	}
	return n.sync()
}

func (n *NewFile) writeLabel() error {
	if err := n.out.Flush(); err != nil {
		return err
	}
	magic := make([]byte, magicSize)
	if _, err := io.ReadFull(n.Base(), magic); err != nil {
		return err
	}
	_, err := n.disk.file.WriteAt(label(magic, n.base), 0)
	return err
}

// sync puts all that was written on the disk.
func (n *NewFile) sync() error {
	if n.err == nil {
		n.err = n.out.Flush()
	}
	if n.err == nil {
		n.disk.unsynced, n.err = 0, n.disk.file.Sync()
	}
	return n.err
}

// writeBatches seals and writes batches.
func (n *NewFile) writeBatches(batches ...[]byte) {
	for _, batch := range batches {
		seal(batch)
		n.write(batch)
	}
}

// copyTail copies the old log's batches from one offset up to another. It checks
// each, because after a failed sync the kernel may return other bytes than it took.
func (n *NewFile) copyTail(old io.ReaderAt, from, to int64) {
	copying := io.TeeReader(bufio.NewReaderSize(io.NewSectionReader(old, from, to-from), bufferSize), n.out)
	buffer := make([]byte, bufferSize)
	for from < to && n.err == nil {
		if _, n.err = io.ReadFull(copying, buffer[:headerSize]); n.err != nil {
			return
		}
		h, sound := parseHeader(buffer[:headerSize])
		if sound {
			sound, n.err = h.matches(copying, buffer)
		}
		if !sound {
			n.err = cmp.Or(n.err, errTailDamaged)
		}
		from += int64(headerSize) + h.length
	}
}

// install syncs the file, gives it the log's name, and hands it over.
func (n *NewFile) install(name string) (f *file, err error) {
	if n.sync() == nil {
		n.err = n.dir.rename(n.name, name)
	}
	if n.err == nil {
		f, n.disk.file = n.disk.file, nil
	}
	return f, n.err
}

// Discard removes the file, unless it has become the log.
func (n *NewFile) Discard() {
	_ = n.remove() // if this fails, the next start removes it
}

func (n *NewFile) remove() error {
	f := n.disk.file
	if f == nil {
		return nil
	}
	n.disk.file, n.err = nil, cmp.Or(n.err, errDiscarded)
	return errors.Join(n.dir.remove(n.name), f.Close())
}

// syncingWriter syncs its file after every maxUnsynced bytes.
type syncingWriter struct {
	file     *file
	unsynced int
}

func (w *syncingWriter) Write(p []byte) (int, error) {
	for piece := range slices.Chunk(p, maxUnsynced) {
		w.unsynced += len(piece)
		sync := w.unsynced >= maxUnsynced
		if sync {
			w.unsynced = 0
		}
		if err := w.file.append(sync, piece); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

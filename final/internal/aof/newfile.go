package aof

import (
	"bufio"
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

// newFile is the file that a rewrite or a replacement writes. All its methods wait for the disk,
// and after an error it is of no more use.
type newFile struct {
	file     *file
	out      *bufio.Writer
	in       *bufio.Reader // of the old log
	base     baseWriter
	unsynced int
}

// createNewFile starts a file with room for the label. The base comes next.
func createNewFile(dir directory, name string) (*newFile, error) {
	f, err := dir.open(name, os.O_TRUNC)
	if err != nil {
		return nil, err
	}
	n := &newFile{file: f, in: bufio.NewReaderSize(nil, bufferSize)}
	n.out = bufio.NewWriterSize(n, bufferSize)
	n.base.to = n
	_, err = n.out.Write(make([]byte, labelSize))
	return n, err
}

// Write is for n.out, through which everything else writes.
func (n *newFile) Write(p []byte) (int, error) {
	for piece := range slices.Chunk(p, maxUnsynced) {
		n.unsynced += len(piece)
		sync := n.unsynced >= maxUnsynced
		if sync {
			n.unsynced = 0
		}
		if err := n.file.append(sync, piece); err != nil {
			return 0, err
		}
	}
	return len(p), nil
}

// sync puts all that was written on the disk.
func (n *newFile) sync() error {
	if err := n.out.Flush(); err != nil {
		return err
	}
	n.unsynced = 0
	return n.file.Sync()
}

// writeBatches seals and writes batches.
func (n *newFile) writeBatches(batches ...[]byte) error {
	for _, batch := range batches {
		seal(batch)
		if _, err := n.out.Write(batch); err != nil {
			return err
		}
	}
	return nil
}

// copyTail copies the old log's batches from one offset up to another. It checks
// each, because after a failed sync the kernel may return other bytes than it took.
func (n *newFile) copyTail(old io.ReaderAt, from, to int64) error {
	if from >= to {
		return nil
	}
	n.in.Reset(io.NewSectionReader(old, from, to-from))
	for from < to {
		size, err := n.copyBatch()
		if err != nil {
			return err
		}
		from += size
	}
	return nil
}

// copyBatch copies the next batch, and returns its size.
func (n *newFile) copyBatch() (int64, error) {
	line, err := n.copyBytes(headerSize)
	if err != nil {
		return 0, err
	}
	h, sound := parseHeader(line)
	if !sound {
		return 0, errTailDamaged
	}
	var sum uint32
	for left := h.length; left > 0; left -= bufferSize {
		piece, err := n.copyBytes(int(min(left, bufferSize)))
		if err != nil {
			return 0, err
		}
		sum = crc32.Update(sum, castagnoli, piece)
	}
	if sum != h.sum {
		return 0, errTailDamaged
	}
	return int64(headerSize) + h.length, nil
}

// copyBytes copies the next bytes, and returns them. They are valid until the next call.
func (n *newFile) copyBytes(count int) ([]byte, error) {
	piece, err := n.in.Peek(count)
	if err != nil {
		return nil, err
	}
	if _, err := n.out.Write(piece); err != nil {
		return nil, err
	}
	_, err = n.in.Discard(count)
	return piece, err
}

package aof

import (
	"bufio"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"slices"

	"example.com/redigo/internal/resp"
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

// LargeValue is an argument that is too large to be copied into a batch. It goes
// from where it lies straight to the disk.
type LargeValue interface {
	// Len returns the number of bytes.
	Len() int
	// Encode writes them to w. It is called twice, on another goroutine, and must
	// write the same bytes each time.
	Encode(w io.Writer) error
	// Release is called once the bytes are no longer needed, on the log's goroutine.
	Release()
}

// largeCommand is a batch of one command, whose last argument is large.
type largeCommand struct {
	head  []byte // all that comes before the value's bytes
	value LargeValue
}

func newLargeCommand(db int, name string, args [][]byte, value LargeValue) largeCommand {
	head := appendSelect(nil, db)
	head = resp.AppendHeader(head, '*', int64(len(args)+2))
	head = resp.AppendBulk(head, []byte(name))
	for _, arg := range args {
		head = resp.AppendBulk(head, arg)
	}
	head = resp.AppendHeader(head, '$', int64(value.Len()))
	return largeCommand{head, value}
}

const crlf = "\r\n"

// encode writes the batch without its header.
func (c largeCommand) encode(w io.Writer) error {
	if _, err := w.Write(c.head); err != nil {
		return err
	}
	if err := c.value.Encode(w); err != nil {
		return err
	}
	_, err := io.WriteString(w, crlf)
	return err
}

// newFile is the file that a rewrite or a replacement writes. All its methods wait for the disk,
// and after an error it is of no more use.
type newFile struct {
	file     *file
	out      *bufio.Writer
	in       *bufio.Reader // of the old log
	unsynced int
}

// createNewFile starts a file with the version line.
func createNewFile(dir directory, name string) (*newFile, error) {
	f, err := dir.open(name, os.O_TRUNC)
	if err != nil {
		return nil, err
	}
	n := &newFile{file: f, in: bufio.NewReaderSize(nil, bufferSize)}
	n.out = bufio.NewWriterSize(n, bufferSize)
	_, err = n.out.WriteString(versionLine)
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

// writeLarge goes over the command twice, because its checksum comes before it.
func (n *newFile) writeLarge(c largeCommand) error {
	sum := crc32.New(castagnoli)
	if err := c.encode(sum); err != nil {
		return err
	}
	h := header{length: int64(len(c.head) + c.value.Len() + len(crlf)), sum: sum.Sum32()}
	if _, err := n.out.Write(h.appendTo(nil)); err != nil {
		return err
	}
	return c.encode(n.out)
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

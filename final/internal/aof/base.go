package aof

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"example.com/redigo/internal/crc64"
)

// The base.
//
// A rewritten log starts with an RDB, as Redis's may. A label in front of it says that
// the log is ours, and where the batches begin:
//
//	the RDB's magic | an auxiliary field's name | length | CRC-32C | CRC-64 | the RDB
//
// To Redis, the label is the start of the RDB: the field's value runs on over the real
// magic, and hides it. Even the RDB's own checksum stays right, because bytes that are
// followed by their CRC-64 have the CRC-64 of no bytes at all. So any RDB can be a base
// as it is, a primary's too, and the label can be filled in last.

const (
	magicSize = len("REDIS0010")
	// labelField is the opcode of an auxiliary field, its name, and its value's length.
	labelField = "\xfa\x0aredigo-log\x1d"
	labelSize  = magicSize + len(labelField) + 8 + 4 + 8
)

var errBaseDamaged = errors.New("its base is damaged or cut short. Nothing was changed. Restore a backup, " +
	"or move the log away to start from the snapshot, if there is one")

// label returns what stands before an RDB that has this magic, length and checksum.
func label(magic []byte, h header) []byte {
	b := append(bytes.Clone(magic), labelField...)
	b = binary.LittleEndian.AppendUint64(b, uint64(h.length))
	b = binary.LittleEndian.AppendUint32(b, h.sum)
	return binary.LittleEndian.AppendUint64(b, crc64.Update(0, b))
}

// parseLabel reads the start of a file as a label. It also returns the bytes that
// a sound label would have, if it said the same.
func parseLabel(start []byte) (h header, sound []byte) {
	fields := start[magicSize+len(labelField):]
	h = header{int64(binary.LittleEndian.Uint64(fields)), binary.LittleEndian.Uint32(fields[8:])}
	return h, label(start[:magicSize], h)
}

// hasLabel reports whether a file's first bytes are those of a log that we gave a base.
// The name or the CRC-64 is enough, so that a damaged log does not pass for Redis's.
func hasLabel(start []byte) bool {
	if len(start) < labelSize {
		return false
	}
	_, sound := parseLabel(start)
	return bytes.HasPrefix(start[magicSize:], []byte(labelField)) || bytes.HasSuffix(start[:labelSize], sound[labelSize-8:])
}

func isRDB(start []byte) bool {
	return bytes.HasPrefix(start, []byte("REDIS")) || bytes.HasPrefix(start, []byte("VALKEY"))
}

// isRedisBase reports whether a file's first bytes are an RDB that Redis put there.
func isRedisBase(start []byte) bool {
	return isRDB(start) && !hasLabel(start)
}

// readBase passes the RDB that f starts with, if any, to load, and returns where it
// ends. If load is nil, it checks a base of ours instead.
func readBase(f *file, load func(*bufio.Reader) error) (end int64, err error) {
	start, err := f.start()
	switch {
	case err != nil:
		return 0, err
	case hasLabel(start):
		return readOwnBase(f, start, load)
	case isRDB(start) && load != nil:
		return loadRDB(io.NewSectionReader(f, 0, f.size), load)
	}
	return 0, nil
}

// readOwnBase takes a base that is cut short for damaged. No crash leaves one, since
// a file is synced before it becomes the log.
func readOwnBase(f *file, start []byte, load func(*bufio.Reader) error) (end int64, err error) {
	h, sound := parseLabel(start)
	if !bytes.HasPrefix(start, sound) || h.length > f.size-int64(labelSize) {
		return 0, errBaseDamaged
	}
	base := io.NewSectionReader(f, int64(labelSize), h.length)
	if load != nil {
		_, err = loadRDB(base, load)
	} else if whole, readErr := h.matches(base, make([]byte, bufferSize)); !whole {
		err = cmp.Or(readErr, errBaseDamaged)
	}
	return int64(labelSize) + h.length, err
}

// loadRDB returns how many bytes load has taken.
func loadRDB(source *io.SectionReader, load func(*bufio.Reader) error) (int64, error) {
	in := bufio.NewReaderSize(source, bufferSize)
	if err := load(in); err != nil {
		return 0, fmt.Errorf("%w. Nothing was changed", err)
	}
	taken, err := source.Seek(0, io.SeekCurrent)
	return taken - int64(in.Buffered()), err
}

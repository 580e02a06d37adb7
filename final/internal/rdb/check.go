package rdb

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"hash/maphash"
	"io"
	"slices"
)

// Scratch is room outside memory, such as a temporary file.
type Scratch interface {
	io.ReaderAt
	io.WriterAt
}

// Check reads one file as Load does with KeepExpired, and fails where that would. It
// copies the file to w. It builds no value, and keeps what it must remember of the
// keys in scratch, so it needs little memory.
func Check(r *bufio.Reader, w io.Writer, scratch Scratch) (Meta, error) {
	l := loader{checking: &nameSet{seed: maphash.MakeSeed(), scratch: scratch}}
	l.elements, l.copyTo = &nameSet{seed: l.checking.seed, scratch: scratch}, w
	return l.file(r)
}

// keeps reports whether a collection is to take the element with this name, which must
// be unique in it. A check takes only the name's fingerprint.
func (r *valueReader) keeps(name []byte) bool {
	if r.elements != nil {
		r.fail(r.elements.add(0, name))
	}
	return r.elements == nil
}

// checkValue reads a value and lets it go.
func (l *loader) checkValue(valueType byte) {
	if valueType == typeString {
		l.skipString()
		return
	}
	l.elements.start = l.checking.spilled // no key comes until the value ends
	l.object(valueType)
	l.fail(l.elements.finish("an element"))
}

// nameSet finds a name that comes twice by an 8-byte fingerprint. Among ten million
// names, two share a fingerprint by chance in one check of 300,000.
type nameSet struct {
	seed    maphash.Seed // new for each check, so that such a chance does not repeat
	scratch Scratch
	start   int64  // of its part of scratch
	spilled int64  // bytes there, in whole chunks
	chunk   []byte // the fingerprints after those
	sorted  []uint64
}

const (
	fingerprintSize      = 8
	fingerprintsPerChunk = 16 << 10
	chunkSize            = fingerprintsPerChunk * fingerprintSize
)

func (s *nameSet) add(db int, name []byte) error {
	s.chunk = binary.LittleEndian.AppendUint64(s.chunk, maphash.Bytes(s.seed, name)+uint64(db))
	if len(s.chunk) < chunkSize {
		return nil
	}
	_, err := s.scratch.WriteAt(s.chunk, s.start+s.spilled)
	s.chunk, s.spilled = s.chunk[:0], s.spilled+chunkSize
	return err
}

// finish forgets the names, and fails if one has come twice. It sorts a share of them at a time.
func (s *nameSet) finish(what string) error {
	const mostShares = 16
	shares := uint64(min(s.spilled/chunkSize+1, mostShares))
	for share := range shares {
		if err := s.gather(share, shares); err != nil {
			return err
		}
		slices.Sort(s.sorted)
		if len(slices.Compact(s.sorted)) < len(s.sorted) {
			return fmt.Errorf("%s comes twice", what)
		}
	}
	s.chunk, s.spilled = s.chunk[:0], 0
	return nil
}

// gather puts one share of the fingerprints in sorted.
func (s *nameSet) gather(share, shares uint64) error {
	take := func(chunk []byte) {
		for ; len(chunk) > 0; chunk = chunk[fingerprintSize:] {
			if sum := binary.LittleEndian.Uint64(chunk); sum>>32*shares>>32 == share {
				s.sorted = append(s.sorted, sum)
			}
		}
	}
	s.sorted = slices.Grow(s.sorted[:0], int(s.spilled/fingerprintSize/int64(shares)))
	take(s.chunk)
	chunk := make([]byte, min(s.spilled, chunkSize))
	for at := int64(0); at < s.spilled; at += chunkSize {
		if _, err := s.scratch.ReadAt(chunk, s.start+at); err != nil {
			return err
		}
		take(chunk)
	}
	return nil
}

// Package hyperloglog estimates how many distinct elements it has been shown, in
// 12 KB at most, with a standard error of 0.81%.
//
// Hash each element, and count the zeros at the end of the hash. Half of all hashes
// end in a zero, a quarter in two, and one in a million in twenty. So if the
// longest run so far is twenty, about a million elements have gone by. An element
// that comes again has the same hash, and changes nothing.
//
// One such record is at the mercy of one lucky hash. So 14 bits of the hash choose
// among 16,384 registers, each keeps the record for its own share of the elements,
// and the estimate draws on them all: see estimate.go. The union of two sets has
// the larger of each pair of registers, so sketches merge with no further error.
//
// A sketch is an ordinary string, the same as Redis's, byte for byte:
//
//	"HYLL" | encoding | 3 unused bytes | cached count, 8 bytes | registers
//
// The count is little-endian, and its top bit is set when it is out of date. The
// registers start in the encoding of sparse.go, and end in that of dense.go.
// Since a client can SET any bytes at all, nothing here trusts them.
package hyperloglog

import (
	"encoding/binary"
	"errors"
	"math/bits"
)

const (
	indexBits    = 14
	numRegisters = 1 << indexBits
	// maxRank is the most that an element puts in a register. Its rank is one more
	// than the number of zeros at the end of the rest of its hash.
	maxRank = 64 - indexBits + 1
)

// The header.
const (
	magic      = "HYLL"
	encodingAt = 4
	cacheAt    = 8
	headerSize = 16

	dense  = 0
	sparse = 1

	staleBit = 0x80 // in the header's last byte
)

// The two ways in which a string can fail to be a sketch.
var (
	ErrNotSketch = errors.New("not a HyperLogLog")
	ErrCorrupt   = errors.New("the runs of a sparse HyperLogLog do not add up")
)

// Sketch is a HyperLogLog with a valid header. Its methods change its bytes in
// place. A dense sketch never needs others, but a sparse one may move as it grows.
type Sketch []byte

// New returns a sketch of no elements.
func New() Sketch {
	s := make(Sketch, headerSize)
	copy(s, magic)
	s[encodingAt] = sparse
	s.markStale()
	return run{length: numRegisters}.appendTo(s)
}

// Open returns value as a sketch, without copying it. It checks only the header,
// which takes constant time. Whatever reads the registers may yet find ErrCorrupt.
func Open(value []byte) (Sketch, error) {
	if len(value) < headerSize || string(value[:len(magic)]) != magic {
		return nil, ErrNotSketch
	}
	if value[encodingAt] == sparse || (value[encodingAt] == dense && len(value) == denseSize) {
		return value, nil
	}
	return nil, ErrNotSketch
}

// IsDense reports whether s has the dense encoding, which cannot be corrupt.
func (s Sketch) IsDense() bool {
	return s[encodingAt] == dense
}

// Add shows s some elements, and reports whether any register has changed.
// After an error, s may have some of them.
func (s *Sketch) Add(elements ...[]byte) (changed bool, err error) {
	for _, element := range elements {
		raised, err := s.raise(place(element))
		if err != nil {
			return false, err
		}
		if raised {
			s.markStale()
			changed = true
		}
	}
	return changed, nil
}

// place returns the register that an element belongs to, and the element's rank.
func place(element []byte) (index int, rank uint8) {
	hash := murmur64A(element)
	zeros := bits.TrailingZeros64(hash >> indexBits)
	return int(hash % numRegisters), uint8(min(zeros+1, maxRank))
}

// raise makes a register at least rank, and reports whether it was less.
func (s *Sketch) raise(index int, rank uint8) (bool, error) {
	if s.IsDense() {
		return s.registers().raise(index, rank), nil
	}
	return s.raiseSparse(start, index, rank)
}

// Count estimates the number of distinct elements, without the cache.
func (s Sketch) Count() (int64, error) {
	if s.IsDense() {
		return s.registers().count(), nil
	}
	return s.countSparse()
}

// Cached returns the count in the header, and whether it is up to date.
func (s Sketch) Cached() (count int64, ok bool) {
	return int64(binary.LittleEndian.Uint64(s[cacheAt:])), s[headerSize-1]&staleBit == 0
}

// Cache puts the result of Count in the header, until a register next changes.
func (s Sketch) Cache(count int64) {
	binary.LittleEndian.PutUint64(s[cacheAt:], uint64(count))
}

func (s Sketch) markStale() {
	s[headerSize-1] |= staleBit
}

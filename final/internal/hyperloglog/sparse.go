package hyperloglog

import (
	"encoding/binary"
	"slices"
)

// The sparse encoding.
//
// After a few elements, nearly all registers are still 0. So a young sketch lists
// runs of equal registers, each as one of three opcodes:
//
//	ZERO   00nnnnnn           1 to 64 registers of 0
//	XZERO  01nnnnnn nnnnnnnn  1 to 16,384 registers of 0
//	VAL    1rrrrrnn           1 to 4 registers with a rank from 1 to 32
//
// Lengths and ranks are stored less one. To reach a register takes a walk over the
// runs before it, so a sketch that grows too long is promoted to dense, for good.
//
// The same registers can be cut into runs in many ways. To have Redis's bytes, we
// must split and join runs just where it does.

const (
	maxSparseSize = 3000 // with the header; Redis's default for hll-sparse-max-bytes

	valBit   = 0x80
	xzeroBit = 0x40

	maxZeroLength = 64
	maxValLength  = 4
	maxValRank    = 32

	joinSteps = 5 // how far join looks
)

// A run is some neighbouring registers of one rank.
type run struct {
	rank   uint8
	length int
}

// decode returns the run at the start of b and the size of its opcode, which is
// 0 if b has no whole opcode.
func decode(b []byte) (r run, size int) {
	if len(b) > 0 && b[0]>>6 != xzeroBit>>6 {
		return shortRuns[b[0]], 1
	}
	if len(b) > 1 {
		return run{0, int(b[0]&^xzeroBit)<<8 + int(b[1]) + 1}, 2
	}
	return r, 0
}

// shortRuns has the run of each ZERO and VAL.
var shortRuns = func() (runs [256]run) {
	for n := range maxZeroLength {
		runs[n] = run{0, n + 1}
	}
	for n := range maxValRank * maxValLength {
		runs[valBit+n] = run{uint8(n/maxValLength + 1), n%maxValLength + 1}
	}
	return runs
}()

// appendTo appends the run's opcode to b. An empty run has none.
func (r run) appendTo(b []byte) []byte {
	n := r.length - 1
	switch {
	case r.length == 0:
		return b
	case r.rank > 0:
		return append(b, valBit|(r.rank-1)<<2|byte(n))
	case r.length <= maxZeroLength:
		return append(b, byte(n))
	}
	return append(b, xzeroBit|byte(n>>8), byte(n))
}

// covers checks that the runs up to a sketch's end had every register, and no more.
func covers(total int, rest []byte) error {
	if total != numRegisters || len(rest) > 0 {
		return ErrCorrupt
	}
	return nil
}

// countSparse is Count for a sparse sketch.
func (s Sketch) countSparse() (int64, error) {
	var h histogram
	total, rest := 0, s[headerSize:]
	for r, size := decode(rest); size > 0; r, size = decode(rest) {
		h[r.rank&registerMask] += r.length
		total += r.length
		rest = rest[size:]
	}
	if err := covers(total, rest); err != nil {
		return 0, err
	}
	return h.estimate(), nil
}

// includeSparse raises each of r to the register that a sparse sketch has.
func (r *registers) includeSparse(s Sketch) error {
	total, rest := 0, s[headerSize:]
	for next, size := decode(rest); size > 0 && total+next.length <= numRegisters; next, size = decode(rest) {
		for i := 0; next.rank > 0 && i < next.length; i++ {
			r.raise(total+i, next.rank)
		}
		total += next.length
		rest = rest[size:]
	}
	return covers(total, rest)
}

// A cursor says where an opcode lies, where the one before it lies (or the same, for
// the first), and which is its first register.
type cursor struct {
	at, previous, first int
}

var start = cursor{at: headerSize, previous: headerSize}

// seek moves c on to the run that has the register index, or to where the runs end.
func (s Sketch) seek(c cursor, index int) cursor {
	c = s.skipWords(c, index)
	for {
		r, size := decode(s[c.at:])
		if size == 0 || index < c.first+r.length {
			return c
		}
		c = cursor{c.at + size, c.at, c.first + r.length}
	}
}

// skipWords is seek in strides of eight bytes, whose lengths it adds up at once. Each
// of its sets of bytes is a word in which those bytes are 1.
func (s Sketch) skipWords(c cursor, index int) cursor {
	const all, even = 0x0101010101010101, 0x0001000100010001
	for c.at+8 <= len(s) {
		word := binary.LittleEndian.Uint64(s[c.at : c.at+8])
		vals := word >> 7 & all
		lengths := word & (all*0x3f - vals*0x3c) // each less one
		size, lastSize, length := 8, 1, 8
		if alike := word >> 6 & all &^ vals; alike != 0 {
			// Of some neighbours that all look like the start of an XZERO, every other one
			// is. A carry runs through those that begin at an even byte, and so marks them.
			fromEven := alike &^ (alike*0xff + alike&^(alike<<8)&even)
			xzeros := alike &^ (fromEven ^ even)
			if xzeros>>56 != 0 { // the last is cut off
				lengths, xzeros, size = lengths<<8>>8, xzeros<<8>>8, 7
			}
			lastSize += int(xzeros >> (8*size - 16) & 1)
			length = size - int(xzeros*all>>56) + sumBytes(lengths&(xzeros*0xff))<<8
			lengths = lengths&^(xzeros*0xff) | word&(xzeros*0xff00)
		}
		length += sumBytes(lengths)
		if index < c.first+length {
			break
		}
		c = cursor{c.at + size, c.at + size - lastSize, c.first + length}
	}
	return c
}

func sumBytes(word uint64) int {
	const even = 0x0001000100010001
	pairs := word&(even*0xff) + word>>8&(even*0xff)
	return int(pairs * even >> 48)
}

// raiseSparse cuts the register's run in three: those before it, the register
// itself, and those after it. It searches from the given cursor on.
func (s *Sketch) raiseSparse(from cursor, index int, rank uint8) (bool, error) {
	if rank > maxValRank {
		return s.promoteAndRaise(index, rank)
	}
	c := s.seek(from, index)
	at, first := c.at, c.first
	old, size := decode((*s)[at:])
	if size == 0 {
		return false, ErrCorrupt
	}
	if old.rank >= rank {
		return false, nil
	}
	pieces := make([]byte, 0, 5) // at most XZERO, VAL and XZERO
	pieces = run{old.rank, index - first}.appendTo(pieces)
	pieces = run{rank, 1}.appendTo(pieces)
	pieces = run{old.rank, first + old.length - index - 1}.appendTo(pieces)
	growth := len(pieces) - size
	if growth > 0 && len(*s)+growth > maxSparseSize {
		return s.promoteAndRaise(index, rank)
	}
	*s = slices.Replace(*s, at, at+size, pieces...)
	s.join(c.previous)
	return true, nil
}

func (s *Sketch) promoteAndRaise(index int, rank uint8) (bool, error) {
	if err := s.Promote(); err != nil {
		return false, err
	}
	return s.registers().raise(index, rank), nil
}

// join makes one VAL of two that have the same rank, among the few opcodes from at.
func (s *Sketch) join(at int) {
	for range joinSteps {
		left, size := decode((*s)[at:])
		right, _ := decode((*s)[at+size:])
		both := run{left.rank, left.length + right.length}
		if left.rank > 0 && left.rank == right.rank && both.length <= maxValLength {
			*s = slices.Replace(*s, at, at+2, both.appendTo(make([]byte, 0, 1))...)
		} else {
			at += size
		}
	}
}

package hyperloglog

import (
	"encoding/binary"
	"math/bits"
)

// The dense encoding.
//
// A rank fits in six bits, so a group of eight registers fills six bytes. Read those
// bytes as one little-endian number, and the first register is its lowest six bits.
// Arithmetic on such a number deals with all its registers at once.

const (
	registerBits = 6
	registerMask = 1<<registerBits - 1

	groupRegisters = 8
	groupSize      = 6

	registersSize = numRegisters / groupRegisters * groupSize
	denseSize     = headerSize + registersSize
)

// registers are those of a dense sketch.
type registers [registersSize]byte

func (s Sketch) registers() *registers {
	return (*registers)(s[headerSize:])
}

// group returns the group that starts at the given byte.
func (r *registers) group(at int) uint64 {
	b := (*[groupSize]byte)(r[at : at+groupSize])
	return uint64(binary.LittleEndian.Uint32(b[:])) | uint64(binary.LittleEndian.Uint16(b[4:]))<<32
}

// raise makes a register at least rank, and reports whether it was less.
func (r *registers) raise(index int, rank uint8) bool {
	bit := uint(index) * registerBits
	at := min(bit/8, registersSize-2) // two bytes hold all of it
	b, shift := (*[2]byte)(r[at:]), (bit-8*at)%16
	old := binary.LittleEndian.Uint16(b[:])
	gain := int(rank) - int(old>>shift&registerMask)
	binary.LittleEndian.PutUint16(b[:], old+uint16(max(gain, 0))<<shift)
	return gain > 0
}

// merge raises each of r to the register that other has. Three words hold 32 registers,
// and count as one long number. In a - b, a register borrows from the next if b's is the
// greater, and not if a's is. If they are equal it may do either, and either will do.
func (r *registers) merge(other *registers) {
	const size = len(words{})
	const lows0, lows1, lows2 = 0x1041041041041041, 0x4104104104104104, 0x0410410410410410
	for at := 0; at <= registersSize-size; at += size {
		a, b := (*words)(r[at:at+size]), (*words)(other[at:at+size])
		a0, a1, a2, b0, b1, b2 := a.at(0), a.at(1), a.at(2), b.at(0), b.at(1), b.at(2)
		less0, borrow := bits.Sub64(a0, b0, 0)
		less1, borrow := bits.Sub64(a1, b1, borrow)
		less2, last := bits.Sub64(a2, b2, borrow)
		// The lowest bit of each register shows whether it has lent.
		lent0, lent1, lent2 := (a0^b0^less0)&lows0, (a1^b1^less1)&lows1, (a2^b2^less2)&lows2
		if lent0|lent1|lent2|last == 0 {
			continue
		}
		// 1000000 less 0000001 gives the six bits of each borrower.
		low0, low1, low2 := lent0>>6|lent1<<58, lent1>>6|lent2<<58, lent2>>6|last<<58
		mask0, borrow := bits.Sub64(lent0, low0, 0)
		mask1, borrow := bits.Sub64(lent1, low1, borrow)
		mask2, _ := bits.Sub64(lent2, low2, borrow)
		a.set(0, pick(mask0, b0, a0))
		a.set(1, pick(mask1, b1, a1))
		a.set(2, pick(mask2, b2, a2))
	}
}

type words [3 * 8]byte

func (w *words) at(i int) uint64        { return binary.LittleEndian.Uint64(w[8*i:]) }
func (w *words) set(i int, word uint64) { binary.LittleEndian.PutUint64(w[8*i:], word) }

// pick takes the bits of a where mask has a one, and elsewhere those of b.
func pick(mask, a, b uint64) uint64 {
	return b ^ (a^b)&mask
}

// count estimates the number of distinct elements.
func (r *registers) count() int64 {
	const size, tops = len(words{}), 0o4040404040404040
	var sum tally
	var seen uint64
	for at := 0; at <= registersSize-size; at += size {
		w := (*words)(r[at : at+size])
		w0, w1, w2 := w.at(0), w.at(1), w.at(2)
		if w0|w1|w2 == 0 {
			sum += 4 * groupRegisters * oneZero
			continue
		}
		g1, g2, g3 := w0>>48|w1<<16, w1>>32|w2<<32, w2>>16
		sum += tallyOf(w0) + tallyOf(g1) + tallyOf(g2) + tallyOf(g3)
		seen |= w0 | g1 | g2 | g3
	}
	if seen&tops == 0 {
		return sum.estimate()
	}
	var h histogram
	for index := range numRegisters {
		h[r.group(index/groupRegisters*groupSize)>>(index%groupRegisters*registerBits)&registerMask]++
	}
	return h.estimate()
}

// Promote gives a sparse sketch the dense encoding.
func (s *Sketch) Promote() error {
	var r registers
	err := r.includeSparse(*s)
	if err == nil {
		*s = append((*s)[:headerSize], r[:]...)
		(*s)[encodingAt] = dense
	}
	return err
}

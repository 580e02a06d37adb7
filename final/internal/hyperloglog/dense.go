package hyperloglog

import "encoding/binary"

// The dense encoding.
//
// A rank fits in six bits, so a group of eight registers fills six bytes. Read those
// bytes as one little-endian number, and the first register is its lowest six bits.
// Arithmetic on that number deals with all eight at once.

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

func (r *registers) setGroup(at int, group uint64) {
	b := (*[groupSize]byte)(r[at : at+groupSize])
	binary.LittleEndian.PutUint32(b[:], uint32(group))
	binary.LittleEndian.PutUint16(b[4:], uint16(group>>32))
}

// raise makes a register at least rank, and reports whether it was less.
func (r *registers) raise(index int, rank uint8) bool {
	at, shift := uint(index)/groupRegisters*groupSize, uint(index)%groupRegisters*registerBits
	group := r.group(int(at))
	if group>>shift&registerMask >= uint64(rank) {
		return false
	}
	r.setGroup(int(at), group&^(registerMask<<shift)|uint64(rank)<<shift)
	return true
}

// merge raises each of r to the register that other has.
func (r *registers) merge(other *registers) {
	const tops = 0o4040404040404040 // the top bit of each register
	for at := 0; at <= registersSize-groupSize; at += groupSize {
		a, b := r.group(at), other.group(at)
		// A top bit survives this subtraction if a's lower bits are at least b's. They
		// decide, unless the top bits of a and b differ.
		lower, differ := (a|tops)-(b&^tops), a^b
		wins := (lower ^ (lower^a)&differ) & tops
		fromA := wins<<1 - wins>>(registerBits-1) // all six bits of those registers
		r.setGroup(at, b^differ&fromA)
	}
}

// count estimates the number of distinct elements. It tallies the registers in
// pairs, which takes half as many steps.
func (r *registers) count() int64 {
	const pairBits, pairMask = 2 * registerBits, 1<<(2*registerBits) - 1
	var pairs [pairMask + 1]uint16
	var seen uint64
	for at := 0; at <= registersSize-groupSize; at += groupSize {
		if group := r.group(at); group != 0 {
			pairs[group&pairMask]++
			pairs[group>>pairBits&pairMask]++
			pairs[group>>(2*pairBits)&pairMask]++
			pairs[group>>(3*pairBits)&pairMask]++
			seen |= group
		}
	}
	var highest uint64 // no rank is above it
	for ; seen != 0; seen >>= registerBits {
		highest |= seen & registerMask
	}
	h := histogram{0: numRegisters}
	for first := range highest + 1 {
		for second := range highest + 1 {
			if n := int(pairs[first<<registerBits|second]); n > 0 {
				h[first] += n
				h[second] += n
				h[0] -= 2 * n
			}
		}
	}
	return h.estimate()
}

// include raises each of r to the register that s has.
func (r *registers) include(s Sketch) error {
	if s.IsDense() {
		r.merge(s.registers())
		return nil
	}
	return s.eachRun(func(first int, run run) {
		for i := range run.length {
			r.raise(first+i, run.rank)
		}
	})
}

// Promote gives a sparse sketch the dense encoding.
func (s *Sketch) Promote() error {
	var r registers
	err := r.include(*s)
	if err == nil {
		*s = append((*s)[:headerSize], r[:]...)
		(*s)[encodingAt] = dense
	}
	return err
}

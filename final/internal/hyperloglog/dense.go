package hyperloglog

// The dense encoding.
//
// A rank fits in six bits, so four registers fill three bytes. Read those bytes as
// one little-endian number, and the first register is its lowest six bits.

const (
	registerBits = 6
	registerMask = 1<<registerBits - 1

	groupRegisters = 4
	groupSize      = 3

	denseSize = headerSize + numRegisters/groupRegisters*groupSize
)

func loadGroup(b []byte) uint32 {
	return uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16
}

func storeGroup(b []byte, group uint32) {
	b[0], b[1], b[2] = byte(group), byte(group>>8), byte(group>>16)
}

func (s Sketch) raiseDense(index int, rank uint8) bool {
	b := s[headerSize+index/groupRegisters*groupSize:]
	group, shift := loadGroup(b), index%groupRegisters*registerBits
	if group>>shift&registerMask >= uint32(rank) {
		return false
	}
	storeGroup(b, group&^(registerMask<<shift)|uint32(rank)<<shift)
	return true
}

// mergeDenseInto raises each of r to the register that s has.
func (s Sketch) mergeDenseInto(r *registers) {
	b := s[headerSize:]
	for i := 0; i < numRegisters; i += groupRegisters {
		group := loadGroup(b)
		r[i] = max(r[i], uint8(group&registerMask))
		r[i+1] = max(r[i+1], uint8(group>>registerBits&registerMask))
		r[i+2] = max(r[i+2], uint8(group>>(2*registerBits)&registerMask))
		r[i+3] = max(r[i+3], uint8(group>>(3*registerBits)))
		b = b[groupSize:]
	}
}

// Promote gives a sparse sketch the dense encoding.
func (s *Sketch) Promote() error {
	promoted := make(Sketch, denseSize)
	copy(promoted, (*s)[:headerSize])
	promoted[encodingAt] = dense
	err := s.eachRun(func(first int, r run) {
		for i := range r.length {
			promoted.raiseDense(first+i, r.rank)
		}
	})
	if err == nil {
		*s = promoted
	}
	return err
}

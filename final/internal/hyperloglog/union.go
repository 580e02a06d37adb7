package hyperloglog

import "math/bits"

// Union gathers the elements of any number of sketches. The zero Union has none.
type Union struct {
	registers registers
	used      bool
	anyDense  bool
}

// Include adds the elements of s. After an error, u may have some of them.
func (u *Union) Include(s Sketch) (err error) {
	switch {
	case !s.IsDense():
		err = u.registers.includeSparse(s)
	case u.used:
		u.registers.merge(s.registers())
	default:
		u.registers = *s.registers()
	}
	u.used = true
	u.anyDense = u.anyDense || s.IsDense()
	return err
}

// Count estimates the number of distinct elements.
func (u *Union) Count() int64 {
	return u.registers.count()
}

// Merge gives s the elements of u, which must include its own. s becomes dense if
// any of u's sketches was.
func (s *Sketch) Merge(u *Union) error {
	s.markStale()
	if !u.anyDense {
		if err := s.mergeSparse(&u.registers); err != nil || !s.IsDense() {
			return err
		}
	}
	*s = append((*s)[:headerSize], u.registers[:]...)
	(*s)[encodingAt] = dense
	return nil
}

// mergeSparse raises the registers of s to those of r, in order, until it is dense.
func (s *Sketch) mergeSparse(r *registers) error {
	var own registers
	if err := own.includeSparse(*s); err != nil {
		return err
	}
	from := start
	for at := 0; at < registersSize; at += groupSize {
		group := r.group(at)
		for differ := group ^ own.group(at); differ != 0; {
			i := bits.TrailingZeros64(differ) / registerBits
			differ &^= registerMask << (i * registerBits)
			index := at/groupSize*groupRegisters + i
			// Each search goes on from the last. It stays a whole VAL behind, where no
			// run is joined to the one before it.
			from = s.seek(from, index-maxValLength)
			if _, err := s.raiseSparse(from, index, uint8(group>>(i*registerBits)&registerMask)); err != nil || s.IsDense() {
				return err
			}
		}
	}
	return nil
}

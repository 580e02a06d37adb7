package hyperloglog

// registers has a whole byte for each register.
type registers [numRegisters]uint8

func (r *registers) count() int64 {
	var h histogram
	for _, rank := range r {
		h[rank&registerMask]++
	}
	return h.estimate()
}

// Union gathers the elements of any number of sketches. The zero Union has none.
type Union struct {
	registers registers
	anyDense  bool
}

// Include adds the elements of s. After an error, u may have some of them.
func (u *Union) Include(s Sketch) error {
	if s.IsDense() {
		u.anyDense = true
		s.mergeDenseInto(&u.registers)
		return nil
	}
	return s.eachRun(func(first int, r run) {
		if r.rank == 0 {
			return
		}
		for i := first; i < first+r.length; i++ {
			u.registers[i] = max(u.registers[i], r.rank)
		}
	})
}

// Count estimates the number of distinct elements.
func (u *Union) Count() int64 {
	return u.registers.count()
}

// Merge adds the elements of u to s, which becomes dense if any of u's sketches was.
func (s *Sketch) Merge(u *Union) error {
	s.markStale()
	if u.anyDense && !s.IsDense() {
		if err := s.Promote(); err != nil {
			return err
		}
	}
	var own Union // it spares a search for each register that s has already
	if err := own.Include(*s); err != nil {
		return err
	}
	for index, rank := range &u.registers {
		if rank <= own.registers[index] {
			continue
		}
		if _, err := s.raise(index, rank); err != nil {
			return err
		}
	}
	return nil
}

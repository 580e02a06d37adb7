package rdb

// step writes the next few elements or kilobytes of a value, and reports whether
// any are left.
type step func() (more bool)

// finish takes all the steps that are left.
func (next step) finish() {
	for next() {
		continue
	}
}

// once makes a single step of write.
func once(write func()) step {
	return func() bool {
		write()
		return false
	}
}

// inTurn takes the steps of one part after another.
func inTurn(parts ...step) step {
	return func() bool {
		if !parts[0]() {
			parts = parts[1:]
		}
		return len(parts) > 0
	}
}

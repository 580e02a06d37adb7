package bitmap

import (
	"encoding/binary"
	"math"
)

// Fields.
//
// A field is an integer of any width at any offset, with its highest bit first. A
// million counters that never pass 15 fit in half a megabyte. Narrow integers
// overflow soon, so each write says what is to happen then.

// Field says where an integer lies, and of what type it is.
type Field struct {
	Offset int64
	Width  int // from 1 to 64 if Signed, and otherwise to 63, so that an int64 holds it
	Signed bool
}

// Overflow says what becomes of a value that does not fit its field.
type Overflow uint8

// The ways to overflow.
const (
	Wrap     Overflow = iota // its low bits are kept
	Saturate                 // it becomes the field's largest or smallest value
	Fail                     // it is refused
)

// End returns the offset of the first bit after the field.
func (f Field) End() int64 {
	return f.Offset + int64(f.Width)
}

// Get returns the field's value. It may lie partly or wholly beyond the end of s.
func (f Field) Get(s []byte) int64 {
	var window [wordSize + 1]byte // 64 bits can touch nine bytes
	copy(window[:], s[min(f.Offset/8, int64(len(s))):])
	skip := f.Offset % 8
	word := binary.BigEndian.Uint64(window[:])<<skip | uint64(window[wordSize])>>(8-skip)
	return f.wrap(int64(word >> (64 - f.Width)))
}

// Set stores the low bits of value in the field, which must lie within s.
func (f Field) Set(s []byte, value int64) {
	for end := f.End(); end > f.Offset; { // a byte at a time, the last first
		shift := -end & 7
		n := min(8-shift, end-f.Offset)
		mask := byte(1<<n-1) << shift
		b := &s[(end-1)/8]
		*b = *b&^mask | byte(value)<<shift&mask
		value >>= n
		end -= n
	}
}

// Fit returns what the field holds once it is set to value, or false if that fails.
//
// Two kinds of negative value count as too large, because they do in Redis, and a
// log must mean the same to both. One is any value for an unsigned field. The other
// is a value so low that its distance from the field's largest overflows an int64.
func (f Field) Fit(value int64, overflow Overflow) (int64, bool) {
	smallest, largest := f.limits()
	looksLarge := value < 0 && (!f.Signed || (f.Width < 64 && value < largest-math.MaxInt64))
	switch {
	case value > largest || looksLarge:
		return f.overflowed(value, largest, overflow)
	case value < smallest:
		return f.overflowed(value, smallest, overflow)
	}
	return value, true
}

// Add returns what the field holds once increment is added to its value old, or
// false if that fails.
func (f Field) Add(old, increment int64, overflow Overflow) (int64, bool) {
	smallest, largest := f.limits()
	sum := old + increment // this may itself wrap around
	switch {
	case increment > 0 && (sum > largest || sum < old):
		return f.overflowed(sum, largest, overflow)
	case increment < 0 && (sum < smallest || sum > old):
		return f.overflowed(sum, smallest, overflow)
	}
	return sum, true
}

func (f Field) limits() (smallest, largest int64) {
	if f.Signed {
		largest = math.MaxInt64 >> (64 - f.Width)
		return -largest - 1, largest
	}
	return 0, math.MaxInt64 >> (63 - f.Width)
}

// overflowed deals with a value that has passed one of the field's limits.
func (f Field) overflowed(value, limit int64, overflow Overflow) (int64, bool) {
	if overflow == Wrap {
		return f.wrap(value), true
	}
	return limit, overflow == Saturate
}

// wrap reads the low bits of value as an integer of the field's type.
func (f Field) wrap(value int64) int64 {
	unused := 64 - f.Width
	if f.Signed {
		return value << unused >> unused
	}
	return int64(uint64(value) << unused >> unused)
}

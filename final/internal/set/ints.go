package set

import (
	"encoding/binary"
	"slices"
)

// maxInts is the most members that ints holds, as in Redis.
const maxInts = 512

// ints is a set of integers as a sorted array, like Redis's intset. Each takes
// as many bytes as the largest needs: 2, 4 or 8.
//
//	integers | their width | 0, with which no packed dict ends
//
// The empty set has no bytes.
type ints struct {
	b            []byte
	count, width int
	finger       int // where the latest search ended
}

const intsTrailerSize = 2

func isInts(b []byte) bool {
	return len(b) == 0 || b[len(b)-1] == 0
}

func viewInts(b []byte) ints {
	if len(b) == 0 {
		return ints{b: b}
	}
	size := len(b) - intsTrailerSize
	return ints{b: b, count: size / int(b[size]), width: int(b[size])}
}

func widthOf(n int64) int {
	switch n {
	case int64(int16(n)):
		return 2
	case int64(int32(n)):
		return 4
	}
	return 8
}

func (s *ints) at(i int) int64 {
	switch s.width {
	case 2:
		return int64(int16(binary.LittleEndian.Uint16(s.b[2*i:])))
	case 4:
		return int64(int32(binary.LittleEndian.Uint32(s.b[4*i:])))
	}
	return int64(binary.LittleEndian.Uint64(s.b[8*i:]))
}

func (s *ints) put(i, width int, n int64) {
	switch width {
	case 2:
		binary.LittleEndian.PutUint16(s.b[2*i:], uint16(n))
	case 4:
		binary.LittleEndian.PutUint32(s.b[4*i:], uint32(n))
	default:
		binary.LittleEndian.PutUint64(s.b[8*i:], uint64(n))
	}
}

// search returns the index that n has, or would have. Sets are combined in ascending
// order, so it first tries a few steps on from the latest search.
func (s *ints) search(n int64) (i int, found bool) {
	const steps = 4
	if s.finger > 0 && s.finger <= s.count && s.at(s.finger-1) < n {
		for end := min(s.finger+steps, s.count); s.finger < end; s.finger++ {
			if next := s.at(s.finger); next >= n {
				return s.finger, next == n
			}
		}
		i = s.finger
	}
	if i == s.count || n < s.at(i) {
		return i, false
	}
	for left := s.count - i + 1; left > 1; {
		half := left / 2
		below := 0 // a number, and not a branch, which the processor could only guess
		if s.at(i+half-1) < n {
			below = 1
		}
		i += half & -below
		left -= half
	}
	s.finger = i
	return i, i < s.count && s.at(i) == n
}

// insert makes n the i-th integer.
func (s *ints) insert(i int, n int64) {
	width := max(s.width, widthOf(n))
	s.resize(s.count+1, width)
	if width > s.width {
		for j := s.count - 1; j >= 0; j-- {
			s.put(j, width, s.at(j))
		}
	}
	copy(s.b[(i+1)*width:], s.b[i*width:s.count*width])
	s.put(i, width, n)
	s.count++
	s.width = width
}

func (s *ints) remove(i int) {
	copy(s.b[i*s.width:], s.b[(i+1)*s.width:])
	s.count--
	s.resize(s.count, s.width)
	if s.count == 0 {
		*s = viewInts(s.b[:0])
	}
}

// resize gives the bytes the length and the trailer for so many integers.
func (s *ints) resize(count, width int) {
	size := count * width
	s.b = append(slices.Grow(s.b, max(size-len(s.b), 0))[:size], byte(width), 0)
}

// SortedInts returns a small set of integers as an array of little-endian numbers, and
// their width. That is 0 for any other set.
func (s *Set) SortedInts() (array []byte, width int) {
	if s.hasText {
		return nil, 0
	}
	return s.ints.b[:s.ints.count*s.ints.width], s.ints.width
}

// AdoptInts fills an empty set from such an array, unless it is too long or out of order.
func (s *Set) AdoptInts(array []byte, width int) bool {
	given := ints{b: array, count: len(array) / width, width: width}
	if given.count == 0 || given.count > maxInts {
		return false
	}
	for i := 1; i < given.count; i++ {
		if given.at(i-1) >= given.at(i) {
			return false
		}
	}
	s.View(append(append(s.ints.b[:0], array...), byte(width), 0))
	return true
}

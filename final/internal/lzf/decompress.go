// Package lzf reads and writes LZF, the compression that Redis uses for strings in a snapshot.
//
// Compressed data is a series of instructions, of two kinds. A literal says "here
// are n bytes". A reference says "repeat n bytes of the output, from so far back".
// The top three bits of the first byte tell them apart:
//
//	000nnnnn                    a literal: n+1 bytes follow
//	nnnddddd dddddddd           a reference to n+2 bytes, from d+1 back
//	111ddddd nnnnnnnn dddddddd  a reference to n+9 bytes, from d+1 back
//
// A reference may be longer than its distance. It then repeats bytes that it has
// itself just produced, which is how a run of one byte is written.
package lzf

import (
	"errors"
	"slices"
)

// MaxExpansion is the most bytes that one compressed byte can stand for. The
// longest reference takes 3 bytes, and gives 264.
const MaxExpansion = 88

// ErrCorrupt is the error for data that is not LZF, or not of the length claimed.
var ErrCorrupt = errors.New("a compressed string is damaged")

// Decompress appends the n bytes that src stands for to dst. It allocates nothing
// for an n that src is too short to reach.
func Decompress(dst, src []byte, n int) ([]byte, error) {
	if n < 0 || n > len(src)*MaxExpansion {
		return dst, ErrCorrupt
	}
	grown := slices.Grow(dst, n)[:len(dst)+n]
	if !fill(grown[len(dst):], src) {
		return dst, ErrCorrupt
	}
	return grown, nil
}

// fill follows the instructions in src, and reports whether they fill out exactly.
func fill(out, src []byte) bool {
	done := 0
	for len(src) >= 2 {
		n, distance, rest := instruction(src)
		switch {
		case n > len(out)-done:
			return false
		case distance == 0 && n <= len(rest):
			copy(out[done:], rest[:n])
			rest = rest[n:]
		case distance > 0 && distance <= done:
			repeat(out[done-distance:done+n], distance)
		default:
			return false
		}
		done += n
		src = rest
	}
	return len(src) == 0 && done == len(out)
}

// instruction decodes the start of src, which has two bytes or more. The distance
// is 0 for a literal, and -1 for a reference that is cut short.
func instruction(src []byte) (n, distance int, rest []byte) {
	top, low := int(src[0]>>5), int(src[0]&0x1f)
	switch {
	case top == 0:
		return low + 1, 0, src[1:]
	case top < 7:
		return top + 2, low<<8 + int(src[1]) + 1, src[2:]
	case len(src) >= 3:
		return int(src[1]) + 9, low<<8 + int(src[2]) + 1, src[3:]
	}
	return 0, -1, nil
}

// repeat fills b with copies of its first n bytes.
func repeat(b []byte, n int) {
	for n < len(b) {
		n += copy(b[n:], b[:n])
	}
}

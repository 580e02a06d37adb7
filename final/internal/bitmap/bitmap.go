// Package bitmap treats a string as an array of bits.
//
// A bitmap is not a type of its own. Bit 0 is the highest bit of the string's
// first byte, so the bits read from left to right, and every bit beyond the end
// reads as 0. One bit for each of ten million users takes 1.2 MB.
//
// To count or to find bits one at a time would be slow. So a range is cut in
// three: a few bits up to the first boundary between bytes, then whole bytes, then
// a few bits more. The middle goes eight bytes at a time, since a processor
// counts the ones of a 64-bit word, or combines two words, in one instruction.
//
// The same bits can also hold integers of any width: see field.go.
package bitmap

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// wordSize is the number of bytes that are dealt with at once.
const wordSize = 8

// allOf has a stretch of zeros, and one of ones. The standard library compares and
// XORs bytes with vector instructions, which beat any loop of ours.
var allOf = [2][]byte{make([]byte, stretch), bytes.Repeat([]byte{0xff}, stretch)}

const stretch = 1024

// BytesFor returns the length of the shortest string that has n bits.
func BytesFor(n int64) int {
	return int((n + 7) / 8)
}

// Get returns the bit at offset, which is 0 or 1.
func Get(s []byte, offset int64) byte {
	if offset/8 >= int64(len(s)) {
		return 0
	}
	return s[offset/8] >> (7 - offset%8) & 1
}

// Set makes the bit at offset 0 or 1. It must lie within s.
func Set(s []byte, offset int64, bit byte) {
	shift := 7 - offset%8
	s[offset/8] = s[offset/8]&^(1<<shift) | bit<<shift
}

// Count returns the number of ones from offset from up to, but not including,
// offset to. The range must lie within s.
func Count(s []byte, from, to int64) int64 {
	var ones int64
	for ; from < to && from%8 != 0; from++ {
		ones += int64(Get(s, from))
	}
	for ; from < to && to%8 != 0; to-- {
		ones += int64(Get(s, to-1))
	}
	if from >= to {
		return ones
	}
	return ones + countBytes(s[from/8:to/8])
}

func countBytes(s []byte) int64 {
	var ones int64
	for ; len(s) >= blockSize; s = s[blockSize:] {
		b := (*block)(s)
		ones += int64(b.ones(0) + b.ones(1) + b.ones(2) + b.ones(3) + b.ones(4) + b.ones(5) + b.ones(6) + b.ones(7))
	}
	for ; len(s) >= wordSize; s = s[wordSize:] {
		ones += int64(bits.OnesCount64(binary.NativeEndian.Uint64(s)))
	}
	for _, b := range s {
		ones += int64(bits.OnesCount8(b))
	}
	return ones
}

// Find returns the offset of the first bit with the given value, in a range like
// Count's, or -1 if there is none.
func Find(s []byte, bit byte, from, to int64) int64 {
	for from < to {
		if Get(s, from) == bit {
			return from
		}
		from++
		if from%8 == 0 {
			from += 8 * int64(bytesWithout(s[from/8:to/8], bit))
		}
	}
	return -1
}

// bytesWithout returns how many bytes at the start of s have no bit of this value.
func bytesWithout(s []byte, bit byte) int {
	without := uint64(bit) - 1 // all ones if we look for a 0, and all zeros for a 1
	rest := s
	for len(rest) >= stretch && bytes.Equal(rest[:stretch], allOf[1-bit]) {
		rest = rest[stretch:]
	}
	for len(rest) >= wordSize && binary.NativeEndian.Uint64(rest) == without {
		rest = rest[wordSize:]
	}
	for len(rest) > 0 && rest[0] == byte(without) {
		rest = rest[1:]
	}
	return len(s) - len(rest)
}

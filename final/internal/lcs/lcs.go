// Package lcs finds a longest common subsequence of two strings: the most bytes
// that both have in the same order, though not always side by side.
//
// Let L(i, j) be that length for the first i bytes of a and the first j of b. If
// those prefixes end in the same byte, it extends the best of what comes before:
// L(i-1, j-1) + 1. Otherwise one of the two last bytes is of no use, and L(i, j) is
// the greater of L(i-1, j) and L(i, j-1). Filling this table row by row is dynamic
// programming, and takes len(a)*len(b) steps.
//
// Along a row, L stays as it is or grows by one. So a row needs one bit for each cell,
// and one addition takes 64 cells to the next row: each run of cells that stay flat
// carries its first match up to the step that ends it, and the step moves there. This is
// known as the bit-parallel method.
//
// The subsequence itself is found by walking back from the last cell, undoing each
// choice. Where both choices are as good, the row is flat and we drop b's byte, as
// Redis does, and so find the same subsequence.
package lcs

import (
	"math/bits"
	"slices"
)

// Match is a run of the subsequence that is unbroken in both strings.
type Match struct {
	A, B int // where it starts in each
	Len  int
}

// Find returns the runs of a longest common subsequence, the last one first.
func Find(a, b []byte) (matches []Match) {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	flat := fill(a, b)
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; {
		switch {
		case a[i] == b[j]:
			n := commonSuffix(a[:i+1], b[:j+1])
			i -= n
			j -= n
			matches = append(matches, Match{A: i + 1, B: j + 1, Len: n})
		case flat[j/64*len(a)+i]>>(j%64)&1 == 0:
			i--
		default:
			j--
		}
	}
	return matches
}

// fill returns the table in strips of 64 columns, each with a word for every row. A
// bit is set if its cell is equal to the one on its left.
func fill(a, b []byte) []uint64 {
	flat := make([]uint64, 0, (len(b)+63)/64*len(a))
	carries := make([]uint8, len(a)) // from one strip to the next
	for strip := range slices.Chunk(b, 64) {
		var places [256]uint64 // where the strip has each byte
		for j, y := range strip {
			places[y] |= 1 << j
		}
		row := ^uint64(0)
		for i, x := range a {
			sum, carry := bits.Add64(row, row&places[x], uint64(carries[i]))
			row = sum | row&^places[x]
			carries[i] = uint8(carry)
			flat = append(flat, row)
		}
	}
	return flat
}

func commonSuffix(a, b []byte) (n int) {
	for n < min(len(a), len(b)) && a[len(a)-1-n] == b[len(b)-1-n] {
		n++
	}
	return n
}

// Len returns the length of the subsequence that Find found.
func Len(matches []Match) (n int) {
	for _, m := range matches {
		n += m.Len
	}
	return n
}

// Bytes returns the subsequence that Find found, given its first string.
func Bytes(a []byte, matches []Match) []byte {
	text := make([]byte, Len(matches))
	end := len(text)
	for _, m := range matches {
		end -= m.Len
		copy(text[end:], a[m.A:m.A+m.Len])
	}
	return text
}

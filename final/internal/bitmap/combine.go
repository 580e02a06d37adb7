package bitmap

import (
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
)

// An Operation fills dst from a and b, whose missing bytes count as zeros. Neither
// may be longer than dst, and a may be the start of it.
type Operation func(dst, a, b []byte)

// A block is eight words. Its size is fixed, so they share one check of the bounds.
type block [blockSize]byte

const blockSize = 8 * wordSize

func (b *block) word(i int) uint64 {
	return binary.NativeEndian.Uint64(b[i*wordSize:])
}

func (b *block) ones(i int) int {
	return bits.OnesCount64(b.word(i))
}

func (b *block) setWord(i int, word uint64) {
	binary.NativeEndian.PutUint64(b[i*wordSize:], word)
}

// fill copies src to dst, and pads it with zeros.
func fill(dst, src []byte) {
	clear(dst[copy(dst, src):])
}

func longer(a, b []byte) []byte {
	if len(a) > len(b) {
		return a
	}
	return b
}

// And gives the ones that both have.
func And(dst, a, b []byte) {
	n := min(len(a), len(b))
	at := 0
	for ; at <= n-blockSize; at += blockSize {
		d, x, y := (*block)(dst[at:at+blockSize]), (*block)(a[at:at+blockSize]), (*block)(b[at:at+blockSize])
		d.setWord(0, x.word(0)&y.word(0))
		d.setWord(1, x.word(1)&y.word(1))
		d.setWord(2, x.word(2)&y.word(2))
		d.setWord(3, x.word(3)&y.word(3))
		d.setWord(4, x.word(4)&y.word(4))
		d.setWord(5, x.word(5)&y.word(5))
		d.setWord(6, x.word(6)&y.word(6))
		d.setWord(7, x.word(7)&y.word(7))
	}
	for ; at < n; at++ {
		dst[at] = a[at] & b[at]
	}
	clear(dst[n:])
}

// Or gives the ones that either has.
func Or(dst, a, b []byte) {
	n := min(len(a), len(b))
	at := 0
	for ; at <= n-blockSize; at += blockSize {
		d, x, y := (*block)(dst[at:at+blockSize]), (*block)(a[at:at+blockSize]), (*block)(b[at:at+blockSize])
		d.setWord(0, x.word(0)|y.word(0))
		d.setWord(1, x.word(1)|y.word(1))
		d.setWord(2, x.word(2)|y.word(2))
		d.setWord(3, x.word(3)|y.word(3))
		d.setWord(4, x.word(4)|y.word(4))
		d.setWord(5, x.word(5)|y.word(5))
		d.setWord(6, x.word(6)|y.word(6))
		d.setWord(7, x.word(7)|y.word(7))
	}
	for ; at < n; at++ {
		dst[at] = a[at] | b[at]
	}
	fill(dst[n:], longer(a, b)[n:])
}

// Xor gives the ones that only one of them has.
func Xor(dst, a, b []byte) {
	n := subtle.XORBytes(dst, a, b)
	fill(dst[n:], longer(a, b)[n:])
}

// A Formula fills dst from a first source, which may be the start of dst, and n others.
// None is longer than dst. It is done with each of the others before it asks for the next.
type Formula func(dst, first []byte, n int, other func(i int) []byte)

// Fold combines all the sources by op, one after another.
func Fold(op Operation) Formula {
	return func(dst, first []byte, n int, other func(int) []byte) {
		if n == 0 {
			fill(dst, first)
		}
		for i := range n {
			op(dst, first, other(i))
			first = dst
		}
	}
}

// Not is the Formula for the opposite of one source, which is as long as dst.
func Not(dst, first []byte, _ int, _ func(int) []byte) {
	for at := 0; at < len(dst); at += stretch {
		subtle.XORBytes(dst[at:], first[at:], allOf[1])
	}
}

// Tally has f make each byte from three: the bits that the first source has, those
// that any of the others has, and those that several of the others have.
func Tally(f func(first, others, several byte) byte) Formula {
	return func(dst, first []byte, n int, other func(int) []byte) {
		fill(dst, first)
		others, several := make([]byte, len(dst)), make([]byte, len(dst))
		for i := range n {
			for at, b := range other(i) {
				several[at] |= others[at] & b
				others[at] |= b
			}
		}
		for at, first := range dst {
			dst[at] = f(first, others[at], several[at])
		}
	}
}

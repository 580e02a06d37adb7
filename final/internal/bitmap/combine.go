package bitmap

import (
	"crypto/subtle"
	"encoding/binary"
	"math/bits"
)

// An Operation combines src into dst. dst must be at least as long as src, whose
// missing bytes count as zeros.
type Operation func(dst, src []byte)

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

// Copy makes dst equal to src.
func Copy(dst, src []byte) {
	clear(dst[copy(dst, src):])
}

// Not makes dst the opposite of src.
func Not(dst, src []byte) {
	for len(src) > 0 {
		n := subtle.XORBytes(dst, src, allOf[1])
		dst, src = dst[n:], src[n:]
	}
	for i := range dst {
		dst[i] = 0xff
	}
}

// And keeps only those ones of dst that src has too.
func And(dst, src []byte) {
	clear(dst[len(src):])
	for ; len(src) >= blockSize; dst, src = dst[blockSize:], src[blockSize:] {
		d, s := (*block)(dst), (*block)(src)
		d.setWord(0, d.word(0)&s.word(0))
		d.setWord(1, d.word(1)&s.word(1))
		d.setWord(2, d.word(2)&s.word(2))
		d.setWord(3, d.word(3)&s.word(3))
		d.setWord(4, d.word(4)&s.word(4))
		d.setWord(5, d.word(5)&s.word(5))
		d.setWord(6, d.word(6)&s.word(6))
		d.setWord(7, d.word(7)&s.word(7))
	}
	for i, b := range src {
		dst[i] &= b
	}
}

// Or adds the ones of src to dst.
func Or(dst, src []byte) {
	for ; len(src) >= blockSize; dst, src = dst[blockSize:], src[blockSize:] {
		d, s := (*block)(dst), (*block)(src)
		d.setWord(0, d.word(0)|s.word(0))
		d.setWord(1, d.word(1)|s.word(1))
		d.setWord(2, d.word(2)|s.word(2))
		d.setWord(3, d.word(3)|s.word(3))
		d.setWord(4, d.word(4)|s.word(4))
		d.setWord(5, d.word(5)|s.word(5))
		d.setWord(6, d.word(6)|s.word(6))
		d.setWord(7, d.word(7)|s.word(7))
	}
	for i, b := range src {
		dst[i] |= b
	}
}

// Xor flips the bits of dst where src has a one.
func Xor(dst, src []byte) {
	subtle.XORBytes(dst, dst, src)
}

// A Formula fills dst from n sources, none of which is longer. It is done with
// each source before it asks for the next.
type Formula func(dst []byte, n int, source func(i int) []byte)

// Fold applies one operation to the first source, and another to each of the others.
func Fold(first, others Operation) Formula {
	return func(dst []byte, n int, source func(int) []byte) {
		first(dst, source(0))
		for i := 1; i < n; i++ {
			others(dst, source(i))
		}
	}
}

// Tally has f make each byte from three: the bits that the first source has, those
// that any of the others has, and those that several of the others have.
func Tally(f func(first, others, several byte) byte) Formula {
	return func(dst []byte, n int, source func(int) []byte) {
		others, several := make([]byte, len(dst)), make([]byte, len(dst))
		for i := 1; i < n; i++ {
			for at, b := range source(i) {
				several[at] |= others[at] & b
				others[at] |= b
			}
		}
		Copy(dst, source(0))
		for at, first := range dst {
			dst[at] = f(first, others[at], several[at])
		}
	}
}

package lzf

import (
	"encoding/binary"
	"math/bits"
)

// The most that one instruction can say.
const (
	maxLiteral   = 32
	maxReference = 264
	maxDistance  = 1 << 13
)

// Compress appends src to dst as instructions, and reports whether that saves a
// quarter of it. If not, it may stop early, and what it has appended is of no use.
//
// It remembers where it last saw four bytes with each hash. The longer it goes without
// a repeat, the larger its strides, so bytes that will not shrink take little time.
func Compress(dst, src []byte) ([]byte, bool) {
	const hashBits, multiplier = 11, 2654435761
	var seen [1 << hashBits]uint32
	limit, done := len(dst)+len(src)*3/4, 0
	for at := 1; at+8 <= len(src) && len(dst)+at-done < limit; {
		four := binary.LittleEndian.Uint32(src[at:])
		slot := &seen[four*multiplier>>(32-hashBits)]
		from := int(*slot)
		*slot = uint32(at)
		if at-from > maxDistance || binary.LittleEndian.Uint32(src[from:]) != four {
			at += 1 + (at-done)/maxLiteral
			continue
		}
		dst = appendLiterals(dst, src[done:at])
		distance := at - from
		for n := commonPrefix(src[at:], src[from:]); n >= 3; n -= maxReference {
			dst = appendReference(dst, min(n, maxReference), distance)
			at += min(n, maxReference)
			for distance < maxReference && 2*distance <= at-from {
				distance *= 2 // the bytes are the same, and the reader copies them in one piece
			}
		}
		done = at
	}
	if len(dst)+len(src)-done >= limit {
		return dst, false
	}
	dst = appendLiterals(dst, src[done:])
	return dst, len(dst) < limit
}

func appendLiterals(dst, b []byte) []byte {
	for len(b) > 0 {
		n := min(len(b), maxLiteral)
		dst = append(append(dst, byte(n-1)), b[:n]...)
		b = b[n:]
	}
	return dst
}

func appendReference(dst []byte, n, distance int) []byte {
	high, low := byte((distance-1)>>8), byte(distance-1)
	if n < 9 {
		return append(dst, byte(n-2)<<5|high, low)
	}
	return append(dst, 7<<5|high, byte(n-9), low)
}

// commonPrefix returns how many bytes of a are also at the start of b, which is no
// shorter. It leaves out up to seven at the end of a.
func commonPrefix(a, b []byte) (n int) {
	for ; n+8 <= len(a); n += 8 {
		if differ := binary.LittleEndian.Uint64(a[n:]) ^ binary.LittleEndian.Uint64(b[n:]); differ != 0 {
			return n + bits.TrailingZeros64(differ)/8
		}
	}
	return n
}

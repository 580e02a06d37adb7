package skiplist

import (
	"encoding/binary"
	"math"
	"slices"
)

// A block is split when it exceeds either limit. It is joined with the next block
// when it falls below a quarter of both.
const (
	maxBlock      = 32
	maxBlockBytes = 10 << 10
)

// MaxPacked replaces maxBlock for a list's only block. Redis packs as many.
const MaxPacked = 128

const (
	firstOffset = 1
	scoreSize   = 8
)

// block is a few elements in order, side by side. Its first byte is their number.
// Each is a score, the length of its member as a varint, and the member. They share
// a few cache lines, so reading through them is cheap. An empty block may be nil.
type block []byte

func (b block) count() int {
	if len(b) == 0 {
		return 0
	}
	return int(b[0])
}

func (b block) score(offset int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(b[offset:]))
}

func (b block) setScore(offset int, score float64) {
	binary.LittleEndian.PutUint64(b[offset:], math.Float64bits(score))
}

// bounds returns where the member of the element at an offset starts and ends. It
// decodes the varint itself, because that lets the compiler inline it.
func (b block) bounds(offset int) (start, end int) {
	at := offset + scoreSize
	length := int(b[at])
	for shift := 7; b[at] >= 0x80; shift += 7 {
		at++
		length += (int(b[at]) - 1) << shift // the 1 is the previous byte's top bit
	}
	return at + 1, at + 1 + length
}

// at returns the element at an offset, and the offset of the next.
func (b block) at(offset int) (Element, int) {
	start, end := b.bounds(offset)
	return Element{b.score(offset), b[start:end:end]}, end
}

// skip returns the offset that is n elements after another.
func (b block) skip(offset, n int) int {
	for range n {
		_, offset = b.bounds(offset)
	}
	return offset
}

// visit passes n elements from an offset on to f, unless that is nil.
func (b block) visit(offset, n int, f func(Element)) {
	for ; f != nil && n > 0; n-- {
		start, end := b.bounds(offset)
		f(Element{b.score(offset), b[start:end:end]})
		offset = end
	}
}

// prefetch reads a byte of each cache line, so that the processor fetches them all at
// once, not one by one as a search gets to them. The caller must keep the result,
// or the compiler drops the reads.
func (b block) prefetch() (sum byte) {
	const cacheLine = 64
	for i := 0; i < min(len(b), maxBlockBytes); i += cacheLine {
		sum += b[i]
	}
	return sum
}

// search returns the index and the offset of the first element that is not before the point.
func (b block) search(to Point) (i, offset int) {
	for offset = firstOffset; offset < len(b) && b.score(offset) < to.Score; i++ {
		_, offset = b.bounds(offset)
	}
	// Among equal scores, gallop and then halve: skipping a member is cheaper than comparing it.
	for last, stride := b.count(), 1; i < last && !(b.score(offset) > to.Score); {
		n := min(stride, (last-i+1)/2)
		e, next := b.at(b.skip(offset, n-1))
		if e.Score > to.Score || !to.follows(e.Member) {
			last = i + n - 1
		} else {
			i, offset, stride = i+n, next, 8*n
		}
	}
	return i, offset
}

// appendElement encodes an element.
func appendElement(dst []byte, e Element) []byte {
	dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(e.Score))
	dst = binary.AppendUvarint(dst, uint64(len(e.Member)))
	return append(dst, e.Member...)
}

// insert adds n encoded elements at an offset. A full block grows by a quarter,
// where append would double it.
func (b *block) insert(offset, n int, encoded []byte) {
	count, oldLen := b.count(), max(len(*b), firstOffset)
	need := oldLen + len(encoded)
	if need > min(cap(*b), maxBlockBytes) { // one too long to be packed must leave what it views
		*b = append(slices.Grow(block(nil), need+min(need, maxBlockBytes)/4), *b...)
	}
	*b = (*b)[:need]
	copy((*b)[offset+len(encoded):], (*b)[offset:oldLen])
	copy((*b)[offset:], encoded)
	(*b)[0] = byte(count + n)
}

// delete removes the n elements between two offsets.
func (b *block) delete(from, to, n int) {
	*b = append((*b)[:from], (*b)[to:]...)
	(*b)[0] -= byte(n)
}

func (b block) sparse() bool {
	return b.count() < maxBlock/4 && len(b) < maxBlockBytes/4
}

// halves returns copies of the lower and the upper half of the elements.
func (b block) halves() (lower, upper block) {
	half := b.count() / 2
	offset := b.skip(firstOffset, half)
	lower, upper = slices.Clone(b[:offset]), slices.Clone(b[offset-firstOffset:])
	lower[0], upper[0] = byte(half), byte(b.count()-half)
	return lower, upper
}

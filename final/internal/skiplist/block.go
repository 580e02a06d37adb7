package skiplist

import (
	"encoding/binary"
	"math"
	"slices"
)

// A block is split when it exceeds either limit. It is joined with the next block
// when it falls below a quarter of both.
const (
	maxBlock      = 64
	maxBlockBytes = 8 << 10
)

const scoreSize = 8

// block is a few elements in order, side by side: each a score, the length of its
// member as a varint, and the member. They share a few cache lines, so reading
// through them is cheap.
type block struct {
	data  []byte
	count int
}

// at returns the element at an offset, and the offset of the next.
func (blk *block) at(offset int) (Element, int) {
	b := blk.data[offset:]
	n, width := uint64(b[scoreSize]), 1
	if n >= 0x80 {
		n, width = binary.Uvarint(b[scoreSize:])
	}
	start := scoreSize + width
	end := start + int(n)
	return Element{math.Float64frombits(binary.LittleEndian.Uint64(b)), b[start:end:end]}, offset + end
}

// prefetch reads a byte of each cache line, so that the processor fetches them all at
// once, not one by one as a search gets to them. The caller must keep the result,
// or the compiler drops the reads.
func (blk *block) prefetch() (sum byte) {
	const cacheLine = 64
	for i := 0; i < min(len(blk.data), maxBlockBytes); i += cacheLine {
		sum += blk.data[i]
	}
	return sum
}

// offset returns where the i-th element starts.
func (blk *block) offset(i int) (offset int) {
	for range i {
		_, offset = blk.at(offset)
	}
	return offset
}

// search returns the index and the offset of the first element that is not before the point.
func (blk *block) search(to Point) (i, offset int) {
	for ; offset < len(blk.data); i++ {
		e, next := blk.at(offset)
		// "Not less" is not the same as "equal" here: it is also true for AnyScore.
		if e.Score > to.Score || (!(e.Score < to.Score) && !to.Before(e.Member)) {
			break
		}
		offset = next
	}
	return i, offset
}

// insert adds an element at an offset, and returns by how much the block's capacity grew.
func (blk *block) insert(offset int, e Element) int {
	oldCap := cap(blk.data)
	encoded := binary.LittleEndian.AppendUint64(make([]byte, 0, 128), math.Float64bits(e.Score))
	encoded = binary.AppendUvarint(encoded, uint64(len(e.Member)))
	encoded = append(encoded, e.Member...)
	if len(encoded) > maxBlockBytes {
		blk.data = slices.Clip(blk.data) // the list ceases to be packed, so it must leave what it views
	}
	blk.data = slices.Insert(blk.data, offset, encoded...)
	blk.count++
	return cap(blk.data) - oldCap
}

// delete removes the element at an offset.
func (blk *block) delete(offset int) {
	_, end := blk.at(offset)
	blk.data = slices.Delete(blk.data, offset, end)
	blk.count--
}

func (blk *block) overfull() bool {
	return blk.count > maxBlock || (len(blk.data) > maxBlockBytes && blk.count > 1)
}

func (blk *block) sparse() bool {
	return blk.count < maxBlock/4 && len(blk.data) < maxBlockBytes/4
}

// cut removes the upper half of the elements, and returns it. Both halves are
// copied, or the lower half would keep the capacity of the whole block.
func (blk *block) cut() block {
	half := blk.count / 2
	offset := blk.offset(half)
	upper := block{slices.Clone(blk.data[offset:]), blk.count - half}
	*blk = block{slices.Clone(blk.data[:offset]), half}
	return upper
}

func (blk *block) join(upper block) {
	blk.data = append(blk.data, upper.data...)
	blk.count += upper.count
}

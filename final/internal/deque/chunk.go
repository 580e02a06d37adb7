package deque

import (
	"encoding/binary"
	"slices"
)

const (
	// These limit the elements and the bytes of a chunk. An element that is larger
	// than maxChunkBytes gets a chunk to itself.
	maxChunk      = 64
	maxChunkBytes = 4 << 10
	// maxPacked is the most bytes of a list that is stored inside its key's record.
	maxPacked = 512
	// chunkOverhead is about what a chunk takes beside its data.
	chunkOverhead = 64
)

// chunk is a few elements side by side, each behind its length as a varint.
type chunk struct {
	prev, next *chunk
	data       []byte
	count      int
	snapshot   *Snapshot // one that may share data: see unshare
	place      int       // among that snapshot's chunks
}

// at returns the element at an offset, and the offset of the next.
func (c *chunk) at(offset int) ([]byte, int) {
	n, width := binary.Uvarint(c.data[offset:])
	end := offset + width + int(n)
	return c.data[offset+width : end : end], end
}

// skip returns the offset n elements after the given one.
func (c *chunk) skip(offset, n int) int {
	if n == c.count {
		return len(c.data)
	}
	for range n {
		_, offset = c.at(offset)
	}
	return offset
}

// size returns the bytes that the chunk takes, its unused room included.
func (c *chunk) size() int {
	return chunkOverhead + cap(c.data)
}

func (c *chunk) fits(element []byte) bool {
	return c.count < maxChunk && len(c.data)+len(element) <= maxChunkBytes
}

// insert makes element the i-th.
func (c *chunk) insert(i int, element []byte) {
	c.unshare()
	encoded := binary.AppendUvarint(make([]byte, 0, 128), uint64(len(element)))
	encoded = append(encoded, element...)
	c.data = slices.Insert(c.data, c.skip(0, i), encoded...)
	c.count++
}

// cut removes the elements from the i-th on, and returns them as a new chunk.
func (c *chunk) cut(i int) *chunk {
	c.leaveSnapshot()
	offset := c.skip(0, i)
	rest := &chunk{data: slices.Clone(c.data[offset:]), count: c.count - i}
	c.data = slices.Clone(c.data[:offset])
	c.count = i
	return rest
}

// link puts c into the list after prev, or first if prev is nil.
func (d *Deque) link(c, prev *chunk) {
	c.prev = prev
	c.next = *d.after(prev)
	*d.after(prev) = c
	*d.before(c.next) = c
	d.bytes += c.size()
}

// unlink takes c out of the list. Its own links stay, so that a walk can go on.
func (d *Deque) unlink(c *chunk) {
	*d.after(c.prev) = c.next
	*d.before(c.next) = c.prev
	d.bytes -= c.size()
}

// after returns the link to the chunk after c. For nil, that is the head.
func (d *Deque) after(c *chunk) **chunk {
	if c == nil {
		return &d.head
	}
	return &c.next
}

// before returns the link to the chunk before c. For nil, that is the tail.
func (d *Deque) before(c *chunk) **chunk {
	if c == nil {
		return &d.tail
	}
	return &c.prev
}

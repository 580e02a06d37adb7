package deque

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"unsafe"
)

const (
	// These limit the elements and the bytes of a chunk. An element that is larger
	// than maxChunkBytes gets a chunk to itself.
	maxChunk      = 128
	maxChunkBytes = 8 << 10
	// maxSpareBytes is the largest chunk that is kept to be used again.
	maxSpareBytes = 128 << 10
)

// chunk is a few elements side by side. Their lengths are kept apart, as varints.
// Those can be read in both directions, and added up without touching the elements.
type chunk struct {
	lengths, data window[byte]
	count         int
}

// spareChunks has those that lists have emptied. A queue empties one for each that
// it fills, and so leaves no garbage.
var spareChunks = sync.Pool{New: func() any { return new(chunk) }}

// newChunk returns an empty chunk with room at one end, for so many bytes of lengths and of data.
func newChunk(lengths, data int, atFront bool) *chunk {
	c := spareChunks.Get().(*chunk)
	c.lengths.reset(lengths, atFront)
	c.data.reset(data, atFront)
	c.count = 0
	return c
}

func (c *chunk) recycle() {
	if c.size() <= maxSpareBytes {
		spareChunks.Put(c)
	}
}

// size returns the bytes that the chunk takes, with its slot and its unused room.
func (c *chunk) size() int {
	return int(unsafe.Sizeof(*c)+unsafe.Sizeof(slot{})) + cap(c.lengths.buffer) + cap(c.data.buffer)
}

func (c *chunk) fits(element []byte) bool {
	return c.count < maxChunk && c.data.len()+len(element) <= maxChunkBytes
}

// cutFirst reads the first of some lengths.
func cutFirst(lengths []byte) (n int, rest []byte) {
	if lengths[0] < 0x80 {
		return int(lengths[0]), lengths[1:]
	}
	for i := 0; ; i++ {
		n |= int(lengths[i]&0x7f) << (7 * i)
		if lengths[i] < 0x80 {
			return n, lengths[i+1:]
		}
	}
}

// cutLast reads the last of some lengths. Only a varint's last byte is below 0x80.
func cutLast(lengths []byte) (n int, rest []byte) {
	i := len(lengths) - 1
	n = int(lengths[i])
	for i > 0 && lengths[i-1] >= 0x80 {
		i--
		n = n<<7 | int(lengths[i]&0x7f)
	}
	return n, lengths[:i]
}

// place is where an element starts, in a chunk's lengths and in its data.
type place struct {
	length, data int
}

// locate returns the place of the i-th element, from 0 to count. It starts at the nearer end.
func (c *chunk) locate(i int) place {
	lengths := c.lengths.items()
	if i <= c.count/2 {
		return c.skip(place{}, i)
	}
	offset := c.data.len()
	for range c.count - i {
		var n int
		n, lengths = cutLast(lengths)
		offset -= n
	}
	return place{len(lengths), offset}
}

// skip returns the place that is some elements after p.
func (c *chunk) skip(p place, elements int) place {
	lengths := c.lengths.items()[p.length:]
	for range elements {
		var n int
		n, lengths = cutFirst(lengths)
		p.data += n
	}
	return place{c.lengths.len() - len(lengths), p.data}
}

// all yields the elements.
func (c *chunk) all(yield func([]byte) bool) {
	for lengths, data := c.lengths.items(), c.data.items(); len(lengths) > 0; {
		var n int
		n, lengths = cutFirst(lengths)
		if !yield(data[:n:n]) {
			return
		}
		data = data[n:]
	}
}

// batch is elements that are to lie side by side in one chunk.
type batch struct {
	elements      [][]byte
	lengths, data int // their sizes
}

// batchFor returns as many of the first elements as fit a chunk that has count others,
// of so many bytes. That is at least one.
func batchFor(count, bytes int, elements [][]byte) (b batch) {
	n := 0
	for _, element := range elements {
		if n > 0 && (count+n == maxChunk || bytes+b.data+len(element) > maxChunkBytes) {
			break
		}
		b.lengths += varintSize(len(element))
		b.data += len(element)
		n++
	}
	b.elements = elements[:n]
	return b
}

func varintSize(n int) int {
	return (bits.Len(uint(n)|1) + 6) / 7
}

// replace puts a batch, in its order or reversed, in place of n elements from the i-th on.
func (c *chunk) replace(i, n int, b batch, reversed bool) {
	from := c.locate(i)
	to := c.skip(from, n)
	lengths := c.lengths.replace(from.length, to.length, b.lengths)
	data := c.data.replace(from.data, to.data, b.data)
	for j, element := range b.elements {
		if reversed {
			element = b.elements[len(b.elements)-1-j]
		}
		lengths = lengths[binary.PutUvarint(lengths, uint64(len(element))):]
		data = data[copy(data, element):]
	}
	c.count += len(b.elements) - n
}

// remove removes the n elements from a place on.
func (c *chunk) remove(from place, n int) {
	to := c.skip(from, n)
	c.lengths.replace(from.length, to.length, 0)
	c.data.replace(from.data, to.data, 0)
	c.count -= n
}

// copyFrom returns a new chunk with the elements from the i-th on.
func (c *chunk) copyFrom(i int) *chunk {
	p := c.locate(i)
	rest := &chunk{count: c.count - i}
	rest.lengths.set(c.lengths.items()[p.length:])
	rest.data.set(c.data.items()[p.data:])
	return rest
}

// shrink gives up the room that a chunk has left over, if that is much.
func (c *chunk) shrink() {
	c.lengths.shrink(c.lengths.len()/8 + 8)
	c.data.shrink(c.data.len() / 7)
}

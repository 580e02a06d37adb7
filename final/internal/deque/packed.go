package deque

import (
	"iter"
	"slices"
)

// The packed form.
//
// A list of one small chunk is stored inside its key's record:
//
//	count | size of the lengths | lengths | data
//
// The first two are a byte each.

const (
	maxPacked  = 512
	headerSize = 2
)

// chunkIn returns the chunk in what Packed returned. It is only to be read.
func chunkIn(b []byte) chunk {
	end := headerSize + int(b[1])
	return chunk{lengths: window[byte]{buffer: b[headerSize:end]}, data: window[byte]{buffer: b[end:]}, count: int(b[0])}
}

// View makes d what Packed returned, or empty if b is. It copies those few bytes into a
// chunk that it uses again and again. Packed writes a change back, if b has the capacity.
func (d *Deque) View(b []byte) {
	if len(b) == 0 || d.slots.len() != 1 {
		d.Delete(0, d.length)
	}
	if len(b) > 0 {
		d.start()
		source := chunkIn(b)
		d.change(0, func(c *chunk) {
			c.lengths.set(source.lengths.buffer)
			c.data.set(source.data.buffer)
			c.count = source.count
		})
		d.length = source.count
	}
	d.packed, d.current, d.outgrown = b, true, false
}

// Packed returns the bytes of a list that is empty or one small chunk. A list that has
// been too large must shrink to half the limit, so that it does not go to and fro.
func (d *Deque) Packed() ([]byte, bool) {
	if d.length == 0 {
		return nil, true
	}
	if d.current {
		return d.packed, true
	}
	c := d.slots.items()[0].chunk
	size := c.lengths.len() + c.data.len()
	d.outgrown = d.slots.len() > 1 || size > maxPacked || (d.outgrown && size > maxPacked/2)
	if d.outgrown {
		d.packed, d.spill = nil, nil
		return nil, false
	}
	b := d.packed[:0]
	if cap(b) < headerSize+size {
		d.spill = slices.Grow(d.spill[:0], headerSize+size)
		b = d.spill
	}
	d.packed, d.current = c.appendPacked(b), true
	return d.packed, true
}

func (c *chunk) appendPacked(b []byte) []byte {
	b = append(b, byte(c.count), byte(c.lengths.len()))
	return append(append(b, c.lengths.items()...), c.data.items()...)
}

// PackedElements yields the elements in what Packed returned, without copying them.
func PackedElements(b []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) { new(chunkIn(b)).all(yield) }
}

// PackedLen returns the number of elements in what Packed returned.
func PackedLen(b []byte) int {
	return chunkIn(b).count
}

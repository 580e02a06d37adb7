// Package deque is a list of byte strings that is quick at both ends.
//
// A linked list with a node for each element would spend more on pointers than
// on short elements. One array would have to be copied whole as it grows. So,
// like Redis's quicklist, this is a linked list of small arrays: chunks. A push
// or a pop shifts bytes within one chunk, which is bounded and so O(1), and
// finding an index hops a chunk at a time from the nearer end.
package deque

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"
)

// Deque is a list. The zero value is empty and ready to use. An element that it
// returns is valid until it next changes.
type Deque struct {
	head, tail *chunk // no chunk is empty
	length     int
	bytes      int
	viewed     *chunk // the chunk whose bytes View was given, while the list is packed
}

// View makes d what Packed returned, without copying b: a change edits b in place.
func (d *Deque) View(b []byte) {
	c := d.viewed
	if c == nil {
		c = new(chunk)
	}
	*c = chunk{data: b, count: PackedLen(b)}
	*d = Deque{viewed: c, length: c.count}
	if c.count > 0 {
		d.link(c, nil)
	}
}

// leaveView gives a list that is about to outgrow the packed form bytes of its own.
func (d *Deque) leaveView() {
	if c := d.viewed; c == d.head {
		d.bytes -= c.size()
		c.data = slices.Clone(c.data)
		d.bytes += c.size()
	}
	d.viewed = nil
}

// Packed returns the bytes of a list that is empty or one small chunk.
func (d *Deque) Packed() ([]byte, bool) {
	if d.head == nil {
		return nil, true
	}
	if d.head != d.tail || len(d.head.data) > maxPacked {
		return nil, false
	}
	return d.head.data, true
}

// Len returns the number of elements.
func (d *Deque) Len() int { return d.length }

// Size returns the bytes that the list takes.
func (d *Deque) Size() int { return d.bytes }

// Clone returns a copy that shares nothing with d.
func (d *Deque) Clone() *Deque {
	clone := &Deque{length: d.length}
	for c := d.head; c != nil; c = c.next {
		clone.link(&chunk{data: slices.Clone(c.data), count: c.count}, clone.tail)
	}
	return clone
}

// seek returns the chunk that holds index i, and the index within it. For Len,
// that is just past the end of the last chunk. The list must not be empty.
func (d *Deque) seek(i int) (*chunk, int) {
	if i < d.length/2 {
		c := d.head
		for i >= c.count {
			i -= c.count
			c = c.next
		}
		return c, i
	}
	c := d.tail
	i -= d.length - c.count // now counted from the start of the last chunk
	for i < 0 {
		c = c.prev
		i += c.count
	}
	return c, i
}

// At returns the element at an index, from 0 to Len-1.
func (d *Deque) At(i int) []byte {
	c, i := d.seek(i)
	element, _ := c.at(c.skip(0, i))
	return element
}

// Insert adds a copy of element so that it has index i, from 0 to Len.
func (d *Deque) Insert(i int, element []byte) {
	if d.head == nil {
		c := d.viewed
		if c == nil {
			c = new(chunk)
		}
		c.data = c.data[:0]
		d.link(c, nil)
	}
	if c := d.viewed; c != nil && (!c.fits(element) || len(c.data)+binary.MaxVarintLen16+len(element) > maxPacked) {
		d.leaveView()
	}
	c, i := d.seek(i)
	if c.count > 0 && !c.fits(element) {
		c, i = d.makeRoom(c, i), 0
	}
	d.bytes -= c.size()
	c.insert(i, element)
	d.bytes += c.size()
	d.length++
}

// makeRoom links a new, empty chunk in at index i of c, and returns it. If that
// index is in the middle of c, it splits c there.
func (d *Deque) makeRoom(c *chunk, i int) *chunk {
	fresh := &chunk{}
	if (i == 0 && c == d.head) || (i == c.count && c == d.tail) {
		// This is a push, and more are likely to follow, so allocate for them now.
		fresh.data = make([]byte, 0, min(len(c.data), maxChunkBytes))
	}
	if i == 0 {
		d.link(fresh, c.prev)
		return fresh
	}
	if i < c.count {
		d.bytes -= c.size()
		d.link(c.cut(i), c)
		d.bytes += c.size()
	}
	d.link(fresh, c)
	return fresh
}

// Delete removes the elements from index from up to, but not including, index to.
func (d *Deque) Delete(from, to int) {
	d.edit(from, to, func(c *chunk, i, n int) {
		if n < c.count {
			c.unshare()
			start := c.skip(0, i)
			c.data = slices.Delete(c.data, start, c.skip(start, n))
		}
		c.count -= n
	})
}

// DeleteEqual is Delete for only those elements that equal value.
func (d *Deque) DeleteEqual(from, to int, value []byte) {
	d.edit(from, to, func(c *chunk, i, n int) {
		offset := c.skip(0, i)
		for range n {
			element, next := c.at(offset)
			if bytes.Equal(element, value) {
				c.unshare()
				c.data = slices.Delete(c.data, offset, next)
				c.count--
			} else {
				offset = next
			}
		}
	})
}

// edit calls remove for each chunk that the range [from, to) overlaps. The overlap
// is n elements, starting at the chunk's i-th. After each call, edit updates the
// list's length, and unlinks the chunk if it is empty.
func (d *Deque) edit(from, to int, remove func(c *chunk, i, n int)) {
	if from >= to {
		return
	}
	c, i := d.seek(from)
	left := to - from
	for left > 0 {
		n := min(left, c.count-i)
		countBefore := c.count
		remove(c, i, n)
		d.length -= countBefore - c.count
		if c.count == 0 {
			c.leaveSnapshot()
			d.unlink(c)
		}
		left -= n
		c, i = c.next, 0
	}
}

// From yields the elements from index i to the end, with their indexes.
func (d *Deque) From(i int) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		if i >= d.length {
			return
		}
		c, skipped := d.seek(i)
		offset := c.skip(0, skipped)
		for index := i; index < d.length; index++ {
			if offset == len(c.data) {
				c, offset = c.next, 0
			}
			var element []byte
			element, offset = c.at(offset)
			if !yield(index, element) {
				return
			}
		}
	}
}

// Backward yields every element with its index, last first.
func (d *Deque) Backward() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		var elements [maxChunk][]byte
		index := d.length
		for c := d.tail; c != nil; c = c.prev {
			offset := 0
			for i := range c.count {
				elements[i], offset = c.at(offset)
			}
			for _, element := range slices.Backward(elements[:c.count]) {
				index--
				if !yield(index, element) {
					return
				}
			}
		}
	}
}

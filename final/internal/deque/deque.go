// Package deque is a list of byte strings that is quick at both ends.
//
// A linked list with a node for each element would spend more on pointers than
// on short elements. One array would have to be copied whole as it grows. So,
// like Redis's quicklist, this is a sequence of small arrays: chunks. A push or a
// pop touches only the end of one chunk. Where a quicklist links its chunks, this
// lists them with the numbers of their elements, so a binary search finds an index.
package deque

import (
	"bytes"
	"iter"
	"sort"
)

// Deque is a list. The zero value is empty and ready to use. An element that it
// returns is valid until it next changes.
type Deque struct {
	slots    window[slot] // no chunk is empty
	length   int
	bytes    int
	snapshot *Snapshot // the latest

	// See packed.go.
	packed   []byte // the bytes that the list was last viewed in, or packed into
	spill    []byte // serves for that when the viewed bytes have too little capacity
	current  bool   // it has not changed since
	outgrown bool   // it was too large to be packed
}

// slot is a chunk's place in one list.
type slot struct {
	*chunk
	// first is the number of the chunk's first element. Elements are numbered in a
	// row, but from any start, so that a push at the front renumbers no others.
	first  int
	rank   int32 // among the snapshot's chunks, from 1, or 0 if that does not share it
	cloned bool  // another list may have the chunk too
}

// Len returns the number of elements.
func (d *Deque) Len() int { return d.length }

// Size returns the bytes that the list takes.
func (d *Deque) Size() int { return d.bytes }

// seek returns which chunk holds index i, and the index within it. For Len, that is
// just past the end of the last chunk. The list must not be empty.
func (d *Deque) seek(i int) (k, within int) {
	slots := d.slots.items()
	if i < slots[0].count {
		return 0, i
	}
	number := slots[0].first + i
	k = len(slots) - 1
	if number < slots[k].first {
		k = sort.Search(k, func(k int) bool { return slots[k+1].first > number })
	}
	return k, number - slots[k].first
}

// At returns the element at an index, from 0 to Len-1.
func (d *Deque) At(i int) []byte {
	k, i := d.seek(i)
	c := d.slots.items()[k].chunk
	p := c.locate(i)
	return c.data.items()[p.data:c.skip(p, 1).data]
}

// From yields the elements from index i to the end, with their indexes.
func (d *Deque) From(i int) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		if i >= d.length {
			return
		}
		k, within := d.seek(i)
		index, start := i, d.slots.items()[k].locate(within)
		for _, s := range d.slots.items()[k:] {
			lengths, data := s.lengths.items()[start.length:], s.data.items()
			for offset := start.data; len(lengths) > 0; index++ {
				var n int
				n, lengths = cutFirst(lengths)
				if !yield(index, data[offset:offset+n]) {
					return
				}
				offset += n
			}
			start = place{}
		}
	}
}

// Backward yields every element with its index, last first.
func (d *Deque) Backward() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		index := d.length - 1
		for k := d.slots.len() - 1; k >= 0; k-- {
			c := d.slots.items()[k].chunk
			lengths, data := c.lengths.items(), c.data.items()
			for end := len(data); len(lengths) > 0; index-- {
				var n int
				n, lengths = cutLast(lengths)
				if !yield(index, data[end-n:end]) {
					return
				}
				end -= n
			}
		}
	}
}

// Find calls found with each index of value among the first n elements, until that returns false.
func (d *Deque) Find(value []byte, n int, found func(int) bool) {
	for i, element := range d.From(0) {
		if i >= n || (equal(element, value) && !found(i)) {
			return
		}
	}
}

// FindBackward is Find for the last n elements, last first.
func (d *Deque) FindBackward(value []byte, n int, found func(int) bool) {
	for i, element := range d.Backward() {
		if i < d.length-n || (equal(element, value) && !found(i)) {
			return
		}
	}
}

// equal is bytes.Equal. Elements of one length mostly differ in their last byte, and
// looking at that saves a call.
func equal(a, b []byte) bool {
	last := len(a) - 1
	return len(a) == len(b) && (last < 0 || a[last] == b[last]) && bytes.Equal(a, b)
}

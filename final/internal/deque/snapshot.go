package deque

import "iter"

// PackedElements yields the elements in what Packed returned, without copying them.
func PackedElements(b []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		c := chunk{data: b}
		for offset := 0; offset < len(b); {
			var element []byte
			element, offset = c.at(offset)
			if !yield(element) {
				return
			}
		}
	}
}

// PackedLen returns the number of elements in what Packed returned.
func PackedLen(b []byte) int {
	n := 0
	for range PackedElements(b) {
		n++
	}
	return n
}

// Snapshot emits a list's elements as they were at one instant, in order and a few
// at a time, while the list goes on changing. It shares the bytes of every chunk,
// and a chunk that is about to change takes a copy first: copy-on-write.
type Snapshot struct {
	emit     func(elements [][]byte)
	chunks   []sharedChunk // those that are left
	emitted  int           // chunks
	kept     int           // see Kept
	elements [][]byte      // reused for each call of emit
}

// sharedChunk is a chunk's bytes as they were.
type sharedChunk struct {
	data []byte
	kept int // their size, once the list has stopped sharing them
}

// StartSnapshot starts a snapshot, of which a list can have one at a time. It
// visits every chunk, but copies none. emit must not keep or change anything.
func (d *Deque) StartSnapshot(emit func(elements [][]byte)) *Snapshot {
	s := &Snapshot{emit: emit}
	for c := d.head; c != nil; c = c.next {
		c.snapshot, c.place = s, len(s.chunks)
		s.chunks = append(s.chunks, sharedChunk{data: c.data})
	}
	return s
}

// Continue emits whole chunks until that makes n elements, and reports whether any are left.
func (s *Snapshot) Continue(n int) bool {
	for n > 0 && len(s.chunks) > 0 {
		n -= s.emitChunk()
	}
	if len(s.chunks) == 0 {
		s.Release()
	}
	return len(s.chunks) > 0
}

// Kept returns the bytes that the snapshot has, and the list no longer does.
func (s *Snapshot) Kept() int {
	return s.kept
}

// Release ends the snapshot, even if elements are left.
func (s *Snapshot) Release() {
	*s = Snapshot{} // the chunks still point here, and must keep nothing else alive
}

// emitChunk emits the next chunk, and returns how many elements it has.
func (s *Snapshot) emitChunk() int {
	s.elements = s.elements[:0]
	for element := range PackedElements(s.chunks[0].data) {
		s.elements = append(s.elements, element)
	}
	s.kept -= s.chunks[0].kept
	s.emitted++
	s.chunks[0] = sharedChunk{}
	s.chunks = s.chunks[1:]
	s.emit(s.elements)
	return len(s.elements)
}

// unshare must be called before c's bytes change. It keeps their capacity, so
// that the list's size stays the same.
func (c *chunk) unshare() {
	if c.leaveSnapshot() {
		c.data = append(make([]byte, 0, cap(c.data)), c.data...)
	}
}

// leaveSnapshot gives up c's bytes to the snapshot, and reports whether that needs them.
func (c *chunk) leaveSnapshot() bool {
	s := c.snapshot
	c.snapshot = nil
	if s == nil || len(s.chunks) == 0 || c.place < s.emitted {
		return false
	}
	s.chunks[c.place-s.emitted].kept = cap(c.data)
	s.kept += cap(c.data)
	return true
}

package deque

import "slices"

// Clone returns an equal list. Neither sees the other's changes: they share every
// chunk, and a list that is about to change one takes a copy first. That is copy-on-write.
func (d *Deque) Clone() *Deque {
	slots := d.slots.items()
	for k := range slots {
		slots[k].cloned = true
	}
	return &Deque{slots: window[slot]{buffer: slices.Clone(slots)}, length: d.length, bytes: d.bytes}
}

// Snapshot emits a list's elements as they were at one instant, in order and a few
// at a time, while the list goes on changing. It shares chunks as a clone does.
type Snapshot struct {
	emit     func(elements [][]byte)
	chunks   []sharedChunk // those that are left
	emitted  int           // chunks
	kept     int           // see Kept
	elements [][]byte      // reused for each call of emit
}

// sharedChunk is a chunk as it was.
type sharedChunk struct {
	*chunk
	kept int // its size, once the list has stopped sharing it
}

// StartSnapshot starts a snapshot, of which a list can have one at a time. It
// visits every chunk, but copies none. emit must not keep or change anything.
func (d *Deque) StartSnapshot(emit func(elements [][]byte)) *Snapshot {
	slots := d.slots.items()
	d.snapshot = &Snapshot{emit: emit, chunks: make([]sharedChunk, len(slots))}
	for k := range slots {
		slots[k].rank = int32(k + 1)
		d.snapshot.chunks[k].chunk = slots[k].chunk
	}
	return d.snapshot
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
	*s = Snapshot{} // the list still points here, and must keep nothing else alive
}

// emitChunk emits the next chunk, and returns how many elements it has.
func (s *Snapshot) emitChunk() int {
	s.elements = slices.AppendSeq(s.elements[:0], s.chunks[0].all)
	s.kept -= s.chunks[0].kept
	s.emitted++
	s.chunks[0] = sharedChunk{}
	s.chunks = s.chunks[1:]
	s.emit(s.elements)
	return len(s.elements)
}

// leave gives up a slot's chunk to those who share it, and reports whether any need it.
func (d *Deque) leave(slot *slot) (needed bool) {
	if s := d.snapshot; s != nil && len(s.chunks) > 0 && int(slot.rank) > s.emitted {
		s.chunks[int(slot.rank)-1-s.emitted].kept = slot.size()
		s.kept += slot.size()
		needed = true
	}
	needed = needed || slot.cloned
	slot.rank, slot.cloned = 0, false
	return needed
}

package deque

import "encoding/binary"

// Builder makes lists from first to last. It gathers each chunk in buffers of its own,
// and then copies it once, at its full size. The zero Builder is ready to use.
type Builder struct {
	list    Deque
	pending chunk
	view    Deque // of each packed list in turn
}

// Add appends a copy of element.
func (b *Builder) Add(element []byte) {
	c := &b.pending
	if !c.fits(element) {
		b.flush()
	}
	if len(element) > maxChunkBytes { // it would stay in the buffers
		b.list.Insert(b.list.length, element)
		return
	}
	c.lengths.buffer = binary.AppendUvarint(c.lengths.buffer, uint64(len(element)))
	c.data.buffer = append(c.data.buffer, element...)
	c.count++
}

func (b *Builder) flush() {
	if c, d := &b.pending, &b.list; c.count > 0 {
		d.addChunk(d.slots.len(), 0, c.copyFrom(0))
		d.renumber(d.slots.len()-1, d.slots.len(), c.count)
		b.clearPending()
	}
}

func (b *Builder) clearPending() {
	b.pending.lengths.set(nil)
	b.pending.data.set(nil)
	b.pending.count = 0
}

// Finish returns the list, and starts another. A packed list may lie in room, and is
// valid until the next Finish.
func (b *Builder) Finish(room []byte) *Deque {
	if c := &b.pending; b.list.length == 0 && c.count > 0 && c.lengths.len()+c.data.len() <= maxPacked {
		b.view.View(c.appendPacked(room[:0]))
		b.clearPending()
		return &b.view
	}
	b.flush()
	list := b.list
	b.list = Deque{}
	return &list
}

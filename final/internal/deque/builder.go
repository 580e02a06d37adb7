package deque

import "encoding/binary"

// Builder makes lists from first to last. It gathers each chunk in buffers of its own,
// and then copies it once, at its full size. The zero Builder is ready to use.
type Builder struct {
	list    Deque
	pending chunk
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
		c.lengths.set(nil)
		c.data.set(nil)
		c.count = 0
	}
}

// Finish returns the list, and starts another.
func (b *Builder) Finish() *Deque {
	b.flush()
	list := b.list
	b.list = Deque{}
	return &list
}

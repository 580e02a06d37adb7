package skiplist

import (
	"slices"
	"sync"
)

// Builder makes a list of elements that come in order. It fills one block after
// another, and never searches. The zero value is ready to use.
type Builder struct {
	// Into, unless it is nil, is where a list that turns out to be packed is put.
	Into []byte

	list    List
	last    path                 // to the last node
	pending block                // the elements that the list lacks so far
	room    *[maxBlockBytes]byte // for pending
}

var rooms = sync.Pool{New: func() any { return new([maxBlockBytes]byte) }}

// Add appends a copy of an element.
func (b *Builder) Add(e Element) {
	limit := maxBlock
	if b.list.length == 0 {
		limit = MaxPacked
	}
	if b.pending == nil {
		b.room = rooms.Get().(*[maxBlockBytes]byte)
		b.pending = append(b.room[:0], 0)
	} else if b.pending.count() == limit || len(b.pending)+len(e.Member) > maxBlockBytes {
		b.flush()
	}
	b.pending = appendElement(b.pending, e)
	b.pending[0]++
}

func (b *Builder) flush() {
	full := slices.Clone(b.pending)
	if b.list.length == 0 {
		b.list = View(full)
	} else {
		b.list.adjust(&b.last, full.count())
		b.list.addAfter(&b.last, full)
	}
	b.pending = append(b.pending[:0], 0)
}

// List returns the finished list, and ends the Builder's use.
func (b *Builder) List() List {
	if b.pending == nil {
		return b.list
	}
	if b.Into != nil && b.list.length == 0 && len(b.pending) <= maxBlockBytes {
		b.list = View(append(b.Into[:0], b.pending...))
	} else {
		b.flush()
	}
	rooms.Put(b.room)
	return b.list
}

// Clone returns a copy that shares nothing with l but the lower bounds, which never change.
func (l *List) Clone() List {
	clone := *l
	clone.first = slices.Clone(l.first)
	clone.bytes += cap(clone.first) - cap(l.first)
	clone.links, clone.nodes, clone.free = slices.Clone(l.links), slices.Clone(l.nodes), slices.Clone(l.free)
	for i, n := range l.nodes {
		clone.nodes[i].block = slices.Clone(n.block)
		clone.bytes += cap(clone.nodes[i].block) - cap(n.block)
	}
	return clone
}

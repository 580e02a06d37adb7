package skiplist

import (
	"iter"
	"slices"
)

// seek returns the node that holds a rank, and the rank's index in its block. It
// works like descend, but compares spans instead of elements.
func (l *List) seek(rank int) (nodeID, int) {
	n := head
	for level := l.height - 1; level >= 0; level-- {
		lane := l.link(n, level)
		for lane.next != end && int(lane.span) <= rank {
			n = lane.next
			rank -= int(lane.span)
			lane = l.link(n, level)
		}
	}
	l.sink = l.block(n).prefetch()
	return n, rank
}

// At returns the element of a rank, from 0 to Len-1.
func (l *List) At(rank int) Element {
	n, i := l.seek(rank)
	e, _ := l.block(n).at(l.block(n).offset(i))
	return e
}

// Range yields the elements from rank from up to, but not including, rank to.
func (l *List) Range(from, to int) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		if from >= to {
			return
		}
		n, i := l.seek(from)
		blk := l.block(n)
		offset := blk.offset(i)
		for range to - from {
			if offset == len(blk.data) {
				n = l.link(n, 0).next
				blk, offset = l.block(n), 0
			}
			var e Element
			e, offset = blk.at(offset)
			if !yield(e) {
				return
			}
		}
	}
}

// Backward yields the same elements as Range, last first. Links lead only
// forward, so it reads a few elements at a time, and yields those in reverse.
func (l *List) Backward(from, to int) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		piece := make([]Element, 0, min(max(to-from, 0), maxBlock))
		for top := to; top > from; top -= maxBlock {
			piece = slices.AppendSeq(piece[:0], l.Range(max(from, top-maxBlock), top))
			for _, e := range slices.Backward(piece) {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// Packed returns the bytes of a list that has only ever been one block.
func (l *List) Packed() ([]byte, bool) {
	return l.first.data, l.height == 0 && len(l.first.data) <= maxBlockBytes
}

// View returns the list that Packed returned. It edits b in place, for as long as it is packed.
func View(b []byte) List {
	count := PackedLen(b)
	return List{first: block{b, count}, length: count, bytes: cap(b)}
}

package skiplist

import "iter"

// seek returns the node that holds a rank, and the rank's index in its block. It
// works like descend, but compares spans instead of elements.
func (l *List) seek(p *path, rank int) (nodeID, int) {
	n, left := head, uint32(rank)
	for level := l.height - 1; level >= 0; level-- {
		lane := l.link(n, level)
		for lane.next != end && lane.span <= left {
			n = lane.next
			left -= lane.span
			lane = l.link(n, level)
		}
		p.nodes[level], p.ranks[level] = n, uint32(rank)-left
	}
	if n != head {
		l.sink = l.block(n).prefetch()
	}
	return n, int(left)
}

// At returns the element of a rank, from 0 to Len-1.
func (l *List) At(rank int) Element {
	n, i := l.seek(new(path), rank)
	blk := l.block(n)
	e, _ := blk.at(blk.skip(firstOffset, i))
	return e
}

// Range yields the elements from rank from up to, but not including, rank to.
func (l *List) Range(from, to int) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		if from < to {
			n, i := l.seek(new(path), from)
			l.walk(n, l.block(n).skip(firstOffset, i), to-from, yield)
		}
	}
}

// From yields the elements after a point.
func (l *List) From(start Point) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		n, rank := l.descend(new(path), start)
		i, offset := l.block(n).search(start)
		l.walk(n, offset, l.length-rank-i, yield)
	}
}

// walk yields count elements, from an offset in a node on.
func (l *List) walk(n nodeID, offset, count int, yield func(Element) bool) {
	blk := *l.block(n)
	for range count {
		for offset == len(blk) {
			n = l.link(n, 0).next
			blk, offset = *l.block(n), firstOffset
		}
		start, end := blk.bounds(offset)
		if !yield(Element{blk.score(offset), blk[start:end:end]}) {
			return
		}
		offset = end
	}
}

// Backward yields the same elements as Range, last first. Links and lengths lead
// only forward, so it seeks each block, and notes where its elements start.
func (l *List) Backward(from, to int) iter.Seq[Element] {
	return func(yield func(Element) bool) {
		var offsets [MaxPacked + 1]int
		for left := to - from; left > 0; {
			n, last := l.seek(new(path), from+left-1)
			blk, count := *l.block(n), min(left, last+1)
			offsets[0] = blk.skip(firstOffset, last+1-count)
			for i := 1; i < count; i++ {
				_, offsets[i] = blk.bounds(offsets[i-1])
			}
			for i := count - 1; i >= 0; i-- {
				if e, _ := blk.at(offsets[i]); !yield(e) {
					return
				}
			}
			left -= count
		}
	}
}

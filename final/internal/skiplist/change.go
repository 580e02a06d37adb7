package skiplist

import (
	"bytes"
	"iter"
	"slices"
)

// Build returns a list with copies of some elements, which must come in order. It
// fills one block after another, and never searches.
func Build(sorted iter.Seq[Element]) (l List) {
	var p path // to the last node
	pending := make(block, firstOffset, 1024)
	flush := func() {
		full := slices.Clone(pending)
		if l.length == 0 {
			l.first, l.length, l.bytes = full, full.count(), cap(full)
		} else {
			l.adjust(&p, full.count())
			l.addAfter(&p, full)
		}
		pending = append(pending[:0], 0)
	}
	limit := maxPacked
	for e := range sorted {
		if pending.count() == limit || (pending.count() > 0 && len(pending)+len(e.Member) > maxBlockBytes) {
			flush()
			limit = maxBlock
		}
		pending = appendElement(pending, e)
		pending[0]++
	}
	if pending.count() > 0 {
		flush()
	}
	return l
}

// Insert adds a copy of an element that is not in the list.
func (l *List) Insert(e Element) {
	var p path
	_, offset := l.locate(&p, e)
	l.adjust(&p, +1)
	l.insertAt(&p, offset, 1, appendElement(make([]byte, 0, 128), e))
}

// Delete removes an element that is in the list.
func (l *List) Delete(e Element) {
	var p path
	_, offset := l.locate(&p, e)
	l.deleteAt(&p, offset, 1)
}

// Move gives another score to an element that is in the list. Its member must not point into the list.
func (l *List) Move(e Element, score float64) {
	var p path
	blk, offset := l.locate(&p, e)
	next := blk.skip(offset, 1)
	if score > e.Score && next < len(*blk) && score < blk.score(next) { // it keeps its place
		blk.setScore(offset, score)
		return
	}
	l.deleteAt(&p, offset, 1)
	l.Insert(Element{score, e.Member})
}

// DeleteRange removes the elements from rank from up to, but not including, rank to.
func (l *List) DeleteRange(from, to int) {
	for to > from {
		var p path
		n, i := l.seek(&p, from)
		blk := l.block(n)
		count := min(to-from, blk.count()-i)
		l.deleteAt(&p, blk.skip(firstOffset, i), count)
		to -= count
	}
}

// adjust updates the length and the spans when the block at the end of p gains or
// loses elements. On every level, exactly one link passes over them: the first link
// that the search did not follow.
func (l *List) adjust(p *path, delta int) {
	l.length += delta
	for level := range l.height {
		l.link(p.nodes[level], level).span += uint32(delta)
	}
}

// insertAt puts n encoded elements into the block at the end of p, and splits it
// if they overfill it. The spans must count them already.
func (l *List) insertAt(p *path, offset, n int, encoded []byte) {
	blk := l.block(p.nodes[0])
	l.bytes -= cap(*blk)
	blk.insert(offset, n, encoded)
	limit := maxBlock
	if l.height == 0 {
		limit = maxPacked
	}
	var upper block
	if blk.count() > limit || (len(*blk) > maxBlockBytes && blk.count() > 1) {
		*blk, upper = blk.halves()
	}
	l.bytes += cap(*blk)
	if upper != nil {
		l.addAfter(p, upper)
	}
}

// deleteAt removes n elements of the block at the end of p.
func (l *List) deleteAt(p *path, offset, n int) {
	blk := l.block(p.nodes[0])
	blk.delete(offset, n)
	l.adjust(p, -n)
	if l.height > 0 && blk.sparse() && l.link(p.nodes[0], 0).next != end {
		upper := l.removeAfter(p)
		l.insertAt(p, len(*blk), upper.count(), upper[firstOffset:])
	}
}

// addAfter makes a node for a block, after the one at the end of p. The spans must
// count its elements as that one's. p then leads to the new node.
func (l *List) addAfter(p *path, blk block) {
	rank := p.ranks[0] + uint32(l.block(p.nodes[0]).count())
	bound, _ := blk.at(firstOffset)
	height := randomHeight()
	fresh := l.add(node{block: blk, boundMember: bytes.Clone(bound.Member), height: height})
	for ; l.height < height; l.height++ {
		*l.link(head, l.height) = link{next: end, span: uint32(l.length)}
	}
	for level := range height {
		before := l.link(p.nodes[level], level)
		gap := rank - p.ranks[level]
		*l.link(fresh, level) = link{before.next, before.span - gap, before.score}
		*before = link{fresh, gap, bound.Score}
		p.nodes[level], p.ranks[level] = fresh, rank
	}
	l.bytes += cap(blk) + len(bound.Member)
}

// removeAfter undoes addAfter, and returns the block.
func (l *List) removeAfter(p *path) block {
	id := l.link(p.nodes[0], 0).next
	gone := l.nodes[id]
	for level := range gone.height {
		before, after := l.link(p.nodes[level], level), l.link(id, level)
		*before = link{after.next, before.span + after.span, after.score}
	}
	l.bytes -= cap(gone.block) + len(gone.boundMember)
	l.remove(id)
	return gone.block
}

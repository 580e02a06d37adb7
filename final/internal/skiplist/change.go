package skiplist

import "bytes"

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
	blk, offset := l.locate(&p, e)
	l.deleteAt(&p, offset, blk.skip(offset, 1), 1)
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
	l.deleteAt(&p, offset, next, 1)
	l.Insert(Element{score, e.Member})
}

// DeleteRange removes the elements from rank from up to, but not including, rank to.
// It passes each to visit first, unless that is nil.
func (l *List) DeleteRange(from, to int, visit func(Element)) {
	for left := to - from; left > 0; {
		var p path
		n, i := l.seek(&p, from)
		blk := l.block(n)
		count := min(left, blk.count()-i)
		start := blk.skip(firstOffset, i)
		end := blk.skip(start, count)
		blk.visit(start, count, visit)
		left -= count
		for left > 0 && l.block(l.link(n, 0).next).count() <= left { // a whole block goes
			whole := l.removeAfter(&p)
			whole.visit(firstOffset, whole.count(), visit)
			l.adjust(&p, -whole.count())
			left -= whole.count()
		}
		l.deleteAt(&p, start, end, count)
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
		limit = MaxPacked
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

// deleteAt removes the n elements between two offsets of the block at the end of p.
func (l *List) deleteAt(p *path, from, to, n int) {
	blk := l.block(p.nodes[0])
	blk.delete(from, to, n)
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
	gone := *l.node(id)
	for level := range gone.height {
		before, after := l.link(p.nodes[level], level), l.link(id, level)
		*before = link{after.next, before.span + after.span, after.score}
	}
	l.bytes -= cap(gone.block) + len(gone.boundMember)
	l.remove(id)
	return gone.block
}

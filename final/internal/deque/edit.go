package deque

// Insert adds copies of elements from index i on, which is from 0 to Len. They must
// not be ones that this list has returned.
func (d *Deque) Insert(i int, elements ...[]byte) {
	for len(elements) > 0 {
		n := d.insertSome(i, elements, false)
		i, elements = i+n, elements[n:]
	}
}

// Prepend inserts each element at index 0 in turn, so that the last comes first.
func (d *Deque) Prepend(elements ...[]byte) {
	for len(elements) > 0 {
		elements = elements[d.insertSome(0, elements, true):]
	}
}

// insertSome inserts as many of the first elements as fit one chunk, and returns how many.
func (d *Deque) insertSome(i int, elements [][]byte, reversed bool) int {
	d.start()
	k, i := d.seek(i)
	if d.length > 0 && !d.slots.items()[k].fits(elements[0]) {
		k, i = d.makeRoom(k, i, elements)
	}
	c := d.slots.items()[k].chunk
	b := batchFor(c.count, c.data.len(), elements)
	d.change(k, func(c *chunk) { c.replace(i, 0, b, reversed) })
	d.renumber(k, k+1, len(b.elements))
	return len(b.elements)
}

// start gives an empty list its first chunk.
func (d *Deque) start() {
	if d.length == 0 {
		d.addChunk(0, 0, newChunk(maxChunk/8, maxPacked, false))
	}
}

// Set is Insert in place of the element at an index, from 0 to Len-1.
func (d *Deque) Set(i int, element []byte) {
	k, within := d.seek(i)
	if c := d.slots.items()[k]; c.data.len() > maxChunkBytes || c.data.len()+len(element)-len(d.At(i)) > maxChunkBytes {
		d.Delete(i, i+1)
		d.Insert(i, element)
		return
	}
	d.change(k, func(c *chunk) { c.replace(within, 1, batchFor(0, 0, [][]byte{element}), false) })
}

// Move takes the element at one index out, and puts it back so that it has another.
func (d *Deque) Move(from, to int) {
	spare := spareChunks.Get().(*chunk)
	spare.data.set(d.At(from))
	d.Delete(from, from+1)
	d.Insert(to, spare.data.items())
	spare.recycle()
}

// makeRoom returns a chunk that takes the first of elements, and an index in it, that stand for
// index i of the k-th chunk. If that is in the middle, it splits the chunk there.
func (d *Deque) makeRoom(k, i int, elements [][]byte) (int, int) {
	full := d.slots.items()[k]
	if 0 < i && i < full.count {
		d.addChunk(k+1, full.first+i, full.copyFrom(i))
		d.change(k, func(c *chunk) { c.remove(c.locate(i), c.count-i) })
	}
	d.change(k, (*chunk).shrink)
	if i > 0 {
		k++ // so that they belong between the chunks k-1 and k
	}
	slots := d.slots.items()
	switch {
	case k > 0 && slots[k-1].fits(elements[0]):
		return k - 1, slots[k-1].count
	case k < len(slots) && slots[k].fits(elements[0]):
		return k, 0
	}
	b := batchFor(0, 0, elements)
	if k == 0 || k == len(slots) {
		// More pushes are likely to follow, so allocate for them, if the list is long enough to afford it.
		b.lengths = max(b.lengths, min(full.lengths.len(), d.length/4))
		b.data = max(b.data, min(full.data.len(), maxChunkBytes, d.bytes/4))
	}
	d.addChunk(k, full.first+i, newChunk(b.lengths, b.data, k == 0))
	return k, 0
}

// addChunk makes c the k-th chunk.
func (d *Deque) addChunk(k, first int, c *chunk) {
	d.slots.replace(k, k, 1)[0] = slot{chunk: c, first: first}
	d.bytes += c.size()
}

// change calls edit with the k-th chunk, or with a copy that takes its place if it is shared.
func (d *Deque) change(k int, edit func(*chunk)) {
	s := &d.slots.items()[k]
	d.bytes -= s.size()
	if d.leave(s) {
		s.chunk = s.copyFrom(0)
	}
	edit(s.chunk)
	d.current = false
	d.bytes += s.size()
}

// renumber follows a change in the counts of the chunks from start up to end, by which
// the list has grown. It goes on to the nearer end of the list.
func (d *Deque) renumber(start, end, growth int) {
	d.length += growth
	d.current = false
	slots := d.slots.items()
	if end < len(slots)-start {
		for k := end - 1; k >= 0; k-- {
			slots[k].first = slots[k+1].first - slots[k].count
		}
		return
	}
	for k := max(start, 1); k < len(slots); k++ {
		slots[k].first = slots[k-1].first + slots[k-1].count
	}
}

// Delete removes the elements from index from up to, but not including, index to.
func (d *Deque) Delete(from, to int) {
	d.deleteIn(from, to, func(k, i, n int) int {
		d.remove(k, i, n)
		return n
	})
}

// DeleteEqual is Delete for only those elements that equal value.
func (d *Deque) DeleteEqual(from, to int, value []byte) {
	d.deleteIn(from, to, func(k, i, n int) (removed int) {
		c := d.slots.items()[k].chunk
		matches, p := make([]uint8, 0, maxChunk), c.locate(i)
		for index := i; index < i+n; index++ {
			next := c.skip(p, 1)
			if equal(c.data.items()[p.data:next.data], value) {
				matches = append(matches, uint8(index))
			}
			p = next
		}
		for m := len(matches) - 1; m >= 0; m-- {
			d.remove(k, int(matches[m]), 1)
		}
		return len(matches)
	})
}

// remove removes n elements of the k-th chunk from the i-th on. If those are all, it
// leaves the slot without a chunk.
func (d *Deque) remove(k, i, n int) {
	s := &d.slots.items()[k]
	if n < s.count {
		d.change(k, func(c *chunk) { c.remove(c.locate(i), n) })
		return
	}
	d.bytes -= s.size()
	if !d.leave(s) {
		s.recycle()
	}
	s.chunk = nil
}

// deleteIn calls remove for each chunk that the range [from, to) overlaps. The overlap is
// n elements of the k-th chunk, from its i-th on, and remove returns how many have gone.
func (d *Deque) deleteIn(from, to int, remove func(k, i, n int) int) {
	if from >= to {
		return
	}
	start, i := d.seek(from)
	slots := d.slots.items()
	k, kept, removed := start, start, 0
	for left := to - from; left > 0; k++ {
		n := min(left, slots[k].count-i)
		removed += remove(k, i, n)
		if slots[k].chunk != nil {
			slots[kept] = slots[k]
			kept++
		}
		left, i = left-n, 0
	}
	if kept < k {
		d.slots.replace(kept, k, 0)
		d.slots.shrink(4*d.slots.len() + 8)
	}
	d.renumber(start, kept, -removed)
}

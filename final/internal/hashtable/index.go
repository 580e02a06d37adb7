package hashtable

// The index.
//
// One big array would have to be rebuilt whenever it fills up, and for ten
// million keys that stops the server for a long time. So the index is cut into
// segments of at most 4,096 slots, and a directory picks the segment by the
// first bits of a hash. A full segment splits in two by one more bit, and two
// sparse halves merge again. No change ever moves more than a few thousand
// slots. This is called extendible hashing, and Go's own map does it too.
//
// A segment of depth d holds the hashes that share their first d bits. The
// directory is as deep as its deepest segment, so a shallower one stands in it
// several times in a row.

type index struct {
	directory []*segment // has 1<<depth entries
	depth     uint8
	count     int // slots in use
	slots     int // slots in all
}

// newIndex returns an index that takes about n slots before it has to grow.
func newIndex(n int) index {
	var x index
	room := n + n/16 // since hashes do not divide evenly
	for room>>x.depth > capacity(maxSlots) {
		x.depth++
	}
	x.directory = make([]*segment, 1<<x.depth)
	for i := range x.directory {
		x.directory[i] = newSegment(room>>x.depth, x.depth)
		x.slots += len(x.directory[i].slots)
	}
	return x
}

// position returns the directory entry for a hash.
func (x *index) position(hash uint32) int {
	return int(uint64(hash) << (x.depth & 63) >> 32)
}

func (x *index) segment(hash uint32) *segment {
	return x.directory[x.position(hash)]
}

// add inserts a slot.
func (x *index) add(s slot) {
	seg := x.segment(s.hash())
	for ; seg.count >= capacity(len(seg.slots)); seg = x.segment(s.hash()) {
		if len(seg.slots) < maxSlots {
			x.rebuild(s.hash(), newSegment(seg.count+1, seg.depth), seg)
		} else {
			x.split(seg, s.hash())
		}
	}
	seg.insert(s)
	x.count++
}

// remove deletes a slot. What shrinks ends up with room for twice its slots, far
// enough from growing that no key can make it flip back and forth.
func (x *index) remove(s slot) {
	hash := s.hash()
	seg := x.segment(hash)
	seg.remove(s)
	x.count--
	for seg.depth > 0 && seg.count <= maxSlots/8 {
		other := x.segment(hash ^ 1<<(32-seg.depth)) // the other half of the split that made seg
		if other.depth != seg.depth || seg.count+other.count > maxSlots/4 {
			return
		}
		x.rebuild(hash, newSegment(2*(seg.count+other.count), seg.depth-1), seg, other)
		x.flatten()
		seg = x.segment(hash)
	}
	if seg.depth == 0 && len(seg.slots) > segmentSizes[0] && seg.count <= len(seg.slots)/8 {
		x.rebuild(hash, newSegment(2*seg.count, 0), seg)
	}
}

// repoint notes that a record has moved.
func (x *index) repoint(hash uint32, from, to Ref) {
	seg := x.segment(hash)
	seg.slots[seg.locate(newSlot(hash, from))] = newSlot(hash, to)
}

// split divides seg's hashes, of which hash is one, between two new segments.
func (x *index) split(seg *segment, hash uint32) {
	if seg.depth == x.depth {
		x.deepen()
	}
	bit, upper := 31-seg.depth, 0
	for _, s := range seg.slots {
		upper += int(s.hash() >> bit & 1)
	}
	lower := seg.count - upper
	x.install(hash|1<<bit, newSegment(upper+upper/8, seg.depth+1))
	x.rebuild(hash&^(1<<bit), newSegment(lower+lower/8, seg.depth+1), seg)
}

// install enters a new segment, to which hash belongs, in the directory.
func (x *index) install(hash uint32, seg *segment) {
	entries := x.entries(hash, seg.depth)
	for i := range entries {
		entries[i] = seg
	}
	x.slots += len(seg.slots)
}

// rebuild installs a segment, and puts the slots of those that it replaces where
// they now belong. Each holds its hash, so no record is read.
func (x *index) rebuild(hash uint32, seg *segment, replaced ...*segment) {
	x.install(hash, seg)
	for _, old := range replaced {
		x.slots -= len(old.slots)
		for _, s := range old.slots {
			if s != empty {
				x.segment(s.hash()).insert(s)
			}
		}
	}
}

// entries returns the part of the directory that shares depth bits with hash.
func (x *index) entries(hash uint32, depth uint8) []*segment {
	n := 1 << (x.depth - depth)
	return x.directory[x.position(hash)/n*n:][:n]
}

// deepen doubles the directory, which has one pointer for thousands of keys.
func (x *index) deepen() {
	doubled := make([]*segment, 2*len(x.directory))
	for i := range doubled {
		doubled[i] = x.directory[i/2]
	}
	x.directory, x.depth = doubled, x.depth+1
}

// flatten halves the directory if no segment needs its last bit.
func (x *index) flatten() {
	for i := 0; i < len(x.directory); i += 2 {
		if x.directory[i] != x.directory[i+1] {
			return
		}
	}
	halved := make([]*segment, len(x.directory)/2)
	for i := range halved {
		halved[i] = x.directory[2*i]
	}
	x.directory, x.depth = halved, x.depth-1
}

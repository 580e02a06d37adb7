package hashtable

// slot is a record's hash and its Ref, in one word.
type slot uint64

const empty slot = 0

const slotSize = 8 // bytes

func newSlot(hash uint32, ref Ref) slot { return slot(hash)<<32 | slot(ref) }
func (s slot) hash() uint32             { return uint32(s >> 32) }
func (s slot) ref() Ref                 { return Ref(s) }

// segment is a small hash table with linear probing: a slot lies at its home
// position or, if that was taken, in the next free one, with no gap in between.
type segment struct {
	slots []slot
	count int
	depth uint8 // the leading bits that all its hashes share
}

// segmentSizes are the numbers of slots that a segment can have. Doubling would leave
// a large index half empty, so the last steps are smaller. Each is a size that Go
// allocates without waste.
var segmentSizes = [...]int{8, 16, 32, 64, 128, 256, 512, 1024, 2048, 2560, 3408, maxSlots}

const maxSlots = 4096

// capacity returns how many of a segment's slots may be used: four in five.
func capacity(slots int) int {
	return slots * 4 / 5
}

// newSegment returns the smallest segment with room for n slots, or else the largest.
func newSegment(n int, depth uint8) *segment {
	i := 0
	for capacity(segmentSizes[i]) < n && segmentSizes[i] < maxSlots {
		i++
	}
	return &segment{slots: make([]slot, segmentSizes[i]), depth: depth}
}

// home reads the bits after those that chose the segment as a fraction, and returns the
// position that far along. So the whole index is nearly sorted by hash, which Scan relies on.
func (g *segment) home(hash uint32) int {
	return int(uint64(hash<<(g.depth&31)) * uint64(len(g.slots)) >> 32)
}

func (g *segment) next(i int) int {
	if i+1 == len(g.slots) {
		return 0
	}
	return i + 1
}

// distance returns how many steps lead from one position to another.
func (g *segment) distance(from, to int) int {
	if to < from {
		to += len(g.slots)
	}
	return to - from
}

func (g *segment) insert(s slot) {
	i := g.home(s.hash())
	for g.slots[i] != empty {
		i = g.next(i)
	}
	g.slots[i] = s
	g.count++
}

// locate returns the position of a slot that is in the segment.
func (g *segment) locate(s slot) int {
	i := g.home(s.hash())
	for ; g.slots[i] != s; i = g.next(i) {
		if g.slots[i] == empty {
			panic("hashtable: a Ref was used after its record had moved")
		}
	}
	return i
}

// remove deletes a slot. A gap would hide the slots that were pushed past it,
// so each of those moves back into the gap and leaves a new one.
func (g *segment) remove(s slot) {
	gap := g.locate(s)
	for i := g.next(gap); g.slots[i] != empty; i = g.next(i) {
		if g.distance(g.home(g.slots[i].hash()), i) >= g.distance(gap, i) {
			g.slots[gap], gap = g.slots[i], i
		}
	}
	g.slots[gap] = empty
	g.count--
}

package zset

import (
	"bytes"
	"hash/maphash"
	"iter"
	"math/bits"
	"slices"
)

var seed = maphash.MakeSeed()

// Tally is a score for each of some members, in no order, for the length of one
// command. It copies no member, where a Go map would allocate a string for each.
type Tally struct {
	Elements []Element
	// slots is a hash table with linear probing, and at most half full. A slot
	// is 0, or one more than an index in Elements.
	slots []uint32
}

// maxKept is the most elements for which Reset keeps the room.
const maxKept = 1 << 15

// Reset empties t, and lets go of its members.
func (t *Tally) Reset() {
	clear(t.Elements)
	t.Elements, t.slots = t.Elements[:0], t.slots[:0]
	if cap(t.Elements) > maxKept {
		*t = Tally{}
	}
}

// Grow makes room for n more members.
func (t *Tally) Grow(n int) {
	t.Elements = slices.Grow(t.Elements, n)
	t.slots = append(t.slots[:0], make([]uint32, 2<<bits.Len(uint(len(t.Elements)+n)))...)
	for i, e := range t.Elements {
		*t.slot(e.Member) = uint32(i + 1)
	}
}

// Len returns the number of members.
func (t *Tally) Len() int { return len(t.Elements) }

// All yields the elements in the order of their arrival.
func (t *Tally) All() iter.Seq[Element] { return slices.Values(t.Elements) }

// slot returns member's slot, or the empty one that it would take.
func (t *Tally) slot(member []byte) *uint32 {
	for hash := maphash.Bytes(seed, member); ; hash++ {
		slot := &t.slots[hash&uint64(len(t.slots)-1)]
		if *slot == 0 || bytes.Equal(t.Elements[*slot-1].Member, member) {
			return slot
		}
	}
}

// Score returns member's score.
func (t *Tally) Score(member []byte) (float64, bool) {
	if len(t.Elements) > 0 {
		if slot := *t.slot(member); slot != 0 {
			return t.Elements[slot-1].Score, true
		}
	}
	return 0, false
}

// Add adds e if its member is new. If not, it returns the member's score, for the caller to change.
func (t *Tally) Add(e Element) *float64 {
	if 2*len(t.Elements) >= len(t.slots) {
		t.Grow(len(t.Elements) + 1)
	}
	slot := t.slot(e.Member)
	if *slot != 0 {
		return &t.Elements[*slot-1].Score
	}
	t.Elements = append(t.Elements, e)
	*slot = uint32(len(t.Elements))
	return nil
}

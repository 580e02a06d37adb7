// Package stream holds a stream: a log of entries with rising IDs, and the consumer
// groups that share the work of reading it.
//
// Entries are added at one end, trimmed from the other, and read in runs. So they
// are packed into blocks of up to 100 entries or 4 KB (block.go), in which an ID is
// a small distance from the block's first, and field names are kept once. An entry
// then costs about three bytes more than its values. A B+ tree (tree.go) finds the
// block for an ID, and a short scan finds the entry.
//
// A group (group.go) remembers how far it has read, and which entries it has
// delivered that nobody has acknowledged. Those are pending. They are acknowledged
// in any order and listed in the order of their IDs, so they are in trees too: one
// for the group, and one for each consumer.
//
// # A view of one instant
//
// The trees are copy-on-write, and so are a block's bytes. So Clone copies no
// entry, pending or not, and a clone that nobody changes is a view of one instant.
// It can be read at leisure, by any one goroutine, while the original goes on.
// These methods read all that a stream has, and build an equal one from New:
//
//	Stream.Range      Stream.Add
//	Stream.History    assign it, after the last Add
//	Stream.Groups     Stream.CreateGroup
//	Group.Consumers   Group.CreateConsumer
//	Group.Pending     Group.Assign
package stream

import (
	"bytes"
	"iter"
	"math"
	"slices"
	"unsafe"
)

// History is what a stream remembers of all the entries that it ever had.
type History struct {
	LastID       ID // a new entry's must be greater
	MaxDeletedID ID // the greatest that Delete has removed; trimming does not count
	EntriesAdded int64
}

// Stream is a sequence of entries, and its groups.
type Stream struct {
	// History may be set, if LastID stays at least the last entry's ID, and
	// EntriesAdded at least Len.
	History History

	blocks tree[block]
	len    int
	groups map[string]*Group
	bytes  int // of the blocks and the groups
}

// New returns an empty stream.
func New() *Stream {
	return &Stream{}
}

// Len returns the number of entries.
func (s *Stream) Len() int {
	return s.len
}

// Size returns about how many bytes the stream takes.
func (s *Stream) Size() int {
	return int(unsafe.Sizeof(*s)+unsafe.Sizeof(node[block]{})) + s.bytes
}

// Shape returns the number of blocks, and of nodes in the tree that holds them.
func (s *Stream) Shape() (blocks, nodes int) {
	return s.blocks.len, s.blocks.root.count()
}

// Clone returns an equal stream. Neither sees the other's changes. Its cost
// depends only on the number of groups and consumers.
func (s *Stream) Clone() *Stream {
	ours := &owner{unshared: s.Unshared()}
	clone := &Stream{History: s.History, blocks: s.blocks.clone(ours, new(owner)), len: s.len, bytes: s.bytes}
	if len(s.groups) > 0 {
		clone.groups = make(map[string]*Group, len(s.groups))
	}
	for name, g := range s.groups {
		clone.groups[name] = g.cloneFor(clone, ours)
	}
	return clone
}

// Unshared returns about how many bytes s has ever left to its clones, by dropping or replacing them.
func (s *Stream) Unshared() int {
	if s.blocks.owner == nil {
		return 0
	}
	return s.blocks.owner.unshared
}

// Add appends an entry, whose ID must be greater than History.LastID. It copies
// fields, which are one or more names, each followed by its value.
func (s *Stream) Add(id ID, fields [][]byte) {
	tail := s.blocks.editLast()
	if tail == nil || !tail.value.hasRoom(fields) {
		tail = s.startBlock(tail, id, fields)
	}
	b := &tail.value
	s.bytes -= b.size()
	s.own(b)
	b.add(tail.id, id, fields)
	s.bytes += b.size()
	s.len++
	s.History.LastID = id
	s.History.EntriesAdded = increment(s.History.EntriesAdded)
}

// own gives b bytes that may be changed, unless it has such. A clone may share the others.
func (s *Stream) own(b *block) {
	if b.owner != s.blocks.owner {
		b.owner = s.blocks.owner
		b.data = bytes.Clone(b.data)
	}
}

// increment adds one to a counter that a client may have set to its limit.
func increment(n int64) int64 {
	return min(n, math.MaxInt64-1) + 1
}

// startBlock adds an empty block after previous, which may be nil. Blocks tend to
// be alike, so it gets the room that the previous one needed, and leaves no garbage
// by growing.
func (s *Stream) startBlock(previous *item[block], base ID, fields [][]byte) *item[block] {
	b := block{owner: s.blocks.owner, weight: uint16(min(emptyWeight(fields), maxBlockWeight))}
	if previous != nil {
		full := &previous.value
		s.bytes -= full.size()
		full.shrink()
		s.bytes += full.size()
		b.names = full.names
		b.data = slices.Grow(b.data, min(len(full.data), maxBlockWeight))
	}
	if !hasNames(b.names, fields) {
		b.names = appendAlternate(make([]byte, 0, alternateSize(fields)), fields)
	}
	s.blocks.put(base, b)
	s.bytes += b.size()
	return s.blocks.editLast()
}

// Range yields the entries from low to high, inclusive. The stream's entries must
// not change meanwhile.
func (s *Stream) Range(low, high ID) iter.Seq[Entry] {
	// So small a function is inlined, and then a loop over it allocates nothing.
	return func(yield func(Entry) bool) {
		s.blocksFrom(low, func(it *item[block]) bool { return it.value.forward(it.id, low, high, yield) })
	}
}

// Backward is Range in the opposite order.
func (s *Stream) Backward(low, high ID) iter.Seq[Entry] {
	return func(yield func(Entry) bool) { s.backward(low, high, yield) }
}

// backward is not inlined, because in another package the compiler could no longer
// see that yield stays on the stack.
//
//go:noinline
func (s *Stream) backward(low, high ID, yield func(Entry) bool) {
	s.blocks.root.descend(high, func(it *item[block]) bool { return it.value.backward(it.id, low, high, yield) })
}

// blocksFrom visits the block in which id belongs and those after it, until visit returns false.
func (s *Stream) blocksFrom(id ID, visit func(*item[block]) bool) {
	if it := s.blocks.floor(id); it != nil {
		id = it.id
	}
	s.blocks.root.ascend(id, visit)
}

// AppendBlock appends to dst the entries from low on of the first block that has any.
// Going on from the ID after the last of them leads through the blocks that Shape counts.
func (s *Stream) AppendBlock(dst []Entry, low ID) []Entry {
	before := len(dst)
	s.blocksFrom(low, func(it *item[block]) bool {
		it.value.forward(it.id, low, MaxID, func(e Entry) bool {
			dst = append(dst, e)
			return true
		})
		return len(dst) == before
	})
	return dst
}

// Count returns the number of entries from low to high, or limit if there are more.
// Only the blocks at the two ends need a scan, and often the others are enough.
func (s *Stream) Count(low, high ID, limit int) int {
	n := 0
	ends := make([]*item[block], 0, 2)
	s.blocksFrom(low, func(it *item[block]) bool {
		switch {
		case high.Less(it.id):
			return false
		case it.id.Less(low) || high.Less(it.value.last):
			ends = append(ends, it)
		default:
			n += int(it.value.live)
		}
		return n < limit
	})
	for _, it := range ends {
		if n < limit {
			n += it.value.count(it.id, low, high, limit-n)
		}
	}
	return min(n, limit)
}

// Get returns the entry with the given ID.
func (s *Stream) Get(id ID) (Entry, bool) {
	it := s.blocks.floor(id)
	if it == nil {
		return Entry{}, false
	}
	if data := it.value.seek(it.id, id); len(data) > 0 {
		if e, _ := it.value.cutEntry(it.id, data); e.ID == id {
			return e, true
		}
	}
	return Entry{}, false
}

// Has reports whether there is an entry with the given ID.
func (s *Stream) Has(id ID) bool {
	_, found := s.Get(id)
	return found
}

// First returns the oldest entry, or the zero Entry if there is none.
func (s *Stream) First() (e Entry) {
	if it := s.blocks.first(); it != nil {
		e, _ = it.value.cutEntry(it.id, it.value.data)
	}
	return e
}

// Last returns the newest entry, or the zero Entry if there is none.
func (s *Stream) Last() Entry {
	for e := range s.Backward(ID{}, MaxID) {
		return e
	}
	return Entry{}
}

// HasAfter reports whether any entry's ID is greater than id.
func (s *Stream) HasAfter(id ID) bool {
	if s.len == 0 || !id.Less(s.History.LastID) {
		return false
	}
	if b := &s.blocks.root.last().value; b.live == b.added { // so its last entry is still there
		return id.Less(b.last)
	}
	next, _ := id.Next()
	return s.Count(next, MaxID, 1) > 0
}

// Delete removes an entry, and reports whether it existed.
func (s *Stream) Delete(id ID) bool {
	it := s.blocks.floor(id)
	if it == nil {
		return false
	}
	from := it.value.seek(it.id, id)
	if len(from) == 0 {
		return false
	}
	found, after := cutID(it.id, from)
	if found != id {
		return false
	}
	size := len(it.value.data)
	s.remove(it, size-len(from), size-len(after), 1)
	if s.History.MaxDeletedID.Less(id) {
		s.History.MaxDeletedID = id
	}
	return true
}

// remove removes the n entries between two offsets of a block. If those are all, the block goes.
func (s *Stream) remove(it *item[block], from, to, n int) {
	s.len -= n
	s.bytes -= it.value.size()
	if it.value.owner != s.blocks.owner {
		s.blocks.owner.unshared += it.value.size()
	}
	if n == int(it.value.live) {
		s.blocks.remove(it.id)
		return
	}
	b := s.blocks.edit(it.id)
	s.own(b)
	b.remove(from, to)
	b.live -= uint8(n)
	s.bytes += b.size()
}

package skiplist

import (
	"bytes"
	"iter"
)

// Packed returns the bytes of a list that has only ever been one block.
func (l *List) Packed() ([]byte, bool) {
	return l.first, l.height == 0 && len(l.first) <= maxBlockBytes
}

// View returns the list that Packed returned. It edits b in place, for as long as it is packed.
func View(b []byte) List {
	return List{first: b, length: PackedLen(b), bytes: cap(b)}
}

// Find reads through a packed list for a member, and returns its score and its rank.
func (l *List) Find(member []byte) (score float64, rank int, found bool) {
	blk := l.first
	for offset := firstOffset; offset < len(blk); rank++ {
		start, end := blk.bounds(offset)
		// Members such as "user:17" and "user:18" mostly differ at the end, which saves a call.
		mayEqual := end-start == len(member) && (start == end || blk[end-1] == member[len(member)-1])
		if mayEqual && bytes.Equal(blk[start:end], member) {
			return blk.score(offset), rank, true
		}
		offset = end
	}
	return 0, 0, false
}

// PackedElements yields the elements in what Packed returned, without copying them.
func PackedElements(b []byte) iter.Seq[Element] {
	l := List{first: b}
	return l.Range(0, PackedLen(b))
}

// PackedLen returns the number of elements in what Packed returned.
func PackedLen(b []byte) int {
	return block(b).count()
}

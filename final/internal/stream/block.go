package stream

import (
	"bytes"
	"encoding/binary"
	"slices"
	"sort"
)

// A block holds neighbouring entries as bytes. It is filed under its base, the ID
// of the first entry that it was given. An entry is:
//
//	ms      how far its time is past the base's
//	seq     how far past the base's if the times are equal, or else the number itself
//	length  of the body, times two, plus one if the entry has names of its own
//	body    its own names as one string, if it has any, and then its values
//
// Numbers are varints, and a string is its length and then its bytes. The last value
// needs no length, since it ends where the body does. Most entries have the names of
// the block's first, which the block keeps once.
//
// Entries can only be decoded forwards. So a block marks where every few of them
// start, and a search decodes only those behind one mark.
type block struct {
	names  []byte
	data   []byte
	owner  *owner                              // of the tree that may change data in place
	last   ID                                  // of the last entry that was added, even if that is deleted
	marks  [MaxBlockEntries / markEvery]uint16 // offsets in data, rising
	weight uint16                              // see weight.go
	marked uint8                               // how many marks are in use
	added  uint8                               // entries, with the deleted ones
	live   uint8
}

const markEvery = 12

// Entry is one record of a stream. Its bytes are valid until the stream next changes.
type Entry struct {
	ID     ID
	names  []byte
	values []byte
}

// Len returns the number of fields.
func (e Entry) Len() int {
	n := 0
	for names := e.names; len(names) > 0; n++ {
		_, names = cutString(names)
	}
	return n
}

// Size returns about how many bytes the names and the values have.
func (e Entry) Size() int {
	return len(e.names) + len(e.values)
}

// Fields yields each field's name and value.
func (e Entry) Fields(yield func(name, value []byte) bool) {
	names, values := e.names, e.values
	for len(names) > 0 {
		var name, value []byte
		name, names = cutString(names)
		if len(names) == 0 {
			value = values
		} else {
			value, values = cutString(values)
		}
		if !yield(name, value) {
			return
		}
	}
}

// cutNumber reads a varint from the start of data. Unlike binary.Uvarint, it trusts
// its input, and is small enough to be inlined.
func cutNumber(data []byte) (n uint64, rest []byte) {
	if data[0] < 0x80 {
		return uint64(data[0]), data[1:]
	}
	for i := 0; ; i++ {
		n |= uint64(data[i]&0x7f) << (7 * i)
		if data[i] < 0x80 {
			return n, data[i+1:]
		}
	}
}

func cutString(data []byte) (s, rest []byte) {
	n, data := cutNumber(data)
	return data[:n], data[n:]
}

// cutID reads the ID of the entry at the start of data, and skips the entry.
func cutID(base ID, data []byte) (id ID, rest []byte) {
	id, length, data := cutHeader(base, data)
	return id, data[length/2:]
}

func cutHeader(base ID, data []byte) (id ID, length uint64, rest []byte) {
	id.Ms, data = cutNumber(data)
	id.Seq, data = cutNumber(data)
	length, data = cutNumber(data)
	if id.Ms == 0 {
		id.Seq += base.Seq
	}
	id.Ms += base.Ms
	return id, length, data
}

// cutEntry reads the entry at the start of data, which is a part of b's.
func (b *block) cutEntry(base ID, data []byte) (e Entry, rest []byte) {
	id, length, data := cutHeader(base, data)
	e = Entry{ID: id, names: b.names, values: data[:length/2]}
	if length%2 == 1 {
		e.names, e.values = cutString(e.values)
	}
	return e, data[length/2:]
}

// marksUpTo returns how many marks are on entries whose IDs are at most id.
func (b *block) marksUpTo(base, id ID) int {
	if !base.Less(id) {
		return 0
	}
	return sort.Search(int(b.marked), func(i int) bool {
		if int(b.marks[i]) == len(b.data) {
			return true
		}
		marked, _ := cutID(base, b.data[b.marks[i]:])
		return id.Less(marked)
	})
}

// offset returns that of the last of the first n marks, or 0 for none.
func (b *block) offset(n int) int {
	if n == 0 {
		return 0
	}
	return int(b.marks[n-1])
}

// seek returns b's data from the first entry whose ID is at least id.
func (b *block) seek(base, id ID) []byte {
	data := b.data[b.offset(b.marksUpTo(base, id)):]
	for len(data) > 0 {
		next, rest := cutID(base, data)
		if !next.Less(id) {
			break
		}
		data = rest
	}
	return data
}

// forward yields b's entries from low to high, and reports whether to go on to the next block.
func (b *block) forward(base, low, high ID, yield func(Entry) bool) bool {
	for data := b.seek(base, low); len(data) > 0; {
		var e Entry
		e, data = b.cutEntry(base, data)
		if high.Less(e.ID) || !yield(e) {
			return false
		}
	}
	return true
}

// backward is forward in the opposite order. It goes from mark to mark, and first notes
// where each entry between them starts.
func (b *block) backward(base, low, high ID, yield func(Entry) bool) bool {
	starts, end := make([]int, 0, markEvery), len(b.data)
	for marks := b.marksUpTo(base, high); marks >= 0; marks-- {
		starts = starts[:0]
		for data := b.data[b.offset(marks):end]; len(data) > 0; {
			id, rest := cutID(base, data)
			if high.Less(id) {
				break
			}
			starts = append(starts, end-len(data))
			data = rest
		}
		for _, start := range slices.Backward(starts) {
			e, _ := b.cutEntry(base, b.data[start:])
			if e.ID.Less(low) || !yield(e) {
				return false
			}
		}
		end = b.offset(marks)
	}
	return true
}

// count returns the number of b's entries from low to high, or limit if there are more.
func (b *block) count(base, low, high ID, limit int) (n int) {
	for data := b.seek(base, low); len(data) > 0 && n < limit; n++ {
		var id ID
		id, data = cutID(base, data)
		if high.Less(id) {
			break
		}
	}
	return n
}

// hasNames reports whether fields, which are names and values in turn, have the
// encoded names.
func hasNames(names []byte, fields [][]byte) bool {
	for i := 0; i < len(fields); i += 2 {
		if len(names) == 0 {
			return false
		}
		var name []byte
		name, names = cutString(names)
		if !bytes.Equal(name, fields[i]) {
			return false
		}
	}
	return len(names) == 0
}

// appendAlternate appends every second string, starting with the first.
func appendAlternate(dst []byte, strings [][]byte) []byte {
	for i := 0; i < len(strings); i += 2 {
		dst = binary.AppendUvarint(dst, uint64(len(strings[i])))
		dst = append(dst, strings[i]...)
	}
	return dst
}

// alternateSize returns how many bytes appendAlternate appends.
func alternateSize(strings [][]byte) (size int) {
	for i := 0; i < len(strings); i += 2 {
		size += varintSize(len(strings[i])) + len(strings[i])
	}
	return size
}

func varintSize(n int) int {
	size := 1
	for ; n >= 0x80; n >>= 7 {
		size++
	}
	return size
}

// add appends an entry.
func (b *block) add(base, id ID, fields [][]byte) {
	shared := hasNames(b.names, fields)
	values, lastValue := fields[1:len(fields)-1], fields[len(fields)-1]
	length, namesSize := 2*(alternateSize(values)+len(lastValue)), 0
	if !shared {
		namesSize = alternateSize(fields)
		length += 2*(varintSize(namesSize)+namesSize) + 1
	}
	seq := id.Seq
	if id.Ms == base.Ms {
		seq -= base.Seq
	}
	if b.added%markEvery == 0 && b.added > 0 {
		b.marks[b.marked] = uint16(len(b.data)) // a block with room is small
		b.marked++
	}
	data := binary.AppendUvarint(b.data, id.Ms-base.Ms)
	data = binary.AppendUvarint(data, seq)
	data = binary.AppendUvarint(data, uint64(length))
	if !shared {
		data = binary.AppendUvarint(data, uint64(namesSize))
		data = appendAlternate(data, fields)
	}
	b.data = append(appendAlternate(data, values), lastValue...)
	b.weight += uint16(min(entryWeight(base, id, fields, shared), maxBlockWeight))
	b.last = id
	b.added++
	b.live++
}

// remove removes the entries between two offsets.
func (b *block) remove(from, to int) {
	if from == 0 {
		b.data = b.data[to:]
	} else {
		b.data = append(b.data[:from], b.data[to:]...)
	}
	for i, mark := range b.marks[:b.marked] {
		if int(mark) > from {
			b.marks[i] = uint16(max(from, int(mark)-(to-from)))
		}
	}
	if len(b.data) < cap(b.data)/2 {
		b.shrink()
	}
}

// shrink gives up the room that a block has left over, if that is much.
func (b *block) shrink() {
	if cap(b.data)-len(b.data) > len(b.data)/6 {
		b.data = bytes.Clone(b.data)
	}
}

func (b *block) size() int {
	return itemSize[block]() + len(b.names) + cap(b.data)
}

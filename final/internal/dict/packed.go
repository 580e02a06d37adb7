package dict

import (
	"bytes"
	"encoding/binary"
	"iter"
	"slices"
)

// The limits of the packed form. By default, Redis packs a hash of up to 512 entries
// of up to 64 bytes. Any 128 of those fit here, and so keep their order as in Redis.
const (
	maxPackedEntries = 128
	maxPackedBytes   = 17 << 10
)

// packed is the compact form of a Dict. Its first byte is the number of entries.
// Keys and values follow in turn, each as a varint length and then its bytes. A
// Dict without entries may be nil.
type packed []byte

func (p packed) count() int {
	if len(p) == 0 {
		return 0
	}
	return int(p[0])
}

// bounds returns where the bytes of the key or value at an offset start and end.
// It decodes the varint itself, because that lets the compiler inline it into find.
func (p packed) bounds(at int) (start, end int) {
	length, shift := 0, 0
	for p[at] >= 0x80 {
		length |= int(p[at]&0x7f) << shift
		shift += 7
		at++
	}
	length |= int(p[at]) << shift
	return at + 1, at + 1 + length
}

// item returns the key or value at an offset, and the offset of the next.
func (p packed) item(at int) ([]byte, int) {
	start, end := p.bounds(at)
	return p[start:end:end], end
}

func (p packed) all() iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for at := 1; at < len(p); {
			var key, value []byte
			key, at = p.item(at)
			value, at = p.item(at)
			if !yield(key, value) {
				return
			}
		}
	}
}

// find returns the bounds of key's entry, and its value. For a missing key, start
// and end are both the offset at which a new entry would go.
func (p packed) find(key []byte) (start, end int, value []byte) {
	start = 1
	for start < len(p) {
		keyStart, keyEnd := p.bounds(start)
		valueStart, valueEnd := p.bounds(keyEnd)
		if equal(p[keyStart:keyEnd], key) {
			return start, valueEnd, p[valueStart:valueEnd:valueEnd]
		}
		start = valueEnd
	}
	return start, start, nil
}

// equal is bytes.Equal, but compares the last bytes first. Keys such as "user:17"
// and "user:18" mostly differ there, which saves a function call for each.
func equal(a, b []byte) bool {
	last := len(a) - 1
	if len(a) != len(b) || (last >= 0 && a[last] != b[last]) {
		return false
	}
	return bytes.Equal(a, b)
}

// put stores an entry, unless that would exceed the limits.
func (p *packed) put(key, value []byte) (added, fits bool) {
	start, end, _ := p.find(key)
	added = start == end
	newSize := len(*p) - (end - start) + len(key) + len(value)
	if newSize > maxPackedBytes || (added && p.count() == maxPackedEntries) {
		return false, false
	}
	var buf [256]byte
	entry := appendItem(appendItem(buf[:0], key), value)
	if len(*p) == 0 {
		*p = append(*p, 0)
	}
	*p = slices.Replace(*p, start, end, entry...)
	if added {
		(*p)[0]++
	}
	return added, true
}

func appendItem(dst, item []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(item))), item...)
}

func (p *packed) remove(key []byte) bool {
	start, end, _ := p.find(key)
	if start < end {
		*p = slices.Delete(*p, start, end)
		(*p)[0]--
	}
	return start < end
}

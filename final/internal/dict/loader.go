package dict

import (
	"encoding/binary"
	"hash/maphash"
)

// Loader fills an empty Dict faster than Put does. It keeps the index of the packed form
// aside until the end, and a Bloom filter saves it the search for nearly every key.
type Loader struct {
	dict          *Dict
	expected      int
	limit         int // of the packed bytes
	offsets, tags []byte
	seen          [256]uint64 // each key sets three bits in one word
}

// Start begins to fill d, which is likely to get n entries. Until Finish, only l may use it.
func (l *Loader) Start(d *Dict, n int) {
	l.dict, l.expected, l.limit = d, n, maxPackedBytes
	l.offsets, l.tags = l.offsets[:0], l.tags[:0]
	clear(l.seen[:])
	d.Reserve(n)
}

// Add copies an entry, and reports whether its key is new.
func (l *Loader) Add(key, value []byte) bool {
	d, p := l.dict, &l.dict.small
	if isLong(key, value) {
		l.limit = maxLongBytes
	}
	size := p.end + len(l.offsets) + len(l.tags) + len(key) + len(value)
	if d.table == nil && (size > l.limit || p.count == p.maxCount()) {
		d.convertToTable(max(l.expected, p.count*5/4))
	}
	if d.table != nil {
		return d.Put(key, value)
	}
	hash := maphash.Bytes(tagSeed, key)
	word, bits := &l.seen[byte(hash>>8)], uint64(1)<<(hash>>16%64)|1<<(hash>>24%64)|1<<(hash>>32%64)
	if *word&bits == bits {
		if i, _, _ := p.find(key); i >= 0 {
			return false
		}
	}
	*word |= bits
	if p.count%stride == 0 {
		l.offsets = binary.LittleEndian.AppendUint16(l.offsets, uint16(p.end))
	}
	l.tags = append(l.tags, byte(hash))
	p.b = p.appendLengths(p.b, key, value)
	p.b = append(p.b, key...)
	p.b = append(p.b, value...)
	p.end = len(p.b)
	p.count++
	return true
}

// Finish makes the Dict ready for use.
func (l *Loader) Finish() {
	if p := &l.dict.small; l.dict.table == nil {
		if p.count > maxUnindexed {
			p.indexed, p.long = true, l.limit == maxLongBytes
			p.b = append(append(p.b, l.offsets...), l.tags...)
		}
		p.writeCount()
	}
	l.dict = nil
}

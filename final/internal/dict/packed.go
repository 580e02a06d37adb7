package dict

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"iter"
	"slices"
)

// The packed form.
//
//	a few entries:  entries | count
//	more:           entries | offsets | tags | count, with flags, in two bytes
//
// An entry is the length of its key, that of its value, the key and the value. Entries
// stand in the order of their arrival. A few are just read through. For more, there
// is an index: a tag, one byte of its key's hash, for each entry, and the offset of
// every eighth entry. A search looks for the tag, dozens of bytes at a time, and then
// steps over at most seven entries. The index comes last, so a new entry moves no other.

const (
	// Redis packs a hash of up to 512 entries of up to 64 bytes. Most of those fit
	// here, and so keep their order as in Redis.
	maxPackedEntries = 512
	maxPackedBytes   = 32000
	maxShortItem     = 64
	// maxPackedKeys replaces maxPackedEntries in a set, as in Redis. Sets are combined
	// by many lookups, which a table does faster.
	maxPackedKeys = 128
	// maxLongBytes replaces maxPackedBytes once a key or a value is not short.
	maxLongBytes = 17 << 10

	maxUnindexed = 16
	stride       = 8 // entries from one offset to the next
	offsetSize   = 2

	indexedFlag = 0x8000
	longFlag    = 0x4000
	countBits   = longFlag - 1
)

// packed is the compact form of a Dict. All that it holds is in b.
type packed struct {
	b                 []byte // empty if there are no entries
	count             int
	end               int  // of the entries
	indexed           bool // it has had more than maxUnindexed entries
	long              bool // it is indexed, and has had a key or value above maxShortItem
	nextIndex, nextAt int  // the entry that follows the one that at returned last
	keysOnly          bool // entries have no value, nor a length for it
}

func (p *packed) view(b []byte) {
	*p = packed{b: b, keysOnly: p.keysOnly}
	last := len(b) - 1
	switch {
	case last < 0:
	case b[last] <= maxUnindexed:
		p.count, p.end = int(b[last]), last
	default:
		trailer := int(binary.LittleEndian.Uint16(b[last-1:]))
		p.count, p.indexed, p.long = trailer&countBits, true, trailer&longFlag != 0
		p.end = last - 1 - p.count - p.offsets()*offsetSize
	}
}

func (p *packed) maxCount() int {
	if p.keysOnly {
		return maxPackedKeys
	}
	return maxPackedEntries
}

// writeCount brings the last bytes up to date, after entries have moved.
func (p *packed) writeCount() {
	p.nextIndex, p.nextAt = 0, 0
	switch {
	case p.count == 0:
		p.view(p.b[:0])
	case !p.indexed:
		p.b = append(p.b[:p.end], byte(p.count))
	default:
		trailer := uint16(p.count) | indexedFlag
		if p.long {
			trailer |= longFlag
		}
		p.b = binary.LittleEndian.AppendUint16(p.b[:p.tagsAt()+p.count], trailer)
	}
}

// offsets returns how many the index has.
func (p *packed) offsets() int { return (p.count + stride - 1) / stride }

func (p *packed) tagsAt() int  { return p.end + p.offsets()*offsetSize }
func (p *packed) tags() []byte { return p.b[p.tagsAt():][:p.count] }

func (p *packed) offsetOf(i int) int {
	return int(binary.LittleEndian.Uint16(p.b[p.end+i*offsetSize:]))
}

var tagSeed = maphash.MakeSeed()

func tagOf(key []byte) byte {
	return byte(maphash.Bytes(tagSeed, key))
}

// A length takes one byte if it is below 0x80, and otherwise two.
func readLength(b []byte, at int) (n, next int) {
	if n = int(b[at]); n < 0x80 {
		return n, at + 1
	}
	return n&0x7f | int(b[at+1])<<7, at + 2
}

func appendLength(b []byte, n int) []byte {
	if n < 0x80 {
		return append(b, byte(n))
	}
	return append(b, byte(n)|0x80, byte(n>>7))
}

func (p *packed) valueLength(at int) (n, next int) {
	if p.keysOnly {
		return 0, at
	}
	return readLength(p.b, at)
}

// entry returns the entry at an offset, and the offset of the next.
func (p *packed) entry(at int) (key, value []byte, next int) {
	keyLen, at := readLength(p.b, at)
	valueLen, at := p.valueLength(at)
	middle, end := at+keyLen, at+keyLen+valueLen
	return p.b[at:middle:middle], p.b[middle:end:end], end
}

// skip returns the offset n entries after the given one.
func (p *packed) skip(at, n int) int {
	for range n {
		keyLen, start := readLength(p.b, at)
		valueLen, start := p.valueLength(start)
		at = start + keyLen + valueLen
	}
	return at
}

// seek returns the offset of the i-th entry.
func (p *packed) seek(i int) int {
	if !p.indexed {
		return p.skip(0, i)
	}
	return p.skip(p.offsetOf(i/stride), i%stride)
}

// at returns the i-th entry. It is quickest for one after another.
func (p *packed) at(i int) (key, value []byte) {
	if i != p.nextIndex {
		p.nextAt = p.seek(i)
	}
	p.nextIndex = i + 1
	key, value, p.nextAt = p.entry(p.nextAt)
	return key, value
}

func (p *packed) all() iter.Seq2[[]byte, []byte] {
	return func(yield func(key, value []byte) bool) {
		for at := 0; at < p.end; {
			var key, value []byte
			key, value, at = p.entry(at)
			if !yield(key, value) {
				return
			}
		}
	}
}

// find returns the number and the offset of key's entry, and its value. The number
// is -1 if there is none.
func (p *packed) find(key []byte) (i, at int, value []byte) {
	if !p.indexed {
		for ; at < p.end; i++ {
			keyLen, start := readLength(p.b, at)
			valueLen, start := p.valueLength(start)
			middle, end := start+keyLen, start+keyLen+valueLen
			if equal(p.b[start:middle], key) {
				return i, at, p.b[middle:end:end]
			}
			at = end
		}
		return -1, 0, nil
	}
	for tags, tag := p.tags(), tagOf(key); ; i++ {
		ahead := bytes.IndexByte(tags[i:], tag)
		if ahead < 0 {
			return -1, 0, nil
		}
		i += ahead
		at = p.seek(i)
		if stored, value, _ := p.entry(at); equal(stored, key) {
			return i, at, value
		}
	}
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

// resize makes the bytes from one offset to another n bytes long, and moves the rest.
func (p *packed) resize(from, to, n int) {
	rest, size := p.b[to:], len(p.b)+n-(to-from)
	p.b = slices.Grow(p.b, max(size-len(p.b), 0))[:size]
	copy(p.b[from+n:], rest)
}

package hashtable

import (
	"encoding/binary"
	"math/bits"
)

// A record is a header, the key and the value. The header holds their two
// lengths: a byte each in a record of up to maxNarrow bytes, else four each.
const (
	narrowHeader = 2
	wideHeader   = 8
	maxNarrow    = 256
)

// recordSize returns the bytes that a key and a value need.
func recordSize(key, value int) int {
	if n := narrowHeader + key + value; n <= maxNarrow {
		return n
	}
	return wideHeader + key + value
}

// cell is the place of one record, with any unused bytes behind it.
type cell []byte

// split returns the record's key and value.
func (c cell) split() (key, value []byte) {
	start, keyLen, valueLen := narrowHeader, int(c[0]), int(c[1])
	if len(c) > maxNarrow {
		header := binary.LittleEndian.Uint64(c)
		start, keyLen, valueLen = wideHeader, int(uint32(header)), int(header>>32)
	}
	return c[start:][:keyLen:keyLen], c[start+keyLen:][:valueLen:valueLen]
}

// format writes a record's header, and returns the places of its key and value.
func (c cell) format(keyLen, valueLen int) (key, value []byte) {
	if len(c) > maxNarrow {
		binary.LittleEndian.PutUint64(c, uint64(keyLen)|uint64(valueLen)<<32)
	} else {
		c[0], c[1] = byte(keyLen), byte(valueLen)
	}
	return c.split()
}

// Records are rounded up to a size class: a multiple of 4 up to 64 bytes, then
// one of eight steps for each doubling, so that at most an eighth is wasted. A
// record above maxShared has a page to itself, in the class huge.
const (
	maxShared = 32 << 10
	huge      = 88
)

// classOf returns the class for n bytes, and the size of its records. A huge
// record's size is its page's, and maxShared only stands in for it.
func classOf(n int) (class, size int) {
	switch {
	case n <= 64:
		return (n - 1) / 4, (n + 3) &^ 3
	case n > maxShared:
		return huge, maxShared
	}
	doublings := bits.Len(uint(n-1)) - 7 // 0 from 65 to 128
	steps := (n-1)>>(doublings+3) + 1    // 9 to 16
	return 16 + 8*doublings + steps - 9, steps << (doublings + 3)
}

package rdb

import (
	"encoding/binary"
	"math"
)

// listpackBuilder makes a listpack: its size in 4 bytes and its number of items in 2,
// the items, and the byte 0xff. An item is a head that says what it is, its bytes, and
// then its size, by which Redis walks backwards.
type listpackBuilder struct {
	buf   []byte
	items int
	short bool // see backlength.go
}

func (b *listpackBuilder) start() {
	b.buf = append(b.buf[:0], 0, 0, 0, 0, 0, 0)
	b.items = 0
}

// finish returns the listpack, which is valid until the next start.
func (b *listpackBuilder) finish() []byte {
	b.buf = append(b.buf, 0xff)
	binary.LittleEndian.PutUint32(b.buf, uint32(len(b.buf)))
	binary.LittleEndian.PutUint16(b.buf[4:], uint16(min(b.items, math.MaxUint16))) // the maximum means "count them"
	return b.buf
}

func (b *listpackBuilder) addInt(n int64) {
	start := len(b.buf)
	switch {
	case n >= 0 && n < 1<<7:
		b.buf = append(b.buf, byte(n))
	case n >= -1<<12 && n < 1<<12:
		b.buf = append(b.buf, 0xc0|byte(n>>8)&0x1f, byte(n))
	case n == int64(int16(n)):
		b.buf = binary.LittleEndian.AppendUint16(append(b.buf, 0xf1), uint16(n))
	case n == int64(int32(n)):
		b.buf = binary.LittleEndian.AppendUint32(append(b.buf, 0xf3), uint32(n))
	default:
		b.buf = binary.LittleEndian.AppendUint64(append(b.buf, 0xf4), uint64(n))
	}
	b.endItem(len(b.buf) - start)
}

func (b *listpackBuilder) addString(s []byte) {
	start := len(b.buf)
	switch n := len(s); {
	case n < 1<<6:
		b.buf = append(b.buf, 0x80|byte(n))
	case n < 1<<12:
		b.buf = append(b.buf, 0xe0|byte(n>>8), byte(n))
	default:
		b.buf = binary.LittleEndian.AppendUint32(append(b.buf, 0xf0), uint32(n))
	}
	b.buf = append(b.buf, s...)
	b.endItem(len(b.buf) - start)
}

// endItem writes an item's size, 7 bits to a byte with the highest first. Every
// byte but the first has its top bit set.
func (b *listpackBuilder) endItem(size int) {
	shift := 7 * (backLengthBytes(size, b.short) - 1)
	b.buf = append(b.buf, byte(size>>shift))
	for shift -= 7; shift >= 0; shift -= 7 {
		b.buf = append(b.buf, 0x80|byte(size>>shift))
	}
	b.items++
}

package rdb

import (
	"encoding/binary"
	"math"

	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/set"
	"example.com/redigo/internal/stream"
)

// flushSize is the number of bytes from which an encoder passes them on.
const flushSize = 64 << 10

// encoder writes the numbers and strings of which a file is made.
type encoder struct {
	buf []byte
	// out takes the bytes, and keeps no reference to them. If it is nil, they all stay in buf.
	out func(p []byte)

	// Each step reuses these, because garbage from every key would add up to as much
	// as the data itself.
	piece   []byte
	entries []stream.Entry
	node    streamNodeBuilder
	set     set.Set
	hash    dict.Dict
}

// flush passes on the bytes so far.
func (e *encoder) flush() {
	e.out(e.buf)
	e.buf = e.buf[:0]
}

func (e *encoder) flushIfFull() {
	if e.out != nil && len(e.buf) >= flushSize {
		e.flush()
	}
}

// bytes writes p as it is. If there is much of it, it is passed on from where it lies.
func (e *encoder) bytes(p []byte) {
	if e.out != nil && len(e.buf)+len(p) >= flushSize {
		e.flush()
		e.out(p)
		return
	}
	e.buf = append(e.buf, p...)
}

func (e *encoder) byte(b byte) {
	e.buf = append(e.buf, b)
}

// time writes Unix milliseconds.
func (e *encoder) time(t int64) {
	e.buf = binary.LittleEndian.AppendUint64(e.buf, uint64(t))
}

func (e *encoder) count(n int) {
	e.length(uint64(n))
}

// length writes a number in as few bytes as the format allows.
func (e *encoder) length(n uint64) {
	switch {
	case n < 1<<6:
		e.buf = append(e.buf, length6Bit|byte(n))
	case n < 1<<14:
		e.buf = append(e.buf, length14Bit|byte(n>>8), byte(n))
	case n <= math.MaxUint32:
		e.buf = binary.BigEndian.AppendUint32(append(e.buf, length32Bit), uint32(n))
	default:
		e.buf = binary.BigEndian.AppendUint64(append(e.buf, length64Bit), n)
	}
}

// string writes s, as an integer if it is one. It does not compress, which would
// cost a snapshot more time than all the rest.
func (e *encoder) string(s []byte) {
	if n, ok := asInt32(s); ok {
		e.integer(n)
	} else if len(s) < 1<<6 {
		e.buf = append(append(e.buf, length6Bit|byte(len(s))), s...)
	} else {
		e.count(len(s))
		e.bytes(s)
	}
	e.flushIfFull()
}

func (e *encoder) integer(n int32) {
	switch n {
	case int32(int8(n)):
		e.buf = append(e.buf, lengthEncoded|encodingInt8, byte(n))
	case int32(int16(n)):
		e.buf = binary.LittleEndian.AppendUint16(append(e.buf, lengthEncoded|encodingInt16), uint16(n))
	default:
		e.buf = binary.LittleEndian.AppendUint32(append(e.buf, lengthEncoded|encodingInt32), uint32(n))
	}
}

// asInt32 returns the number that prints as s, if there is one and it is not
// negative. Negative numbers are too rare to be worth the check.
func asInt32(s []byte) (int32, bool) {
	const maxDigits = 10
	if len(s) == 0 || len(s) > maxDigits || (s[0] == '0' && len(s) > 1) {
		return 0, false
	}
	var n int64
	for _, c := range s {
		if c < '0' || c > '9' {
			return 0, false
		}
		n = 10*n + int64(c-'0')
	}
	return int32(n), n <= math.MaxInt32
}

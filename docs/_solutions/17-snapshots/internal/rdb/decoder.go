package rdb

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// Decoder reads what an Encoder has written. After its first error it returns
// only zeros, so a caller can read a whole record and check Err once.
type Decoder struct {
	Err error

	rest []byte
}

// NewDecoder checks a file's header and checksum, and starts at its first record.
// Any version will do, because the caller refuses each record that it does not know.
func NewDecoder(file []byte) (*Decoder, error) {
	end := len(file) - 8
	if !bytes.HasPrefix(file, []byte("REDIS")) || end < len(Header) {
		return nil, errors.New("it does not start with the header of a snapshot")
	}
	if Checksum(0, file[:end]) != binary.LittleEndian.Uint64(file[end:]) {
		return nil, errors.New("its checksum is wrong: it is cut short or damaged")
	}
	return &Decoder{rest: file[len(Header):end]}, nil
}

// Fail records an error, unless there is one already.
func (d *Decoder) Fail(err error) {
	if d.Err == nil {
		d.Err = err
	}
	d.rest = nil
}

// take returns the next n bytes, where n is at most 8.
func (d *Decoder) take(n int) []byte {
	if n > len(d.rest) {
		d.Fail(errors.New("it ends in the middle of a record"))
		return make([]byte, n)
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// Byte reads a type or an opcode.
func (d *Decoder) Byte() byte {
	return d.take(1)[0]
}

// Uint64 reads eight bytes.
func (d *Decoder) Uint64() uint64 {
	return binary.LittleEndian.Uint64(d.take(8))
}

// Length reads a string's length, or a count of elements. That is only a claim,
// and it cannot be true if it is more than the bytes that are left.
func (d *Decoder) Length() int {
	var n uint64
	switch first := d.Byte(); {
	case first < 0x40:
		n = uint64(first)
	case first < 0x80:
		n = uint64(first&0x3F)<<8 | uint64(d.Byte())
	case first == 0x80:
		n = uint64(binary.BigEndian.Uint32(d.take(4)))
	case first == 0x81:
		n = binary.BigEndian.Uint64(d.take(8))
	default:
		d.Fail(fmt.Errorf("it has a string in the encoding %#x, which this server cannot read", first))
	}
	if n > uint64(len(d.rest)) {
		d.Fail(errors.New("a length in it is more than the rest of the file"))
		return 0
	}
	return int(n)
}

// Text reads a string.
func (d *Decoder) Text() string {
	n := d.Length()
	text := string(d.rest[:n])
	d.rest = d.rest[n:]
	return text
}

// Texts reads a count, and then that many strings.
func (d *Decoder) Texts() []string {
	var items []string
	for range d.Length() {
		items = append(items, d.Text())
	}
	return items
}

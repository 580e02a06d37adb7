package rdb

import (
	"encoding/binary"
	"errors"
	"sync"

	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/lzf"
	"example.com/redigo/internal/store"
)

// A Codec makes and reads the payloads of DUMP. What it returns may lie in its buffers,
// and is valid until its next use. The zero Codec is ready to use.
type Codec struct {
	encoder encoder
	reader  valueReader
}

var spareCodecs = sync.Pool{New: func() any { return new(Codec) }}

// SpareCodec returns a Codec that may have buffers already.
func SpareCodec() *Codec {
	return spareCodecs.Get().(*Codec)
}

// Release offers c to SpareCodec, unless it holds much memory.
func (c *Codec) Release() {
	const maxKept = 4 << 20
	e, r := &c.encoder, &c.reader
	r.window = nil
	if cap(e.buf)+cap(e.piece)+cap(r.first)+cap(r.second)+cap(r.container)+cap(r.compressed) <= maxKept {
		spareCodecs.Put(c)
	}
}

// Encode returns a value as DUMP gives it: its type and its bytes as in a file, then
// the version and a checksum. The deadline is no part of it.
func (c *Codec) Encode(entry store.Entry) []byte {
	e := &c.encoder
	e.buf = e.buf[:0]
	if !e.compressedString(entry) && !e.intset(entry) {
		e.byte(writtenTypes[entry.Kind])
		e.value(entry)
	}
	e.buf = binary.LittleEndian.AppendUint16(e.buf, writtenVersion)
	e.buf = binary.LittleEndian.AppendUint64(e.buf, crc64.Update(0, e.buf))
	return e.buf
}

// intset writes a small set of integers in the form that we and Redis both keep it in,
// and reports whether the entry is one.
func (e *encoder) intset(entry store.Entry) bool {
	if entry.Kind != store.KindSet || entry.Object != nil {
		return false
	}
	e.set.View(entry.Bytes)
	array, width := e.set.SortedInts()
	if width > 0 {
		e.byte(typeSetIntset)
		e.count(4 + 4 + len(array))
		e.buf = binary.LittleEndian.AppendUint32(e.buf, uint32(width))
		e.buf = binary.LittleEndian.AppendUint32(e.buf, uint32(len(array)/width))
		e.bytes(array)
	}
	return width > 0
}

// compressedString writes a string that shrinks, and reports whether the entry is one.
// A payload is sent and summed twice, so it gains more from being short than a file does.
func (e *encoder) compressedString(entry store.Entry) (shrank bool) {
	const leastWorthTrying = 256
	s := entry.Bytes
	if entry.Kind == store.KindString && len(s) >= leastWorthTrying {
		e.piece, shrank = lzf.Compress(e.piece[:0], s)
	}
	if shrank {
		e.byte(typeString)
		e.byte(lengthEncoded | encodingLZF)
		e.count(len(e.piece))
		e.count(len(s))
		e.bytes(e.piece)
	}
	return shrank
}

// Decode returns the value in a payload of DUMP. The entry has no deadline, and
// shares no bytes with the payload.
func (c *Codec) Decode(payload []byte) (store.Entry, error) {
	const versionSize, checksumSize = 2, 8
	end := len(payload) - versionSize - checksumSize
	if end < 0 {
		return store.Entry{}, ErrFooter
	}
	summed, sum := payload[:end+versionSize], payload[end+versionSize:]
	if crc64.Update(0, summed) != binary.LittleEndian.Uint64(sum) {
		return store.Entry{}, ErrFooter
	}
	return c.reader.wholeValue(payload[:end], payloadVersion(binary.LittleEndian.Uint16(payload[end:])))
}

// wholeValue reads a type and a value, which must be all of b.
func (r *valueReader) wholeValue(b []byte, v version) (entry store.Entry, err error) {
	r.input = input{window: b, expansionLeft: maxPayloadExpansion, compressed: r.compressed}
	r.version = v
	valueType := r.byte()
	if valueType == opKeyMeta && !v.valkey {
		r.fail(r.keyMeta())
		valueType = r.byte()
	}
	exists := true
	if valueType == typeString {
		r.first = r.appendString(r.first[:0], maxString)
		entry.Bytes = r.first
	} else {
		entry, exists = r.collection(valueType)
	}
	if !exists {
		r.fail(errEmpty)
	}
	if r.used < len(b) {
		r.fail(errors.New("bytes follow the value"))
	}
	if !r.ok() {
		return store.Entry{}, r.err
	}
	return entry, nil
}

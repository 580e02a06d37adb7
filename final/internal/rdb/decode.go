package rdb

import (
	"encoding/binary"
	"errors"

	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/store"
)

// Decode returns the value in a payload of DUMP. The entry has no deadline, and
// shares no bytes with the payload.
func Decode(payload []byte) (store.Entry, error) {
	const versionSize, checksumSize = 2, 8
	end := len(payload) - versionSize - checksumSize
	if end < 0 {
		return store.Entry{}, ErrFooter
	}
	summed, sum := payload[:end+versionSize], payload[end+versionSize:]
	if crc64.Update(0, summed) != binary.LittleEndian.Uint64(sum) {
		return store.Entry{}, ErrFooter
	}
	return decodeValue(payload[:end], payloadVersion(binary.LittleEndian.Uint16(payload[end:])))
}

// decodeValue reads a type and a value, which must be all of b.
func decodeValue(b []byte, v version) (entry store.Entry, err error) {
	r := valueReader{input: input{window: b, expansionLeft: maxPayloadExpansion}, version: v}
	valueType := r.byte()
	if valueType == opKeyMeta && !v.valkey {
		r.fail(r.keyMeta())
		valueType = r.byte()
	}
	exists := true
	if valueType == typeString {
		entry.Bytes = r.appendString(nil, maxString)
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

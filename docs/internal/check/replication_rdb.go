package check

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc64"
	"strings"
)

// The snapshots of the checks of chapters 17 and 18.

// The bytes that start a record.
const (
	syncString   = 0x00
	syncAux      = 0xfa
	syncResizeDB = 0xfb
	syncDeadline = 0xfc
	syncSelectDB = 0xfe
	syncEnd      = 0xff
)

// The first bytes of a length, from the smallest that is not a 6-bit length itself.
const (
	syncLength14   = 0x40
	syncLength32   = 0x80
	syncInteger    = 0xc0 // and the next two: a string that is stored as 1, 2 or 4 bytes
	syncCompressed = 0xc3
)

// syncHeader starts the checker's own snapshots. Its version is later than the one
// that chapter 17 writes, because a server must read both.
const syncHeader = "REDIS0010"

// snapshotOfStrings returns an RDB file of these keys. A deadline of 0 is none.
func snapshotOfStrings(values map[string]string, deadline int64) string {
	file := []byte(syncHeader)
	for key, value := range values {
		if deadline != 0 {
			file = binary.LittleEndian.AppendUint64(append(file, syncDeadline), uint64(deadline))
		}
		file = append(file, syncString)
		for _, text := range []string{key, value} {
			file = binary.BigEndian.AppendUint32(append(file, syncLength32), uint32(len(text)))
			file = append(file, text...)
		}
	}
	return string(withChecksum(append(file, syncEnd)))
}

// withChecksum appends the checksum of a file.
func withChecksum(file []byte) []byte {
	const polynomial = 0x95ac9329ac4bc9b5
	sum := ^crc64.Update(^uint64(0), crc64.MakeTable(polynomial), file) // Go inverts at both ends, and Redis at neither
	return binary.LittleEndian.AppendUint64(file, sum)
}

// stringsOfSnapshot returns the keys of an RDB file, with their values.
func stringsOfSnapshot(t *session, snapshot string) map[string]string {
	if !strings.HasPrefix(snapshot, "REDIS") {
		t.fail(Failure{Problem: fmt.Sprintf(`The snapshot starts with "%s", not with REDIS.`, excerpt(snapshot, 0, shownBytes))})
	}
	r := syncReader{t, bytes.NewBufferString(snapshot)}
	r.take(len(syncHeader))
	values := map[string]string{}
	for {
		switch kind := r.take(1)[0]; kind {
		case syncString:
			key := r.text()
			values[key] = r.text()
		case syncAux:
			r.text()
			r.text()
		case syncResizeDB:
			r.length()
			r.length()
		case syncDeadline:
			r.take(8)
		case syncSelectDB:
			r.length()
		case syncEnd:
			r.take(8) // the checksum
			return values
		default:
			t.fail(Failure{Problem: fmt.Sprintf("The server holds only strings, but its snapshot has a record of type %d.", kind)})
		}
	}
}

// syncReader reads a snapshot, and ends the check if that is too short.
type syncReader struct {
	t    *session
	rest *bytes.Buffer
}

func (r syncReader) take(n int) []byte {
	if n > r.rest.Len() {
		r.t.fail(Failure{Problem: "The snapshot ends inside a record."})
	}
	return r.rest.Next(n)
}

func (r syncReader) length() int {
	switch first := r.take(1)[0]; {
	case first < syncLength14:
		return int(first)
	case first < syncLength32:
		return int(first-syncLength14)<<8 | int(r.take(1)[0])
	default:
		return int(binary.BigEndian.Uint32(r.take(4)))
	}
}

// text reads a string. It leaves an integer or a compressed string undecoded,
// because the checks look only for random text, which is stored as neither.
func (r syncReader) text() string {
	switch first := r.take(1)[0]; {
	case first == syncCompressed:
		stored := r.length()
		r.length()
		return string(r.take(stored))
	case first >= syncInteger && first < syncCompressed:
		return string(r.take(1 << (first - syncInteger)))
	}
	_ = r.rest.UnreadByte() // it was just read, so this cannot fail
	return string(r.take(r.length()))
}

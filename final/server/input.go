package server

import (
	"math/bits"
	"slices"

	"example.com/redigo/internal/blob"
)

// smallInput is the most bytes for which a client has a buffer of its own. That is used again,
// so that the few bytes around a large argument make no garbage.
const smallInput = 512

// input is what a client has sent that has yet to run, mostly the start of a request.
// A pipeline of long requests leaves some after every read. So a long input lies in a
// blob, whose pool hands the same few buffers to one client after another.
type input struct {
	bytes  []byte
	small  []byte
	pooled *blob.Blob // in which bytes lies, unless it lies in small
}

// room returns the place for the next n bytes.
func (in *input) room(n int) []byte {
	end := len(in.bytes) + n
	if end > cap(in.bytes) {
		in.move(in.bytes, end)
	}
	return in.bytes[len(in.bytes):end]
}

// add appends fresh bytes. If they were read into room, that copies nothing.
func (in *input) add(fresh []byte) {
	in.bytes = in.bytes[:len(in.bytes)+copy(in.room(len(fresh)), fresh)]
}

// keep makes rest the input. A buffer that is mostly empty is given up, so that a
// client holds little more than it has sent, and an idle one next to nothing.
func (in *input) keep(rest []byte) {
	switch {
	case len(rest) == 0 && in.pooled == nil:
		in.bytes = in.bytes[:0]
	case len(rest) > 0 && len(in.bytes) > 0 && &rest[0] == &in.bytes[0] && len(rest) >= cap(in.bytes)/4:
		in.bytes = in.bytes[:len(rest)]
	default:
		in.move(rest, len(rest))
	}
}

// move copies contents to a buffer with room for n bytes. Sizes are powers of two, so that
// a huge request that comes in pieces takes linear time.
func (in *input) move(contents []byte, n int) {
	old := in.pooled
	if n <= smallInput {
		in.small = append(slices.Grow(in.small[:0], n), contents...)
		in.bytes, in.pooled = in.small, nil
	} else {
		in.pooled = blob.New(1 << bits.Len(uint(n-1)))
		in.bytes = append(in.pooled.Bytes()[:0], contents...)
	}
	if old != nil {
		old.Release()
	}
}

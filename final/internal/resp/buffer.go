package resp

import (
	"slices"
	"sync"

	"example.com/redigo/internal/blob"
)

// Most replies fit the small chunk, which matters when thousands of clients
// are owed something at once. A long pipeline moves to large ones.
const (
	smallChunk = 4 << 10
	largeChunk = 64 << 10
)

// Sent chunks are shared among clients, so an idle one holds no memory and a
// busy one allocates none.
var smallChunks, largeChunks sync.Pool

// Buffer is a queue of bytes on their way out. It is a list of chunks rather
// than one slice, so that a long output is never copied to make room.
//
// A large stored string is not copied either. It becomes a chunk by itself, and
// the buffer holds its blob until it is sent. If the key changes meanwhile, the
// store leaves that blob alone, so the reply is the value as it was when asked for.
type Buffer struct {
	// Limit is how many bytes may wait, beyond the allowance. 0 means any number.
	Limit int

	full       []chunk // oldest first
	oldest     int     // the chunks before this one are gone
	fullBytes  int
	tail       []byte // the chunk being filled
	sent       int    // bytes of the oldest chunk that are gone
	allowance  int
	overflowed bool
}

// chunk is a part of the queue to which nothing more is appended.
type chunk struct {
	data   []byte
	shared *blob.Blob // in which data lies, unless data is the buffer's own
}

func (c chunk) release() {
	if c.shared != nil {
		c.shared.Release()
	} else {
		recycle(c.data)
	}
}

// Len returns the number of bytes waiting.
func (b *Buffer) Len() int {
	return b.fullBytes + len(b.tail) - b.sent
}

// Next returns the oldest waiting bytes. More may follow them.
func (b *Buffer) Next() []byte {
	if len(b.full) > 0 {
		return b.full[b.oldest].data[b.sent:]
	}
	return b.tail[b.sent:]
}

// Peek fills pieces with the oldest waiting bytes, for one system call to send.
// It returns the pieces that it used, and the number of bytes in them.
func (b *Buffer) Peek(pieces [][]byte) (used [][]byte, size int) {
	const enough = 16 << 20 // no socket takes more, and macOS refuses 2 GB
	n := 0
	for ; n < len(pieces) && b.oldest+n <= len(b.full) && size-b.sent < enough; n++ {
		pieces[n] = b.tail
		if b.oldest+n < len(b.full) {
			pieces[n] = b.full[b.oldest+n].data
		}
		size += len(pieces[n])
	}
	pieces[0] = pieces[0][b.sent:]
	return pieces[:n], size - b.sent
}

// Discard drops the oldest n waiting bytes.
func (b *Buffer) Discard(n int) {
	b.sent += n
	for len(b.full) > 0 && b.sent >= len(b.full[b.oldest].data) {
		b.dropOldest()
	}
	if len(b.full) == 0 && b.sent == len(b.tail) {
		recycle(b.tail)
		b.tail, b.sent, b.allowance = nil, 0, 0
	}
}

// dropOldest removes a full chunk that has been sent.
func (b *Buffer) dropOldest() {
	gone := b.full[b.oldest]
	b.full[b.oldest] = chunk{}
	b.oldest++
	b.sent -= len(gone.data)
	b.fullBytes -= len(gone.data)
	gone.release()
	b.compact()
}

// compact moves the chunks to the front of their list, once half of it is gone.
// A short list is kept when it empties, so that the next reply allocates nothing.
func (b *Buffer) compact() {
	const shortList = 8
	if 2*b.oldest < len(b.full) {
		return
	}
	b.full = slices.Delete(b.full, 0, b.oldest)
	b.oldest = 0
	if len(b.full) == 0 && cap(b.full) > shortList {
		b.full = nil
	}
}

// Truncate keeps only the oldest n waiting bytes.
func (b *Buffer) Truncate(n int) {
	extra := max(b.Len()-n, 0)
	fromTail := min(extra, len(b.tail))
	b.tail = b.tail[:len(b.tail)-fromTail]
	extra -= fromTail
	for extra > 0 {
		last := &b.full[len(b.full)-1]
		cut := min(extra, len(last.data))
		last.data = last.data[:len(last.data)-cut]
		b.fullBytes -= cut
		extra -= cut
		if len(last.data) == 0 {
			last.release()
			b.full = slices.Delete(b.full, len(b.full)-1, len(b.full))
		}
	}
	b.compact()
	if b.sent > 0 && b.Len() == 0 {
		b.Discard(0) // what is left of the oldest chunk has been sent
	}
}

// Excess returns the waiting bytes that count toward a limit.
func (b *Buffer) Excess() int {
	return b.Len() - b.allowance
}

// Allow lets one value of n bytes wait on top of the limit, until the buffer
// is next empty. That is how a value of any size can be read back.
func (b *Buffer) Allow(n int) {
	b.allowance = max(b.allowance, n)
}

// Overflowed reports whether the limit was passed. Such a buffer has thrown its
// bytes away and takes no more, so its client can only be dropped.
func (b *Buffer) Overflowed() bool {
	return b.overflowed
}

// room reports whether n more bytes may be appended to the tail.
func (b *Buffer) room(n int) bool {
	return n <= cap(b.tail)-len(b.tail) || b.grow(n)
}

// free returns the room at the end of the tail, for the caller to write to.
func (b *Buffer) free() []byte {
	return b.tail[len(b.tail):cap(b.tail)]
}

// advance appends the first n free bytes.
func (b *Buffer) advance(n int) {
	b.tail = b.tail[:len(b.tail)+n]
}

// admit reports whether the limit lets n more bytes wait. If not, the buffer overflows.
func (b *Buffer) admit(n int) bool {
	b.Allow(n)
	if b.overflowed || (b.Limit > 0 && b.Len()+n-b.allowance > b.Limit) {
		*b = Buffer{overflowed: true}
	}
	return !b.overflowed
}

// push adds a full chunk, unless it is empty.
func (b *Buffer) push(c chunk) {
	if len(c.data) == 0 {
		c.release()
		return
	}
	b.full = append(b.full, c)
	b.fullBytes += len(c.data)
}

// share appends some of a blob's bytes without copying them.
func (b *Buffer) share(value *blob.Blob, part []byte) {
	if b.admit(len(part)) {
		b.push(chunk{data: b.tail})
		b.push(chunk{data: part, shared: value.Retain()})
		b.tail = nil
	}
}

// grow starts a chunk with room for n bytes. Checking the limit here catches a
// reply while it is being produced, and costs the other appends nothing.
func (b *Buffer) grow(n int) bool {
	if !b.admit(n) {
		return false
	}
	if len(b.tail) <= smallChunk { // little to copy, and it saves a write
		old := b.tail
		b.tail = append(newChunk(len(old)+n), old...)
		recycle(old)
		return true
	}
	b.push(chunk{data: b.tail})
	b.tail = newChunk(max(n, largeChunk))
	return true
}

// newChunk returns an empty chunk with room for n bytes.
func newChunk(n int) []byte {
	switch {
	case n <= smallChunk:
		if spare, ok := smallChunks.Get().(*[smallChunk]byte); ok {
			return spare[:0]
		}
		return make([]byte, 0, smallChunk)
	case n <= largeChunk:
		if spare, ok := largeChunks.Get().(*[largeChunk]byte); ok {
			return spare[:0]
		}
		return make([]byte, 0, largeChunk)
	}
	return make([]byte, 0, n)
}

// recycle offers a chunk to the next client that needs one.
func recycle(data []byte) {
	switch cap(data) {
	case smallChunk:
		smallChunks.Put((*[smallChunk]byte)(data[:smallChunk]))
	case largeChunk:
		largeChunks.Put((*[largeChunk]byte)(data[:largeChunk]))
	}
}

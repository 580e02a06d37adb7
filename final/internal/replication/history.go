// Package replication keeps copies of the data on other servers, on Redis's protocol.
//
// A primary turns its writes into one stream of commands. A replica that starts
// from the same data, and runs that stream, ends with the same data. So two values
// say what a server holds: the ID of the stream, and an offset, which counts the
// bytes of it that the server has run.
//
// A replica that connects sends its ID and offset. If the primary still has the
// bytes after that offset in its backlog, it sends only those: a partial resync.
// Otherwise it sends a snapshot, and the stream from that instant on: a full sync.
//
// A replica passes the stream on byte for byte, so the offsets mean the same on
// every server in a chain. When a replica is promoted, its stream gets a new ID,
// because the old primary may have gone on with other writes. It remembers where
// the two streams part, and so the other replicas can still resume from it.
//
// History is the stream's identity and backlog. Source is the primary's side, and
// package follower is the replica's.
package replication

import (
	"crypto/rand"
	"encoding/hex"
)

// idLength is the number of hexadecimal digits in a stream's ID.
const idLength = 40

func newID() string {
	var random [idLength / 2]byte
	_, _ = rand.Read(random[:]) // it never fails
	return hex.EncodeToString(random[:])
}

// Position is a point in a stream.
type Position struct {
	ID     string
	Offset int64 // the number of bytes before it
}

// History is the stream that a server has produced or run so far.
type History struct {
	Position
	// Fork is where the stream had its previous ID for the last time. Its ID is
	// empty if there was none.
	Fork Position

	// The backlog is a ring buffer. It grows to its limit, and then the oldest
	// byte, at ring[start], is the next to be overwritten.
	ring  []byte
	start int
	limit int
}

// NewHistory returns an empty stream, with a backlog of up to limit bytes.
func NewHistory(limit int) History {
	return History{Position: Position{ID: newID()}, limit: limit}
}

// Backlog returns how many of the latest bytes are kept.
func (h *History) Backlog() int {
	return len(h.ring)
}

// Append adds bytes to the stream.
func (h *History) Append(p []byte) {
	h.Offset += int64(len(p))
	h.keep(p)
}

func (h *History) keep(p []byte) {
	p = p[max(len(p)-h.limit, 0):]
	fits := min(len(p), h.limit-len(h.ring))
	h.ring = append(h.ring, p[:fits]...)
	for p = p[fits:]; len(p) > 0; {
		n := copy(h.ring[h.start:], p)
		h.start = (h.start + n) % len(h.ring)
		p = p[n:]
	}
}

// Resize changes the backlog's limit, and keeps the latest bytes that fit.
func (h *History) Resize(limit int) {
	if limit == h.limit {
		return
	}
	older, newer := h.ring[h.start:], h.ring[:h.start]
	h.ring, h.start, h.limit = nil, 0, limit
	h.keep(older)
	h.keep(newer)
}

// Since returns the bytes after a position, in two pieces. It reports false if the
// position is not in this stream, or no longer in the backlog.
func (h *History) Since(from Position) (pieces [2][]byte, ok bool) {
	inStream := from.ID == h.ID || (from.ID == h.Fork.ID && h.Fork.ID != "" && from.Offset <= h.Fork.Offset)
	first := h.Offset - int64(len(h.ring))
	if !inStream || from.Offset < first || from.Offset > h.Offset {
		return pieces, false
	}
	skip := int(from.Offset - first)
	older, newer := h.ring[h.start:], h.ring[:h.start]
	if skip > len(older) {
		return [2][]byte{newer[skip-len(older):]}, true
	}
	return [2][]byte{older[skip:], newer}, true
}

// Rename lets the stream go on under another ID.
func (h *History) Rename(id string) {
	h.Fork = h.Position
	h.ID = id
}

// Restart forgets the stream, and goes on at a position in another.
func (h *History) Restart(at Position) {
	*h = History{Position: at, limit: h.limit}
}

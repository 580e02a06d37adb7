package replication

import (
	"slices"

	"example.com/redigo/internal/resp"
)

// Conn is a replica's connection, which the server owns.
type Conn interface {
	// Output returns what is waiting to be sent, and has the server send it.
	Output() *resp.Output
	// Unsent returns the length of that output.
	Unsent() int
	// Finish closes the connection once its output is sent, and Drop closes it now.
	Finish()
	Drop(reason string)
}

// State is how far a replica has come.
type State uint8

// The states, in their order.
const (
	Greeting State = iota // it has not asked for the stream yet
	asking
	Waiting   // for a snapshot to start
	preparing // for the snapshot to end, since it must be told the length first
	Receiving // the snapshot
	Loading   // the snapshot's end is in its output, or sent
	Online
	dropped
)

// String returns the state's name in INFO.
func (s State) String() string {
	switch s {
	case Receiving, Loading:
		return "send_bulk"
	case Online:
		return "online"
	}
	return "wait_bgsave"
}

// Replica is a server, or a tool, that this server sends its stream to.
type Replica struct {
	Conn
	State State
	Host  string // where it can be reached: what it has announced, or else where it connects from
	Port  int
	Acked int64 // the offset that it has confirmed, or -1
	// Heard is when it last sent anything, if only an empty line. The server sets it.
	Heard int64

	from Position // the zero Position if it sent SYNC, not PSYNC
	options

	lastAck   int64
	lastMoved int64 // when its snapshot was last seen to move, or to wait for us
	untaken   int   // its unsent bytes at that time, and the snapshot's bytes since

	held resp.Output // the stream, until the snapshot is over
}

func (r *Replica) sentPSYNC() bool {
	return r.from != Position{}
}

// Confirms reports whether r sends acks. A tool such as redis-cli --rdb does not.
func (r *Replica) Confirms() bool {
	return r.sentPSYNC() && !r.snapshotOnly
}

// Held returns the length of the stream that waits behind the snapshot.
func (r *Replica) Held() int {
	return r.held.Len()
}

// Lag returns the seconds since the replica last confirmed an offset.
func (r *Replica) Lag(now int64) int64 {
	return (now - r.lastAck) / second
}

// ack takes note of a REPLCONF ACK. One that comes before the snapshot's end means nothing.
func (r *Replica) ack(offset, now int64) {
	if r.hasSnapshot() {
		r.goOnline(now)
	}
	if r.State == Online {
		r.Acked = max(r.Acked, offset)
		r.lastAck = now
	}
}

// hasSnapshot reports whether the whole snapshot has been sent, and nothing after it.
func (r *Replica) hasSnapshot() bool {
	return r.State == Loading && r.Unsent() == 0 && !r.snapshotOnly
}

// awaitsStream reports whether the stream may follow the snapshot without an ack.
func (r *Replica) awaitsStream() bool {
	return r.hasSnapshot() && !r.takesMark
}

func (r *Replica) goOnline(now int64) {
	r.State = Online
	r.lastMoved = now
	r.held.MoveTo(r.Output())
}

// sendSnapshot passes on a part of the snapshot, which counts toward no output limit.
func (r *Replica) sendSnapshot(part []byte) {
	const reusedChunk = 64 << 10 // an output allocates for each longer piece
	out := r.Output()
	out.Allow(out.Len() + len(part))
	for chunk := range slices.Chunk(part, reusedChunk) {
		out.Encoded(chunk)
	}
	r.untaken += len(part)
}

func (r *Replica) endSnapshot(mark string) {
	if r.takesMark {
		r.sendSnapshot([]byte(mark))
	}
	r.State = Loading
	if r.snapshotOnly {
		r.Finish()
	}
}

// send passes on a piece of the stream. A replica that has no snapshot yet needs none.
func (r *Replica) send(stream []byte) {
	switch {
	case r.State == Online:
		r.Output().Encoded(stream)
	case r.State > Waiting && r.State < Online && !r.snapshotOnly:
		r.held.Limit = r.Output().Limit
		r.held.Encoded(stream)
		if r.held.Overflowed() {
			r.drop("the writes during its full sync passed client-output-buffer-limit")
		}
	}
}

func (r *Replica) drop(reason string) {
	if r.State != dropped {
		r.State = dropped
		r.held = resp.Output{}
		r.Drop(reason)
	}
}

// keepAlive drops a replica that has given no sign of life for too long. What counts as
// one depends on its state: while it has a snapshot to read, nothing that it says does.
// One that has to wait for us gets an empty line, so that it does not give us up.
func (r *Replica) keepAlive(now, timeout int64) {
	switch {
	case r.State == Waiting || r.State == preparing:
		r.sendSnapshot([]byte("\n"))
		r.lastMoved = now
	case r.State == Receiving || (r.State == Loading && r.untaken > 0):
		if r.Unsent() == 0 || r.Unsent() < r.untaken {
			r.lastMoved, r.untaken = now, r.Unsent()
		}
		if now-r.lastMoved > timeout {
			r.drop("it took none of its snapshot for longer than repl-timeout")
		}
	case r.State == Loading || (r.State == Online && r.Confirms()):
		if now-r.lastSignOfLife() > timeout {
			r.drop("it was silent for longer than repl-timeout")
		}
	}
}

// lastSignOfLife allows for a replica that sends only empty lines while it loads its snapshot.
func (r *Replica) lastSignOfLife() int64 {
	if r.Acked < 0 {
		return max(r.Heard, r.lastMoved)
	}
	return r.lastAck
}

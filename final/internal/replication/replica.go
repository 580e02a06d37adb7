package replication

import "example.com/redigo/internal/resp"

// Conn is a replica's connection, which the server owns.
type Conn interface {
	// Output returns what is waiting to be sent, and has the server send it.
	Output() *resp.Output
	// Unsent returns the length of that output.
	Unsent() int
	// LastActive returns when bytes last moved in either direction.
	LastActive() int64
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
	Receiving // the snapshot
	Loading   // it has been sent the whole snapshot, and has yet to confirm that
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
	Host  string
	State State

	// What it has told us. From is the zero Position if it sent SYNC, not PSYNC.
	From          Position
	Port          int
	TakesMark     bool // a snapshot may end in a mark, instead of starting with its length
	TakesNewID    bool
	TakesSketches bool
	SnapshotOnly  bool

	shortBackLengths bool // see release.go

	Acked   int64 // the offset that it has confirmed, or -1
	LastAck int64

	held resp.Output // the stream, until the snapshot is over
}

// Held returns the length of the stream that waits behind the snapshot.
func (r *Replica) Held() int {
	return r.held.Len()
}

// Lag returns the seconds since the replica last confirmed an offset.
func (r *Replica) Lag(now int64) int64 {
	return (now - r.LastAck) / second
}

// Ack takes note of a REPLCONF ACK.
func (r *Replica) Ack(offset, now int64) {
	if r.State != Loading && r.State != Online {
		return
	}
	r.Acked = max(r.Acked, offset)
	r.LastAck = now
	if r.State == Loading {
		r.goOnline()
	}
}

func (r *Replica) goOnline() {
	r.State = Online
	r.held.MoveTo(r.Output())
}

// send passes on a piece of the stream. A replica that has no snapshot yet needs none.
func (r *Replica) send(stream []byte) {
	switch {
	case r.State == Online:
		r.Output().Encoded(stream)
	case (r.State == Receiving || r.State == Loading) && !r.SnapshotOnly:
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

// keepAlive drops a replica that has been silent for too long. One that has to wait
// for its snapshot gets an empty line, so that it does not think the same of us.
func (r *Replica) keepAlive(now, timeout int64) {
	sendsAcks := r.From != Position{}
	switch {
	case r.State == Waiting || (r.State == Receiving && !r.TakesMark):
		r.Output().Encoded([]byte("\n"))
	case r.State == Online && sendsAcks && now-max(r.LastAck, r.quietSince()) > timeout,
		r.State == Receiving && r.Unsent() > 0 && now-r.LastActive() > timeout,
		r.State == Loading && now-r.LastActive() > timeout:
		r.drop("it was silent for longer than repl-timeout")
	}
}

// quietSince allows for a replica that is online before it has loaded its snapshot.
func (r *Replica) quietSince() int64 {
	if r.Acked < 0 {
		return r.LastActive()
	}
	return 0
}

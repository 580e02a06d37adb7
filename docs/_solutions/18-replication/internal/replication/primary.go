package replication

import (
	"fmt"

	"myredis/internal/resp"
)

const (
	// backlogSize is how many bytes a replica can miss, and still resume.
	backlogSize = 1 << 20
	// PingEvery is the milliseconds between two PINGs to the replicas.
	PingEvery = 10_000
)

// Primary sends the stream to the replicas. It knows each by its output buffer.
type Primary struct {
	Waits map[*Wait]bool // the clients that are blocked in WAIT

	backlog  *Backlog // nil until a replica has connected
	replicas map[*resp.Output]*follower
	lastPing int64
}

// follower is what a primary knows about one replica.
type follower struct {
	wake      func() // tells the loop that there is output to send
	confirmed int64  // an offset, or -1 for nothing yet
}

// Wait is what a client waits for in WAIT.
type Wait struct {
	Offset   int64
	Replicas int64
	Done     func() // called when that many replicas have confirmed the offset
}

// NewPrimary returns a primary with no replicas.
func NewPrimary() *Primary {
	return &Primary{Waits: map[*Wait]bool{}, replicas: map[*resp.Output]*follower{}}
}

// Sync adds a replica that has the stream id up to offset. If the backlog lacks what
// came after that, the replica gets the result of snapshot.
func (p *Primary) Sync(out *resp.Output, wake func(), id string, offset int64, snapshot func() []byte) {
	if p.backlog == nil { // a server with no replica need not keep one
		p.backlog = NewBacklog(backlogSize)
	}
	if missed, ok := p.backlog.Since(id, offset); ok {
		out.Simple("CONTINUE " + p.backlog.ID)
		out.Bytes = append(out.Bytes, missed...)
	} else {
		file := snapshot() // first, since it may find expired keys and move the offset
		out.Simple(fmt.Sprintf("FULLRESYNC %s %d", p.backlog.ID, p.backlog.Offset))
		out.Bytes = fmt.Appendf(out.Bytes, "$%d\r\n%s", len(file), file)
	}
	p.replicas[out] = &follower{wake: wake, confirmed: -1}
}

// Remove forgets a connection, if it is a replica's.
func (p *Primary) Remove(out *resp.Output) {
	delete(p.replicas, out)
}

// Replicate appends a command to the stream, and to the output of each replica.
func (p *Primary) Replicate(args ...string) {
	if p.backlog == nil {
		return
	}
	var encoded resp.Output
	encoded.Bulks(args)
	p.backlog.Append(encoded.Bytes)
	for out, replica := range p.replicas {
		out.Bytes = append(out.Bytes, encoded.Bytes...)
		replica.wake()
	}
}

// Len returns the number of replicas.
func (p *Primary) Len() int {
	return len(p.replicas)
}

// Ping keeps the links from falling silent, which a replica would take for a cut.
func (p *Primary) Ping(now int64) {
	if p.Len() > 0 && now-p.lastPing >= PingEvery {
		p.lastPing = now
		p.Replicate("PING")
	}
}

// Offset returns the length of the stream so far.
func (p *Primary) Offset() int64 {
	if p.backlog == nil {
		return 0
	}
	return p.backlog.Offset
}

// Confirmed returns how many replicas have applied the stream up to offset.
func (p *Primary) Confirmed(offset int64) int64 {
	var n int64
	for _, replica := range p.replicas {
		if replica.confirmed >= offset {
			n++
		}
	}
	return n
}

// Ack records a replica's offset, and ends each wait that has enough replicas now.
func (p *Primary) Ack(out *resp.Output, offset int64) {
	if replica, ok := p.replicas[out]; ok {
		replica.confirmed = offset
	}
	for w := range p.Waits {
		if p.Confirmed(w.Offset) >= w.Replicas {
			w.Done()
		}
	}
}

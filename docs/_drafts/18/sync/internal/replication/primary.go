package replication

import (
	"fmt"

	"myredis/internal/resp"
)

// Primary sends the stream to the replicas. It knows each by its output buffer.
type Primary struct {
	backlog  *Backlog // nil until a replica has connected
	replicas map[*resp.Output]*follower
	lastPing int64
}

// NewPrimary returns a primary with no replicas.
func NewPrimary() *Primary {
	return &Primary{replicas: map[*resp.Output]*follower{}}
}

// Sync adds a replica, which gets the result of snapshot.
func (p *Primary) Sync(out *resp.Output, wake func(), id string, offset int64, snapshot func() []byte) {
	if p.backlog == nil { // a server with no replica need not keep one
		p.backlog = NewBacklog(backlogSize)
	}
	file := snapshot() // first, since it may find expired keys and move the offset
	out.Simple(fmt.Sprintf("FULLRESYNC %s %d", p.backlog.ID, p.backlog.Offset))
	out.Bytes = fmt.Appendf(out.Bytes, "$%d\r\n%s", len(file), file)
	p.replicas[out] = &follower{wake: wake, confirmed: -1}
}

package follower

import (
	"context"
	"io"
	"strconv"
	"time"

	"example.com/redigo/internal/resp"
)

// Acknowledging.
//
// Once a second, a replica tells its primary how far it has come. The primary takes
// that as a sign of health too: it is what lag and min-replicas-to-write go by.
//
// A goroutine sends the acks, and it would go on while the loop is stuck behind a disk
// or a script. So it watches the loop. If that has had updates for a whole second, and
// has finished with none, the link is stalled. It says nothing until the loop moves again.

// confirm says that the loop has finished with all the updates that it took, and has
// come to offset. The primary is told within a second, or at once if urgent.
func (l *link) confirm(offset int64, urgent bool) {
	l.applied.Store(offset)
	l.settled.Store(l.taken)
	if l.stalled.Swap(false) || urgent {
		select {
		case l.ackNow <- struct{}{}:
		default:
		}
	}
}

// sendAcks runs until the link ends. If a write fails, so does the next read, and that
// ends the link.
func (l *link) sendAcks(ctx context.Context, primary io.Writer) {
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	var posted, settled int64 // at the previous tick
	for {
		select {
		case <-ctx.Done():
			return
		case <-l.ackNow:
		case <-ticker.C:
			if l.syncing.Load() { // the loop has nothing to finish yet
				break
			}
			stalled := settled < posted && l.settled.Load() == settled
			l.stalled.Store(stalled)
			posted, settled = l.posted.Load(), l.settled.Load()
			if stalled {
				continue
			}
		}
		if _, err := primary.Write(l.ack()); err != nil {
			return
		}
	}
}

// ack returns the message for the primary. During a full sync that is an empty
// line, which only says that we are still there.
func (l *link) ack() []byte {
	offset := l.applied.Load()
	if offset < 0 {
		return []byte("\n")
	}
	return resp.AppendRequest(nil, "REPLCONF", [][]byte{[]byte("ACK"), strconv.AppendInt(nil, offset, 10)})
}

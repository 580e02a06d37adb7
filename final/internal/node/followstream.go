package node

import (
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/resp"
)

// Running a primary's stream.
//
// The primary's stream runs like the requests of a client to which no limit applies.
// Its writes have the usual effects, so the replica's own log, watchers and
// subscribers need to know nothing of replication.
//
// The replica's offset moves only at the end of a command or a whole transaction.
// After a cut, the primary therefore sends any unfinished one again from its start.

// apply runs the complete commands that have arrived. Keys do not expire meanwhile:
// each was alive when the primary ran the command, or else its DEL would have come first.
func (f *Follower) apply() error {
	n, s := f.node, f.session
	n.data.Freeze(true)
	defer n.data.Freeze(false)
	n.Engine.NoteActivity(s)

	done, end := 0, f.queued
	for more := true; more; {
		parseErr := f.batch.Parse(&f.parser, f.in[end:], engine.MaxBatch)
		n.Engine.Prepare(s, f.batch.Requests)
		for i, args := range f.batch.Requests {
			if err := n.Engine.Apply(s, args); err != nil {
				return err
			}
			end += f.batch.Lengths[i]
			if !s.InTransaction() {
				done = end
			}
		}
		if parseErr != nil {
			return parseErr
		}
		more = len(f.batch.Requests) == engine.MaxBatch
	}
	f.queued = end - done
	f.finish(done)
	return nil
}

// finish moves the replica's offset over the first n bytes of its input.
func (f *Follower) finish(n int) {
	const largestKept = 1 << 20
	if n == 0 {
		return
	}
	source := f.node.source
	source.Relay(f.in[:n], f.session.DB.Index())
	rest := f.in[n:]
	if cap(f.in) > largestKept {
		f.in, f.batch = nil, resp.Batch{}
	}
	f.in = append(f.in[:0], rest...)
}

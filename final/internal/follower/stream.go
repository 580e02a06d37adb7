package follower

import (
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// Running a primary's stream.
//
// Its writes have the usual effects, so the replica's own log, watchers and
// subscribers need to know nothing of replication.
//
// The replica's offset moves only at the end of a command or a whole transaction.
// After a cut, the primary therefore sends any unfinished one again from its start.

// stream is what has arrived of the primary's commands.
type stream struct {
	session Session
	in      []byte // from the replica's offset on
	queued  int    // how much of that is in an open transaction
	parser  resp.Parser
	batch   resp.Batch
	midway  bool // commands have run that the offset does not count yet
}

// apply runs the commands that the new bytes complete. Keys do not expire meanwhile:
// each was alive when the primary ran the command, or else its DEL would have come first.
func (f *Follower) apply(arrived []byte) error {
	s := &f.stream
	s.in = append(s.in, arrived...)
	f.link.recycle(arrived)
	f.data.Freeze(true)
	defer f.data.Freeze(false)

	s.midway = true
	done, err := s.run()
	if err == nil && done > 0 {
		f.source.Relay(s.in[:done], s.session.DB())
		s.discard(done)
	}
	s.midway, f.lastHeard = false, f.data.Now()
	return err
}

// run runs or queues the complete commands, and returns the length of those that have run.
func (s *stream) run() (done int, err error) {
	end := s.queued
	for more := true; more; {
		parseErr := s.batch.Parse(&s.parser, s.in[end:], store.PrefetchBatch)
		s.session.Prepare(s.batch.Requests)
		for i, args := range s.batch.Requests {
			if err := s.session.Apply(args); err != nil {
				return 0, err
			}
			end += s.batch.Lengths[i]
			if !s.session.InTransaction() {
				done = end
			}
		}
		if parseErr != nil {
			return 0, parseErr
		}
		more = len(s.batch.Requests) == store.PrefetchBatch
	}
	s.queued = end - done
	return done, nil
}

// discard drops the first n bytes of the input.
func (s *stream) discard(n int) {
	const largestKept = 1 << 20
	rest := s.in[n:]
	if cap(s.in) > largestKept {
		s.in, s.batch = nil, resp.Batch{}
	}
	s.in = append(s.in[:0], rest...)
}

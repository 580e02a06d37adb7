package loader

import (
	"hash/maphash"
	"log/slog"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/store"
)

// compareBudget is about how many bytes are compared in the course of one replay.
// Once it is spent, only the replay's end is.
const compareBudget = 256 << 20

// summary stands for the keys of a snapshot, so that a log can be compared with it.
// Keys whose deadline has passed count on neither side.
type summary struct {
	newTrial func() Target
	seed     maphash.Seed
	keys     []keySummary
	next     int // the key that differed last, and so is likely to differ again
	work     int // bytes compared
}

type keySummary struct {
	db       int
	key      []byte
	digest   uint64
	deadline int64
}

// hasDeadline allows a second for Redis 6, which reads the clock again to log a deadline.
func (k keySummary) hasDeadline(deadline int64) bool {
	return max(k.deadline, deadline)-min(k.deadline, deadline) < 1000
}

func (c *candidates) summarizeSnapshot() (*summary, error) {
	cfg, now := *c.cfg, c.cfg.Clock()
	cfg.Log = slog.New(slog.DiscardHandler)
	cfg.Clock = func() int64 { return now }
	s := &summary{newTrial: func() Target { return c.newTrial(&cfg) }, seed: maphash.MakeSeed()}
	trial := s.newTrial()
	if _, err := trial.loadSnapshot(c.snapshot.Path, &cfg); err != nil {
		return nil, err
	}
	s.eachLiveKey(trial.Store, func(db int, key []byte, entry store.Entry) {
		s.keys = append(s.keys, keySummary{db, append([]byte{}, key...), s.digest(entry), entry.Deadline})
	})
	return s, nil
}

func (s *summary) eachLiveKey(data *store.Store, visit func(db int, key []byte, entry store.Entry)) {
	for db := range store.Databases {
		for key, entry := range data.DB(db).All() {
			s.work += len(key) + 1
			if entry.Deadline == store.NoDeadline || entry.Deadline >= data.Now() {
				visit(db, key, entry)
			}
		}
	}
}

func (s *summary) digest(entry store.Entry) uint64 {
	sum, size := digest(s.seed, entry)
	s.work += size
	return sum
}

// isReachedBy replays a log on trial, and reports whether it ends with the
// snapshot's data. If orEarlier is set, it is enough that it has it on the way.
func (s *summary) isReachedBy(log *aof.Source, orEarlier bool) (bool, error) {
	trial := s.newTrial()
	run, reached := trial.Log.Replay, false
	s.work = 0
	if orEarlier && len(s.keys) > 0 { // every log starts without keys
		trial.Log.Replay = func(requests [][][]byte) (int, error) {
			for i := 0; i < len(requests) && !reached; i++ {
				if _, err := run(requests[i : i+1]); err != nil {
					return i, err
				}
				reached = s.work < compareBudget && s.matches(trial.Store)
			}
			return len(requests), nil
		}
	}
	if err := trial.replay(log.Replay); err != nil {
		return false, err
	}
	return reached || s.matches(trial.Store), nil
}

func (s *summary) matches(data *store.Store) bool {
	if data.Len() < len(s.keys) {
		return false
	}
	for range s.keys {
		want := s.keys[s.next]
		entry, found := data.DB(want.db).Peek(want.key)
		if !found || !want.hasDeadline(entry.Deadline) || s.digest(entry) != want.digest {
			return false
		}
		s.next = (s.next + 1) % len(s.keys)
	}
	count := 0
	s.eachLiveKey(data, func(int, []byte, store.Entry) { count++ })
	return count == len(s.keys)
}

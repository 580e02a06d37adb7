package replication

import (
	"slices"
	"strconv"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// second is a second in the milliseconds that all times are kept in.
const second = 1000

// Source produces a server's stream, or relays its primary's, and sends that to
// its replicas. Only the event loop may use it.
type Source struct {
	History
	Replicas []*Replica
	// DB is the database that the stream has selected.
	DB int
	// Started is set once a replica or a primary shares the stream. Until then,
	// writes need not be appended, so the offset says nothing about the data.
	Started bool
	Counts  Counts

	cfg        *config.Config
	data       *store.Store
	relaying   bool   // the server is a replica itself
	mustSelect bool   // some replica does not know DB
	batch      []byte // appended, and not yet flushed
	wantsAcks  bool
	lastPing   int64
	lastCron   int64
	sync       *fullSync // nil unless one is under way

	sketchWrites int64 // the store's count of them, when the stream last grew
	sketchesEnd  int64 // the stream has none after this offset
}

// Counts says how replicas have been brought up to date.
type Counts struct {
	Full, Partial int64
	Refused       int64 // partial resyncs that had to be full ones
}

// NewSource returns the source of a primary that has no replicas.
func NewSource(cfg *config.Config, data *store.Store) *Source {
	return &Source{History: NewHistory(cfg.BacklogSize), cfg: cfg, data: data, mustSelect: true}
}

// Append adds a command to a primary's stream. It is an effect.Sink.
func (s *Source) Append(db int, name string, args [][]byte) {
	if s.relaying || !s.Started {
		return
	}
	if s.mustSelect || db != s.DB {
		s.batch = resp.AppendRequest(s.batch, "SELECT", [][]byte{strconv.AppendInt(nil, int64(db), 10)})
		s.DB, s.mustSelect = db, false
	}
	s.batch = resp.AppendRequest(s.batch, name, args)
}

// End returns the offset after the latest command, flushed or not.
func (s *Source) End() int64 {
	return s.Offset + int64(len(s.batch))
}

// AskForAcks makes the next Flush ask the replicas how far they have come.
func (s *Source) AskForAcks() {
	s.wantsAcks = true
}

// Flush sends the commands that were appended. Call it only between two requests,
// so that the stream never pauses inside a transaction.
func (s *Source) Flush() {
	const largestKept = 4 << 20
	if s.wantsAcks && !s.relaying && len(s.Replicas) > 0 {
		s.batch = resp.AppendRequest(s.batch, "REPLCONF", [][]byte{[]byte("GETACK"), []byte("*")})
	}
	s.wantsAcks = false
	if len(s.batch) == 0 {
		return
	}
	s.send(s.batch)
	s.batch = s.batch[:0]
	if cap(s.batch) > largestKept {
		s.batch = nil
	}
}

// Abandon drops the commands that were not flushed, and appends no more. It is for
// a server that stops in the middle of a script.
func (s *Source) Abandon() {
	s.batch = nil
	s.Started = false
}

// Relay adds bytes from the server's own primary, which leave db selected.
func (s *Source) Relay(stream []byte, db int) {
	s.DB = db
	s.send(stream)
}

func (s *Source) send(stream []byte) {
	s.History.Append(stream)
	s.noteSketches()
	for _, r := range s.Replicas {
		r.send(stream)
	}
}

// Demote makes the source a relay, because the server now follows a primary.
func (s *Source) Demote() {
	s.Flush()
	s.relaying = true
}

// Promote makes a relay produce its own stream again.
func (s *Source) Promote() {
	s.relaying = false
	s.mustSelect = true
	s.Resume(newID())
}

// Resume goes on with the stream under id. If that is new, the replicas must learn
// of it, and they do so by connecting again.
func (s *Source) Resume(id string) {
	if id != s.ID {
		s.Rename(id)
		s.dropAll("the stream has a new ID")
	}
}

// Replace starts over at a position in another stream, after a full sync.
func (s *Source) Replace(at Position, db int) {
	s.Restart(at)
	s.DB = db
	s.sketchWrites, s.sketchesEnd = s.data.SketchWrites, 0
	s.Started = true
	s.dropAll("this server's data was replaced")
}

// Disown forgets the stream, because the data may no longer match it.
func (s *Source) Disown() {
	s.Restart(Position{ID: newID()})
	s.sketchesEnd = 0
	s.Started = false
	s.dropAll("this server has stopped following its primary")
}

func (s *Source) dropAll(reason string) {
	for _, r := range s.Replicas {
		r.drop(reason)
	}
}

// Add takes on a replica that has asked for the stream. Advance answers it.
func (s *Source) Add(r *Replica) {
	if len(s.Replicas) == 0 {
		s.lastPing = s.data.Now() // so that a fresh primary offers offset 0
	}
	if !s.Started {
		s.sketchWrites = s.data.SketchWrites // those are in no stream
	}
	r.State = asking
	r.Acked = -1
	r.LastAck = s.data.Now()
	s.Replicas = append(s.Replicas, r)
	s.Started = true
}

// Remove forgets a replica whose connection is closed.
func (s *Source) Remove(r *Replica) {
	r.State = dropped
	s.Replicas = slices.DeleteFunc(s.Replicas, func(other *Replica) bool { return other == r })
}

// Confirmed returns how many replicas have said that they have come to offset.
func (s *Source) Confirmed(offset int64) int {
	nothingToConfirm := offset == 0 && s.data.Changes == 0
	return s.countOnline(func(r *Replica) bool { return r.Acked >= offset || nothingToConfirm })
}

// Fresh returns how many replicas were heard from within min-replicas-max-lag.
func (s *Source) Fresh() int {
	return s.countOnline(func(r *Replica) bool { return r.Lag(s.data.Now()) <= int64(s.cfg.MinReplicasLag) })
}

func (s *Source) countOnline(counts func(*Replica) bool) (n int) {
	for _, r := range s.Replicas {
		if r.State == Online && counts(r) {
			n++
		}
	}
	return n
}

// Advance answers new replicas, sends the next slice of a full sync, and does what
// is due by the clock. It starts a full sync only if the store's snapshot is free.
func (s *Source) Advance(snapshotIsFree bool) {
	if len(s.Replicas) == 0 && s.sync == nil {
		return
	}
	s.cron()
	s.Flush()
	for _, r := range s.Replicas {
		if r.State == asking {
			s.answer(r)
		}
	}
	if s.sync == nil && snapshotIsFree {
		s.startSync()
	}
	if s.sync != nil && s.sync.hasRoom() && !s.sync.advance() {
		s.sync = nil
	}
}

// Due returns when Advance next has something to do, or 0 for never.
func (s *Source) Due(snapshotIsFree bool) int64 {
	now := s.data.Now()
	ready := func(r *Replica) bool { return r.State == asking || (r.State == Waiting && snapshotIsFree) }
	switch {
	case (s.sync != nil && s.sync.hasRoom()) || slices.ContainsFunc(s.Replicas, ready):
		return now
	case len(s.Replicas) > 0:
		return min(s.lastCron, now) + second
	}
	return 0
}

// Syncing reports whether a full sync holds the store's snapshot.
func (s *Source) Syncing() bool {
	return s.sync != nil
}

// answer lets a replica resume if it can, and otherwise has it wait for a full sync.
func (s *Source) answer(r *Replica) {
	missed, ok := s.Since(r.From)
	if !ok || r.SnapshotOnly || s.missedSketches(r) {
		if r.From.ID != "" && r.From.ID != "?" {
			s.Counts.Refused++
		}
		s.Counts.Full++
		r.State = Waiting
		return
	}
	s.Counts.Partial++
	if r.TakesNewID {
		r.Output().Simple("CONTINUE " + s.ID)
	} else {
		r.Output().Simple("CONTINUE")
	}
	r.State = Online
	r.send(missed[0])
	r.send(missed[1])
	s.cfg.Log.Info("a replica has resumed from the backlog", "host", r.Host, "port", r.Port, "bytes", len(missed[0])+len(missed[1]))
}

// cron runs once a second. Both sides take silence for a dead link, so a primary
// with no writes must still send something.
func (s *Source) cron() {
	now := s.data.Now()
	if now >= s.lastCron && now < s.lastCron+second {
		return
	}
	s.lastCron = now
	pingIsDue := now < s.lastPing || now-s.lastPing >= int64(s.cfg.ReplPingPeriod)*second
	if pingIsDue && !s.relaying {
		s.lastPing = now
		s.batch = resp.AppendRequest(s.batch, "PING", nil)
	}
	for _, r := range s.Replicas {
		r.keepAlive(now, int64(s.cfg.ReplTimeout)*second)
	}
}

package replication

import (
	"strconv"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/snapshot"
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
	acks       []ack // see TakeAcks

	snapshots *snapshot.Owner
	queued    *fullSync   // nil unless one waits for the store's snapshot
	syncs     []*fullSync // under way
	workers   workers

	sketchWrites     int64 // the store's count of them, when the stream last grew
	sketchesEnd      int64 // the stream has none after this offset
	warnedOfSketches bool  // and no replica that lacks them was taken since
}

// Counts says how replicas have been brought up to date.
type Counts struct {
	Full, Partial int64
	Refused       int64 // partial resyncs that had to be full ones
}

// NewSource returns the source of a primary that has no replicas. Its goroutines call
// wake when Advance has something to do.
func NewSource(cfg *config.Config, data *store.Store, snapshots *snapshot.Owner, wake func()) *Source {
	return &Source{
		History:    NewHistory(cfg.BacklogSize),
		cfg:        cfg,
		data:       data,
		mustSelect: true,
		snapshots:  snapshots,
		workers:    workers{wake: wake},
	}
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

package replication

import (
	"os"
	"slices"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/resp"
)

// What a Source does for its replicas, from their PSYNC until they leave.

// Add takes on a replica that has asked for the stream after a position, which is
// the zero Position for SYNC. Advance answers it.
func (s *Source) Add(r *Replica, from Position) error {
	r.from = from
	if err := s.checkSketches(r); err != nil {
		return err
	}
	if len(s.Replicas) == 0 {
		s.lastPing = s.data.Now() // so that a fresh primary offers offset 0
	}
	if !s.Started {
		s.sketchWrites = s.data.SketchWrites // those are in no stream
	}
	r.State = asking
	r.Acked = -1
	r.lastAck, r.lastMoved = s.data.Now(), s.data.Now()
	s.Replicas = append(s.Replicas, r)
	s.Started = true
	return nil
}

// Remove forgets a replica whose connection is closed.
func (s *Source) Remove(r *Replica) {
	r.State = dropped
	s.Replicas = slices.DeleteFunc(s.Replicas, func(other *Replica) bool { return other == r })
}

// OutputLimit returns how much of the stream a replica may leave unread. That is never
// less than the backlog, or a replica would resume only to be dropped, again and again.
func (s *Source) OutputLimit() config.OutputLimit {
	limit := s.cfg.ReplicaOutput
	if limit.Hard > 0 {
		limit.Hard = max(limit.Hard, s.cfg.BacklogSize)
	}
	if limit.Soft > 0 {
		limit.Soft = max(limit.Soft, s.cfg.BacklogSize)
	}
	return limit
}

// ack is a REPLCONF ACK that has yet to be taken note of.
type ack struct {
	from   *Replica
	offset int64
}

// Ack keeps a REPLCONF ACK for TakeAcks.
func (s *Source) Ack(from *Replica, offset int64) {
	s.acks = append(s.acks, ack{from, offset})
}

// TakeAcks takes note of the latest acks. Call it between two requests: it can send a
// replica its held stream, which must not be mistaken for a reply.
func (s *Source) TakeAcks() {
	for _, a := range s.acks {
		a.from.ack(a.offset, s.data.Now())
	}
	clear(s.acks)
	s.acks = s.acks[:0]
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

// Advance answers new replicas, moves the full syncs on, and does what is due by the clock.
func (s *Source) Advance() {
	if len(s.Replicas) == 0 && len(s.syncs) == 0 {
		return
	}
	s.cron()
	s.Flush()
	for _, f := range s.syncs {
		f.advance()
	}
	s.syncs = slices.DeleteFunc(s.syncs, func(f *fullSync) bool { return len(f.transfers) == 0 })
	for _, r := range s.Replicas {
		if s.canAdvance(r) {
			s.step(r)
		}
	}
}

func (s *Source) canAdvance(r *Replica) bool {
	return r.State == asking || (r.State == Waiting && s.queued == nil) || r.awaitsStream()
}

func (s *Source) step(r *Replica) {
	switch r.State {
	case asking:
		s.answer(r)
	case Waiting:
		s.queued = &fullSync{source: s, mark: newID()}
		s.snapshots.Request("sync", s.queued)
	default:
		r.goOnline(s.data.Now())
	}
}

// Due returns when Advance next has something to do, or 0 for never.
func (s *Source) Due() int64 {
	now := s.data.Now()
	syncCanAdvance := func(f *fullSync) bool { return slices.ContainsFunc(f.transfers, f.canAdvance) }
	switch {
	case slices.ContainsFunc(s.syncs, syncCanAdvance) || slices.ContainsFunc(s.Replicas, s.canAdvance):
		return now
	case len(s.Replicas) > 0:
		return min(s.lastCron, now) + second
	}
	return 0
}

// spillDir returns the data directory, or the system's temporary one if there is none.
func (s *Source) spillDir() string {
	if s.cfg.IgnoresDir && !s.cfg.AppendOnly {
		return os.TempDir()
	}
	return s.cfg.Dir
}

// Close ends the full syncs, and waits for their goroutines.
func (s *Source) Close() {
	for _, f := range s.syncs {
		f.transfers = nil
		f.advance()
	}
	s.syncs = nil
	s.workers.Wait()
}

// answer lets a replica resume if it can, and otherwise has it wait for a full sync.
func (s *Source) answer(r *Replica) {
	missed, ok := s.Since(r.from)
	if !ok || r.snapshotOnly || s.missedSketches(r) {
		if r.from.ID != "" && r.from.ID != "?" {
			s.Counts.Refused++
		}
		s.Counts.Full++
		r.State = Waiting
		return
	}
	s.Counts.Partial++
	if r.takesNewID {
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

package store

import (
	"iter"
	"math/rand/v2"
	"slices"
)

// Active expiry.
//
// find removes an expired key when someone asks for it, but a key that nobody
// asks for would stay forever, and checking all keys would stall the loop. So
// we take a sample: check a few keys drawn at random from those with deadlines,
// and delete the expired ones. If they were a small share of the sample, they are
// probably a small share of the whole, and not worth hunting yet. Otherwise we
// draw again. More expired keys therefore lead to more rounds, up to a time budget.

// Sweep says how hard active expiry works.
type Sweep struct {
	Sample    int   // keys checked in a round
	Threshold int   // another round follows if more than this percentage had expired
	Budget    int64 // milliseconds after which no new round starts
}

// Round is the outcome of checking one sample.
type Round struct {
	Sampled, Expired int
}

// HasDeadlines reports whether any key can expire.
func (s *Store) HasDeadlines() bool {
	if s.keeping {
		return s.expiresOwn && slices.ContainsFunc(s.dbs[:], func(db DB) bool { return db.own != nil })
	}
	return s.count(expiringGroups) > 0
}

// Expire runs active expiry on each database in turn, and reports each round.
// If the budget runs out, the next call starts at the following database, so
// that a busy one cannot starve the rest.
func (s *Store) Expire(sweep Sweep, report func(Round)) (finished bool) {
	if s.keeping && !s.HasDeadlines() {
		return true
	}
	s.Tick()
	end := s.now + sweep.Budget
	for i := 0; i < Databases && s.now < end; i++ {
		s.dbs[s.nextSweep].expire(sweep, end, report)
		s.nextSweep = (s.nextSweep + 1) % Databases
	}
	return s.now < end
}

// expire runs rounds until few keys are found expired or the time is end.
func (db *DB) expire(sweep Sweep, end int64, report func(Round)) {
	for ; db.store.now < end && db.Expiring() > 0; db.store.Tick() {
		round := db.expireRound(sweep.Sample)
		report(round)
		if round.Expired*100 <= round.Sampled*sweep.Threshold {
			return
		}
	}
}

// expireRound checks up to n keys, and removes the expired ones.
func (db *DB) expireRound(n int) (round Round) {
	if db.store.keeping {
		return db.expireOwnRound(n)
	}
	for r := range db.sampleExpiring(n) {
		round.Sampled++
		if db.isExpired(r) {
			db.deleteExpired(r)
			round.Expired++
		}
	}
	return round
}

// sampleExpiring yields n random keys that have deadlines, or all if there are
// no more than that. Each may be removed when it is yielded.
func (db *DB) sampleExpiring(n int) iter.Seq[record] {
	return func(yield func(record) bool) {
		few := db.Expiring() <= n
		for left := min(n, db.Expiring()); left > 0; left-- {
			i := left - 1
			if !few {
				i = rand.IntN(db.Expiring())
			}
			if _, r := db.at(db.nth(expiringGroups, i)); !yield(r) {
				return
			}
		}
	}
}

// AverageTTL estimates, from a sample, the milliseconds that a key with a
// deadline has left.
func (db *DB) AverageTTL() (average int64) {
	n := min(100, db.Expiring())
	for r := range db.sampleExpiring(n) {
		average += max(r.deadline()-db.store.now, 0) / int64(n)
	}
	return average
}

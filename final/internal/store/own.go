package store

import "example.com/redigo/internal/zset"

// A replica's own deadlines.
//
// A replica keeps an expired key until its primary deletes it. But the primary knows
// nothing of a deadline that a client has set on a writable replica. So each database
// lists those keys, soonest first, and active expiry deletes just them.

// ExpireOwn says whether a store that keeps expired keys still deletes its own.
func (s *Store) ExpireOwn(on bool) {
	s.expiresOwn = on
}

// noteDeadline records who has changed key's deadline. The store is frozen while the primary writes.
func (db *DB) noteDeadline(key []byte, deadline int64) {
	switch {
	case deadline != NoDeadline && !db.store.frozen:
		if db.own == nil {
			db.own = zset.New()
		}
		db.own.Put(key, float64(deadline))
	case db.own != nil:
		db.disown(key)
	}
}

func (db *DB) disown(key []byte) {
	if db.own.Remove(key) && db.own.Len() == 0 {
		db.own = nil
	}
}

// expireOwnRound is expireRound for the n soonest of the database's own deadlines.
func (db *DB) expireOwnRound(n int) (round Round) {
	for round.Sampled < n && db.own != nil {
		var r record
		for soonest := range db.own.Range(0, 1) {
			r.ref, r.value = db.table.Find(soonest.Member)
		}
		round.Sampled++
		if !db.isExpired(r) {
			break
		}
		db.store.Expired++
		db.drop(r, KeyExpired)
		round.Expired++
	}
	return round
}

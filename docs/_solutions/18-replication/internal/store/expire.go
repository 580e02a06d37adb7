package store

// Active expiry.
//
// Lookup removes an expired key when someone asks for it, but a key that nobody
// asks for would stay forever, and checking all keys would stall the loop. So
// we take a poll: check a few keys drawn at random from those with deadlines,
// and delete the expired ones. If they were a small share of the sample, they are
// probably a small share of the whole, and not worth hunting yet. Otherwise we
// draw again. The work follows the garbage, and a time budget caps it.

// Sweep holds the settings for a cycle of active expiry.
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
	return s.expiring.Len() > 0 && !s.KeepExpired
}

// Expire runs rounds of active expiry until few keys are found expired or the
// budget is spent, and returns what each round found.
func (s *Store) Expire(sweep Sweep) []Round {
	var rounds []Round
	s.Tick()
	end := s.now + sweep.Budget
	for s.now < end && s.HasDeadlines() {
		round := s.expireRound(sweep.Sample)
		rounds = append(rounds, round)
		if round.Expired*100 <= round.Sampled*sweep.Threshold {
			break
		}
		s.Tick()
	}
	return rounds
}

// expireRound checks up to n random keys. Peek deletes those that have expired.
func (s *Store) expireRound(n int) Round {
	keys := s.expiring.Sample(n)
	round := Round{Sampled: len(keys)}
	for _, key := range keys {
		if _, alive := s.Peek(key); !alive {
			round.Expired++
		}
	}
	return round
}

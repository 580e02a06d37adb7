package server

import "example.com/redigo/internal/store"

const (
	// expireBudget is how many milliseconds active expiry may keep clients waiting.
	expireBudget = 2
	// expireRest is how long an unfinished cycle waits to go on, so that expiry
	// takes at most a quarter of the time.
	expireRest = 3 * expireBudget
	// maxSleep stands for "nothing is due". It keeps a timeout within what the kernel takes.
	maxSleep = 24 * 60 * 60 * 1000
)

// expiryTimer says when active expiry runs. Times are milliseconds.
type expiryTimer struct {
	last       int64 // when the last cycle ended
	unfinished bool  // it ran out of time
}

// runTimers does the background work that is due, and returns how many
// milliseconds the loop may then sleep. The clock rounds down, so that is
// rounded up, and the loop never wakes just before its time.
func (s *Server) runTimers() int {
	data := s.engine.Store
	data.Tick()
	if s.untilExpiry(data.Now()) == 0 {
		s.expire()
	}
	s.node.Background()
	s.serveWoken()
	s.reclaimer.peak = max(s.reclaimer.peak, data.Size()+s.engine.Script.Lua.TakeFootprint())
	s.reclaimer.observe(data.Size(), data.Now())
	timeout := min(s.untilExpiry(data.Now()), s.reclaimer.until(data.Now()))
	if due := s.node.Due(); due != 0 {
		timeout = min(timeout, int(max(due-data.Now(), 0)))
	}
	if s.outOfFDs {
		timeout = min(timeout, acceptRetry)
	}
	return timeout
}

// untilExpiry returns the milliseconds until the next cycle, or maxSleep if no
// key can expire.
func (s *Server) untilExpiry(now int64) int {
	if !s.engine.Store.HasDeadlines() {
		return maxSleep
	}
	elapsed, interval := now-s.expiry.last, s.cfg.ExpireInterval.Milliseconds()
	if elapsed < 0 { // someone set the clock back
		return 0
	}
	if s.expiry.unfinished {
		interval = min(interval, expireRest)
	}
	return int(max(interval-elapsed, 0))
}

// expire runs a cycle of active expiry.
func (s *Server) expire() {
	sweep := store.Sweep{Sample: s.cfg.ExpireSample, Threshold: s.cfg.ExpireThreshold, Budget: expireBudget}
	rounds := 0
	finished := s.node.Expire(sweep, func(round store.Round) {
		rounds++
		if s.trace != nil {
			s.trace.Printf("expiry round %d: %d of %d expired", rounds, round.Expired, round.Sampled)
		}
	})
	s.expiry = expiryTimer{last: s.engine.Store.Now(), unfinished: !finished}
}

package engine

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/replication"
)

// Stats are the counters that INFO shows.
type Stats struct {
	BytesIn, BytesOut int64

	connections, rejected, commands, errors int64
	errorCodes                              errorStats

	second     int64 // the current one
	before     int64 // commands before it began
	lastSecond int64 // commands in the one before it
}

// advance brings lastSecond up to date. Each batch calls it, so it needs no timer.
func (s *Stats) advance(now int64) {
	switch current := now / second; current {
	case s.second:
	case s.second + 1:
		s.second, s.before, s.lastSecond = current, s.commands, s.commands-s.before
	default:
		s.second, s.before, s.lastSecond = current, s.commands, 0
	}
}

// resetStats zeroes every counter that INFO shows. As in Redis, the peak of memory stays.
func (e *Engine) resetStats() {
	e.EndRun()
	e.notePeak() // which the data that was just loaded may have set
	for _, cmd := range e.allCommands() {
		cmd.Stats = command.Stats{}
	}
	e.Stats = Stats{}
	e.source.Counts = replication.Counts{}
	clear(e.latencies.histograms)
	e.executor.Hits, e.executor.Misses = 0, 0
	e.Store.Expired, e.Store.Evicted = 0, 0
}

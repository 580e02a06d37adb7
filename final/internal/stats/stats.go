// Package stats keeps the figures that INFO, SLOWLOG and LATENCY report. The engine
// records them as requests pass, and package admin shows them.
package stats

import (
	"time"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/latency"
	"example.com/redigo/internal/slowlog"
	"example.com/redigo/internal/store"
)

// Stats are the figures of one server.
type Stats struct {
	Counters
	ByCommand  []Usage // see Of
	PeakMemory int     // the most that the data has taken
	SlowLog    slowlog.Log
	Spikes     map[string]*latency.History // by event

	cfg  *config.Config
	data *store.Store
}

// Counters are the figures that CONFIG RESETSTAT zeroes.
type Counters struct {
	BytesIn, BytesOut                       int64
	Connections, Rejected, Commands, Errors int64
	ErrorCodes                              map[string]int64 // such as WRONGTYPE
	PerSecond                               int64            // commands in the last whole second

	tooManyCodes bool
	second       int64 // the current one
	before       int64 // commands before it began
}

// Usage says how one command has been used.
type Usage struct {
	Calls    int64
	Took     time.Duration // by all the calls together
	Failed   int64         // calls that ended in an error
	Rejected int64         // requests that were refused, and so were no calls
	// Histogram is nil until the first call. Only some calls of an Untimed command are timed, so that has none.
	Histogram *latency.Histogram
}

// Of returns the figures of one command.
func (s *Stats) Of(cmd *command.Command) *Usage {
	return &s.ByCommand[cmd.Number]
}

// New returns the figures of a server that has done nothing yet.
func New(cfg *config.Config, data *store.Store) Stats {
	return Stats{
		Spikes: map[string]*latency.History{},
		cfg:    cfg,
		data:   data,
	}
}

// Advance brings PerSecond up to date. Each batch calls it, so it needs no timer.
func (c *Counters) Advance(now int64) {
	switch current := now / 1000; current {
	case c.second:
	case c.second + 1:
		c.second, c.before, c.PerSecond = current, c.Commands, c.Commands-c.before
	default:
		c.second, c.before, c.PerSecond = current, c.Commands, 0
	}
}

// NotePeak brings PeakMemory up to date.
func (s *Stats) NotePeak() {
	s.PeakMemory = max(s.PeakMemory, s.data.Size())
}

// NoteCall is told how long a timed call of cmd took.
func (s *Stats) NoteCall(cmd *command.Command, took time.Duration) {
	if cmd.Flags&command.Untimed == 0 {
		usage := s.Of(cmd)
		if usage.Histogram == nil {
			usage.Histogram = &latency.Histogram{}
		}
		usage.Histogram.Add(took)
	}
	if cmd.Flags&command.Fast != 0 {
		s.NoteEvent("fast-command", took)
	} else {
		s.NoteEvent("command", took)
	}
}

// NoteEvent records a spike, if the event took latency-monitor-threshold or more.
func (s *Stats) NoteEvent(name string, took time.Duration) {
	if s.cfg.LatencyMillis == 0 || took.Milliseconds() < int64(s.cfg.LatencyMillis) {
		return
	}
	if s.Spikes[name] == nil {
		s.Spikes[name] = &latency.History{}
	}
	s.Spikes[name].Add(latency.Sample{At: s.data.Now() / 1000, Millis: took.Milliseconds()})
}

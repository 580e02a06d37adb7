package engine

import (
	"time"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/introspect"
	"example.com/redigo/internal/slowlog"
	"example.com/redigo/internal/stats"
	"example.com/redigo/internal/store"
)

// Timing.
//
// Two things need the time after a command. The next command must see the true
// time, or it could set a deadline that has passed already. And SLOWLOG must know
// how long the command took. But reading the time costs a fifth of a GET.
//
// So a run of commands shares one reading while each is certain to be quick: it
// has the flag Untimed, a short request and a short reply. Every other command
// is timed with the stopwatch, which is cheaper than the clock. Its end is the next
// command's start, and the clock is read again once the stopwatch has moved by maxLag.
//
// INFO tells how long all the calls of a command have taken. For that, a run of
// calls of one quick command is timed as a whole: the stopwatch is read when
// another command follows or the batch ends.

const (
	// shortMessage is the most bytes in a request or a reply that is quick to handle.
	shortMessage = 4 << 10
	// fewArgs is the most arguments that a quick request has.
	fewArgs = 8
	// Below this SLOWLOG threshold in microseconds, even a quick command may count.
	lowThreshold = 1000
	// maxLag is how old a reading of the clock may get, which counts in milliseconds.
	maxLag = 20 * time.Microsecond
)

// Timer is a stopwatch. It shows real time, since the injected clock is too coarse.
type Timer struct {
	Elapsed func() time.Duration // since the timer was made

	data         *store.Store
	stats        *stats.Stats
	lastReading  time.Duration
	clockReadAt  time.Duration
	run          *command.Command // the quick command that has been running since then, or nil
	justRead     bool             // nothing worth timing has been done since the last reading
	clockIsStale bool             // slow work may have been done since the store's last Tick
}

func newTimer(data *store.Store, figures *stats.Stats) Timer {
	origin := time.Now()
	return Timer{data: data, stats: figures, Elapsed: func() time.Duration { return time.Since(origin) }}
}

// readStopwatch returns the time that has elapsed, and remembers it. That ends a run of quick calls.
func (t *Timer) readStopwatch() time.Duration {
	start := t.lastReading
	t.lastReading = t.Elapsed()
	if t.run != nil {
		t.charge(t.run, t.lastReading-start)
		t.run = nil
	}
	return t.lastReading
}

// EndRun must follow the last request of a batch, so that what the server does
// next does not count as that command's time.
func (t *Timer) EndRun() {
	if t.run != nil {
		t.readStopwatch()
	}
	t.justRead = false
}

// charge accounts for the time and the memory that some calls of cmd have taken.
func (t *Timer) charge(cmd *command.Command, took time.Duration) {
	t.stats.Of(cmd).Took += took
	if cmd.Flags&command.Write != 0 {
		t.stats.NotePeak()
	}
}

// readClock sets the instant at which the next commands run.
func (t *Timer) readClock() {
	t.data.Tick()
	t.stats.Advance(t.data.Now())
	t.clockReadAt = t.readStopwatch()
	t.justRead = true
	t.clockIsStale = false
}

// isShort reports whether a request is quick to handle, as far as its size goes.
func isShort(args [][]byte) bool {
	return len(args) <= fewArgs && command.TotalLength(args) <= shortMessage
}

// timesAll reports whether even a quick command might count as slow. A monitor gets a line
// for each command, and a snapshot may have to save a large value before it changes.
func (e *Engine) timesAll() bool {
	return uint(e.Config.SlowMicros) < lowThreshold || len(e.Pushes.monitors) > 0 || e.Snapshots.Busy()
}

// noteDuration records a command that has been timed. As in Redis, SLOWLOG lists
// a transaction's commands, and not its EXEC.
func (e *Engine) noteDuration(s *Session, r command.Request, took time.Duration) {
	e.Timer.justRead = true
	if e.Timer.lastReading-e.Timer.clockReadAt >= maxLag {
		e.Timer.clockIsStale = true
	}
	e.Stats.NoteCall(r.Command, took)
	threshold := int64(e.Config.SlowMicros)
	if threshold < 0 || took.Microseconds() < threshold || r.Flags&command.RunsQueue != 0 {
		return
	}
	e.Timer.justRead = false
	e.Stats.SlowLog.Add(slowlog.Entry{
		At:     e.Store.Now() / second,
		Micros: took.Microseconds(),
		Args:   introspect.Redact(&e.Commands.Table, r.Args),
		Peer:   s.Peer.String(),
		Name:   s.Name,
	}, e.Config.SlowLength)
}

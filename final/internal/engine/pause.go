package engine

import (
	"math"
	"slices"

	"example.com/redigo/internal/command"
)

// pause is a CLIENT PAUSE. While it lasts, the data does not change at all,
// not even by expiry or eviction. That lets a replica catch up before a switch.
type pause struct {
	until int64 // 0 if there is none
	all   bool  // reads wait too
}

// Pause makes all writes, or all requests, wait for at least some milliseconds.
func (e *Engine) Pause(millis int64, all bool) {
	p, now := &e.Waits.pause, e.Store.Now()
	p.until = max(p.until, now+min(millis, math.MaxInt64-now))
	p.all = p.all || all
	e.configurePause()
}

// Unpause ends a CLIENT PAUSE, if there is one.
func (e *Engine) Unpause() {
	e.Waits.pause = pause{}
	e.Waits.releaseAll(ForPause) // even during a stop, since reads may go on
	e.configurePause()
}

// HoldsStill reports whether the data must not change, because of CLIENT PAUSE or a stop.
func (e *Engine) HoldsStill() bool {
	return e.Waits.pause.until != 0 || e.Phase != Serving
}

// configurePause follows HoldsStill, and tells the store whether it may delete keys
// of its own accord. A replica must leave that to its primary.
func (e *Engine) configurePause() {
	if !e.HoldsStill() {
		e.Waits.releaseAll(ForPause)
	}
	e.Store.KeepExpired(e.HoldsStill() || e.IsReplica)
	e.Store.ExpireOwn(!e.HoldsStill())
}

// waitsForPause reports whether a request must wait while the data holds still.
func (e *Engine) waitsForPause(s *Session, args [][]byte) bool {
	if e.Script.Busy || e.NeedsAuth(s) || s.IsReplica() {
		return false
	}
	cmd, err := e.Commands.Resolve(args)
	if err != nil {
		return false
	}
	return e.Waits.pause.all || slices.ContainsFunc(s.requestsRunBy(command.Request{Command: cmd, Args: args}), e.mayPropagate)
}

// mayPropagate reports whether running r may send anything to a replica.
func (e *Engine) mayPropagate(r command.Request) bool {
	declaresNoWrites := r.Flags&command.RunsScript != 0 && e.Script.Lua.NeverWrites(r.Args[1])
	return r.Flags.MayPropagate() && !declaresNoWrites
}

package engine

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/replication"
)

// Stopping.
//
// SHUTDOWN, a signal and the end of an embedded server's context all take one path:
//
//  1. Writes are paused, as by CLIENT PAUSE WRITE. Reads go on.
//  2. The replicas get shutdown-timeout to confirm every write.
//  3. The snapshot is saved. If that fails, the stop is called off and writes resume.
//  4. Every session is closed, so that no write is acknowledged after the save.
//
// A script can hold this up: see stopInsideScript.

const errStopFailed = command.Error("ERR Errors trying to SHUTDOWN. Check logs.")

// stopOptions say how to stop. They are the words after SHUTDOWN.
type stopOptions struct{ save, noSave, now, force bool }

// stop is the state of a stop. Its zero value is that of a server that runs on.
type stop struct {
	stopOptions
	pending   bool
	certain   bool          // nothing can call it off
	deadline  time.Duration // of the wait, by the stopwatch: a test's paused clock must not hold up a stop
	askedAcks bool
	offset    int64 // which the replicas were asked to confirm
	explained bool  // the log says why a script holds it up

	done bool
	err  error // why a certain stop has lost data
}

// RequestStop begins what SHUTDOWN does, unless a stop is under way.
func (e *Engine) RequestStop() {
	if !e.stop.pending {
		e.beginStop(stopOptions{})
	}
}

// DemandStop is RequestStop for a caller that cannot take no for an answer.
func (e *Engine) DemandStop() {
	e.RequestStop()
	e.stop.certain = true
}

// HurryStop ends the wait for replicas, if a stop is under way.
func (e *Engine) HurryStop() {
	e.stop.now = e.stop.pending
}

// Stopped reports whether a stop has come to its end, so that no request runs any more.
func (e *Engine) Stopped() bool {
	return e.stop.done
}

// StopError returns why a demanded stop could not save, or nil.
func (e *Engine) StopError() error {
	return e.stop.err
}

// beginStop starts a stop, or gives new options to the one under way.
func (e *Engine) beginStop(o stopOptions) {
	e.stop.stopOptions = o
	if !e.stop.pending {
		e.stop.pending = true
		e.restartStopTimer()
		e.configureExpiry()
	}
}

func (e *Engine) restartStopTimer() {
	e.stop.deadline = e.timer.elapsed() + time.Duration(e.cfg.ShutdownSeconds)*time.Second
}

// advanceStop finishes the stop under way, if it need wait no longer. Call it only
// between two requests.
func (e *Engine) advanceStop() {
	if !e.stop.pending || e.stop.done {
		return
	}
	if !e.stop.askedAcks {
		e.askForLastAcks()
	}
	if e.waitsForReplicas(e.stop.offset) {
		return
	}
	if e.savesOnStop() {
		err := e.saver.SaveNow()
		switch {
		case err == nil || e.stop.force:
		case e.stop.certain:
			e.stop.err = fmt.Errorf("cannot save the snapshot before stopping: %w", err)
		default:
			e.cfg.Log.Error("not stopping, because the data could not be saved. "+
				"Remove the cause and try again, or give up the unsaved writes with SHUTDOWN NOSAVE", "error", err)
			e.cancelStop()
			return
		}
	}
	e.finishStop(e.stop.offset)
}

func (e *Engine) askForLastAcks() {
	e.restartStopTimer() // a script may have used up the replicas' time
	e.stop.askedAcks, e.stop.offset = true, e.source.End()
	if e.waitsForReplicas(e.stop.offset) {
		e.cfg.Log.Info("waiting for replicas before stopping", "replicas", len(e.replicasBehind(e.stop.offset)))
		e.source.AskForAcks()
	}
}

func (e *Engine) savesOnStop() bool {
	return e.stop.save || (e.saver.Automatic() && !e.stop.noSave)
}

func (e *Engine) waitsForReplicas(offset int64) bool {
	return !e.stopIsOverdue() && len(e.replicasBehind(offset)) > 0
}

func (e *Engine) stopIsOverdue() bool {
	return e.stop.now || e.timer.elapsed() >= e.stop.deadline
}

// stopDue returns when a stop's wait ends, or 0 if there is none.
func (e *Engine) stopDue() int64 {
	switch {
	case !e.stop.pending:
		return 0
	case !e.waitsForReplicas(e.stop.offset):
		return e.Store.Now()
	}
	return e.Store.Now() + (e.stop.deadline - e.timer.elapsed()).Milliseconds() + 1
}

// replicasBehind returns the replicas that have yet to confirm offset, including
// those in a full sync.
func (e *Engine) replicasBehind(offset int64) []*replication.Replica {
	return slices.DeleteFunc(slices.Clone(e.source.Replicas), func(r *replication.Replica) bool {
		return !r.Confirms() || r.Acked >= offset
	})
}

// ConfirmsWrites reports whether the session is a replica's, for which a stop waits.
func (s *Session) ConfirmsWrites() bool {
	return s.isReplica() && s.replica.Confirms()
}

// finishStop lets no client run another request, and leaves the snapshot file to the next server.
func (e *Engine) finishStop(offset int64) {
	for _, r := range e.replicasBehind(offset) {
		e.cfg.Log.Warn("stopping although a replica has not confirmed every write",
			"host", r.Host, "port", r.Port, "bytes", offset-max(r.Acked, 0))
	}
	e.stop.done = true
	for _, s := range e.sessions {
		s.Close()
	}
	e.saver.Close()
}

// cancelStop calls off the stop under way, and fails each SHUTDOWN that waits for it.
func (e *Engine) cancelStop() {
	e.stop = stop{}
	for _, s := range e.sessions {
		if s.awaitsStop() {
			e.interrupt(s, errStopFailed)
		}
	}
	e.resumeSuspended()
}

// stopInsideScript is advanceStop for a server that is stuck in a busy script.
//
// A script that has not written is ended, and the stop goes on as usual. One that
// has written cannot be undone, and half of its work must never be stored. If the
// stop needs no snapshot, or the log has all earlier writes, the script is abandoned.
// Otherwise those writes are only in memory, so the stop waits for the script.
func (e *Engine) stopInsideScript() {
	if !e.stop.pending || e.stop.done {
		return
	}
	if !e.script.wrote {
		e.script.ended = errStopping
		return
	}
	losesWrites := e.savesOnStop() && (e.log == nil || e.log.failing())
	givesUp := e.stop.certain && e.stopIsOverdue()
	if losesWrites && !givesUp {
		e.explainScriptWait()
		return
	}
	e.takeAcks()
	if e.waitsForReplicas(e.source.Offset) { // none of the script's writes are flushed
		return
	}
	if losesWrites {
		e.stop.err = errors.New("cannot save the snapshot before stopping: a script that has written did not end")
	}
	e.abandonScript()
}

func (e *Engine) explainScriptWait() {
	if !e.stop.explained {
		e.stop.explained = true
		e.cfg.Log.Warn("a script that has written is running, so the server will save and stop once it ends. " +
			"To stop now, and give up every write since the last snapshot, send SHUTDOWN NOSAVE")
	}
}

// abandonScript stops in the middle of a script. The writes of its request are half
// done, so neither the log nor a replica may get them, and no other request may see them.
func (e *Engine) abandonScript() {
	e.cfg.Log.Warn("stopping without a snapshot, because a script is half done")
	e.script.ended = errStopping
	e.finishStop(e.source.Offset)
	e.source.Abandon()
	if e.log != nil {
		e.log.file.Abandon()
	}
}

func parseShutdown(args [][]byte) (o stopOptions, err error) {
	for _, arg := range args {
		switch {
		case command.Is(arg, "save") && !o.noSave:
			o.save = true
		case command.Is(arg, "nosave") && !o.save:
			o.noSave = true
		case command.Is(arg, "now"):
			o.now = true
		case command.Is(arg, "force"):
			o.force = true
		default:
			return o, command.ErrSyntax
		}
	}
	return o, nil
}

// shutdown has no reply unless the stop is called off: the connection closes.
func shutdown(c *call) error {
	if len(c.args) == 1 && command.Is(c.args[0], "abort") {
		return abortShutdown(c)
	}
	e := c.engine
	o, err := parseShutdown(c.args)
	switch {
	case err != nil:
		return err
	case e.script.busy && !o.noSave:
		return errBusy
	case o.save && e.cfg.DBFilename == "":
		return errNoSnapshotFile
	}
	e.beginStop(o)
	c.session.blocked = &blockedCommand{cmd: c.cmd, stop: true}
	e.waiters.Block(c.session, nil, "", blocking.NoDeadline)
	return nil
}

func abortShutdown(c *call) error {
	e := c.engine
	switch {
	case !e.stop.pending:
		return command.Error("ERR No shutdown in progress.")
	case e.stop.certain:
		return command.Error("ERR this shutdown cannot be aborted: the program that embeds the server has ended it")
	}
	e.cfg.Log.Warn("the stop was called off by SHUTDOWN ABORT")
	e.cancelStop()
	c.out.OK()
	return nil
}

// awaitsStop reports whether the session is blocked in SHUTDOWN.
func (s *Session) awaitsStop() bool {
	return s.Blocked() && s.blocked.stop
}

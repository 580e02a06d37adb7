package node

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/follower"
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
// A script can hold this up: see StopInsideScript.

const errStopFailed = command.Error("ERR Errors trying to SHUTDOWN. Check logs.")

// StopOptions say how to stop. They are the words after SHUTDOWN.
type StopOptions struct{ Save, NoSave, Now, Force bool }

// stop is the state of a stop. Its zero value is that of a server that runs on.
type stop struct {
	StopOptions
	certain   bool          // nothing can call it off
	deadline  time.Duration // of the wait, by the stopwatch: a test's paused clock must not hold up a stop
	askedAcks bool
	offset    int64 // which the replicas were asked to confirm
	explained bool  // the log says why a script holds it up

	err error // why a certain stop has lost data
}

// RequestStop begins what SHUTDOWN does, unless a stop is under way.
func (n *Node) RequestStop() {
	if n.Engine.Phase == engine.Serving {
		n.BeginStop(StopOptions{})
	}
}

// DemandStop is RequestStop for a caller that cannot take no for an answer.
func (n *Node) DemandStop() {
	n.RequestStop()
	n.stop.certain = true
}

// HurryStop ends the wait for replicas, if a stop is under way.
func (n *Node) HurryStop() {
	n.stop.Now = n.Engine.Phase != engine.Serving
}

// Stopped reports whether a stop has come to its end, so that no request runs any more.
func (n *Node) Stopped() bool {
	return n.Engine.Phase == engine.Stopped
}

// StopError returns why a demanded stop could not save, or nil.
func (n *Node) StopError() error {
	return n.stop.err
}

// BeginStop starts a stop, or gives new options to the one under way.
func (n *Node) BeginStop(o StopOptions) {
	n.stop.StopOptions = o
	if n.Engine.Phase == engine.Serving {
		n.Engine.Phase = engine.Stopping
		n.Engine.Defer(n.advanceStop)
		n.restartStopTimer()
		n.Engine.Configure()
	}
}

func (n *Node) restartStopTimer() {
	n.stop.deadline = n.Engine.Timer.Elapsed() + time.Duration(n.cfg.ShutdownSeconds)*time.Second
}

// advanceStop finishes the stop under way, if it need wait no longer. Call it only
// between two requests.
func (n *Node) advanceStop() {
	if n.Engine.Phase != engine.Stopping {
		return
	}
	if !n.stop.askedAcks {
		n.askForLastAcks()
	}
	if n.waitsForReplicas(n.stop.offset) || n.waitsForLoad() {
		return
	}
	n.source.Flush() // the replicas must get all that the saved offset counts
	if n.savesOnStop() && !n.Engine.Loading {
		err := n.Saver.SaveNow()
		switch {
		case err == nil || n.stop.Force:
		case n.stop.certain:
			n.stop.err = fmt.Errorf("cannot save the snapshot before stopping: %w", err)
		default:
			n.cfg.Log.Error("not stopping, because the data could not be saved. "+
				"Remove the cause and try again, or give up the unsaved writes with SHUTDOWN NOSAVE", "error", err)
			n.cancelStop()
			return
		}
	}
	n.finishStop(n.stop.offset)
}

func (n *Node) askForLastAcks() {
	n.restartStopTimer() // a script may have used up the replicas' time
	n.stop.askedAcks, n.stop.offset = true, n.source.End()
	if n.waitsForReplicas(n.stop.offset) {
		n.cfg.Log.Info("waiting for replicas before stopping", "replicas", len(n.replicasBehind(n.stop.offset)))
		n.source.AskForAcks()
	}
}

func (n *Node) savesOnStop() bool {
	return n.stop.Save || (n.Saver.Automatic() && !n.stop.NoSave)
}

func (n *Node) waitsForReplicas(offset int64) bool {
	return !n.stopIsOverdue() && len(n.replicasBehind(offset)) > 0
}

// waitsForLoad reports whether the data to be saved is still on its way from a full sync's file.
func (n *Node) waitsForLoad() bool {
	return n.savesOnStop() && n.Follower != nil && n.Follower.State() == follower.Loading
}

func (n *Node) stopIsOverdue() bool {
	return n.stop.Now || n.Engine.Timer.Elapsed() >= n.stop.deadline
}

// stopDue returns when a stop's wait ends, or 0 if there is none.
func (n *Node) stopDue() int64 {
	switch {
	case n.Engine.Phase == engine.Serving, n.waitsForLoad():
		return 0
	case !n.waitsForReplicas(n.stop.offset):
		return n.data.Now()
	}
	return n.data.Now() + (n.stop.deadline - n.Engine.Timer.Elapsed()).Milliseconds() + 1
}

// replicasBehind returns the replicas that have yet to confirm offset, including
// those in a full sync.
func (n *Node) replicasBehind(offset int64) []*replication.Replica {
	return slices.DeleteFunc(slices.Clone(n.source.Replicas), func(r *replication.Replica) bool {
		return !r.Confirms() || r.Acked >= offset
	})
}

// ConfirmsWrites reports whether a session is a replica's, for which a stop waits.
func ConfirmsWrites(s *engine.Session) bool {
	return s.IsReplica() && s.Replica.Confirms()
}

// finishStop lets no client run another request, and leaves the snapshot file to the next server.
func (n *Node) finishStop(offset int64) {
	for _, r := range n.replicasBehind(offset) {
		n.cfg.Log.Warn("stopping although a replica has not confirmed every write",
			"host", r.Host, "port", r.Port, "bytes", offset-max(r.Acked, 0))
	}
	n.Engine.Phase = engine.Stopped
	for _, s := range n.Engine.Sessions {
		s.Close()
	}
	n.Saver.Close()
}

// cancelStop calls off the stop under way, and fails each SHUTDOWN that waits for it.
func (n *Node) cancelStop() {
	n.stop = stop{}
	for _, s := range n.Engine.Sessions {
		if s.WaitsFor() == engine.ForStop {
			n.Engine.Interrupt(s, errStopFailed)
		}
	}
	n.Engine.Phase = engine.Serving
	n.Engine.Configure()
}

// StopInsideScript is advanceStop for a server that is stuck in a busy script.
//
// A script that has not written is ended, and the stop goes on as usual. One that
// has written cannot be undone, and half of its work must never be stored. If the
// stop needs no snapshot, or the log has all earlier writes, the script is abandoned.
// Otherwise those writes are only in memory, so the stop waits for the script.
func (n *Node) StopInsideScript() {
	if n.Engine.Phase != engine.Stopping {
		return
	}
	if !n.Engine.Script.Wrote {
		n.Engine.Script.Ended = engine.ErrStopping
		return
	}
	losesWrites := n.savesOnStop() && (n.Log == nil || n.Log.Err() != nil)
	givesUp := n.stop.certain && n.stopIsOverdue()
	if losesWrites && !givesUp {
		n.explainScriptWait()
		return
	}
	n.Engine.TakeAcks()
	if n.waitsForReplicas(n.source.Offset) { // none of the script's writes are flushed
		return
	}
	if losesWrites {
		n.stop.err = errors.New("cannot save the snapshot before stopping: a script that has written did not end")
	}
	n.abandonScript()
}

func (n *Node) explainScriptWait() {
	if !n.stop.explained {
		n.stop.explained = true
		n.cfg.Log.Warn("a script that has written is running, so the server will save and stop once it ends. " +
			"To stop now, and give up every write since the last snapshot, send SHUTDOWN NOSAVE")
	}
}

// abandonScript stops in the middle of a script. The writes of its request are half
// done, so neither the log nor a replica may get them, and no other request may see them.
func (n *Node) abandonScript() {
	n.cfg.Log.Warn("stopping without a snapshot, because a script is half done")
	n.Engine.Script.Ended = engine.ErrStopping
	n.finishStop(n.source.Offset)
	n.source.Abandon()
	if n.Log != nil {
		n.Log.Abandon()
	}
}

// AbortStop calls off the stop under way, or returns why it cannot.
func (n *Node) AbortStop() error {
	switch {
	case n.Engine.Phase == engine.Serving:
		return command.Error("ERR No shutdown in progress.")
	case n.stop.certain:
		return command.Error("ERR this shutdown cannot be aborted: the program that embeds the server has ended it")
	}
	n.cfg.Log.Warn("the stop was called off by SHUTDOWN ABORT")
	n.cancelStop()
	return nil
}

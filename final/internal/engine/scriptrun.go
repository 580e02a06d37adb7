package engine

import (
	"bytes"
	"time"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script"
)

// Running a script.
//
// A script runs on the event loop, like any command, and that alone makes it
// atomic. Its commands are nested calls, so the log gets their effects as one
// transaction, and never the script itself.
//
// The price is that a long script stalls every client. It cannot be cut off after
// a write, because nothing can undo that write. So after busy-reply-threshold the
// script goes on, but stops now and then to let the server answer the others. They
// get the error BUSY, except for the few commands that can end the wait.

const (
	errBusy     = command.Error("BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.")
	errKilled   = command.Error("ERR Script killed by user with SCRIPT KILL...")
	errStopping = command.Error("ERR the script was ended, because the server is stopping")
)

// stopGrace is how long a script may run before it counts as busy, if the server is to stop.
const stopGrace = time.Second

// scriptRun is the script that is running. It is that script's script.Host.
type scriptRun struct {
	engine  *Engine
	session *Session // nil unless a script is running
	script  *script.Script

	readOnly bool
	wrote    bool
	busy     bool          // it has passed the threshold
	ended    error         // why it must end early, or nil
	started  time.Duration // by the stopwatch
	nextTurn time.Duration // when the other clients are next answered, by the stopwatch

	out   resp.Output // the reply to its latest command
	reply []byte

	given         scriptErrors
	returnedError bool // its reply is an error, or holds one
}

// runScript runs a script, and appends what it returns.
func (c *call) runScript(s *script.Script, keys, args [][]byte) (err error) {
	if err := c.admitScript(s); err != nil {
		return err
	}
	e, run := c.engine, &c.engine.script
	run.session = c.session
	run.script = s
	run.readOnly = s.NoWrites || c.cmd.Flags&command.ReadOnly != 0
	run.started = e.timer.lastReading
	run.nextTurn = run.started + run.threshold()

	db := c.session.db
	c.atomically(func() { err = e.lua.Run(s, keys, args, run, c.out) })
	c.session.db = db // a SELECT in a script ends with it
	if err != nil && run.given.include(err.Error()) {
		err = countedError{err}
	} else if err == nil && run.returnedError {
		c.cmd.Stats.Failed++
	}
	run.finish()
	return err
}

func (r *scriptRun) threshold() time.Duration {
	const century = 100 * 365 * 24 * time.Hour
	millis := int64(r.engine.cfg.BusyMillis)
	if millis == 0 || millis > century.Milliseconds() {
		return century
	}
	return time.Duration(millis) * time.Millisecond
}

func (r *scriptRun) finish() {
	const largestKept = 64 << 10
	if cap(r.reply) > largestKept {
		r.reply = nil
	}
	r.given, r.returnedError = nil, false
	r.session = nil
	r.wrote, r.busy, r.ended = false, false, nil
}

// Call implements script.Host.
func (r *scriptRun) Call(args [][]byte, resp3 bool) []byte {
	r.out.RESP3 = resp3
	request, err := r.admit(args)
	if err == nil {
		r.wrote = r.wrote || request.Flags&command.Write != 0
		err = r.engine.execute(r.session, request, &r.out, nested)
		r.engine.EndRun() // Lua's time is not the command's
	} else {
		r.engine.countRejection(args)
		r.engine.replyError(&r.out, err)
	}
	reply := r.takeReply()
	if err != nil { // in the words that the script gets, which are on one line
		r.given.remember(string(bytes.TrimSpace(reply[1:])))
	}
	return reply
}

// ReturnsError implements script.Host.
func (r *scriptRun) ReturnsError(message string) {
	r.returnedError = true
	if !r.given.include(message) {
		r.engine.countError(message)
	}
}

// takeReply empties r.out, and returns its bytes in one piece.
func (r *scriptRun) takeReply() []byte {
	r.reply = r.reply[:0]
	if r.out.Len() < shortMessage && len(r.out.Next()) == r.out.Len() {
		r.reply = append(r.reply, r.out.Next()...)
		r.out.Truncate(0) // unlike Discard, this keeps the memory for the next reply
	}
	for r.out.Len() > 0 {
		next := r.out.Next()
		r.reply = append(r.reply, next...)
		r.out.Discard(len(next))
	}
	return r.reply
}

// admit is Engine.admit for a script's command.
func (r *scriptRun) admit(args [][]byte) (command.Request, error) {
	e := r.engine
	cmd := e.table.FindLeaf(args)
	request := command.Request{Command: cmd, Args: args}
	switch {
	case cmd == nil:
		return request, command.Error("ERR Unknown Redis command called from script")
	case !cmd.Accepts(len(args)):
		return request, command.Error("ERR Wrong number of args calling Redis command from script")
	case cmd.Flags&command.NoScript != 0:
		return request, command.Error("ERR This Redis command is not allowed from script")
	case r.readOnly && cmd.Flags.MayPropagate():
		return request, command.Error("ERR Write commands are not allowed from read-only scripts.")
	case r.wrote: // refusing now would leave its work half done
		return request, nil
	case cmd.Flags&command.Write != 0 && e.refusesWrites() != nil:
		return request, e.refusesWrites()
	case e.log.failing():
		if err := e.log.check([]command.Request{request}); err != nil {
			return request, err
		}
	}
	if e.evictor.Limited() && !r.script.AllowOOM {
		return request, e.evictor.CheckRoom(r.session.db, []command.Request{request})
	}
	return request, nil
}

// Poll implements script.Host.
func (r *scriptRun) Poll() error {
	e := r.engine
	now := e.timer.elapsed()
	if e.stop.done {
		return errStopping
	}
	if now >= r.nextTurn || r.delaysStop(now) {
		r.serveOthers()
		// With many clients that takes a while, and the script must still get most of the time.
		after := e.timer.elapsed()
		r.nextTurn = after + 4*(after-now)
	}
	return r.ended
}

// delaysStop reports whether a stop waits for a script that does not count as busy yet.
func (r *scriptRun) delaysStop(now time.Duration) bool {
	return !r.busy && now-r.started >= stopGrace && (r.engine.stop.pending || r.engine.StopRequested())
}

// serveOthers lets the server answer the other clients, without disturbing the script.
func (r *scriptRun) serveOthers() {
	e := r.engine
	if !r.busy {
		r.busy = true
		e.cfg.Log.Warn("a script has passed busy-reply-threshold, or delays a stop: other clients get BUSY", "sha", r.script.SHA)
	}
	session, writer := r.session, e.tracker.writer
	r.session = nil // their commands are not the script's
	e.Store.Pin(true)
	e.WhileBusy(session)
	e.stopInsideScript()
	e.Store.Pin(false)
	r.session, e.tracker.writer = session, writer
}

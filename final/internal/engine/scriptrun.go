package engine

import (
	"slices"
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

// The errors of a busy script, and of the other clients meanwhile.
const (
	ErrBusy     = command.Error("BUSY Redis is busy running a script. You can only call SCRIPT KILL or SHUTDOWN NOSAVE.")
	errKilled   = command.Error("ERR Script killed by user with SCRIPT KILL...")
	ErrStopping = command.Error("ERR the script was ended, because the server is stopping")
)

// stopGrace is how long a script may run before it counts as busy, if the server is to stop.
const stopGrace = time.Second

// ScriptRun is the script that is running. It is that script's script.Host.
type ScriptRun struct {
	Lua   *script.Interpreter
	Busy  bool  // it has passed the threshold
	Wrote bool  // it has run a write
	Ended error // why it must end early, or nil

	engine   *Engine
	session  *Session // nil unless a script is running
	script   *script.Script
	readOnly bool
	started  time.Duration // by the stopwatch
	nextTurn time.Duration // when the other clients are next answered, by the stopwatch

	out   resp.Output // the reply to its latest command
	reply []byte

	returnedError bool // its reply is an error, or holds one
}

// runScript runs a script, and appends what it returns.
func (c *Call) runScript(s *script.Script, keys, args [][]byte) (err error) {
	if err := c.admitScript(s); err != nil {
		return err
	}
	e, run := c.Engine, &c.Engine.Script
	run.session = c.Session
	run.script = s
	run.out.Limit = e.Config.ScriptMemory / 2 // a reply is copied, and then becomes values
	run.readOnly = s.NoWrites || c.Command.Flags&command.ReadOnly != 0
	run.started = e.Timer.lastReading
	run.nextTurn = run.started + run.threshold()

	db := c.Session.DB
	c.atomically(func() { err = e.Script.Lua.Run(s, keys, args, e.Config.ScriptMemory, run, c.Out) })
	c.Session.DB = db // a SELECT in a script ends with it
	if err == nil && run.returnedError {
		c.Engine.Stats.Of(c.Command).Failed++
	}
	run.finish()
	return err
}

func (r *ScriptRun) threshold() time.Duration {
	const century = 100 * 365 * 24 * time.Hour
	millis := int64(r.engine.Config.BusyMillis)
	if millis == 0 || millis > century.Milliseconds() {
		return century
	}
	return time.Duration(millis) * time.Millisecond
}

func (r *ScriptRun) finish() {
	const largestKept = 64 << 10
	if cap(r.reply) > largestKept {
		r.reply = nil
	}
	r.returnedError = false
	r.session = nil
	r.Wrote, r.Busy, r.Ended = false, false, nil
}

// Call implements script.Host.
func (r *ScriptRun) Call(args [][]byte, resp3 bool) []byte {
	r.out.RESP3 = resp3
	request, err := r.admit(args)
	if err == nil {
		r.Wrote = r.Wrote || request.Flags&command.Write != 0
		_ = r.engine.execute(r.session, request, &r.out, nested) // the script gets any error as a reply
		r.engine.Timer.EndRun()                                  // Lua's time is not the command's
	} else {
		r.engine.countRejection(args)
		r.engine.replyError(&r.out, err)
	}
	return r.takeReply()
}

// ReturnsError implements script.Host.
func (r *ScriptRun) ReturnsError(message string, passedOn bool) {
	r.returnedError = true
	if !passedOn { // otherwise it was counted when its command failed
		r.engine.Stats.CountError(message)
	}
}

// takeReply empties r.out, and returns its bytes in one piece, or none if they were too many.
func (r *ScriptRun) takeReply() []byte {
	if r.out.Overflowed() {
		r.out = resp.Output{}
	}
	r.reply = slices.Grow(r.reply[:0], r.out.Len())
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
func (r *ScriptRun) admit(args [][]byte) (command.Request, error) {
	e := r.engine
	cmd := e.Commands.FindLeaf(args)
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
	case r.Wrote: // refusing now would leave its work half done
		return request, nil
	case cmd.Flags&command.Write != 0 && e.RefusesWrites() != nil:
		return request, e.RefusesWrites()
	case e.log.failing():
		if err := e.log.check([]command.Request{request}); err != nil {
			return request, err
		}
	}
	if e.evictor.Limited() && !r.script.AllowOOM {
		return request, e.evictor.CheckRoom(r.session.DB, []command.Request{request})
	}
	return request, nil
}

// Poll implements script.Host.
func (r *ScriptRun) Poll() error {
	e := r.engine
	now := e.Timer.Elapsed()
	if e.Phase == Stopped {
		return ErrStopping
	}
	if now >= r.nextTurn || r.delaysStop(now) {
		r.serveOthers()
		// With many clients that takes a while, and the script must still get most of the time.
		after := e.Timer.Elapsed()
		r.nextTurn = after + 4*(after-now)
	}
	return r.Ended
}

// delaysStop reports whether a stop waits for a script that does not count as busy yet.
func (r *ScriptRun) delaysStop(now time.Duration) bool {
	return !r.Busy && now-r.started >= stopGrace && (r.engine.Phase != Serving || r.engine.StopRequested())
}

// serveOthers lets the server answer the other clients, without disturbing the script.
func (r *ScriptRun) serveOthers() {
	e := r.engine
	if !r.Busy {
		r.Busy = true
		e.Config.Log.Warn("a script has passed busy-reply-threshold, or delays a stop: other clients get BUSY", "sha", r.script.SHA)
	}
	if e.log != nil {
		e.log.commitInsideScript()
	}
	session, writer := r.session, e.Tracker.writer
	r.session = nil // their commands are not the script's
	e.Store.Pin(true)
	e.WhileBusy(session)
	e.Store.Pin(false)
	r.session, e.Tracker.writer = session, writer
}

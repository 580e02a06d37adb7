package engine

import (
	"math"
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/resp"
)

// The CLIENT subcommands that hold back replies or requests, or end a wait.

// replyMode is what CLIENT REPLY has set.
type replyMode uint8

const (
	repliesOn replyMode = iota
	repliesOff
	skipNextReply // CLIENT REPLY SKIP is running
	skipThisReply // the command after it is running
)

func clientReply(c *call) error {
	s, mode := c.session, c.args[1]
	switch {
	case command.Is(mode, "on"):
		s.replyMode = repliesOn
	case command.Is(mode, "off"):
		s.replyMode = repliesOff
	case !command.Is(mode, "skip"):
		return command.ErrSyntax
	case s.replyMode != repliesOff:
		s.replyMode = skipNextReply
	}
	c.out.OK()
	return nil
}

// applyReplyMode drops the reply that starts at from in the session's output, if
// the client has asked for that.
func (s *Session) applyReplyMode(from int) {
	if s.replyMode == repliesOn {
		return
	}
	s.Out.Truncate(from)
	switch {
	case s.replyMode == skipNextReply:
		s.replyMode = skipThisReply
	case s.replyMode == skipThisReply && !s.Blocked():
		s.replyMode = repliesOn
	}
}

// replyStart returns where the reply to cmd starts in the session's output. SUBSCRIBE
// and its like have none: they answer with pushes, which CLIENT REPLY leaves alone.
func replyStart(s *Session, cmd *command.Command, before mark) int {
	if cmd != nil && cmd.Group == "pubsub" && cmd.Flags&command.WhileSubscribed != 0 && !s.tx.open {
		return s.Out.Len()
	}
	return before.out
}

func clientUnblock(c *call) error {
	withError := len(c.args) == 3 && command.Is(c.args[2], "error")
	switch {
	case len(c.args) > 3:
		return c.errExtraArguments()
	case len(c.args) == 3 && !withError && !command.Is(c.args[2], "timeout"):
		return command.Error("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR")
	}
	id, err := command.ParseInt(c.args[1])
	if err != nil {
		return err
	}
	s := c.engine.sessions[id]
	blocked := s != nil && s.Blocked() && !s.awaitsStop()
	if blocked && withError {
		c.engine.interrupt(s, command.Error("UNBLOCKED client unblocked via CLIENT UNBLOCK"))
	} else if blocked {
		c.engine.interrupt(s, nil)
	}
	c.out.OneOrZero(blocked)
	return nil
}

// interrupt ends a session's wait with an error or, if that is nil, as a timeout.
func (e *Engine) interrupt(s *Session, reason error) {
	from := s.Out.Len()
	switch {
	case reason != nil:
		e.failCall(s.blocked.cmd, &s.Out, reason)
	case s.blocked.acks != nil:
		s.Out.Count(e.source.Confirmed(s.blocked.acks.offset))
	default:
		s.Out.NullArray()
	}
	e.unblock(s)
	s.applyReplyMode(from)
}

// suspension is a CLIENT PAUSE. While it lasts, the data does not change at all,
// not even by expiry or eviction. That lets a replica catch up before a switch.
type suspension struct {
	until    int64 // 0 if there is none
	all      bool  // reads wait too
	sessions []*Session
}

func clientPause(c *call) error {
	all := len(c.args) == 2 || command.Is(c.args[2], "all")
	millis, err := parseMillis(c.args[1])
	switch {
	case len(c.args) > 3:
		return c.errExtraArguments()
	case !all && !command.Is(c.args[2], "write"):
		return command.Error("ERR CLIENT PAUSE mode must be WRITE or ALL")
	case err != nil:
		return err
	}
	e := c.engine
	now := e.Store.Now()
	if millis > 0 {
		e.suspension.until = max(e.suspension.until, now+min(millis, math.MaxInt64-now))
		e.suspension.all = e.suspension.all || all
		e.configureExpiry()
	}
	c.out.OK()
	return nil
}

func parseMillis(arg []byte) (int64, error) {
	millis, ok := resp.ParseInt(arg)
	switch {
	case !ok:
		return 0, command.Error("ERR timeout is not an integer or out of range")
	case millis < 0:
		return 0, command.Error("ERR timeout is negative")
	}
	return millis, nil
}

func clientUnpause(c *call) error {
	c.engine.endSuspension()
	c.out.OK()
	return nil
}

// holdsStill reports whether the data must not change, because of CLIENT PAUSE or a stop.
func (e *Engine) holdsStill() bool {
	return e.suspension.until != 0 || e.stop.pending
}

// suspend makes a session wait while the data holds still, if its next request
// must, and reports whether it did.
func (e *Engine) suspend(s *Session, args [][]byte) bool {
	if len(args) == 0 || e.NeedsAuth(s) || s.isReplica() {
		return false
	}
	cmd, err := e.table.Resolve(args)
	if err != nil {
		return false
	}
	runsWrites := cmd.Flags&command.RunsQueue != 0 && slices.ContainsFunc(s.tx.queue, mayPropagate)
	if !e.suspension.all && !runsWrites && !cmd.Flags.MayPropagate() {
		return false
	}
	s.suspended = true
	e.suspension.sessions = append(e.suspension.sessions, s)
	return true
}

func mayPropagate(r command.Request) bool {
	return r.Flags.MayPropagate()
}

// endSuspension ends a CLIENT PAUSE, if there is one.
func (e *Engine) endSuspension() {
	e.suspension.until, e.suspension.all = 0, false
	e.resumeSuspended()
}

// resumeSuspended lets the suspended sessions try their requests again.
func (e *Engine) resumeSuspended() {
	for _, s := range e.suspension.sessions {
		if s.suspended { // otherwise it has left
			s.suspended = false
			e.NoteActivity(s)
			e.wake(s)
		}
	}
	e.suspension.sessions = nil
	e.configureExpiry()
}

// configureExpiry tells the store whether it may delete keys of its own accord.
// A replica must leave that to its primary.
func (e *Engine) configureExpiry() {
	e.Store.KeepExpired(e.holdsStill() || e.follower != nil)
}

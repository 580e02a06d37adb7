package engine

import (
	"errors"
	"io/fs"
	"slices"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/store"
)

// Holding replies back.
//
// A write runs at once, and its reply waits in the session's output until the log
// has the write. Under "always" a read waits too, since it may have seen one. The
// server reads nothing more from a held client, which is how a slow disk slows
// the writers down. If the log fails instead, the replies become errors.

// logGate holds replies back until the log has their writes.
type logGate struct {
	engine *Engine
	file   *aof.Log
	held   []*Session
	// While the log fails, these are the keys whose latest writes it lacks.
	unsyncedKeys map[string]bool
	allUnsynced  bool // it may lack a write to any key
}

// AttachLog sends all writes to a log from now on.
func (e *Engine) AttachLog(file *aof.Log) {
	e.log = &logGate{engine: e, file: file}
	e.Effects.Attach(file.Append)
}

func (l *logGate) syncPolicy() aof.SyncPolicy {
	return aof.SyncPolicy(l.engine.Config.Fsync)
}

// hold is the part of a session's output that waits for the log. It is no Reason to wait:
// the rest of a pipeline runs on, so that it shares the batch, and may even block.
type hold struct {
	batch        int64 // that must be stored; 0 if there is no wait
	from         mark  // before the first held command
	replies      int
	stateChanged bool // it has blocked or subscribed, so errors cannot simply stand in for the replies
}

// mark is how a session stands before a command.
type mark struct {
	out   int // the length of its output
	db    *store.DB
	resp3 bool
}

func (s *Session) mark() mark {
	return mark{s.Out.Len(), s.DB, s.Out.RESP3}
}

// Held reports whether the session's output must wait for the log.
func (s *Session) Held() bool {
	return s.hold.batch != 0
}

// holdReply holds back the reply that starts at from, if it may reveal a write
// that the log lacks, or follows a reply that is held.
func (l *logGate) holdReply(s *Session, mayReveal bool, from mark) {
	if l.file.Latest() == l.file.Stored() || l.failing() {
		return
	}
	if !s.Held() {
		if !mayReveal {
			return
		}
		s.hold = hold{from: from}
		l.held = append(l.held, s)
	}
	s.hold.batch = l.file.Latest()
	if s.Out.Len() > from.out {
		s.hold.replies++
	}
	if s.Blocked() || s.Monitoring || s.Subscriptions > 0 {
		s.hold.stateChanged = true
	}
}

// mayReveal reports whether the reply to cmd, once that has run, could reveal a
// write that is not yet durable.
func (l *logGate) mayReveal(cmd *command.Command) bool {
	if cmd.Flags&(command.Write|command.MayWrite|command.RunsQueue) != 0 {
		return true
	}
	return cmd.Flags&command.ReadOnly != 0 && l.syncPolicy() == aof.Always
}

// commit lets the file advance, and ends the holds that are over.
func (l *logGate) commit() {
	l.file.Advance(l.engine.Store.Now(), l.syncPolicy())
	if l.file.Err() == nil {
		l.unsyncedKeys, l.allUnsynced = nil, false
	} else if l.unsyncedKeys == nil {
		l.noteUnsynced()
	}
	l.held = slices.DeleteFunc(l.held, l.release)
}

// commitInsideScript lets the replies from before a busy script go, or their clients would
// hear nothing until it ends. A failure of the log is left for the next commit.
func (l *logGate) commitInsideScript() {
	l.file.AdvanceComplete(l.engine.Config.Clock(), l.syncPolicy())
	if l.file.Err() == nil {
		l.held = slices.DeleteFunc(l.held, l.release)
	}
}

// release ends a session's hold if it can, and reports whether the hold is over.
func (l *logGate) release(s *Session) bool {
	switch {
	case !s.Held(): // it has left
		return true
	case l.file.Err() != nil:
		l.retract(s)
	case s.hold.batch > l.file.Stored():
		return false
	}
	s.hold = hold{}
	l.engine.Waits.wake(s)
	return true
}

// retract turns a session's held replies into errors. If the client could then no
// longer tell what state its connection is in, that is closed.
func (l *logGate) retract(s *Session) {
	s.Out.Truncate(s.hold.from.out)
	for range s.hold.replies {
		l.engine.replyError(&s.Out, l.replyForFailure())
	}
	if s.hold.stateChanged || s.tx.open || s.DB != s.hold.from.db || s.Out.RESP3 != s.hold.from.resp3 {
		s.Close()
	}
}

// failing reports whether there is a log, and it cannot take writes now.
func (l *logGate) failing() bool {
	return l != nil && l.unsyncedKeys != nil
}

func (l *logGate) replyForFailure() error {
	cause := l.file.Err()
	if pathErr, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathErr.Err
	}
	return command.Error("MISCONF Errors writing to the AOF file: " + cause.Error())
}

// noteUnsynced remembers the keys of the writes that a failed log lacks.
func (l *logGate) noteUnsynced() {
	l.unsyncedKeys, l.allUnsynced = map[string]bool{}, l.file.InDoubt()
	l.file.Unstored(func(args [][]byte) {
		cmd, err := l.engine.Commands.Resolve(args)
		if err != nil {
			return
		}
		if cmd.Flags&command.Write != 0 && cmd.Keys == command.NoKeys {
			l.allUnsynced = true
		}
		for _, key := range cmd.Keys.In(args) {
			l.unsyncedKeys[string(key)] = true
		}
	})
}

// check refuses writes while the log fails. Under "always" it also refuses the
// reads that could show a write which the log lacks.
func (l *logGate) check(requests []command.Request) error {
	for _, r := range requests {
		reads := r.Flags&command.ReadOnly != 0
		if r.Flags&command.Write != 0 || (reads && l.syncPolicy() == aof.Always && l.mayShowUnsynced(r)) {
			return l.replyForFailure()
		}
	}
	return nil
}

func (l *logGate) mayShowUnsynced(r command.Request) bool {
	keys := r.Keys.In(r.Args)
	return l.allUnsynced || keys == nil || r.Keys.Sorts || slices.ContainsFunc(keys, func(key []byte) bool { return l.unsyncedKeys[string(key)] })
}

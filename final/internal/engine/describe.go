package engine

import (
	"cmp"
	"fmt"

	"example.com/redigo/internal/pubsub"
)

// describe returns the session's line in CLIENT LIST.
func (e *Engine) describe(s *Session) string {
	now := e.Store.Now()
	last, queued := "NULL", -1
	if s.lastCommand != nil {
		last = s.lastCommand.Name
	}
	if s.tx.open {
		queued = len(s.tx.queue)
	}
	return fmt.Sprintf("id=%d addr=%s laddr=%s fd=%d name=%s age=%d idle=%d flags=%s db=%d sub=%d psub=%d ssub=%d multi=%d ",
		s.id, s.Peer, s.Local, s.FD, s.name, (now-s.opened)/second, (now-s.lastActive)/second, e.flagLetters(s),
		s.db.Index(), len(e.broker.Topics(s, pubsub.Channel)), len(e.broker.Topics(s, pubsub.Pattern)), len(e.broker.Topics(s, pubsub.Shard)), queued) +
		fmt.Sprintf("qbuf=%d qbuf-free=0 argv-mem=0 multi-mem=%d obl=0 oll=0 omem=%d tot-mem=%d ",
			s.unparsed, s.tx.bytes, s.Out.Len(), s.unparsed+s.tx.bytes+s.Out.Len()) +
		fmt.Sprintf("cmd=%s user=%s redir=%d resp=%d lib-name=%s lib-ver=%s\n", last, defaultUser, s.redirect(), s.protocol(), s.libName, s.libVersion)
}

// flagLetters returns Redis's letters for the states that the session is in.
func (e *Engine) flagLetters(s *Session) (letters string) {
	add := func(holds bool, letter string) {
		if holds {
			letters += letter
		}
	}
	add(s.monitoring, "O")
	add(s.isReplica(), "S")
	add(s.IsPrimary(), "M")
	add(s.subscriptions > 0, "P")
	add(s.tx.open, "x")
	add(s.Blocked() || s.suspended, "b")
	add(s.tracked != nil, "t")
	add(s.tracked != nil && s.tracked.brokenRedirect, "R")
	add(s.tracked != nil && s.tracked.broadcast, "B")
	add(e.watchers.Changed(s), "d")
	add(s.closing, "c")
	add(s.Peer.Socket != "", "U")
	return cmp.Or(letters, "N")
}

// kind returns the session's TYPE in CLIENT LIST and CLIENT KILL.
func (s *Session) kind() string {
	switch {
	case s.IsPrimary():
		return "master"
	case s.isReplica():
		return "replica"
	case s.subscriptions > 0:
		return "pubsub"
	}
	return "normal"
}

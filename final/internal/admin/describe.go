package admin

import (
	"cmp"
	"fmt"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/pubsub"
)

// describe returns the session's line in CLIENT LIST.
func (c call) describe(s *engine.Session) string {
	e := c.Engine
	now := e.Store.Now()
	queued, queuedBytes := s.Queued()
	last := "NULL"
	if s.LastCommand != nil {
		last = s.LastCommand.Name
	}
	if !s.InTransaction() {
		queued = -1
	}
	return fmt.Sprintf("id=%d addr=%s laddr=%s fd=%d name=%s age=%d idle=%d flags=%s db=%d sub=%d psub=%d ssub=%d multi=%d ",
		s.ID, s.Peer, s.Local, s.FD, s.Name, (now-s.Opened)/second, (now-s.LastActive)/second, c.flagLetters(s),
		s.DB.Index(), len(e.Pushes.Broker.Topics(s, pubsub.Channel)), len(e.Pushes.Broker.Topics(s, pubsub.Pattern)), len(e.Pushes.Broker.Topics(s, pubsub.Shard)), queued) +
		fmt.Sprintf("qbuf=%d qbuf-free=0 argv-mem=0 multi-mem=%d obl=0 oll=0 omem=%d tot-mem=%d ",
			s.Unparsed, queuedBytes, s.Out.Len(), s.Unparsed+queuedBytes+s.Out.Len()) +
		fmt.Sprintf("cmd=%s user=%s redir=%d resp=%d lib-name=%s lib-ver=%s\n", last, defaultUser, redirectOf(s), protocolOf(s), s.LibName, s.LibVersion)
}

// flagLetters returns Redis's letters for the states that the session is in.
func (c call) flagLetters(s *engine.Session) (letters string) {
	add := func(holds bool, letter string) {
		if holds {
			letters += letter
		}
	}
	add(s.Monitoring, "O")
	add(s.IsReplica(), "S")
	add(s.IsPrimary(), "M")
	add(s.Subscriptions > 0, "P")
	add(s.InTransaction(), "x")
	add(s.Blocked() || s.WaitsFor() == engine.ForPause, "b")
	add(s.Tracking != nil, "t")
	add(s.Tracking != nil && s.Tracking.BrokenRedirect, "R")
	add(s.Tracking != nil && s.Tracking.Broadcast, "B")
	add(c.Engine.Watchers.Changed(s), "d")
	add(s.Closing(), "c")
	add(s.Peer.Socket != "", "U")
	return cmp.Or(letters, "N")
}

// kindOf returns the session's TYPE in CLIENT LIST and CLIENT KILL.
func kindOf(s *engine.Session) string {
	switch {
	case s.IsPrimary():
		return "master"
	case s.IsReplica():
		return "replica"
	case s.Subscriptions > 0:
		return "pubsub"
	}
	return "normal"
}

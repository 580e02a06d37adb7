package engine

import (
	"example.com/redigo/internal/pubsub"
	"example.com/redigo/internal/resp"
)

// Pushes.
//
// A push is a message that no request asked for. It must stand between two
// replies, and never inside one. A transaction or a script can cause a push to its
// own client while its reply is half written, so such a push waits for that reply's end.

// pushes are the messages that have yet to be sent, and who gets one for each command.
type pushes struct {
	own           ownPushes
	notifications []notification // see notify.go
	monitors      []*Session
}

// ownPushes holds the pushes that a transaction or script has caused for its own client.
type ownPushes struct {
	to  *Session // nil unless nested commands are running
	out resp.Output
}

// PushTo returns the output to which a push for s may be appended now.
func (e *Engine) PushTo(s *Session) *resp.Output {
	e.wake(s)
	if s != e.pushes.own.to {
		return &s.Out
	}
	e.pushes.own.out.RESP3 = s.Out.RESP3
	e.pushes.own.out.Limit = s.Out.Limit
	return &e.pushes.own.out
}

// sendOwnPushes moves the waiting pushes behind the reply that s has just been given.
func (e *Engine) sendOwnPushes(s *Session) {
	waiting := &e.pushes.own.out
	if waiting.Overflowed() {
		*waiting = resp.Output{}
		e.Kill(s)
	}
	waiting.MoveTo(&s.Out)
}

// Publish sends a message to the subscribers of a channel or a shard channel, and
// returns how many got it.
func (e *Engine) Publish(kind pubsub.Kind, channel, message []byte) int {
	e.publishNotifications() // those of a transaction's earlier commands come first
	if kind == pubsub.Shard {
		return e.deliver(e.Broker.SubscribersOf(kind, channel), []byte("smessage"), channel, message)
	}
	return e.broadcast(channel, message)
}

// broadcast sends a message to the subscribers of a channel and of the patterns
// that match it, and returns how many got it.
func (e *Engine) broadcast(channel, message []byte) int {
	received := e.deliver(e.Broker.Subscribers(channel), []byte("message"), channel, message)
	for pattern, sessions := range e.Broker.Matches(channel) {
		received += e.deliver(sessions, []byte("pmessage"), []byte(pattern), channel, message)
	}
	return received
}

// deliver pushes a message to each session, and returns how many got it.
// A subscriber that does not read is dropped at its output limit.
func (e *Engine) deliver(sessions []*Session, parts ...[]byte) (received int) {
	for _, s := range sessions {
		if s.Closing() {
			continue
		}
		out := e.PushTo(s)
		out.Push(len(parts))
		for _, part := range parts {
			out.Bulk(part)
		}
		received++
	}
	return received
}

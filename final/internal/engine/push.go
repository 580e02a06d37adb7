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

// Pushes sends published messages, keyspace notifications and MONITOR's lines.
type Pushes struct {
	Broker *pubsub.Broker[*Session]

	engine        *Engine
	nesting       *Session       // whose transaction or script is running, or nil
	own           resp.Output    // the pushes that it has caused for itself
	notifications []notification // see notify.go
	monitors      []*Session
}

// To returns the output to which a push for s may be appended now.
func (p *Pushes) To(s *Session) *resp.Output {
	p.engine.Waits.wake(s)
	if s != p.nesting {
		return &s.Out
	}
	p.own.RESP3 = s.Out.RESP3
	p.own.Limit = s.Out.Limit
	return &p.own
}

// sendOwn moves the waiting pushes behind the reply that s has just been given.
func (p *Pushes) sendOwn(s *Session) {
	waiting := &p.own
	if waiting.Overflowed() {
		*waiting = resp.Output{}
		p.engine.Kill(s)
	}
	waiting.MoveTo(&s.Out)
}

// Publish sends a message to the subscribers of a channel or a shard channel, and
// returns how many got it.
func (p *Pushes) Publish(kind pubsub.Kind, channel, message []byte) int {
	p.publishNotifications() // those of a transaction's earlier commands come first
	if kind == pubsub.Shard {
		return p.deliver(p.Broker.SubscribersOf(kind, channel), []byte("smessage"), channel, message)
	}
	return p.broadcast(channel, message)
}

// broadcast sends a message to the subscribers of a channel and of the patterns
// that match it, and returns how many got it.
func (p *Pushes) broadcast(channel, message []byte) int {
	received := p.deliver(p.Broker.Subscribers(channel), []byte("message"), channel, message)
	for pattern, sessions := range p.Broker.Matches(channel) {
		received += p.deliver(sessions, []byte("pmessage"), []byte(pattern), channel, message)
	}
	return received
}

// deliver pushes a message to each session, and returns how many got it.
// A subscriber that does not read is dropped at its output limit.
func (p *Pushes) deliver(sessions []*Session, parts ...[]byte) (received int) {
	for _, s := range sessions {
		if s.Closing() {
			continue
		}
		out := p.To(s)
		out.Push(len(parts))
		for _, part := range parts {
			out.Bulk(part)
		}
		received++
	}
	return received
}

package engine

import (
	"bytes"
	"fmt"

	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/keyspace"
	"example.com/redigo/internal/pubsub"
)

// Keyspace notifications.
//
// An event comes in the middle of a command, whose reply may be half written, and
// that client may be a subscriber too. So events are queued, and published when
// the command is over.

// notification is one that has yet to be published.
type notification struct {
	event   string
	db      int
	key     []byte
	classes keyspace.Classes // the setting at the time of the event
}

// queueNotification listens for events, and for the keys that were not found.
func (p *Pushes) queueNotification(event effect.Event) {
	classes := p.engine.Config.KeyspaceEvents
	if classes == 0 || p.Broker.Len(pubsub.Channel)+p.Broker.Len(pubsub.Pattern) == 0 {
		return
	}
	if event.Created && classes.Includes(keyspace.NewEvent) {
		p.notifications = append(p.notifications, notification{keyspace.NewEvent, event.DB, bytes.Clone(event.Key), classes})
	}
	if classes.Includes(event.Name) {
		p.notifications = append(p.notifications, notification{event.Name, event.DB, bytes.Clone(event.Key), classes})
	}
}

// publishNotifications runs after each request, and after background work.
func (p *Pushes) publishNotifications() {
	if len(p.notifications) > 0 {
		p.publishQueued()
	}
}

func (p *Pushes) publishQueued() {
	for _, n := range p.notifications {
		if n.classes&keyspace.ByKey != 0 {
			p.broadcast(fmt.Appendf(nil, "__keyspace@%d__:%s", n.db, n.key), []byte(n.event))
		}
		if n.classes&keyspace.ByEvent != 0 {
			p.broadcast(fmt.Appendf(nil, "__keyevent@%d__:%s", n.db, n.event), n.key)
		}
	}
	p.notifications = nil
	p.engine.Timer.clockIsStale = true
}

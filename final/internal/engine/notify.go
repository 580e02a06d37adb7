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

// notifications are the keyspace notifications that have yet to be published.
type notifications []notification

type notification struct {
	event   string
	db      int
	key     []byte
	classes keyspace.Classes // the setting at the time of the event
}

// queueNotification listens for events, and for the keys that were not found.
func (e *Engine) queueNotification(event effect.Event) {
	classes := e.cfg.KeyspaceEvents
	if classes == 0 || e.broker.Len(pubsub.Channel)+e.broker.Len(pubsub.Pattern) == 0 {
		return
	}
	if event.Created && classes.Includes(keyspace.NewEvent) {
		e.notifications = append(e.notifications, notification{keyspace.NewEvent, event.DB, bytes.Clone(event.Key), classes})
	}
	if classes.Includes(event.Name) {
		e.notifications = append(e.notifications, notification{event.Name, event.DB, bytes.Clone(event.Key), classes})
	}
}

// publishNotifications runs after each request, and after background work.
func (e *Engine) publishNotifications() {
	if len(e.notifications) > 0 {
		e.publishQueued()
	}
}

func (e *Engine) publishQueued() {
	for _, n := range e.notifications {
		if n.classes&keyspace.ByKey != 0 {
			e.broadcast(fmt.Appendf(nil, "__keyspace@%d__:%s", n.db, n.key), []byte(n.event))
		}
		if n.classes&keyspace.ByEvent != 0 {
			e.broadcast(fmt.Appendf(nil, "__keyevent@%d__:%s", n.db, n.event), n.key)
		}
	}
	e.notifications = nil
	e.timer.clockIsStale = true
}

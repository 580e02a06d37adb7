package engine

import (
	"iter"

	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/registry"
)

// wantsEvents reports whether any consumer has clients. Mostly none has.
func (e *Engine) wantsEvents() bool {
	return e.Watchers.Len() > 0 || e.Waits.Blocked.Len() > 0 || e.Config.KeyspaceEvents != 0 || e.Tracker.Clients > 0
}

// onEvent hands an event to each consumer that has any clients.
func (e *Engine) onEvent(event effect.Event) {
	if e.Watchers.Len() > 0 { // their next EXEC must fail
		e.eachChangedKey(event, e.Watchers.Keys, e.Watchers.Touch)
	}
	if e.Waits.Blocked.Len() > 0 { // the key is now ready for them
		e.eachChangedKey(event, e.Waits.Blocked.Keys, e.Waits.Blocked.Signal)
	}
	if e.Config.KeyspaceEvents != 0 {
		e.Pushes.queueNotification(event)
	}
	if e.Tracker.Clients > 0 {
		e.Tracker.noteStale(event)
	}
}

// eachChangedKey visits the key of an event. If a whole database is replaced, it
// visits those of the interesting keys that the database holds.
func (e *Engine) eachChangedKey(event effect.Event, interesting func() iter.Seq[registry.Key], visit func(registry.Key)) {
	if event.Name != effect.Replaced {
		visit(registry.Key{DB: event.DB, Name: string(event.Key)})
		return
	}
	for key := range interesting() {
		if key.DB == event.DB && e.Store.DB(key.DB).Holds([]byte(key.Name)) {
			visit(key)
		}
	}
}

package command

import (
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// Executor runs data commands on a store. It is the one place where what they
// do, and what the store does by itself, is turned into effects.
type Executor struct {
	// Hits and Misses count the keys that reading commands found and did not find.
	Hits, Misses int64
	// OnFlushAll, if set, is called after each FLUSHALL.
	OnFlushAll func()
	// RefusesSketches returns why no sketch may be made now, or nil.
	RefusesSketches func() error

	effects *effect.Bus
	// A data command never runs another, so one call can serve them all, and
	// running a command allocates nothing.
	call call
}

// NewExecutor returns an executor that sends every effect on data to effects.
func NewExecutor(data *store.Store, effects *effect.Bus) *Executor {
	x := &Executor{effects: effects, RefusesSketches: func() error { return nil }}
	x.call = call{executor: x, store: data}
	data.OnChange = x.keyChanged
	data.OnReplace = func(db *store.DB) { effects.Notify(effect.Event{Name: effect.Replaced, DB: db.Index()}) }
	return x
}

// fewKeys is the most arguments for which it does not pay to prefetch a command's own keys.
const fewKeys = 4

// Run runs a data command in db. It appends one reply to out, or returns an
// error, or, only if mayBlock is set, returns a Wait. It keeps no reference to
// the request's arguments.
func (x *Executor) Run(r Request, db *store.DB, out *resp.Output, mayBlock bool) (*Wait, error) {
	c := &x.call
	c.spec = &r.Spec
	c.event = r.Name
	c.args = r.Args[1:]
	c.db = db
	c.out = out
	c.mayBlock = mayBlock
	c.wait = nil
	if len(r.Args) > fewKeys && r.Keys.Last < 0 {
		db.Prefetch(r.Args[r.Keys.First:], r.Keys.Step)
	}
	changes := c.store.Changes
	c.store.Writing = r.Flags&Write != 0
	err := r.handler(c)
	c.reads = false
	c.store.CloseViews()
	if r.Flags&(Write|InLog) != 0 && c.propagating() {
		c.finish(changes)
	}
	c.store.Writing = false
	return c.wait, err
}

// keyChanged makes an event of a change that the store reports.
func (x *Executor) keyChanged(db *store.DB, key []byte, change store.Change) {
	if change == store.KeyExpired || change == store.KeyEvicted {
		x.propagateDrop(db, key)
	}
	if !x.effects.Heard() {
		return
	}
	event := effect.Event{DB: db.Index(), Key: key}
	switch change {
	case store.KeyWritten, store.KeyCreated:
		event.Name = x.call.event
		event.Created = change == store.KeyCreated
	case store.KeyEmptied:
		x.effects.Notify(effect.Event{Name: x.call.event, DB: db.Index(), Key: key})
		event.Name = effect.Deleted
	case store.KeyDeleted:
		event.Name = effect.Deleted
		if x.call.event == effect.Unnamed {
			event.Name = effect.Unnamed
		}
	case store.KeyExpired:
		event.Name = effect.Expired
	case store.KeyEvicted:
		event.Name = effect.Evicted
	}
	x.effects.Notify(event)
}

// propagateDrop propagates a DEL for a key that expired or was evicted. A replay
// could not come to the same decision by itself.
func (x *Executor) propagateDrop(db *store.DB, key []byte) {
	if x.effects.Propagating() {
		x.effects.Propagate(db.Index(), "del", [][]byte{key})
	}
}

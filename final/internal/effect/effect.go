// Package effect carries what a write has done to everyone who needs to know.
//
// A write has two kinds of effect. An event says that one key has changed, and
// how: WATCH and the blocked clients listen for those. A propagated command makes
// the same change again when it is replayed: the log stores those. Each effect
// is produced once, and its producer does not know who consumes it.
package effect

import (
	"example.com/redigo/internal/keyspace"
	"example.com/redigo/internal/loan"
)

// The names of the events that are not named after the command that caused them.
const (
	Deleted = "del"
	Expired = "expired"
	Evicted = "evicted"
	// Unnamed is a step of a write that announces itself with other events.
	Unnamed = "unnamed"
	// Replaced has no key. It is sent just before a whole database is flushed or
	// swapped, and again just after, so that a listener can see both contents.
	Replaced = "replaced"
)

// Event is a change to one key.
type Event struct {
	Name string // one of the constants above, or Redis's name for the write
	DB   int
	Key  []byte // valid only while the listener runs
	// Created is set if the key did not exist before.
	Created bool
}

// Listener is told of each event, in the middle of the change. It must not
// change the data, or look up a key that could expire.
type Listener func(Event)

// Sink takes each propagated command. It must keep no reference to args.
type Sink func(db int, name string, args [][]byte)

// Bus hands effects to their consumers. The zero value has none.
type Bus struct {
	listeners []Listener
	wanted    []func() bool // by each of them
	misses    []Listener
	sinks     []Sink
	depth     int  // how many calls of Begin have had no End yet
	inMulti   bool // MULTI is propagated, and EXEC is not yet
}

// Listen adds a consumer of events.
func (b *Bus) Listen(listener Listener) {
	b.ListenWhile(func() bool { return true }, listener)
}

// ListenWhile adds a consumer of events, which can do without them while wanted returns false.
func (b *Bus) ListenWhile(wanted func() bool, listener Listener) {
	b.wanted = append(b.wanted, wanted)
	if loan.Checking {
		listener = listener.checked()
	}
	b.listeners = append(b.listeners, listener)
}

// ListenForMisses adds a consumer of the keys that were read and not found. A miss
// changes nothing, so those who Listen never hear of it.
func (b *Bus) ListenForMisses(listener Listener) {
	b.misses = append(b.misses, listener)
}

// NotifyMiss tells of a key that was read and not found.
func (b *Bus) NotifyMiss(db int, key []byte) {
	for _, listener := range b.misses {
		listener(Event{Name: keyspace.MissEvent, DB: db, Key: key})
	}
}

// Attach adds a consumer of propagated commands.
func (b *Bus) Attach(sink Sink) {
	if loan.Checking {
		sink = sink.checked()
	}
	b.sinks = append(b.sinks, sink)
}

// Heard reports whether any listener wants events. If none does, a producer can
// save itself the work of making one.
func (b *Bus) Heard() bool {
	for _, wanted := range b.wanted {
		if wanted() {
			return true
		}
	}
	return false
}

// Notify tells every listener of an event.
func (b *Bus) Notify(event Event) {
	for _, listener := range b.listeners {
		listener(event)
	}
}

// Propagating reports whether any sink is attached. If none is, a producer can
// save itself the work of building a command.
func (b *Bus) Propagating() bool {
	return len(b.sinks) > 0
}

// Propagate hands a command to every sink.
func (b *Bus) Propagate(db int, name string, args [][]byte) {
	if b.depth > 0 && !b.inMulti {
		b.inMulti = true
		b.send(db, "multi", nil)
	}
	b.send(db, name, args)
}

// Begin starts a group of commands that must be replayed whole or not at all.
// Groups can nest. The outermost is propagated between MULTI and EXEC, unless it
// has propagated nothing.
func (b *Bus) Begin() {
	b.depth++
}

// End closes the group that the latest Begin started.
func (b *Bus) End(db int) {
	b.depth--
	if b.depth == 0 && b.inMulti {
		b.inMulti = false
		b.send(db, "exec", nil)
	}
}

func (b *Bus) send(db int, name string, args [][]byte) {
	for _, sink := range b.sinks {
		sink(db, name, args)
	}
}

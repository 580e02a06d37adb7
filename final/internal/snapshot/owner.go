// Package snapshot owns the store's one snapshot.
//
// A background save, a rewrite of the log and a full sync each need the data as it
// was at one instant. They are sinks, and take turns. The Owner encodes a slice in
// each turn of the loop, at the pace of the sink that has the snapshot.
//
// Meanwhile, writes make the snapshot hold on to old data. Once that passes the
// Budget, writers wait for the sink. A sink that takes nothing loses its turn, so
// neither writers nor other sinks wait for ever.
package snapshot

import (
	"slices"
	"time"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

// Budget is how many bytes a snapshot may add to the server's memory before writers wait.
const Budget = 16 << 20

// Sink takes one snapshot, as the bytes of an RDB file. Its methods are called on the
// loop and must not block. They may call Request and Cancel.
//
// Begin and End come only between two requests. Ready and Write may also come between
// two commands of a transaction or script.
type Sink interface {
	// Begin is called at the snapshot's instant.
	Begin() rdb.Meta
	// Ready reports whether the sink takes a slice now. If not, it must wake the loop
	// once it does. If pressed, it should take one if it possibly can: the Budget
	// is passed, another sink is waiting, or half of the Deadline has gone by.
	Ready(pressed bool) bool
	// Write takes the next slice, which is not empty, and is valid until Write returns.
	Write(slice []byte)
	// End follows the last slice with nil, or cuts the snapshot short with ErrStalled.
	End(err error)
}

// turn is a sink, and the name under which INFO shows it.
type turn struct {
	name string
	sink Sink
}

// Owner gives the snapshot to one sink after another. It belongs to the event loop.
type Owner struct {
	// Patience is how long Relieve waits for a sink that takes nothing.
	Patience time.Duration

	data  *store.Store
	queue []turn // oldest first

	// A snapshot whose sink has left is still walked to its end, with no holder.
	snapshot     *rdb.Snapshot
	holder       turn
	encoded      bool // the holder has had the last slice
	slice        []byte
	watchdog     Watchdog
	sizeAtStart  int  // of the data
	unresponsive bool // the holder has taken nothing since it outlasted the Patience
}

// New returns the owner of data's snapshot.
func New(data *store.Store) *Owner {
	return &Owner{data: data, Patience: 2 * time.Second}
}

// Request queues a sink, unless it is in the queue. One that has the snapshot gets another turn.
func (o *Owner) Request(name string, sink Sink) {
	if !o.Queued(sink) {
		o.queue = append(o.queue, turn{name, sink})
	}
}

// Queued reports whether sink waits for a turn.
func (o *Owner) Queued(sink Sink) bool {
	return slices.ContainsFunc(o.queue, func(t turn) bool { return t.sink == sink })
}

// Cancel takes sink out of the queue, and the snapshot from it. It does not call End.
func (o *Owner) Cancel(sink Sink) {
	o.queue = slices.DeleteFunc(o.queue, func(t turn) bool { return t.sink == sink })
	if o.holder.sink == sink {
		o.abandon()
	}
}

func (o *Owner) abandon() {
	o.holder = turn{}
	o.snapshot.Abandon()
}

// Grant begins the next sink's turn, if the snapshot is free. Advance does that
// too. Call either only between two requests.
func (o *Owner) Grant() {
	if !o.canGrant() {
		return
	}
	next := o.queue[0]
	meta := next.sink.Begin()
	if !o.Queued(next.sink) { // it has canceled
		return
	}
	o.queue = slices.Delete(o.queue, 0, 1)
	o.holder, o.encoded, o.unresponsive = next, false, false
	o.sizeAtStart = o.data.Size()
	o.snapshot = rdb.StartSnapshot(o.data, meta)
	o.watchdog.Reset(o.data.Now())
}

func (o *Owner) canGrant() bool {
	return o.snapshot == nil && len(o.queue) > 0
}

// Advance begins a turn, hands over a slice, or ends a turn, whichever is due.
func (o *Owner) Advance() {
	o.Grant()
	switch {
	case o.snapshot == nil:
	case o.encoded:
		o.finish()
	case o.isReady():
		o.encodeSlice()
		if o.encoded {
			o.finish()
		}
	case o.watchdog.Expired(o.data.Now()) && o.holder.sink != nil:
		stalled := o.holder.sink
		o.abandon()
		stalled.End(ErrStalled)
	}
}

func (o *Owner) isReady() bool {
	pressed := o.Held() > Budget || len(o.queue) > 0 || o.watchdog.idle >= Deadline/2
	return o.holder.sink == nil || o.holder.sink.Ready(pressed)
}

func (o *Owner) encodeSlice() {
	var more bool
	o.slice, more = o.snapshot.Continue(o.slice[:0])
	o.encoded, o.unresponsive = !more, false
	o.watchdog.Reset(o.data.Now())
	if len(o.slice) > 0 {
		o.holder.sink.Write(o.slice)
	}
}

func (o *Owner) finish() {
	sink := o.holder.sink
	o.snapshot, o.holder, o.slice = nil, turn{}, nil
	if sink != nil {
		sink.End(nil)
	}
}

// Due returns when Advance next has something to do, or 0 for never.
func (o *Owner) Due() int64 {
	switch {
	case o.canGrant():
		return o.data.Now()
	case o.snapshot == nil:
		return 0
	case o.encoded || o.isReady():
		return o.data.Now()
	}
	return o.watchdog.Due()
}

// Busy reports whether a sink that asks now would have to wait.
func (o *Owner) Busy() bool {
	return o.snapshot != nil || len(o.queue) > 0
}

// Holder returns the name of the sink that has the snapshot, or "".
func (o *Owner) Holder() string {
	return o.holder.name
}

// Waiting returns the names of the sinks in the queue, the next one first.
func (o *Owner) Waiting() (names []string) {
	for _, t := range o.queue {
		names = append(names, t.name)
	}
	return names
}

// Held returns the bytes that only the snapshot keeps in memory.
func (o *Owner) Held() int {
	if o.snapshot == nil {
		return 0
	}
	return o.snapshot.Held()
}

// Lags reports whether the snapshot is over its Budget, so that writers must wait. It
// may also have the room by which the data has shrunk, so deleting a large key stops nobody.
func (o *Owner) Lags() bool {
	held := o.Held()
	return held > Budget && held+o.data.Size()-o.sizeAtStart > Budget
}

// Relieve is for a writer that cannot be paused, between two commands of a transaction
// or script. It hands over slices until the snapshot no longer lags, while all else waits.
// If the sink takes nothing, memory gives way rather than every client hanging.
func (o *Owner) Relieve() {
	for o.Lags() && !o.encoded && o.awaitReady() {
		o.encodeSlice()
	}
}

func (o *Owner) awaitReady() bool {
	const pause = 100 * time.Microsecond
	for start := time.Now(); !o.isReady(); time.Sleep(pause) {
		if o.unresponsive || time.Since(start) >= o.Patience {
			o.unresponsive = true
			return false
		}
	}
	return true
}

package command

import (
	"strconv"

	"example.com/redigo/internal/stream"
)

// groupWriter changes a group for XREADGROUP, XCLAIM or XAUTOCLAIM. What those do
// depends on the time, so each change is propagated as a command of its own that
// states the result.
type groupWriter struct {
	call   *call
	key    []byte
	stream *stream.Stream
	group  *stream.Group

	claims  claimBuilder
	moved   bool // the group's position has changed
	changed bool
}

// propagate propagates one command, unless nothing consumes it.
func (w *groupWriter) propagate(name string, args ...[]byte) {
	w.call.propagateStep(name, args)
}

// see returns a consumer, which it creates if need be, and notes that it is active.
func (w *groupWriter) see(name []byte) *stream.Consumer {
	consumer := w.group.Consumer(name)
	if consumer == nil {
		consumer = w.group.CreateConsumer(name, 0)
		w.changed = true
		w.call.notify("xgroup-createconsumer", w.key)
		w.propagate("xgroup", []byte("createconsumer"), w.key, []byte(w.group.Name), name)
	}
	consumer.SeenTime = w.call.now()
	return consumer
}

// assign gives an entry that exists to a consumer, or changes its delivery.
func (w *groupWriter) assign(id stream.ID, d stream.Delivery) {
	w.record(id, d.Held())
}

// record is assign for a delivery that may be a release.
func (w *groupWriter) record(id stream.ID, d stream.Delivery) {
	w.group.Assign(id, d)
	w.changed = true
	if w.call.propagating() {
		w.claims.Add(w.call.propagateStep, w.key, w.group.Name, id, d)
	}
}

// forget ends the being pending of an entry that has been deleted.
func (w *groupWriter) forget(id stream.ID) {
	if w.group.Ack(id) {
		w.changed = true
		w.propagate("xack", w.key, []byte(w.group.Name), id.Append(nil))
	}
}

// deliverNew gives a consumer up to limit entries from low on, and returns how many.
func (w *groupWriter) deliverNew(consumer *stream.Consumer, low stream.ID, limit int, noAck bool) (n int) {
	w.moved = true
	for e := range w.stream.Range(low, stream.MaxID) {
		w.group.Advance(e.ID)
		if !noAck {
			w.assign(e.ID, stream.Delivery{Consumer: consumer.Name, Time: w.call.now(), Count: 1})
		}
		n++
		if n == limit {
			break
		}
	}
	return n
}

// deliverAgain gives a consumer up to limit of its pending entries from low on.
func (w *groupWriter) deliverAgain(consumer *stream.Consumer, low stream.ID, limit int) []stream.ID {
	ids := make([]stream.ID, 0, min(limit, consumer.PendingCount(), fewIDs))
	for id := range consumer.Pending(low, stream.MaxID) {
		ids = append(ids, id)
		if len(ids) == limit {
			break
		}
	}
	for _, id := range ids {
		if w.stream.Has(id) {
			d, _ := w.group.Delivery(id)
			d.Time = w.call.now()
			w.assign(id, d.Again())
		}
	}
	return ids
}

// finish propagates what is left to propagate, and saves the stream if it has changed.
func (w *groupWriter) finish() {
	w.claims.Flush(w.call.propagateStep)
	if w.moved && w.call.propagating() {
		at := w.group.Position
		read := strconv.AppendInt(nil, at.EntriesRead, 10)
		w.propagate("xgroup", []byte("setid"), w.key, []byte(w.group.Name), at.LastID.Append(nil), []byte("entriesread"), read)
	}
	if w.moved || w.changed {
		w.call.db.SaveQuietly(w.key)
	}
}

package rdb

import (
	"encoding/binary"
	"slices"

	"example.com/redigo/internal/stream"
)

// A stream is written as:
//
//	the number of nodes, and for each its master ID and a listpack of entries
//	the number of entries, the last, first and greatest deleted ID, the entries ever added
//	the number of groups, and for each:
//	    its name, last ID and entries read
//	    the number of pending entries, and for each its ID, delivery time and count
//	    the number of consumers, and for each its name, seen time and pending IDs
//
// Each of our blocks becomes one node.

const rawIDSize = 16

// streamSteps writes a stream, which must not change until the last step.
func (e *encoder) streamSteps(s *stream.Stream) step {
	w := &streamWriter{encoder: e, s: s, groups: s.Groups(), next: (*streamWriter).start}
	return func() bool {
		w.next(w)
		return w.next != nil
	}
}

// streamWriter remembers how far a stream has been written. Each of its methods is a
// step, and says which is next.
type streamWriter struct {
	*encoder
	s       *stream.Stream
	groups  []*stream.Group    // those that are left, from the current one
	holders []*stream.Consumer // the same, within the current group
	low     stream.ID          // where the entries, or the pending ones, go on
	next    func(*streamWriter)
}

func (w *streamWriter) start() {
	blocks, _ := w.s.Shape()
	w.count(blocks)
	w.next = (*streamWriter).block
}

func (w *streamWriter) block() {
	entries, more := w.s.AppendBlock(w.entries[:0], w.low), false
	w.entries = entries
	if len(entries) > 0 {
		w.count(rawIDSize)
		w.rawID(entries[0].ID)
		w.string(w.node.build(entries))
		w.low, more = entries[len(entries)-1].ID.Next()
	}
	if !more {
		w.next = (*streamWriter).history
	}
}

func (w *streamWriter) history() {
	w.count(w.s.Len())
	w.id(w.s.History.LastID)
	w.id(w.s.First().ID)
	w.id(w.s.History.MaxDeletedID)
	w.length(uint64(w.s.History.EntriesAdded))
	w.count(len(w.groups))
	w.next = (*streamWriter).group
}

func (w *streamWriter) group() {
	if len(w.groups) == 0 {
		w.next = nil
		return
	}
	g := w.groups[0]
	w.string([]byte(g.Name))
	w.id(g.Position.LastID)
	w.length(uint64(g.Position.EntriesRead))
	w.count(g.PendingCount())
	w.low, w.next = stream.ID{}, (*streamWriter).deliveries
}

func (w *streamWriter) deliveries() {
	written := 0
	for id, delivery := range w.groups[0].Pending(w.low, stream.MaxID) {
		if written == elementsPerStep {
			w.low = id
			return
		}
		written++
		w.rawID(id)
		w.time(delivery.Time)
		w.length(uint64(delivery.Count))
	}
	w.holders = w.groups[0].Holders()
	w.count(len(w.holders))
	w.next = (*streamWriter).consumer
}

func (w *streamWriter) consumer() {
	if len(w.holders) == 0 {
		w.groups, w.next = w.groups[1:], (*streamWriter).group
		return
	}
	c := w.holders[0]
	w.string([]byte(c.Name))
	w.time(c.SeenTime)
	w.count(c.PendingCount())
	w.low, w.next = stream.ID{}, (*streamWriter).pendingIDs
}

func (w *streamWriter) pendingIDs() {
	written := 0
	for id := range w.holders[0].Pending(w.low, stream.MaxID) {
		if written == elementsPerStep {
			w.low = id
			return
		}
		written++
		w.rawID(id)
	}
	w.holders, w.next = w.holders[1:], (*streamWriter).consumer
}

func (e *encoder) id(id stream.ID) {
	e.length(id.Ms)
	e.length(id.Seq)
}

// rawID writes an ID as bytes that sort as IDs do.
func (e *encoder) rawID(id stream.ID) {
	e.buf = binary.BigEndian.AppendUint64(e.buf, id.Ms)
	e.buf = binary.BigEndian.AppendUint64(e.buf, id.Seq)
	e.flushIfFull()
}

// streamNodeBuilder makes the listpack of a node. That starts with a master entry:
//
//	live entries | deleted entries | number of names | names | 0
//
// Each entry follows, with its ID as a distance from the master ID:
//
//	flags | ms | seq | values, if it has the master's names  | items so far
//	flags | ms | seq | number of fields | names and values   | items so far
type streamNodeBuilder struct {
	pack  listpackBuilder
	names [][]byte // the master's
}

// build returns the listpack for some entries, valid until the next call. The first is the master.
func (b *streamNodeBuilder) build(entries []stream.Entry) []byte {
	b.names = b.names[:0]
	for name := range entries[0].Fields {
		b.names = append(b.names, name)
	}
	b.pack.start()
	b.pack.addInt(int64(len(entries)))
	b.pack.addInt(0)
	b.pack.addInt(int64(len(b.names)))
	for _, name := range b.names {
		b.pack.addString(name)
	}
	b.pack.addInt(0)
	for _, entry := range entries {
		b.addEntry(entries[0].ID, entry)
	}
	return b.pack.finish()
}

func (b *streamNodeBuilder) addEntry(master stream.ID, entry stream.Entry) {
	before := b.pack.items
	same := b.hasMasterNames(entry)
	if same {
		b.pack.addInt(entrySameFields)
	} else {
		b.pack.addInt(0)
	}
	b.pack.addInt(int64(entry.ID.Ms - master.Ms))
	b.pack.addInt(int64(entry.ID.Seq - master.Seq))
	if !same {
		b.pack.addInt(int64(entry.Len()))
	}
	for name, value := range entry.Fields {
		if !same {
			b.pack.addString(name)
		}
		b.pack.addString(value)
	}
	b.pack.addInt(int64(b.pack.items - before))
}

func (b *streamNodeBuilder) hasMasterNames(entry stream.Entry) bool {
	names := b.names
	for name := range entry.Fields {
		if len(names) == 0 || !slices.Equal(name, names[0]) {
			return false
		}
		names = names[1:]
	}
	return len(names) == 0
}

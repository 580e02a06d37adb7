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
	blocks, _ := s.Shape()
	groups := s.Groups()
	return inTurn(
		once(func() { e.count(blocks) }),
		e.nodeSteps(s),
		once(func() { e.streamHistory(s) }),
		eachSteps(e, groups, e.groupSteps),
	)
}

// nodeSteps writes one node in each step.
func (e *encoder) nodeSteps(s *stream.Stream) step {
	var low stream.ID
	return func() (more bool) {
		entries := s.AppendBlock(e.entries[:0], low)
		e.entries = entries
		if len(entries) == 0 {
			return false
		}
		e.count(rawIDSize)
		e.rawID(entries[0].ID)
		e.string(e.node.build(entries))
		low, more = entries[len(entries)-1].ID.Next()
		return more
	}
}

func (e *encoder) streamHistory(s *stream.Stream) {
	e.count(s.Len())
	e.id(s.History.LastID)
	e.id(s.First().ID)
	e.id(s.History.MaxDeletedID)
	e.length(uint64(s.History.EntriesAdded))
}

func (e *encoder) groupSteps(g *stream.Group) step {
	header := func() {
		e.string([]byte(g.Name))
		e.id(g.Position.LastID)
		e.length(uint64(g.Position.EntriesRead))
		e.count(g.PendingCount())
	}
	return inTurn(once(header), e.deliverySteps(g), eachSteps(e, g.Holders(), e.consumerSteps))
}

func (e *encoder) deliverySteps(g *stream.Group) step {
	var low stream.ID
	return func() bool {
		written := 0
		for id, delivery := range g.Pending(low, stream.MaxID) {
			if written == elementsPerStep {
				low = id
				return true
			}
			written++
			e.rawID(id)
			e.time(delivery.Time)
			e.length(uint64(delivery.Count))
		}
		return false
	}
}

func (e *encoder) consumerSteps(c *stream.Consumer) step {
	header := func() {
		e.string([]byte(c.Name))
		e.time(c.SeenTime)
		e.count(c.PendingCount())
	}
	var low stream.ID
	return inTurn(once(header), func() bool {
		written := 0
		for id := range c.Pending(low, stream.MaxID) {
			if written == elementsPerStep {
				low = id
				return true
			}
			written++
			e.rawID(id)
		}
		return false
	})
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

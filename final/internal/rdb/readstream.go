package rdb

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"example.com/redigo/internal/compact"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// Reading a stream.
//
// A stream is its nodes, its history and its groups. A node is an ID and a listpack,
// which starts with a master entry and goes on with the real ones:
//
//	master: live entries | deleted entries | n | n names | 0
//	entry:  flags | ms | seq | n values, or a count and so many pairs | its number of elements
//
// An entry's ms and seq are differences from the node's ID. A group lists its pending
// entries, and then each of its consumers says which of those it has.
//
// The entries are the truth. Redis has had bugs in the counts that go with them, and
// loads such files, so a count that cannot be right is corrected and is no error.

var errStreamNode = errors.New("a node of the stream is damaged")

// streamReader reads one stream.
type streamReader struct {
	*valueReader
	valueType byte
	s         *stream.Stream

	names    [][]byte // of the current node's master entry
	nameSize int      // their total length
	fields   [][]byte // the current entry's names and values
}

func (r *valueReader) stream(valueType byte) store.Object {
	sr := streamReader{valueReader: r, valueType: valueType, s: stream.New()}
	for range r.items {
		sr.node()
	}
	sr.history()
	for range r.items {
		sr.group()
	}
	if valueType >= typeStreamListpacks4 {
		sr.skipProducers()
	}
	return store.Stream{Stream: sr.s}
}

// id reads an ID that is two lengths.
func (r *streamReader) id() stream.ID {
	return stream.ID{Ms: r.length(), Seq: r.length()}
}

// parseRawID returns the ID in rawIDSize bytes.
func parseRawID(b []byte) stream.ID {
	return stream.ID{Ms: binary.BigEndian.Uint64(b), Seq: binary.BigEndian.Uint64(b[8:])}
}

// counter reads a count that a client can set so high that it goes on beyond an int64.
func (r *streamReader) counter() int64 {
	return int64(min(r.length(), math.MaxInt64))
}

// require fails the current node unless ok.
func (r *streamReader) require(ok bool) {
	if !ok {
		r.fail(errStreamNode)
	}
}

// nextInt returns the node's next element, which must be an integer.
func (r *streamReader) nextInt() int64 {
	e := r.nextElement()
	r.require(e.IsInt())
	return e.Int
}

// nextText returns the node's next element. It is valid until the next node.
func (r *streamReader) nextText() []byte {
	e := r.nextElement()
	if !e.IsInt() {
		return e.Bytes
	}
	start := len(r.second)
	r.second = e.Append(r.second)
	return r.second[start:]
}

func (r *streamReader) node() {
	r.first = r.appendString(r.first[:0], rawIDSize)
	r.require(len(r.first) == rawIDSize)
	r.open(compact.Listpack)
	if !r.ok() {
		return
	}
	base := parseRawID(r.first)
	r.masterEntry()
	r.s.FillBlock(stream.MaxBlockEntries, 0) // ends the block of the node before
	entries, repeated := 0, int64(0)
	for ; r.ok() && r.cursor.More(); entries++ {
		flags, id := r.entry(base)
		if flags&entryDeleted != 0 {
			continue
		}
		if flags&entrySameFields != 0 {
			repeated += int64(r.nameSize)
			r.expand(r.nameSize)
		}
		if repeated > maxNameRepeats*int64(len(r.container)) {
			r.fail(unsupported("a stream's node whose field names expand to over %d times its size", maxNameRepeats))
		}
		r.add(id)
	}
	r.s.FillBlock(entries, len(r.container))
}

func (r *streamReader) masterEntry() {
	r.nextInt() // the numbers of live
	r.nextInt() // and of deleted entries
	r.names, r.nameSize, r.second = r.names[:0], 0, r.second[:0]
	for n := r.nextInt(); n > 0 && r.ok(); n-- {
		name := r.nextText()
		r.names = append(r.names, name)
		r.nameSize += len(name)
	}
	r.require(r.nextInt() == 0)
}

// entry reads an entry, and leaves its names and values in r.fields.
func (r *streamReader) entry(base stream.ID) (flags int64, id stream.ID) {
	flags = r.nextInt()
	id = stream.ID{Ms: base.Ms + uint64(r.nextInt()), Seq: base.Seq + uint64(r.nextInt())}
	r.fields = r.fields[:0]
	elements := 3
	if flags&entrySameFields != 0 {
		for _, name := range r.names {
			r.fields = append(r.fields, name, r.nextText())
		}
		elements += len(r.names)
	} else {
		for n := r.nextInt(); n > 0 && r.ok(); n-- {
			r.fields = append(r.fields, r.nextText(), r.nextText())
		}
		elements += 1 + len(r.fields)
	}
	r.require(r.nextInt() == int64(elements) && len(r.fields) > 0)
	return flags, id
}

// add adds the entry that was just read.
func (r *streamReader) add(id stream.ID) {
	if !r.s.History.LastID.Less(id) {
		r.fail(fmt.Errorf("the entry %s is out of order", id.Append(nil)))
	}
	if r.elements != nil { // a check needs only their order
		r.s.History.LastID = id
	} else if r.ok() {
		r.s.Add(id, r.fields)
	}
}

func (r *streamReader) history() {
	h := &r.s.History // so far, that of the entries
	r.length()        // their number
	if last := r.id(); h.LastID.Less(last) {
		h.LastID = last
	}
	if r.valueType != typeStreamListpacks {
		r.id() // the first entry's
		h.MaxDeletedID = r.id()
		h.EntriesAdded = max(h.EntriesAdded, r.counter())
	}
}

func (r *streamReader) group() {
	r.first = r.appendString(r.first[:0], maxString)
	if r.s.Group(r.first) != nil {
		r.fail(errTwice("group", r.first))
		return
	}
	g := r.s.CreateGroup(r.first, r.position())
	unowned := r.pendingEntries()
	for range r.items {
		r.consumer(g, unowned)
	}
	if r.valueType >= typeStreamListpacks5 {
		for range r.items { // the entries that XNACK has released, which are those that are left
			r.fixed(rawIDSize)
		}
	}
	for id, delivery := range unowned {
		g.Release(id, delivery.Count)
	}
}

func (r *streamReader) position() stream.Position {
	id := r.id()
	if r.valueType == typeStreamListpacks {
		return stream.Position{LastID: id, EntriesRead: entriesUpTo(r.s, id)}
	}
	return stream.Position{LastID: id, EntriesRead: max(stream.Unknown, int64(r.length()))}
}

// entriesUpTo works out the count that the oldest type lacks. Like Redis, it does so
// only at the stream's two ends.
func entriesUpTo(s *stream.Stream, id stream.ID) int64 {
	switch {
	case s.Len() == 0 || id.Less(s.First().ID):
		return 0
	case id == s.History.LastID:
		return int64(s.Len())
	case id == s.First().ID:
		return 1
	}
	return stream.Unknown
}

// pendingEntries reads a group's deliveries, which have no consumers yet.
func (r *streamReader) pendingEntries() map[stream.ID]stream.Delivery {
	pending := map[stream.ID]stream.Delivery{}
	for range r.items {
		id := parseRawID(r.fixed(rawIDSize))
		if _, found := pending[id]; found {
			r.fail(errTwice("pending entry", id.Append(nil)))
		}
		if id.IsZero() {
			r.fail(errors.New("a pending entry has the ID 0-0"))
		}
		pending[id] = stream.Delivery{Time: max(0, r.int64()), Count: r.counter()}
	}
	return pending
}

// consumer reads a consumer, and moves its pending entries from unowned into g.
func (r *streamReader) consumer(g *stream.Group, unowned map[stream.ID]stream.Delivery) {
	r.first = r.appendString(r.first[:0], maxString)
	if g.Consumer(r.first) != nil {
		r.fail(errTwice("consumer", r.first))
		return
	}
	c := g.CreateConsumer(r.first, max(0, r.int64()))
	if r.valueType >= typeStreamListpacks3 {
		r.int64() // when it last got an entry, which no command of Redis 7.0 shows
	}
	for range r.items {
		id := parseRawID(r.fixed(rawIDSize))
		delivery, found := unowned[id]
		if !found {
			r.fail(fmt.Errorf("the consumer %s has the entry %s, which is not pending or is another's", quote(r.first), id.Append(nil)))
			return
		}
		delete(unowned, id)
		delivery.Consumer = c.Name
		g.Assign(id, delivery)
	}
	if c.IsStandIn() {
		g.DeleteConsumer(c)
	}
}

// skipProducers passes over what XADD's option IDMP remembers for a while in order
// to drop a message that is sent twice. No client can give that option here.
func (r *streamReader) skipProducers() {
	r.length() // for how long a message is remembered
	r.length() // how many are, for each producer
	for range r.items {
		r.skipString() // the producer
		for range r.items {
			r.skipString() // its name for a message
			r.id()
		}
	}
	r.length() // how many messages were added
	r.length() // and how many dropped
}

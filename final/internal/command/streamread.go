package command

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

var streamReadSpecs = []Spec{
	{"xread", -4, ReadOnly | Blocking, KeyPositions{Streams: 1}, xread, "[COUNT count] [BLOCK milliseconds] STREAMS key... id...", "Return the entries after an ID, or wait for some."},
	{"xreadgroup", -7, Write | Blocking, KeyPositions{Streams: 4}, xread, "GROUP group consumer [COUNT count] [BLOCK milliseconds] [NOACK] STREAMS key... id...", "Take a group's new entries, or read a consumer's pending ones again."},
}

// countAfterWait is the most entries that end a wait without a COUNT.
const countAfterWait = 1000

const (
	errStreamGone  = Error("UNBLOCKED the stream key no longer exists")
	errGroupGone   = Error("NOGROUP the consumer group this client was blocked on no longer exists")
	errLastInGroup = Error("ERR The $ ID is meaningless in the context of XREADGROUP: you want to read the history of this " +
		"consumer by specifying a proper ID, or use the > ID to get new messages. The $ ID would just return an empty result set.")
)

// streamRead is one XREAD or XREADGROUP.
type streamRead struct {
	count    int // or 0 for no limit
	blocks   bool
	deadline int64

	inGroup         bool
	group, consumer []byte
	noAck           bool
}

// source is one stream of a read.
type source struct {
	key    []byte
	stream *stream.Stream // or nil
	group  *stream.Group  // or nil
	after  stream.ID      // in a group, stream.MaxID asks for new entries
}

// batch is what a read has found in one stream.
type batch struct {
	key    []byte
	stream *stream.Stream
	// It is the n entries from low on, or else the pending entries that again names.
	low   stream.ID
	n     int
	again []stream.ID
}

// xread handles XREAD and XREADGROUP.
func xread(c *call) error {
	c.reads = true
	var r streamRead
	keys, ids, err := r.parseOptions(c)
	if err != nil {
		return err
	}
	sources := make([]source, 0, 2)
	for i, key := range keys {
		s, err := lookupStream(c, key)
		if err != nil {
			return err
		}
		from := r.sourceOf(key, s)
		if from.after, err = r.parseStart(from, ids[i]); err != nil {
			return err
		}
		sources = append(sources, from)
	}
	batches := make([]batch, 0, 2)
	for _, from := range sources {
		if from.hasNews() {
			batches = append(batches, r.take(c, from))
		}
	}
	switch {
	case len(batches) > 0:
		c.replyBatches(batches...)
	case r.blocks && c.mayBlock:
		c.wait = r.wait(c, keys, sources)
	default:
		c.out.NullArray()
	}
	return nil
}

func (r *streamRead) sourceOf(key []byte, s *stream.Stream) source {
	from := source{key: key, stream: s}
	if r.inGroup {
		from.group = s.Group(r.group)
	}
	return from
}

// parseOptions reads all but the keys and their IDs, and returns those.
func (r *streamRead) parseOptions(c *call) (keys, ids [][]byte, err error) {
	wantsGroup := c.spec.Name == "xreadgroup"
	args := c.args
	for len(args) > 1 && !Is(args[0], "streams") {
		args, err = r.parseOption(c, args, wantsGroup)
		if err != nil {
			return nil, nil, err
		}
	}
	switch {
	case len(args) == 1 && Is(args[0], "noack") && !wantsGroup:
		return nil, nil, errOnlyInGroup("NOACK")
	case len(args) < 2:
		return nil, nil, ErrSyntax
	case len(args)%2 == 0:
		return nil, nil, Error("ERR Unbalanced XREAD list of streams: for each stream key an ID or '$' must be specified.")
	case wantsGroup && !r.inGroup:
		return nil, nil, Error("ERR Missing GROUP option for XREADGROUP")
	}
	n := len(args) / 2
	return args[1 : 1+n], args[1+n:], nil
}

func errOnlyInGroup(option string) error {
	return Error("ERR The " + option + " option is only supported by XREADGROUP. You called XREAD instead.")
}

// parseOption reads the option at the start of two or more arguments, and returns the rest.
func (r *streamRead) parseOption(c *call, args [][]byte, wantsGroup bool) (rest [][]byte, err error) {
	switch {
	case Is(args[0], "block"):
		r.blocks = true
		r.deadline, err = c.parseBlock(args[1])
		return args[2:], err
	case Is(args[0], "count"):
		n, err := ParseInt(args[1])
		r.count = int(max(n, 0))
		return args[2:], err
	case Is(args[0], "group") && len(args) > 2:
		if !wantsGroup {
			return nil, errOnlyInGroup("GROUP")
		}
		r.inGroup, r.group, r.consumer = true, args[1], args[2]
		return args[3:], nil
	case Is(args[0], "noack"):
		if !wantsGroup {
			return nil, errOnlyInGroup("NOACK")
		}
		r.noAck = true
		return args[1:], nil
	}
	return nil, ErrSyntax
}

// parseBlock reads a number of milliseconds, and returns the deadline that it sets.
func (c *call) parseBlock(arg []byte) (int64, error) {
	ms, ok := resp.ParseInt(arg)
	switch {
	case !ok:
		return 0, Error("ERR timeout is not an integer or out of range")
	case ms < 0:
		return 0, Error("ERR timeout is negative")
	case ms == 0 || ms >= math.MaxInt64-c.now():
		return store.NoDeadline, nil
	}
	return c.now() + ms, nil
}

// parseStart reads the ID after which a source is to be read.
func (r *streamRead) parseStart(from source, arg []byte) (id stream.ID, err error) {
	switch {
	case r.inGroup && from.group == nil:
		return id, errNoKeyOrGroup(from.key, r.group) + " in XREADGROUP with GROUP option"
	case Is(arg, "$") && r.inGroup:
		return id, errLastInGroup
	case Is(arg, "$") && from.stream == nil:
		return id, nil
	case Is(arg, "$"):
		return from.stream.History.LastID, nil
	case Is(arg, ">") && r.inGroup:
		return stream.MaxID, nil
	case Is(arg, ">"):
		return id, Error("ERR The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.")
	}
	return parseID(arg, 0)
}

// hasNews reports whether the source has a part in the reply.
func (s source) hasNews() bool {
	if s.group == nil {
		return s.stream != nil && s.stream.HasAfter(s.after)
	}
	return s.after != stream.MaxID || s.stream.HasAfter(s.group.Position.LastID)
}

// take reads a source, which must have news.
func (r *streamRead) take(c *call, from source) batch {
	b := batch{key: from.key, stream: from.stream}
	limit := cmp.Or(r.count, math.MaxInt)
	b.low, _ = from.after.Next()
	if !r.inGroup {
		b.n = b.stream.Count(b.low, stream.MaxID, limit)
		return b
	}
	w := groupWriter{call: c, key: b.key, stream: b.stream, group: from.group}
	consumer := w.see(r.consumer)
	if from.after == stream.MaxID {
		b.low, _ = w.group.Position.LastID.Next()
		b.n = w.deliverNew(consumer, b.low, limit, r.noAck)
	} else {
		b.again = w.deliverAgain(consumer, b.low, limit)
	}
	w.finish()
	return b
}

func (c *call) replyBatches(batches ...batch) {
	if c.out.RESP3 {
		c.out.Map(len(batches))
	} else {
		c.out.Array(len(batches))
	}
	for _, b := range batches {
		if !c.out.RESP3 {
			c.out.Array(2)
		}
		c.out.Bulk(b.key)
		if b.again != nil {
			c.replyEntriesByID(b.stream, b.again)
		} else {
			c.replyEntries(b.stream, b.low, b.n)
		}
	}
}

// replyEntriesByID replies with entries. One that is deleted has null for its fields.
func (c *call) replyEntriesByID(s *stream.Stream, ids []stream.ID) {
	c.out.Array(len(ids))
	for _, id := range ids {
		if e, found := s.Get(id); found {
			c.replyEntry(e)
			continue
		}
		c.out.Array(2)
		c.replyID(id)
		c.out.NullArray()
	}
}

// waitingRead is a read that has found nothing yet.
type waitingRead struct {
	streamRead
	keys  [][]byte
	after []stream.ID // for each key
}

// wait returns the Wait of a read that has found nothing.
func (r *streamRead) wait(c *call, keys [][]byte, sources []source) *Wait {
	w := &waitingRead{streamRead: *r, keys: CloneArgs(keys), after: make([]stream.ID, len(keys))}
	w.group = bytes.Clone(r.group)
	w.consumer = bytes.Clone(r.consumer)
	w.count = cmp.Or(r.count, countAfterWait)
	for i, from := range sources {
		w.after[i] = from.after
	}
	return &Wait{
		Keys:      w.keys,
		Kind:      store.KindStream,
		Deadline:  r.deadline,
		NeedsKeys: r.inGroup,
		spec:      c.spec,
		wants:     w.wants,
		resume:    w.resume,
	}
}

// sourceAt returns the source of one of the read's keys, which now holds s.
func (w *waitingRead) sourceAt(key []byte, s *stream.Stream) source {
	from := w.sourceOf(key, s)
	from.after = w.after[slices.IndexFunc(w.keys, func(other []byte) bool { return bytes.Equal(key, other) })]
	return from
}

// wants reports whether the stream at key ends the wait, with entries or with an error.
func (w *waitingRead) wants(key []byte, object store.Object) bool {
	from := w.sourceAt(key, object.(store.Stream).Stream)
	return (w.inGroup && from.group == nil) || from.hasNews()
}

func (w *waitingRead) resume(c *call) error {
	s, _ := lookupStream(c, c.wait.ready) // a key of another type is as good as gone
	from := w.sourceAt(c.wait.ready, s)
	switch {
	case s == nil:
		return errStreamGone
	case w.inGroup && from.group == nil:
		return errGroupGone
	}
	c.replyBatches(w.take(c, from))
	return nil
}

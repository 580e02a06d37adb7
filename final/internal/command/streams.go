package command

import (
	"math"
	"slices"

	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

var streamSpecs = slices.Concat(streamEntrySpecs, streamReadSpecs, streamGroupSpecs, streamPendingSpecs, streamInfoSpecs)

// streamEntrySpecs are the stream commands that know nothing of groups or of waiting.
var streamEntrySpecs = []Spec{
	{"xadd", -5, Write | DenyOOM | Fast, OneKey, xadd, "key [NOMKSTREAM] [" + trimSyntax + "] id (field value)...", "Add an entry to a stream. The ID * has one chosen."},
	{"xtrim", -4, Write, OneKey, xtrim, "key " + trimSyntax, "Remove a stream's oldest entries."},
	{"xdel", -3, Write | Fast, OneKey, xdel, "key id...", "Remove entries from a stream."},
	{"xlen", 2, ReadOnly | Fast | Untimed, OneKey, xlen, "key", "Count a stream's entries."},
	{"xrange", -4, ReadOnly, OneKey, xrange, "key start end [COUNT count]", "Return the entries between two IDs."},
	{"xrevrange", -4, ReadOnly, OneKey, xrange, "key end start [COUNT count]", "Return the entries between two IDs, newest first."},
	{"xsetid", -3, Write | DenyOOM | Fast, OneKey, xsetid, "key id [ENTRIESADDED count] [MAXDELETEDID id]", "Set what a stream remembers of its past entries."},
}

// lookupStream returns the stream at key, or nil if there is no such key.
func lookupStream(c *call, key []byte) (*stream.Stream, error) {
	s, _, err := lookupObject[store.Stream](c, key)
	return s.Stream, err
}

// lookupExistingStream is lookupStream for a key that must exist.
func lookupExistingStream(c *call, key []byte) (*stream.Stream, error) {
	s, err := lookupStream(c, key)
	if s == nil && err == nil {
		err = errNoKey
	}
	return s, err
}

// saveStream stores a stream that is new, or whose entries have changed.
func (c *call) saveStream(key []byte, s *stream.Stream) {
	c.db.Save(key, store.Stream{Stream: s})
}

// replyEntries replies with the n entries from low on.
func (c *call) replyEntries(s *stream.Stream, low stream.ID, n int) {
	c.out.Array(n)
	if n == 0 {
		return
	}
	for e := range s.Range(low, stream.MaxID) {
		c.replyEntry(e)
		if n--; n == 0 {
			break
		}
	}
}

// replyEntriesBackward replies with the n entries from high down.
func (c *call) replyEntriesBackward(s *stream.Stream, high stream.ID, n int) {
	c.out.Array(n)
	if n == 0 {
		return
	}
	for e := range s.Backward(stream.ID{}, high) {
		c.replyEntry(e)
		if n--; n == 0 {
			break
		}
	}
}

// replyEntry replies with an entry's ID and fields. The reply repeats the names
// that the stream keeps once, so the stream's size is not allowance enough for it.
func (c *call) replyEntry(e stream.Entry) {
	fields := e.Len()
	c.out.Allow(c.out.Len() + e.Size() + (2*fields+2)*elementFraming)
	c.out.Array(2)
	c.replyID(e.ID)
	c.out.Array(2 * fields)
	for name, value := range e.Fields {
		c.out.Bulk(name)
		c.out.Bulk(value)
	}
}

func xadd(c *call) error {
	var o streamAddOptions
	fields, err := o.parse(c, true)
	switch {
	case err != nil:
		return err
	case len(fields) == 0 || len(fields)%2 != 0:
		return ErrArity("xadd")
	case o.id == newID{}:
		return Error("ERR The ID specified in XADD must be greater than 0-0")
	case o.idempotent && o.id.chooseMs: // Redis chose no ID, because it had this entry already
		c.out.Null()
		return nil
	}
	key := c.args[0]
	s, err := lookupStream(c, key)
	isNew := s == nil
	switch {
	case err != nil:
		return err
	case isNew && o.mustExist:
		c.out.Null()
		return nil
	case isNew:
		s = stream.New()
	}
	id, err := o.id.after(s.History.LastID, c.now())
	if err != nil {
		return err
	}
	s.Add(id, fields)
	trimmed := o.trims && o.policy == keepRefs && s.Trim(o.trim) > 0
	if isNew {
		c.saveStream(key, s)
	} else { // the same effects, without writing the key's record again
		c.db.SaveQuietly(key)
		c.notify("xadd", key)
	}
	if trimmed {
		c.notify("xtrim", key)
	}
	c.propagateAdd(s, id, fields, trimmed)
	if o.trims && o.policy != keepRefs {
		c.propagateStep("xadd", c.propagation.args)
		newRemover(c, s, o.policy).trim(o.trim)
	}
	c.replyID(id)
	return nil
}

// propagateAdd propagates an XADD with the ID that it chose, and the exact length
// that it left. Blocks may end elsewhere in a replay.
func (c *call) propagateAdd(s *stream.Stream, id stream.ID, fields [][]byte, trimmed bool) {
	if !c.propagating() {
		return
	}
	c.propagate("xadd", c.args[0])
	if trimmed {
		c.propagateArgs(wordMaxLen, c.formatInt(int64(s.Len())))
	}
	c.propagateArgs(id.Append(c.propagation.id[:0]))
	c.propagateArgs(fields...)
}

func xtrim(c *call) error {
	var o streamAddOptions
	if _, err := o.parse(c, false); err != nil {
		return err
	}
	s, err := lookupStream(c, c.args[0])
	if err != nil {
		return err
	}
	removed := 0
	switch {
	case s == nil:
	case o.policy != keepRefs:
		removed = newRemover(c, s, o.policy).trim(o.trim)
	default:
		removed = s.Trim(o.trim)
		c.saveIf(removed, store.Stream{Stream: s})
		c.propagate("xtrim", c.args[0], wordMaxLen, c.formatInt(int64(s.Len())))
	}
	c.out.Count(removed)
	return nil
}

func xdel(c *call) error {
	s, err := lookupStream(c, c.args[0])
	if err != nil {
		return err
	}
	if s == nil {
		c.out.Int(0)
		return nil
	}
	ids, err := appendIDs(make([]stream.ID, 0, fewIDs), c.args[1:])
	if err != nil {
		return err
	}
	removed := count(ids, s.Delete)
	c.saveIf(removed, store.Stream{Stream: s})
	c.out.Count(removed)
	return nil
}

func xlen(c *call) error {
	s, err := lookupStream(c, c.args[0])
	switch {
	case err != nil:
		return err
	case s == nil:
		c.out.Int(0)
	default:
		c.out.Count(s.Len())
	}
	return nil
}

// xrange handles XRANGE and XREVRANGE.
func xrange(c *call) error {
	lowArg, highArg := c.args[1], c.args[2]
	backward := c.spec.Name == "xrevrange"
	if backward {
		lowArg, highArg = highArg, lowArg
	}
	low, high, err := parseIDInterval(lowArg, highArg)
	if err != nil {
		return err
	}
	limit, err := parseRangeCount(c.args[3:])
	if err != nil {
		return err
	}
	s, err := lookupStream(c, c.args[0])
	switch {
	case err != nil:
		return err
	case s == nil:
		c.out.Array(0)
	case limit <= 0:
		c.out.NullArray()
	case backward:
		c.replyEntriesBackward(s, high, s.Count(low, high, limit))
	default:
		c.replyEntries(s, low, s.Count(low, high, limit))
	}
	return nil
}

// parseRangeCount reads any number of COUNT options, and returns the last.
func parseRangeCount(args [][]byte) (int, error) {
	limit := math.MaxInt
	for ; len(args) > 0; args = args[2:] {
		if len(args) < 2 || !Is(args[0], "count") {
			return 0, ErrSyntax
		}
		n, err := ParseInt(args[1])
		if err != nil {
			return 0, err
		}
		limit = int(n)
	}
	return limit, nil
}

func xsetid(c *call) error {
	h, err := parseHistory(c.args[1:])
	if err != nil {
		return err
	}
	s, err := lookupExistingStream(c, c.args[0])
	if err != nil {
		return err
	}
	if h.EntriesAdded == stream.Unknown {
		h.EntriesAdded = s.History.EntriesAdded
	}
	if h.MaxDeletedID.IsZero() {
		h.MaxDeletedID = s.History.MaxDeletedID
	}
	switch {
	case s.HasAfter(h.LastID):
		return Error("ERR The ID specified in XSETID is smaller than the target stream top item")
	case h.EntriesAdded < int64(s.Len()):
		return Error("ERR The entries_added specified in XSETID is smaller than the target stream length")
	}
	s.History = h
	c.db.SaveQuietly(c.args[0])
	c.notify("xsetid", c.args[0])
	c.out.OK()
	return nil
}

// parseHistory reads what follows XSETID's key.
func parseHistory(args [][]byte) (h stream.History, err error) {
	h.EntriesAdded = stream.Unknown
	h.LastID, err = parseID(args[0], 0)
	for args = args[1:]; len(args) > 0 && err == nil; args = args[2:] {
		switch {
		case len(args) >= 2 && Is(args[0], "entriesadded"):
			h.EntriesAdded, err = parseNotBelow(args[1], 0, "ERR entries_added must be positive")
		case len(args) >= 2 && Is(args[0], "maxdeletedid"):
			h.MaxDeletedID, err = parseID(args[1], 0)
			if h.LastID.Less(h.MaxDeletedID) {
				err = Error("ERR The ID specified in XSETID is smaller than the provided max_deleted_entry_id")
			}
		default:
			return h, ErrSyntax
		}
	}
	return h, err
}

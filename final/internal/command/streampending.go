package command

import (
	"math"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/stream"
)

// streamPendingSpecs are the commands for entries that are delivered and not yet acknowledged.
var streamPendingSpecs = []Spec{
	{"xack", -4, Write | Fast | Untimed, OneKey, xack, "key group id...", "Acknowledge entries, so that they are no longer pending."},
	{"xpending", -3, ReadOnly, OneKey, xpending, "key group [[IDLE milliseconds] start end count [consumer]]", "Sum up or list a group's pending entries."},
	{"xclaim", -6, Write | Fast, OneKey, xclaim, "key group consumer min-idle-time id... [IDLE milliseconds] [TIME unix-time-milliseconds] [RETRYCOUNT count] [FORCE] [JUSTID] [LASTID id]", "Give pending entries to another consumer."},
	{"xautoclaim", -6, Write | Fast, OneKey, xautoclaim, "key group consumer min-idle-time start [COUNT count] [JUSTID]", "Find pending entries that have been idle, and claim them."},
}

// lookupGroup returns the stream and the group that the first two arguments name.
func lookupGroup(c *call) (*stream.Stream, *stream.Group, error) {
	s, err := lookupStream(c, c.args[0])
	g := s.Group(c.args[1])
	if g == nil && err == nil {
		err = errNoKeyOrGroup(c.args[0], c.args[1])
	}
	return s, g, err
}

// idleSince returns the milliseconds that have passed since a time.
func (c *call) idleSince(time int64) int64 {
	return max(c.now()-time, 0)
}

func xack(c *call) error {
	c.reads = true
	s, err := lookupStream(c, c.args[0])
	if err != nil {
		return err
	}
	g := s.Group(c.args[1])
	if g == nil {
		c.out.Int(0)
		return nil
	}
	ids, err := appendIDs(make([]stream.ID, 0, fewIDs), c.args[2:])
	if err != nil {
		return err
	}
	acked := count(ids, g.Ack)
	if acked > 0 {
		c.db.SaveQuietly(c.args[0])
	}
	c.out.Count(acked)
	return nil
}

// pendingQuery is the options of XPENDING.
type pendingQuery struct {
	minIdle     int64
	low, high   stream.ID
	count       int64
	hasConsumer bool
	consumer    []byte
}

func xpending(c *call) error {
	var q pendingQuery
	options := c.args[2:]
	if len(options) > 0 {
		if err := q.parse(options); err != nil {
			return err
		}
	}
	_, g, err := lookupGroup(c)
	switch {
	case err != nil:
		return err
	case len(options) == 0:
		c.replyPendingSummary(g)
	default:
		c.replyPending(g, &q)
	}
	return nil
}

func (q *pendingQuery) parse(args [][]byte) (err error) {
	if len(args) < 3 || len(args) > 6 {
		return ErrSyntax
	}
	if Is(args[0], "idle") {
		q.minIdle, err = ParseInt(args[1])
		args = args[2:]
	}
	switch {
	case err != nil:
		return err
	case len(args) < 3:
		return ErrSyntax
	case len(args) > 3:
		q.hasConsumer, q.consumer = true, args[3]
	}
	q.count, err = ParseInt(args[2])
	if err != nil {
		return err
	}
	q.low, q.high, err = parseIDInterval(args[0], args[1])
	return err
}

// each calls visit for each pending entry that the query asks for.
func (q *pendingQuery) each(c *call, g *stream.Group, visit func(stream.ID, stream.Delivery)) {
	left := q.count
	consider := func(id stream.ID, d stream.Delivery) bool {
		if c.idleSince(d.Time) >= q.minIdle {
			visit(id, d)
			left--
		}
		return left > 0
	}
	switch consumer := g.Consumer(q.consumer); {
	case left <= 0:
	case !q.hasConsumer:
		g.Pending(q.low, q.high)(consider)
	case consumer != nil:
		g.PendingWith(consumer, q.low, q.high)(consider)
	}
}

func (c *call) replyPending(g *stream.Group, q *pendingQuery) {
	n := 0
	q.each(c, g, func(stream.ID, stream.Delivery) { n++ })
	c.out.Array(n)
	q.count = int64(n)
	q.each(c, g, func(id stream.ID, d stream.Delivery) {
		c.out.Array(4)
		c.replyID(id)
		c.out.String(d.Consumer)
		c.out.Int(c.idleSince(d.Time))
		c.out.Int(d.Count)
	})
}

func (c *call) replyPendingSummary(g *stream.Group) {
	c.out.Array(4)
	c.out.Count(g.PendingCount())
	if g.PendingCount() == 0 {
		c.out.Null()
		c.out.Null()
		c.out.NullArray()
		return
	}
	first, last := g.PendingBounds()
	c.replyID(first)
	c.replyID(last)
	busy := g.BusyConsumers()
	c.out.Array(len(busy))
	for _, consumer := range busy {
		c.out.Array(2)
		c.out.String(consumer.Name)
		c.out.BulkInt(int64(consumer.PendingCount()))
	}
}

// claim is one XCLAIM or XAUTOCLAIM.
type claim struct {
	groupWriter
	minIdle    int64
	time       int64 // that the deliveries get
	retryCount int64 // that they get, unless it is negative
	force      bool
	justID     bool
	lastID     stream.ID
	hasLastID  bool

	claimed []stream.ID
}

// parseClaimNumber reads an integer, and names what it is for in the error.
func parseClaimNumber(arg []byte, what, command string) (int64, error) {
	n, ok := resp.ParseInt(arg)
	if !ok {
		return 0, Error("ERR Invalid " + what + " argument for " + command)
	}
	return n, nil
}

// newClaim returns a claim with the default options, and without its group.
func newClaim(c *call) *claim {
	return &claim{groupWriter: groupWriter{call: c, key: c.args[0]}, time: c.now(), retryCount: -1}
}

// take gives an entry, whose delivery so far is d, to the claiming consumer.
func (k *claim) take(id stream.ID, d stream.Delivery) {
	d.Time = k.time
	if k.retryCount >= 0 {
		d.Count = k.retryCount
	} else if !k.justID {
		d = d.Again()
	}
	if k.isLoggedRelease() {
		k.record(id, stream.Delivery{Consumer: stream.Nobody, Count: d.Count})
	} else {
		d.Consumer = k.see(k.call.args[2]).Name
		k.assign(id, d)
	}
	k.claimed = append(k.claimed, id)
}

// isLoggedRelease spots the XCLAIM that our log has in place of an XNACK. Those that
// Redis passes on have a LASTID.
func (k *claim) isLoggedRelease() bool {
	return k.call.replaying() && string(k.call.args[2]) == stream.Nobody && k.time == 0 && !k.hasLastID
}

func (k *claim) replyClaimed() {
	if k.justID {
		k.call.replyIDs(k.claimed)
	} else {
		k.call.replyEntriesByID(k.stream, k.claimed)
	}
}

func xclaim(c *call) (err error) {
	c.reads = true
	k := newClaim(c)
	k.stream, k.group, err = lookupGroup(c)
	if err != nil {
		return err
	}
	k.minIdle, err = parseClaimNumber(c.args[3], "min-idle-time", "XCLAIM")
	if err != nil {
		return err
	}
	ids, _ := appendIDs(make([]stream.ID, 0, fewIDs), c.args[4:]) // the options start at the first argument that is not an ID
	if err := k.parseOptions(c.args[4+len(ids):]); err != nil {
		return err
	}
	if k.group.Position.LastID.Less(k.lastID) {
		k.group.Position.LastID = k.lastID
		k.moved = true
	}
	for _, id := range ids {
		d, pending := k.group.Delivery(id)
		switch {
		case !k.stream.Has(id):
			k.forget(id)
		case pending && c.idleSince(d.Time) >= k.minIdle:
			k.take(id, d)
		case !pending && k.force:
			k.take(id, stream.Delivery{Count: 1})
		}
	}
	k.finish()
	k.replyClaimed()
	return nil
}

// parseOptions reads the options of XCLAIM.
func (k *claim) parseOptions(args [][]byte) (err error) {
	now := k.call.now()
	for i := 0; i < len(args) && err == nil; i++ {
		switch hasValue := i+1 < len(args); {
		case Is(args[i], "force"):
			k.force = true
		case Is(args[i], "justid"):
			k.justID = true
		case hasValue && Is(args[i], "idle"):
			i++
			var idle int64
			idle, err = parseClaimNumber(args[i], "IDLE option", "XCLAIM")
			k.time = now - idle
		case hasValue && Is(args[i], "time"):
			i++
			k.time, err = parseClaimNumber(args[i], "TIME option", "XCLAIM")
		case hasValue && Is(args[i], "retrycount"):
			i++
			k.retryCount, err = parseClaimNumber(args[i], "RETRYCOUNT option", "XCLAIM")
		case hasValue && Is(args[i], "lastid"):
			i++
			k.hasLastID = true
			k.lastID, err = parseID(args[i], 0)
		default:
			err = ErrQuoting("ERR Unrecognized XCLAIM option '%s'", args[i])
		}
	}
	if k.time < 0 || k.time > now { // the client's clock may differ from ours
		k.time = now
	}
	return err
}

const (
	defaultAutoClaimCount = 100
	maxAutoClaimCount     = math.MaxInt64 / 16 // as in Redis
	// attemptsPerClaim is how many pending entries XAUTOCLAIM may look at for each that it may claim.
	attemptsPerClaim = 10
)

func xautoclaim(c *call) (err error) {
	c.reads = true
	k := newClaim(c)
	var errLookup error // as in Redis, an error in the arguments is reported first
	k.stream, k.group, errLookup = lookupGroup(c)
	k.minIdle, err = parseClaimNumber(c.args[3], "min-idle-time", "XAUTOCLAIM")
	if err != nil {
		return err
	}
	low, err := parseLowID(c.args[4])
	if err != nil {
		return err
	}
	limit, err := k.parseAutoOptions(c.args[5:])
	if err != nil {
		return err
	}
	if errLookup != nil {
		return errLookup
	}
	k.claimed = make([]stream.ID, 0, min(limit, fewIDs))
	cursor, deleted := k.scan(low, limit)
	k.finish()
	c.out.Array(3)
	c.replyID(cursor)
	k.replyClaimed()
	c.replyIDs(deleted)
	return nil
}

// parseAutoOptions reads the options of XAUTOCLAIM, and returns its count.
func (k *claim) parseAutoOptions(args [][]byte) (limit int, err error) {
	const errCount = Error("ERR COUNT must be > 0")
	limit = defaultAutoClaimCount
	for i := 0; i < len(args) && err == nil; i++ {
		switch {
		case Is(args[i], "justid"):
			k.justID = true
		case Is(args[i], "count") && i+1 < len(args):
			i++
			limit, err = ParseAtLeast(args[i], 1, errCount)
			if int64(limit) > maxAutoClaimCount {
				err = errCount
			}
		default:
			err = ErrSyntax
		}
	}
	return limit, err
}

// scan claims the idle entries from low on, and forgets the deleted ones, up to limit
// in all. It returns where to go on, which is the zero ID at the end.
func (k *claim) scan(low stream.ID, limit int) (cursor stream.ID, deleted []stream.ID) {
	id, d, found := k.group.NextPending(low)
	for attempts := limit * attemptsPerClaim; found && attempts > 0 && len(k.claimed)+len(deleted) < limit; attempts-- {
		if !k.stream.Has(id) {
			k.forget(id)
			deleted = append(deleted, id)
		} else if k.call.idleSince(d.Time) >= k.minIdle {
			k.take(id, d)
		}
		next, ok := id.Next()
		if !ok {
			return stream.ID{}, deleted
		}
		id, d, found = k.group.NextPending(next)
	}
	return id, deleted
}

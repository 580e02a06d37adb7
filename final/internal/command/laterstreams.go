package command

import (
	"math"
	"slices"

	"example.com/redigo/internal/stream"
)

// The stream writes of Redis 8. See later.go.

// refPolicy says what removing an entry has to do with the groups that refer to it.
type refPolicy uint8

const (
	keepRefs   refPolicy = iota // KEEPREF: it stays pending, as in Redis 7.0
	deleteRefs                  // DELREF: it is acknowledged in every group
	onlyAcked                   // ACKED: it stays until every group has read and acknowledged it
)

// take reads the policy that arg names, and reports whether it names one.
func (p *refPolicy) take(arg []byte) bool {
	switch {
	case Is(arg, "keepref"):
		*p = keepRefs
	case Is(arg, "delref"):
		*p = deleteRefs
	case Is(arg, "acked"):
		*p = onlyAcked
	default:
		return false
	}
	return true
}

// remover removes entries under a policy, from the stream that the first argument names.
type remover struct {
	call   *call
	stream *stream.Stream
	groups []*stream.Group
	policy refPolicy
}

func newRemover(c *call, s *stream.Stream, policy refPolicy) remover {
	return remover{call: c, stream: s, groups: s.Groups(), policy: policy}
}

// ack acknowledges an entry in one group, and reports whether it was pending there.
func (r remover) ack(g *stream.Group, id stream.ID) bool {
	if !g.Ack(id) {
		return false
	}
	key := r.call.args[0]
	r.call.db.SaveQuietly(key)
	r.call.propagateStep("xack", [][]byte{key, []byte(g.Name), id.Append(nil)})
	return true
}

// letGo applies the policy to an entry, and reports whether it may then be removed.
func (r remover) letGo(id stream.ID) bool {
	for _, g := range r.groups {
		if r.policy == deleteRefs {
			r.ack(g, id)
		}
		if r.policy == onlyAcked && g.Needs(id) {
			return false
		}
	}
	return true
}

// delete removes the entries that the policy lets go, and replies with their number.
func (r remover) delete(ids []stream.ID) {
	var removed []stream.ID
	for _, id := range ids {
		if r.letGo(id) && r.stream.Delete(id) {
			removed = append(removed, id)
		}
	}
	if len(removed) > 0 {
		r.save("xdel")
		r.propagateDeletion(removed)
	}
	r.call.out.Count(len(removed))
}

// trim is Stream.Trim under the policy, which can leave old entries in place.
func (r remover) trim(t stream.Trim) int {
	removed := r.stream.TrimIf(t, r.letGo)
	if len(removed) == 0 {
		return 0
	}
	r.save("xtrim")
	if c, s := r.call, r.stream; s.Len() == 0 || removed[len(removed)-1].Less(s.First().ID) {
		c.propagateStep("xtrim", [][]byte{c.args[0], wordMaxLen, c.formatInt(int64(s.Len()))})
	} else {
		r.propagateDeletion(removed)
	}
	return len(removed)
}

func (r remover) save(event string) {
	r.call.event = event
	r.call.saveStream(r.call.args[0], r.stream)
}

func (r remover) propagateDeletion(ids []stream.ID) {
	args := [][]byte{r.call.args[0]}
	for _, id := range ids {
		args = append(args, id.Append(nil))
	}
	r.call.propagateStep("xdel", args)
}

// cutIDs takes "IDS numids id..." out of the options around it.
func cutIDs(args [][]byte) (ids []stream.ID, options [][]byte, err error) {
	texts, options, err := cutList(args, "ids", 1)
	if err != nil {
		return nil, nil, err
	}
	ids, err = appendIDs(nil, texts)
	return ids, options, err
}

// parseRemoval reads "[KEEPREF|DELREF|ACKED] IDS numids id...".
func parseRemoval(args [][]byte) (ids []stream.ID, policy refPolicy, err error) {
	ids, options, err := cutIDs(args)
	for _, option := range options {
		if !policy.take(option) {
			return nil, policy, ErrSyntax
		}
	}
	return ids, policy, err
}

// xdelex handles XDELEX key [policy] IDS numids id...
func xdelex(c *call) error {
	ids, policy, err := parseRemoval(c.args[1:])
	if err != nil {
		return err
	}
	s, err := lookupExistingStream(c, c.args[0])
	if err == nil {
		newRemover(c, s, policy).delete(ids)
	}
	return err
}

// xackdel handles XACKDEL key group [policy] IDS numids id... It leaves alone the
// entries that are not pending in the group.
func xackdel(c *call) error {
	ids, policy, err := parseRemoval(c.args[2:])
	if err != nil {
		return err
	}
	s, g, err := lookupGroup(c)
	if err != nil {
		return err
	}
	r := newRemover(c, s, policy)
	r.delete(slices.DeleteFunc(ids, func(id stream.ID) bool { return !r.ack(g, id) }))
	return nil
}

// nack is the options of XNACK.
type nack struct {
	recount func(deliveries int64) int64
	force   bool // an entry that is not pending is released too
}

// parseNack reads XNACK's mode, and its options other than the IDs.
func parseNack(mode []byte, options [][]byte) (k nack, err error) {
	switch {
	case Is(mode, "silent"):
		k.recount = func(n int64) int64 { return max(n-1, 0) }
	case Is(mode, "fail"):
		k.recount = func(n int64) int64 { return n }
	case Is(mode, "fatal"):
		k.recount = func(int64) int64 { return math.MaxInt64 }
	default:
		return k, ErrSyntax
	}
	for i := 0; i < len(options) && err == nil; i++ {
		switch {
		case Is(options[i], "force"):
			k.force = true
		case Is(options[i], "retrycount") && i+1 < len(options):
			i++
			var fixed int64
			fixed, err = parseNotBelow(options[i], 0, ErrSyntax)
			k.recount = func(int64) int64 { return fixed }
		default:
			err = ErrSyntax
		}
	}
	return k, err
}

// xnack handles XNACK key group (SILENT|FAIL|FATAL) IDS numids id... [RETRYCOUNT count] [FORCE].
func xnack(c *call) error {
	ids, options, err := cutIDs(c.args[3:])
	if err != nil {
		return err
	}
	k, err := parseNack(c.args[2], options)
	if err != nil {
		return err
	}
	s, g, err := lookupGroup(c)
	if err != nil {
		return err
	}
	var released []stream.ID
	for _, id := range ids {
		if d, pending := g.Delivery(id); pending || (k.force && s.Has(id)) {
			g.Release(id, k.recount(d.Count))
			released = append(released, id)
		}
	}
	if len(released) > 0 {
		c.db.SaveQuietly(c.args[0])
		c.propagateDeliveries(s, g, released)
	}
	c.out.Count(len(released))
	return nil
}

// propagateDeliveries propagates what a group knows of some pending entries. XCLAIM
// can say that only of entries that exist.
func (c *call) propagateDeliveries(s *stream.Stream, g *stream.Group, ids []stream.ID) {
	if count(ids, s.Has) < len(ids) {
		c.propagateValueOf(c.args[0])
		return
	}
	var claims claimBuilder
	for _, id := range ids {
		d, _ := g.Delivery(id)
		claims.Add(c.propagateStep, c.args[0], g.Name, id, d)
	}
	claims.Flush(c.propagateStep)
}

// forgetProducers handles XCFGSET and XIDMPRECORD. They concern only what a stream
// remembers in order to spot a repeated XADD IDMP, which no client can send here.
func forgetProducers(c *call) error {
	c.out.OK()
	return nil
}

package command

import (
	"cmp"
	"math"

	"example.com/redigo/internal/stream"
)

var streamInfoSpecs = []Spec{
	{"xinfo", -2, 0, NoKeys, nil, "", "Inspect a stream."},
	{"xinfo|stream", -3, ReadOnly, keyAfterSubcommand, xinfoStream, "key [FULL [COUNT count]]", "Describe a stream."},
	{"xinfo|groups", 3, ReadOnly, keyAfterSubcommand, xinfoGroups, "key", "Describe a stream's groups."},
	{"xinfo|consumers", 4, ReadOnly, keyAfterSubcommand, xinfoConsumers, "key group", "Describe a group's consumers."},
	{"xinfo|help", 2, 0, NoKeys, nil, "", "List the subcommands."},
}

// defaultInfoCount is how many entries, and pending entries of each list, FULL shows.
const defaultInfoCount = 10

func (c *call) replyNamedID(name string, id stream.ID) {
	c.out.String(name)
	c.replyID(id)
}

// replyNamedInt replies with a name, and with n or, if that is not known, null.
func (c *call) replyNamedInt(name string, n int64, known bool) {
	c.out.String(name)
	if known {
		c.out.Int(n)
	} else {
		c.out.Null()
	}
}

// replyNamedEntry replies with a name, and with e or, if that is the zero Entry, null.
func (c *call) replyNamedEntry(name string, e stream.Entry) {
	c.out.String(name)
	if e.ID.IsZero() {
		c.out.Null()
	} else {
		c.replyEntry(e)
	}
}

func xinfoStream(c *call) error {
	s, err := lookupExistingStream(c, c.args[1])
	if err != nil {
		return err
	}
	if len(c.args) == 2 {
		c.replyStreamHead(s, 3)
		c.out.CountPair("groups", s.GroupCount())
		c.replyNamedEntry("first-entry", s.First())
		c.replyNamedEntry("last-entry", s.Last())
		return nil
	}
	limit, err := c.parseFull(c.args[2:])
	if err != nil {
		return err
	}
	c.replyStreamHead(s, 2)
	c.out.String("entries")
	c.replyEntries(s, stream.ID{}, min(s.Len(), limit))
	groups := s.Groups()
	c.out.Allow(c.out.Len() + 2*s.Size()) // each pending entry is listed twice
	c.out.String("groups")
	c.out.Array(len(groups))
	for _, g := range groups {
		c.replyFullGroup(g, limit)
	}
	return nil
}

// parseFull reads "FULL [COUNT count]", and returns the most items that a list may have.
func (c *call) parseFull(args [][]byte) (int, error) {
	switch {
	case len(args) == 1 && Is(args[0], "full"):
		return defaultInfoCount, nil
	case len(args) != 3 || !Is(args[0], "full") || !Is(args[1], "count"):
		return 0, c.errStreamSubcommand()
	}
	n, err := ParseInt(args[2])
	if n < 0 {
		n = defaultInfoCount
	}
	return cmp.Or(int(n), math.MaxInt), err
}

// replyStreamHead starts a map with the pairs that both forms of XINFO STREAM have,
// and leaves room for more.
func (c *call) replyStreamHead(s *stream.Stream, more int) {
	blocks, nodes := s.Shape()
	c.out.Map(7 + more)
	c.out.CountPair("length", s.Len())
	c.out.CountPair("radix-tree-keys", blocks)
	c.out.CountPair("radix-tree-nodes", nodes)
	c.replyNamedID("last-generated-id", s.History.LastID)
	c.replyNamedID("max-deleted-entry-id", s.History.MaxDeletedID)
	c.replyNamedInt("entries-added", s.History.EntriesAdded, true)
	c.replyNamedID("recorded-first-entry-id", s.First().ID)
}

// replyProgress replies with the three pairs that say how far a group has read.
func (c *call) replyProgress(g *stream.Group) {
	lag, known := g.Lag()
	c.replyNamedID("last-delivered-id", g.Position.LastID)
	c.replyNamedInt("entries-read", g.Position.EntriesRead, g.Position.EntriesRead != stream.Unknown)
	c.replyNamedInt("lag", lag, known)
}

func (c *call) replyFullGroup(g *stream.Group, limit int) {
	c.out.Map(7)
	c.out.TextPair("name", g.Name)
	c.replyProgress(g)
	left := c.startPendingList(g.PendingCount(), limit)
	for id, d := range g.Pending(stream.ID{}, stream.MaxID) {
		if left == 0 {
			break
		}
		left--
		c.out.Array(4)
		c.replyID(id)
		c.out.String(d.Consumer)
		c.out.Int(d.Time)
		c.out.Int(d.Count)
	}
	c.out.String("consumers")
	c.out.Array(g.ConsumerCount())
	for _, consumer := range g.Consumers() {
		c.replyFullConsumer(g, consumer, limit)
	}
}

func (c *call) replyFullConsumer(g *stream.Group, consumer *stream.Consumer, limit int) {
	c.out.Map(4)
	c.out.TextPair("name", consumer.Name)
	c.replyNamedInt("seen-time", consumer.SeenTime, true)
	left := c.startPendingList(consumer.PendingCount(), limit)
	for id, d := range g.PendingWith(consumer, stream.ID{}, stream.MaxID) {
		if left == 0 {
			break
		}
		left--
		c.out.Array(3)
		c.replyID(id)
		c.out.Int(d.Time)
		c.out.Int(d.Count)
	}
}

// startPendingList replies with the count of pending entries, and announces a list
// of up to limit of them. It returns that list's length.
func (c *call) startPendingList(pending, limit int) int {
	c.out.CountPair("pel-count", pending)
	c.out.String("pending")
	c.out.Array(min(pending, limit))
	return min(pending, limit)
}

func xinfoGroups(c *call) error {
	s, err := lookupExistingStream(c, c.args[1])
	if err != nil {
		return err
	}
	groups := s.Groups()
	c.out.Array(len(groups))
	for _, g := range groups {
		c.out.Map(6)
		c.out.TextPair("name", g.Name)
		c.out.CountPair("consumers", g.ConsumerCount())
		c.out.CountPair("pending", g.PendingCount())
		c.replyProgress(g)
	}
	return nil
}

func xinfoConsumers(c *call) error {
	s, err := lookupExistingStream(c, c.args[1])
	if err != nil {
		return err
	}
	g := s.Group(c.args[2])
	if g == nil {
		return errNoGroup(c.args[1], c.args[2])
	}
	c.out.Array(g.ConsumerCount())
	for _, consumer := range g.Consumers() {
		c.out.Map(3)
		c.out.TextPair("name", consumer.Name)
		c.out.CountPair("pending", consumer.PendingCount())
		c.replyNamedInt("idle", c.idleSince(consumer.SeenTime), true)
	}
	return nil
}

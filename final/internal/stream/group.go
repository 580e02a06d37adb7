package stream

import (
	"iter"
	"slices"
	"strings"
	"unsafe"
)

// Group is a set of consumers, among which each entry is delivered once.
type Group struct {
	Name     string
	Position Position // may be set

	stream    *Stream
	pending   tree[Delivery]
	consumers map[string]*Consumer
	released  Consumer // see released.go
}

// Consumer is one reader in a group.
type Consumer struct {
	Name     string
	SeenTime int64 // when it last read or claimed, in Unix milliseconds; may be set

	pending tree[struct{}]
}

// Delivery is what a group knows of a pending entry. It outlives the entry, if
// that is deleted.
type Delivery struct {
	Consumer string
	Time     int64 // of the latest delivery, in Unix milliseconds
	Count    int64
}

// Again returns d as counted once more.
func (d Delivery) Again() Delivery {
	d.Count = increment(d.Count)
	return d
}

// About how many bytes each thing takes, apart from its name.
const (
	mapSlotSize  = 40
	groupSize    = int(unsafe.Sizeof(Group{})) + mapSlotSize + 256 // with its map of consumers
	consumerSize = int(unsafe.Sizeof(Consumer{})) + mapSlotSize
)

var deliverySize = itemSize[Delivery]() + itemSize[struct{}]()

// byName sorts groups or consumers by their names.
func byName[V interface{ name() string }](values []V) []V {
	slices.SortFunc(values, func(a, b V) int { return strings.Compare(a.name(), b.name()) })
	return values
}

func (g *Group) name() string    { return g.Name }
func (c *Consumer) name() string { return c.Name }

func valuesOf[V any](m map[string]V) []V {
	values := make([]V, 0, len(m))
	for _, value := range m {
		values = append(values, value)
	}
	return values
}

// Group returns the group with the given name, or nil. A nil stream has none.
func (s *Stream) Group(name []byte) *Group {
	if s == nil {
		return nil
	}
	return s.groups[string(name)]
}

// Groups returns the groups in the order of their names.
func (s *Stream) Groups() []*Group {
	return byName(valuesOf(s.groups))
}

// GroupCount returns the number of groups.
func (s *Stream) GroupCount() int {
	return len(s.groups)
}

// CreateGroup adds a group, whose name must be free.
func (s *Stream) CreateGroup(name []byte, at Position) *Group {
	if s.groups == nil {
		s.groups = map[string]*Group{}
	}
	g := &Group{Name: string(name), Position: at, stream: s}
	s.groups[g.Name] = g
	s.bytes += groupSize + len(name)
	return g
}

// DestroyGroup removes one of the stream's groups.
func (s *Stream) DestroyGroup(g *Group) {
	delete(s.groups, g.Name)
	if g.pending.owner != nil {
		g.pending.owner.unshared += g.pending.len * deliverySize
	}
	s.bytes -= groupSize + len(g.Name) + g.pending.len*deliverySize
	for name := range g.consumers {
		s.bytes -= consumerSize + len(name)
	}
}

func (g *Group) cloneFor(s *Stream, ours *owner) *Group {
	consumers := make(map[string]*Consumer, len(g.consumers))
	for name, c := range g.consumers {
		consumers[name] = &Consumer{Name: name, SeenTime: c.SeenTime, pending: c.pending.clone(ours, s.blocks.owner)}
	}
	clone := &Group{Name: g.Name, Position: g.Position, stream: s, consumers: consumers}
	clone.pending = g.pending.clone(ours, s.blocks.owner)
	clone.released.pending = g.released.pending.clone(ours, s.blocks.owner)
	return clone
}

// Consumer returns the consumer with the given name, or nil.
func (g *Group) Consumer(name []byte) *Consumer {
	return g.consumers[string(name)]
}

// Consumers returns the consumers in the order of their names.
func (g *Group) Consumers() []*Consumer {
	return byName(valuesOf(g.consumers))
}

// BusyConsumers is Consumers without those that have nothing pending. It looks for
// them among the pending entries or the consumers, whichever are fewer.
func (g *Group) BusyConsumers() []*Consumer {
	if g.pending.len >= len(g.consumers) {
		return byName(slices.DeleteFunc(valuesOf(g.consumers), func(c *Consumer) bool { return c.PendingCount() == 0 }))
	}
	busy := make([]*Consumer, 0, g.pending.len)
	for id, d := range g.Pending(ID{}, MaxID) {
		if !d.Released() && g.holder(d).first().id == id { // so that each is taken once
			busy = append(busy, g.consumers[d.Consumer])
		}
	}
	return byName(busy)
}

// ConsumerCount returns the number of consumers.
func (g *Group) ConsumerCount() int {
	return len(g.consumers)
}

// CreateConsumer adds a consumer, whose name must be free.
func (g *Group) CreateConsumer(name []byte, seenTime int64) *Consumer {
	c := &Consumer{Name: string(name), SeenTime: seenTime}
	if g.consumers == nil {
		g.consumers = map[string]*Consumer{}
	}
	g.consumers[c.Name] = c
	g.stream.bytes += consumerSize + len(name)
	return c
}

// DeleteConsumer removes one of the group's consumers, and its pending entries.
func (g *Group) DeleteConsumer(c *Consumer) {
	for id := range c.Pending(ID{}, MaxID) {
		g.pending.remove(id)
	}
	delete(g.consumers, c.Name)
	g.stream.bytes -= consumerSize + len(c.Name) + c.pending.len*deliverySize
}

// PendingCount returns the number of pending entries.
func (g *Group) PendingCount() int {
	return g.pending.len
}

// Pending yields the pending entries from low to high, inclusive. They must not
// change meanwhile.
func (g *Group) Pending(low, high ID) iter.Seq2[ID, Delivery] {
	return func(yield func(ID, Delivery) bool) {
		g.pending.root.ascend(low, func(it *item[Delivery]) bool {
			return !high.Less(it.id) && yield(it.id, it.value)
		})
	}
}

// PendingWith is Pending for only those entries that one consumer has.
func (g *Group) PendingWith(c *Consumer, low, high ID) iter.Seq2[ID, Delivery] {
	return func(yield func(ID, Delivery) bool) { g.pendingWith(c, low, high, yield) }
}

func (g *Group) pendingWith(c *Consumer, low, high ID, yield func(ID, Delivery) bool) {
	var rest []item[Delivery] // of the group's leaf, which saves most searches from the root
	for id := range c.Pending(low, high) {
		if len(rest) == 0 || rest[len(rest)-1].id.Less(id) {
			rest = g.pending.leafFor(id).items
		}
		for rest[0].id != id {
			rest = rest[1:]
		}
		if !yield(id, rest[0].value) {
			return
		}
	}
}

// PendingBounds returns the first and the last pending ID. There must be one.
func (g *Group) PendingBounds() (first, last ID) {
	return g.pending.first().id, g.pending.root.last().id
}

// NextPending returns the first pending entry whose ID is at least low.
func (g *Group) NextPending(low ID) (ID, Delivery, bool) {
	for id, d := range g.Pending(low, MaxID) {
		return id, d, true
	}
	return ID{}, Delivery{}, false
}

// Delivery returns what the group knows of an entry, if that is pending.
func (g *Group) Delivery(id ID) (Delivery, bool) {
	return g.pending.get(id)
}

// Needs reports whether the group has yet to read or to acknowledge an entry.
func (g *Group) Needs(id ID) bool {
	_, pending := g.pending.get(id)
	return pending || g.Position.LastID.Less(id)
}

// Assign makes an entry pending, or changes its delivery. The consumer must exist.
// The entry need not.
func (g *Group) Assign(id ID, d Delivery) {
	old, found := g.pending.get(id)
	g.pending.put(id, d)
	switch {
	case !found:
		g.stream.bytes += deliverySize
	case g.holder(old) == g.holder(d):
		return
	default:
		g.holder(old).remove(id)
	}
	g.holder(d).put(id, struct{}{})
}

// Ack ends an entry's being pending, and reports whether it was.
func (g *Group) Ack(id ID) bool {
	d, found := g.pending.get(id)
	if found {
		g.pending.remove(id)
		g.holder(d).remove(id)
		g.stream.bytes -= deliverySize
	}
	return found
}

// PendingCount returns the number of entries that are pending with c.
func (c *Consumer) PendingCount() int {
	return c.pending.len
}

// Pending yields the IDs from low to high that are pending with c. They must not
// change meanwhile.
func (c *Consumer) Pending(low, high ID) iter.Seq[ID] {
	return func(yield func(ID) bool) {
		c.pending.root.ascend(low, func(it *item[struct{}]) bool {
			return !high.Less(it.id) && yield(it.id)
		})
	}
}

package stream

import "slices"

// Released entries.
//
// Redis 8.8 leaves an entry pending without a consumer after XNACK. It then shows an
// empty name, and a delivery time of 0. A real consumer can have that name too, so
// its deliveries never get that time: see Delivery.Held.

// Nobody is the consumer's name in the delivery of a released entry, as in Redis.
const Nobody = ""

// Released reports whether no consumer has the entry.
func (d Delivery) Released() bool {
	return d.Consumer == Nobody && d.Time == 0
}

// Held returns d as a delivery to a real consumer: a millisecond later, if it would
// pass for a released one.
func (d Delivery) Held() Delivery {
	if d.Released() {
		d.Time = 1
	}
	return d
}

// Release makes an entry pending with Nobody, and so long idle that any consumer
// can claim it at once. It has been delivered count times.
func (g *Group) Release(id ID, count int64) {
	g.Assign(id, Delivery{Consumer: Nobody, Count: count})
}

// holder returns the IDs among which a delivery is listed.
func (g *Group) holder(d Delivery) *tree[struct{}] {
	if d.Released() {
		return &g.released.pending
	}
	return &g.consumers[d.Consumer].pending
}

// Holders is Consumers for Redis 7.0's files, in which every pending entry needs a
// consumer. The released ones go to the consumer with the empty name. If there is
// none, a stand-in that has never been seen takes its place.
func (g *Group) Holders() []*Consumer {
	holders := g.Consumers()
	if g.released.PendingCount() == 0 {
		return holders
	}
	if g.consumers[Nobody] == nil {
		return slices.Insert(holders, 0, &g.released)
	}
	both := &Consumer{SeenTime: holders[0].SeenTime}
	for _, c := range []*Consumer{holders[0], &g.released} {
		for id := range c.Pending(ID{}, MaxID) {
			both.pending.put(id, struct{}{})
		}
	}
	holders[0] = both
	return holders
}

// IsStandIn reports whether a consumer that was loaded from such a file served only
// to list released entries.
func (c *Consumer) IsStandIn() bool {
	return c.Name == Nobody && c.SeenTime == 0 && c.PendingCount() == 0
}

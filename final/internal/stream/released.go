package stream

// Released entries.
//
// Redis 8.8 leaves an entry pending without a consumer after XNACK. Redis 7.0's files
// cannot say that, so here a stand-in holds such entries: a consumer with an empty
// name that has never been seen. Only snapshots list it.

// Nobody is the consumer's name in the delivery of a released entry, as in Redis.
const Nobody = ""

// Release makes an entry pending with Nobody, and so long idle that any consumer
// can claim it at once. It has been delivered count times.
func (g *Group) Release(id ID, count int64) {
	if g.consumers[Nobody] == nil {
		g.CreateConsumer([]byte(Nobody), 0)
	}
	g.Assign(id, Delivery{Consumer: Nobody, Count: count})
}

// Holders is Consumers with the stand-in, if there is one.
func (g *Group) Holders() []*Consumer {
	return byName(g.consumers)
}

func (g *Group) hasStandIn() bool {
	c := g.consumers[Nobody]
	return c != nil && c.isStandIn()
}

func (c *Consumer) isStandIn() bool {
	return c.Name == Nobody && c.SeenTime == 0
}

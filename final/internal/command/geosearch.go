package command

import (
	"cmp"
	"slices"

	"example.com/redigo/internal/geohash"
	"example.com/redigo/internal/radix"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// hit is a member that a search found. Its bytes belong to the sorted set.
type hit struct {
	zset.Element
	meters float64
}

// fewHits is how many hits a search gathers, at least, before it drops some.
const fewHits = 64

// geosearch makes the handler of GEOSEARCH or a sibling.
func geosearch(form geoForm) func(*call) error {
	return func(c *call) error {
		c.reads = true
		if form != intoKey {
			c.event = "georadiusstore"
		}
		q := geoQuery{form: form}
		if err := q.parse(c); err != nil {
			return err
		}
		defer func() { c.hits = recycle(c.hits) }()
		c.hits = q.best(q.collect(c.hits))
		if q.stored {
			c.replace(q.destination, q.toZSet(c, c.hits))
			c.propagateValueOf(q.destination) // math.Sin can differ between processors, so a replay could too
		} else {
			q.reply(c, c.hits)
		}
		return nil
	}
}

func (q *geoQuery) area() geohash.Area {
	if q.polygon != nil {
		return geohash.Polygon(q.polygon)
	}
	if q.byBox {
		return geohash.Box(q.center, q.width, q.height)
	}
	return geohash.Circle(q.center, q.radius)
}

// collect appends the members inside the area. With COUNT, it drops all but the
// best from time to time, so that a search over many places needs little memory, and
// need not measure those that are too far to be among the nearest.
func (q *geoQuery) collect(hits []hit) []hit {
	z, area := q.source, q.area()
	for _, r := range area.AppendRanges(make([]geohash.Range, 0, geohash.MaxRanges)) {
		for e := range z.From(float64(r.Min)) {
			if e.Score >= float64(r.Max) {
				break
			}
			meters, inside := area.Locate(pointOf(e.Score))
			if !inside {
				continue
			}
			hits = append(hits, hit{e, meters})
			if q.takeAny && len(hits) == q.count {
				return hits
			}
			if q.count > 0 && len(hits) >= fewHits && len(hits)/4 > q.count {
				hits = q.best(hits)
				if q.dir == ascending {
					area.Narrow(hits[q.count-1].meters)
				}
			}
		}
	}
	return hits
}

// best applies the order and COUNT. Without ANY, COUNT implies an order. Equally
// distant hits stay in the order of the set.
func (q *geoQuery) best(hits []hit) []hit {
	if !q.sorted && (q.count == 0 || q.takeAny) {
		return hits
	}
	n := len(hits)
	key := func(i, word int) (uint64, bool) {
		if word == 0 {
			return q.dir.orient(radix.Float(hits[i].meters)), true
		}
		return radix.Float(hits[i].Score), false
	}
	radix.Least(n, cmp.Or(q.count, n), key, func(i int) { hits = append(hits, hits[i]) })
	return slices.Delete(hits, 0, n)
}

func (q *geoQuery) toZSet(c *call, hits []hit) store.ZSet {
	defer c.recycleElements()
	for _, h := range hits {
		if q.storeDist {
			h.Score = h.meters / q.unit
		}
		c.elements = append(c.elements, h.Element)
	}
	return store.ZSet{Set: zset.Collect(c.elements)}
}

// extraSize is the most that WITHDIST, WITHHASH or WITHCOORD adds to a hit's reply.
const extraSize = 64

func (q *geoQuery) reply(c *call, hits []hit) {
	extras := q.extras()
	c.out.Allow(q.source.Size() + len(hits)*(elementFraming+extras*extraSize))
	c.out.Array(len(hits))
	for _, h := range hits {
		if extras > 0 {
			c.out.Array(1 + extras)
		}
		c.out.Bulk(h.Member)
		if q.withDist {
			c.replyDistance(h.meters / q.unit)
		}
		if q.withHash {
			c.out.Int(int64(h.Score))
		}
		if q.withCoord {
			c.replyPoint(pointOf(h.Score))
		}
	}
}

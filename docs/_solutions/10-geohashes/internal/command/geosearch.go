package command

import (
	"cmp"
	"slices"
	"strings"

	"myredis/internal/geohash"
	"myredis/internal/resp"
	"myredis/internal/skiplist"
	"myredis/internal/zset"
)

// geoHit is a member that a search has found, and its distance from the center.
type geoHit struct {
	member string
	meters float64
}

// geosearch handles GEOSEARCH key FROMLONLAT lon lat BYRADIUS radius unit [ASC] [WITHDIST].
func geosearch(c *call) error {
	q, err := parseGeoQuery(c.args[1:])
	if err != nil {
		return err
	}
	z, err := c.lookupZSet(c.args[0])
	if err != nil {
		return err
	}
	hits := q.search(z)
	if q.asc {
		slices.SortFunc(hits, func(a, b geoHit) int { return cmp.Compare(a.meters, b.meters) })
	}
	c.out.Array(len(hits))
	for _, hit := range hits {
		if q.withDist {
			c.out.Array(2)
			c.out.Bulk(hit.member)
			c.replyDistance(hit.meters, q.unit)
		} else {
			c.out.Bulk(hit.member)
		}
	}
	return nil
}

// search returns the members of z that are inside the circle.
func (q geoQuery) search(z *zset.Set) []geoHit {
	var hits []geoHit
	for _, e := range q.candidates(z) {
		meters := geohash.Distance(q.center, pointOf(e.Score))
		if meters <= q.radius {
			hits = append(hits, geoHit{e.Member, meters})
		}
	}
	return hits
}

// candidates returns the elements of z that could be inside the circle.
func (q geoQuery) candidates(z *zset.Set) []skiplist.Element {
	var elements []skiplist.Element
	for _, r := range geohash.Ranges(q.center, q.radius) {
		from := z.BelowScore(float64(r.Min), false)
		to := z.BelowScore(float64(r.Max), false)
		elements = append(elements, z.Range(from, to)...)
	}
	return elements
}

const (
	errRadiusNotFloat = replyError("ERR need numeric radius")
	errNegativeRadius = replyError("ERR radius cannot be negative")
)

// geoQuery is what a GEOSEARCH asks for.
type geoQuery struct {
	center   geohash.Point
	radius   float64 // in meters
	unit     float64 // the length of the request's unit, in meters
	asc      bool
	withDist bool
}

// parseGeoQuery reads FROMLONLAT lon lat BYRADIUS radius unit [ASC] [WITHDIST].
func parseGeoQuery(args []string) (q geoQuery, err error) {
	if len(args) < 6 || !strings.EqualFold(args[0], "fromlonlat") || !strings.EqualFold(args[3], "byradius") {
		return q, errSyntax
	}
	q.center, err = parsePoint(args[1], args[2])
	if err != nil {
		return q, err
	}
	radius, ok := resp.ParseFloat(args[4])
	if !ok {
		return q, errRadiusNotFloat
	}
	if radius < 0 {
		return q, errNegativeRadius
	}
	q.unit, err = parseUnit(args[5])
	if err != nil {
		return q, err
	}
	q.radius = radius * q.unit
	for _, option := range args[6:] {
		switch strings.ToLower(option) {
		case "asc":
			q.asc = true
		case "withdist":
			q.withDist = true
		default:
			return q, errSyntax
		}
	}
	return q, nil
}

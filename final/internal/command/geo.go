package command

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redigo/internal/geohash"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/zset"
)

// Places have no type of their own: they are members of a sorted set, and each
// score is a geohash.

// The parts of their syntax that the searches share.
const (
	geoUnit   = " (M|KM|FT|MI)"
	geoArea   = " (FROMMEMBER member|FROMLONLAT longitude latitude) (BYRADIUS radius" + geoUnit + "|BYBOX width height" + geoUnit + ")"
	geoOrder  = " [ASC|DESC] [COUNT count [ANY]]"
	geoWith   = " [WITHCOORD] [WITHDIST] [WITHHASH]"
	geoRadius = " radius" + geoUnit + geoOrder + geoWith
	geoStore  = " [STORE destination|STOREDIST destination]"
)

var geoSpecs = []Spec{
	{"geoadd", -5, Write | DenyOOM | Untimed, OneKey, geoadd, "key [NX|XX] [CH] (longitude latitude member)...", "Add places to a sorted set, or move them."},
	{"geodist", -4, ReadOnly | Untimed, OneKey, geodist, "key member1 member2 [M|KM|FT|MI]", "Return the distance between two places."},
	{"geohash", -2, ReadOnly | Untimed, OneKey, on(lookupZSet, inArray(geohashes)), "key [member...]", "Return the standard geohashes of places."},
	{"geopos", -2, ReadOnly | Untimed, OneKey, on(lookupZSet, inArray(geopos)), "key [member...]", "Return the longitudes and latitudes of places."},
	{"geosearch", -7, ReadOnly, OneKey, geosearch(allOptions), "key" + geoArea + geoOrder + geoWith, "Return the places in a circle or a box."},
	{"geosearchstore", -8, Write | DenyOOM, TwoKeys, geosearch(intoKey), "destination source" + geoArea + geoOrder + " [STOREDIST]", "Store the result of GEOSEARCH."},
	{"georadius", -6, Write | DenyOOM | CreatesLastKey, KeyPositions{First: 1, Last: 1, Step: 1, Stores: 6}, geosearch(fromPoint), "key longitude latitude" + geoRadius + geoStore, "Return or store the places around a point."},
	{"georadius_ro", -6, ReadOnly, OneKey, geosearch(fromPoint), "key longitude latitude" + geoRadius, "Return the places around a point."},
	{"georadiusbymember", -5, Write | DenyOOM | CreatesLastKey, KeyPositions{First: 1, Last: 1, Step: 1, Stores: 5}, geosearch(fromMember), "key member" + geoRadius + geoStore, "Return or store the places around a member."},
	{"georadiusbymember_ro", -5, ReadOnly, OneKey, geosearch(fromMember), "key member" + geoRadius, "Return the places around a member."},
}

// storeKeys returns the keys among GEORADIUS's options.
func storeKeys(options [][]byte) (keys [][]byte) {
	for i := 0; i+1 < len(options); i++ {
		if Is(options[i], "store") || Is(options[i], "storedist") {
			i++
			keys = append(keys, options[i])
		}
	}
	return keys
}

// parsePoint reads a place that must be on the map.
func parsePoint(lon, lat []byte) (geohash.Point, error) {
	x, lonOK := resp.ParseFloat(lon)
	y, latOK := resp.ParseFloat(lat)
	p := geohash.Point{Lon: x, Lat: y}
	switch {
	case !lonOK || !latOK:
		return p, errNotFloat
	case !p.Valid():
		pair := strings.NewReplacer("+Inf", "inf", "Inf", "inf").Replace(fmt.Sprintf("%f,%f", x, y))
		return p, Error("ERR invalid longitude,latitude pair " + pair)
	}
	return p, nil
}

// parseUnit returns a unit's length in meters.
func parseUnit(arg []byte) (float64, error) {
	switch {
	case Is(arg, "m"):
		return 1, nil
	case Is(arg, "km"):
		return 1000, nil
	case Is(arg, "ft"):
		return 0.3048, nil
	case Is(arg, "mi"):
		return 1609.34, nil
	}
	return 0, Error("ERR unsupported unit provided. please use M, KM, FT, MI")
}

// pointOf returns the place that a score stands for. ZADD can store a score that
// is no geohash, and Go leaves its conversion to the processor, so these cases
// spell out what Redis does on x86-64.
func pointOf(score float64) geohash.Point {
	var h geohash.Hash
	switch {
	case score < 0:
		h = geohash.Hash(int64(max(score, -1<<63)))
	case score < 1<<64:
		h = geohash.Hash(score)
	}
	return h.Point()
}

// position returns where member is.
func position(z store.ZSet, member []byte) (geohash.Point, bool) {
	score, found := z.Score(member)
	return pointOf(score), found
}

// geoadd reads every place before it adds any, so that a bad one changes nothing.
func geoadd(c *call) error {
	opts, triples, err := parseGeoaddOptions(c.args[1:])
	if err != nil {
		return err
	}
	defer c.recycleElements()
	c.elements = slices.Grow(c.elements, len(triples)/3)
	for i := 0; i < len(triples); i += 3 {
		p, err := parsePoint(triples[i], triples[i+1])
		if err != nil {
			return err
		}
		c.propagateInDecimal(triples[i:], p.Lon)
		c.propagateInDecimal(triples[i+1:], p.Lat)
		c.elements = append(c.elements, zset.Element{Score: float64(p.Hash()), Member: triples[i+2]})
	}
	return c.addElements(opts, c.elements)
}

// parseGeoaddOptions reads the options that args starts with, and returns the rest.
func parseGeoaddOptions(args [][]byte) (opts addOptions, rest [][]byte, err error) {
	for ; len(args) > 0; args = args[1:] {
		if Is(args[0], "ch") {
			opts.ch = true
		} else if Is(args[0], "gt") || Is(args[0], "lt") || !opts.take(args[0]) {
			break
		}
	}
	if len(args) == 0 || len(args)%3 != 0 || (opts.nx && opts.xx) {
		err = ErrSyntax
	}
	return opts, args, err
}

func geodist(c *call) (err error) {
	unit := 1.0
	if len(c.args) > 4 {
		return ErrSyntax
	}
	if len(c.args) == 4 {
		unit, err = parseUnit(c.args[3])
		if err != nil {
			return err
		}
	}
	z, err := lookupZSet(c, c.args[0])
	if err != nil {
		return err
	}
	a, foundA := position(z, c.args[1])
	b, foundB := position(z, c.args[2])
	if foundA && foundB {
		c.replyDistance(geohash.Distance(a, b) / unit)
	} else {
		c.out.Null()
	}
	return nil
}

func geohashes(c *call, z store.ZSet) {
	for _, member := range c.args[1:] {
		p, found := position(z, member)
		text := p.Text()
		c.out.BulkOrNull(text[:], found)
	}
}

func geopos(c *call, z store.ZSet) {
	for _, member := range c.args[1:] {
		if p, found := position(z, member); found {
			c.replyPoint(p)
		} else {
			c.out.NullArray()
		}
	}
}

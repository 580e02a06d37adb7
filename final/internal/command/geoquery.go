package command

import (
	"example.com/redigo/internal/geohash"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/store"
)

// geoForm says how a command spells a search.
type geoForm uint8

const (
	fromPoint  geoForm = iota // key longitude latitude radius unit options...
	fromMember                // key member radius unit options...
	allOptions                // key options...
	intoKey                   // destination key options...
)

// geoQuery is what GEOSEARCH or a sibling asks for.
type geoQuery struct {
	form   geoForm
	source store.ZSet

	center                geohash.Point
	atMember, atPoint     bool
	byRadius, byBox       bool
	radius, width, height float64 // in meters
	unit                  float64 // meters in one unit of the request

	polygon []geohash.Point // Valkey's BYPOLYGON, which only a log or a primary can send

	sorted  bool
	dir     direction
	count   int  // 0 for no limit
	takeAny bool // ANY: the first count places found will do

	withDist, withHash, withCoord bool
	stored, storeDist             bool
	destination                   []byte
}

// parse reads a request. Like Redis, it looks keys and members up as it meets
// them, which decides what error a request with several mistakes gets.
func (q *geoQuery) parse(c *call) (err error) {
	args := c.args
	if q.form == intoKey {
		q.stored = true
		q.destination = args[0]
		args = args[1:]
	}
	q.source, err = lookupZSet(c, args[0])
	if err != nil {
		return err
	}
	args, err = q.parseFixed(args[1:])
	if err != nil {
		return err
	}
	for len(args) > 0 {
		used, err := q.parseOption(c, args)
		if err != nil {
			return err
		}
		args = args[used:]
	}
	return q.check(c)
}

// parseFixed reads the arguments that come before the options, and returns the rest.
func (q *geoQuery) parseFixed(args [][]byte) (rest [][]byte, err error) {
	switch {
	case q.form == fromPoint:
		err = q.parseCenter(args)
		args = args[2:]
	case q.form != fromMember:
		return args, nil
	case q.source.Len() == 0: // for a missing key, Redis checks neither the member nor the radius
		q.atMember = true
		q.byRadius = true
		return args[3:], nil
	default:
		err = q.parseMember(args[0])
		args = args[1:]
	}
	if err != nil {
		return nil, err
	}
	return args[2:], q.parseRadius(args)
}

// parseOption reads the option that args starts with, and returns how many
// arguments it used.
func (q *geoQuery) parseOption(c *call, args [][]byte) (used int, err error) {
	word, rest := args[0], args[1:]
	isSearch := q.form == allOptions || q.form == intoKey // GEOSEARCH, not GEORADIUS
	writes := c.spec.Flags&Write != 0
	switch {
	case q.takeFlag(word):
		return 1, nil
	case Is(word, "count") && len(rest) >= 1:
		n, err := parseNotBelow(rest[0], 1, "ERR COUNT must be > 0")
		q.count = int(n)
		return 2, err
	case !isSearch && writes && (Is(word, "store") || Is(word, "storedist")) && len(rest) >= 1:
		q.stored, q.storeDist, q.destination = true, Is(word, "storedist"), rest[0]
		return 2, nil
	case isSearch && Is(word, "frommember") && len(rest) >= 1 && !q.atPoint:
		return 2, q.parseMember(rest[0])
	case isSearch && Is(word, "fromlonlat") && len(rest) >= 2 && !q.atMember:
		return 3, q.parseCenter(rest)
	case isSearch && Is(word, "byradius") && len(rest) >= 2 && !q.byBox:
		return 3, q.parseRadius(rest)
	case isSearch && Is(word, "bybox") && len(rest) >= 3 && !q.byRadius:
		return 4, q.parseBox(rest)
	case isSearch && Is(word, "bypolygon") && len(rest) >= 1 && c.replaying():
		err = q.parsePolygon(rest)
		return 2 + 2*len(q.polygon), err
	}
	return 0, ErrSyntax
}

// takeFlag turns on the one-word option that word names, and reports whether it names one.
func (q *geoQuery) takeFlag(word []byte) bool {
	switch {
	case Is(word, "withdist"):
		q.withDist = true
	case Is(word, "withhash"):
		q.withHash = true
	case Is(word, "withcoord"):
		q.withCoord = true
	case Is(word, "any"):
		q.takeAny = true
	case Is(word, "asc"):
		q.sorted = true
		q.dir = ascending
	case Is(word, "desc"):
		q.sorted = true
		q.dir = descending
	case Is(word, "storedist") && q.form == intoKey:
		q.storeDist = true
	default:
		return false
	}
	return true
}

func (q *geoQuery) parseCenter(args [][]byte) (err error) {
	q.atPoint = true
	q.center, err = parsePoint(args[0], args[1])
	return err
}

func (q *geoQuery) parseMember(member []byte) error {
	center, found := position(q.source, member)
	if !found && q.source.Len() > 0 {
		return Error("ERR could not decode requested zset member")
	}
	q.atMember = true
	q.center = center
	return nil
}

func (q *geoQuery) parseRadius(args [][]byte) (err error) {
	radius, ok := resp.ParseFloat(args[0])
	switch {
	case !ok:
		return Error("ERR need numeric radius")
	case radius < 0:
		return Error("ERR radius cannot be negative")
	}
	q.unit, err = parseUnit(args[1])
	q.byRadius = true
	q.radius = radius * q.unit
	return err
}

func (q *geoQuery) parseBox(args [][]byte) (err error) {
	width, widthOK := resp.ParseFloat(args[0])
	height, heightOK := resp.ParseFloat(args[1])
	switch {
	case !widthOK:
		return Error("ERR need numeric width")
	case !heightOK:
		return Error("ERR need numeric height")
	case width < 0 || height < 0:
		return Error("ERR height or width cannot be negative")
	}
	q.unit, err = parseUnit(args[2])
	q.byBox = true
	q.width = width * q.unit
	q.height = height * q.unit
	return err
}

// parsePolygon reads "count (longitude latitude)...".
func (q *geoQuery) parsePolygon(args [][]byte) error {
	coordinates, _, err := cutCounted(args, 2)
	q.unit = 1
	q.polygon = make([]geohash.Point, len(coordinates)/2)
	for i := 0; i < len(q.polygon) && err == nil; i++ {
		q.polygon[i], err = parsePoint(coordinates[2*i], coordinates[2*i+1])
	}
	return err
}

// check refuses options that conflict or are missing.
func (q *geoQuery) check(c *call) error {
	const conflict = " is not compatible with WITHDIST, WITHHASH and WITHCOORD options"
	switch {
	case q.form == intoKey && q.extras() > 0:
		return Error("ERR GEOSEARCHSTORE" + conflict)
	case q.stored && q.extras() > 0:
		return Error("ERR STORE option in GEORADIUS" + conflict)
	case !q.atMember && !q.atPoint && q.polygon == nil:
		return Error("ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for " + c.spec.Name)
	case !q.byRadius && !q.byBox && q.polygon == nil:
		return Error("ERR exactly one of BYRADIUS and BYBOX can be specified for " + c.spec.Name)
	case q.takeAny && q.count == 0:
		return Error("ERR the ANY argument requires COUNT argument")
	}
	return nil
}

// extras counts what the reply gives besides each member's name.
func (q *geoQuery) extras() int {
	return CountTrue(q.withDist, q.withHash, q.withCoord)
}

package check

import (
	"slices"
	"strconv"
)

// The edges of chapters 9 and 10.

var (
	zsetEdge = newHint(9, "Checkpoint 5: Members in order",
		"Compare the handler with its task. It must return each error at once, before it replies or changes anything.")
	zeroScore = newHint(9, "Checkpoint 2: Bad scores",
		"A missing member reads as the score 0, but it is still new. Test whether the member was found, and not only whether its score differs.")
	noDouble = newHint(9, "Checkpoint 1: Scores by member",
		"In RESP3, Output.Float appends a comma, the number and CRLF. Every score is sent with it.")
	flatPairs = newHint(9, "Checkpoint 5: Members in order",
		"In RESP3, WITHSCORES puts each member and its score into an array of their own. Without the option, there are no inner arrays.")
	geoArgument = newHint(10, "Checkpoint 4: Search by measuring everything",
		"Compare the handler with its task. It must return each error at once, before it replies or changes anything.")
	geoRESP3 = newHint(10, "Checkpoint 2: Store and read places",
		"In RESP3, a coordinate is sent like a score, and the null array is the usual null. A distance stays a bulk string.")
)

var sortedSetEdges = []Check{
	{
		"Any member, any score", "A new member with the score 0 is added, and so is one that is empty, holds any bytes or spells an option. Scores of 0 and 0.0001 have no exponent.",
		zeroScore, func(t *session) {
			c, key, names := t.dial(), t.key("z"), oddNames("nx", "withscores")
			c.say("ZINCRBY $other 0 a").is(bulk("0"))
			c.say("ZCARD $other").is(integer(1))
			for _, member := range names {
				c.ask("ZADD", key, "0", member).is(integer(1))
			}
			t.suspect(badScoreTie)
			c.ask("ZRANGE", key, "0", "-1").is(bulksInOrder(slices.Sorted(slices.Values(names))...))
			t.suspect(scoreHasExponent)
			c.say("ZINCRBY $other 0.0001 a").is(bulk("0.0001"))
		},
	},
	{
		"Bad ranges", "`ZRANGE` takes its options in any letter case, and refuses an unknown one or a rank that is no integer. It, `ZRANK` and `ZCOUNT` get `-WRONGTYPE` on a string. Each new command refuses a wrong argument count.",
		zsetEdge, func(t *session) {
			c := t.dial()
			c.say("ZADD $z 1 a").is(integer(1))
			c.say("SET $text v").is(okay)
			c.say("ZRANGE $z 1 1 withScores byScore").is(bulksInOrder("a", "1"))
			c.each(syntaxError, "ZRANGE $z 0 1 NOPE")
			c.each(notInteger, "ZRANGE $z first 1", "ZRANGE $z 0 1.5")
			c.each(wrongType, "ZRANGE $text 0 1", "ZRANK $text a", "ZCOUNT $text 0 1")
			t.suspect(badArity)
			c.requireArities(map[string]int{"ZADD": -4, "ZSCORE": 3, "ZCARD": 2, "ZREM": -3, "ZINCRBY": 4, "ZRANGE": -4, "ZCOUNT": 4})
			c.each(arityError, "ZRANK $z")
		},
	},
	{
		"Scores in RESP3", "After `HELLO 3`, a score is a double, and `WITHSCORES` gives an array for each member and its score.",
		noDouble, func(t *session) {
			c := t.dialRESP3()
			c.say("ZADD $z 1.5 a inf b").is(integer(2))
			c.say("ZSCORE $z a").is(exactly(",1.5\r\n"))
			c.say("ZINCRBY $z -4 a").is(exactly(",-2.5\r\n"))
			c.say("ZSCORE $z missing").is(exactly("_\r\n"))
			t.suspect(flatPairs)
			c.say("ZRANGE $z 0 -1 WITHSCORES").is(exactly("*2\r\n*2\r\n$1\r\na\r\n,-2.5\r\n*2\r\n$1\r\nb\r\n,inf\r\n"))
			c.say("ZRANGE $z 0 -1").is(bulksInOrder("a", "b"))
		},
	},
}

var geoEdges = []Check{
	{
		"Bad searches", "Units and options may be in any letter case, and a member may spell one. A bad center, radius, unit, option or argument count gets `-ERR`, and a string gets `-WRONGTYPE`. `GEODIST` is null whichever member is missing.",
		geoArgument, badGeoArguments,
	},
	{
		"Places in RESP3", "After `HELLO 3`, `GEOPOS` gives two doubles or the null, and `GEODIST` still gives a bulk string.",
		geoRESP3, func(t *session) {
			c := t.dialRESP3()
			c.say("GEOADD $g 10.5 20.5 a").is(integer(1))
			c.say("GEOPOS $g a").is(want{"*1\r\n*2\r\n,", "two doubles", func(r reply) bool {
				latitude := r.items[0].items[1]
				_, err := strconv.ParseFloat(latitude.text, 64)
				return latitude.kind == ',' && err == nil
			}})
			c.say("GEOPOS $g missing").is(exactly("*1\r\n_\r\n"))
			c.say("GEODIST $g a a").is(bulk("0.0000"))
		},
	},
}

func badGeoArguments(t *session) {
	c := t.dial()
	c.say("GEOADD $g 1 2 km").is(integer(1))
	c.say("SET $text v").is(okay)
	c.each(bulk("0.0000"), "GEODIST $g km km", "GEODIST $g km km KM")
	c.each(null, "GEODIST $g missing km", "GEODIST $missing a b")
	c.say("GEOSEARCH $g fromLonLat 1 2 byRadius 1 Km asc").is(members("km"))
	c.say("GEOPOS $g").is(members())
	c.each(errorWith("ERR value is not a valid float"), "GEOADD $g 1 north a", "GEOSEARCH $g FROMLONLAT east 2 BYRADIUS 1 km")
	c.each(syntaxError, "GEODIST $g km km km km")
	c.each(errorWith("ERR"),
		"GEOSEARCH $g FROMLONLAT 1 90 BYRADIUS 1 km",
		"GEOSEARCH $g FROMLONLAT 1 2 BYRADIUS far km",
		"GEOSEARCH $g FROMLONLAT 1 2 BYRADIUS 1 leagues",
		"GEOSEARCH $g FROMLONLAT 1 2 BYRADIUS 1 km NOPE",
		"GEOSEARCH $g NOPE 1 2 BYRADIUS 1 km",
		"GEOSEARCH $g FROMLONLAT 1 2 NOPE 1 km",
		"GEOSEARCH $g FROMLONLAT 1 2 BYRADIUS 1")
	c.each(wrongType, "GEOPOS $text a", "GEODIST $text a b", "GEOSEARCH $text FROMLONLAT 1 2 BYRADIUS 1 km")
	t.suspect(badArity)
	c.requireArities(map[string]int{"GEOADD": -5, "GEOPOS": -2, "GEODIST": -4, "GEOSEARCH": -7})
}

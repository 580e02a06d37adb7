package check

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"time"
)

// Chapter 4. Step 4 keeps a key past its deadline, later steps do not, and both
// must pass.

var (
	notInTable = newHint(4, "The command table",
		"The server does not know this command yet. Write its handler, and add an entry to the command table, with the name in lower case.")
	badArity = newHint(4, "The command table",
		"Either the name is not turned to lower case before the table lookup, or an arity is wrong. An arity counts the name too, and -n means at least n.")
	indexesPastArgs = newHint(4, "The command table",
		"A handler indexes past its arguments. Either its arity in the table is too low, or it forgets that c.args starts after the command's name.")
	badStore = newHint(4, "The store",
		"All clients must share one store, which belongs to the server. The store keeps keys exactly as they were sent, including their letter case.")
	nullIsEmpty = newHint(4, "Null is not the empty string",
		"A missing key and an empty value get the same reply. Answer a missing key with Null, and an empty value with a bulk string of length 0.")
	repliesTwice = newHint(4, "One request, one reply",
		"A handler appended a reply and also returned an error, so the client got two replies. Make every check that can fail before you reply.")
	frozenClock = newHint(4, "Time is an integer",
		"The store's time stands still. It reads the clock only in Tick, so Run must call Tick before each command.")
	clockInSeconds = newHint(4, "Time is an integer",
		"The clock moves only once a second. It must count milliseconds: use time.Now().UnixMilli(), not Unix().")
	clockTooFast = newHint(4, "Time is an integer",
		"The clock counts in a unit smaller than a millisecond. Use time.Now().UnixMilli(), not UnixMicro() or UnixNano().")
	expiresWithoutDeadline = newHint(5, "Passive expiry",
		"From chapter 5 on: a key without a deadline is taken for expired, because NoDeadline is 0, which is in the past. Test for NoDeadline first.")
	badTTLRounding = newHint(4, "From lifetime to deadline, and back",
		"TTL is not rounded to the nearest second. Integer division rounds down, so add half a second before you divide.")
	negativeTTL = newHint(4, "From lifetime to deadline, and back",
		"The time left goes below 0. But -1 means no deadline, and -2 means no key. Return 0 for a key that is past its deadline.")
	lateOverflowTest = newHint(4, "From lifetime to deadline, and back",
		"A deadline overflows unnoticed. A product can wrap around to any number, so test before you multiply: refuse n > (max - now) / unit.")
	aliasedValue = newHint(4, "The store",
		"A stored key or value still points into a buffer that the next read overwrites, or is not kept byte for byte. Store a copy.")
	badCount = newHint(4, "Checkpoint 3: Delete and count keys",
		"DEL counts the keys that it removed. EXISTS counts each argument that names an existing key. DBSIZE counts all keys in the store.")
	badCondition = newHint(4, "SET and its options",
		"NX and XX decide whether SET stores anything, and a refused SET replies null. With GET, the reply is the old value either way.")
	badOptions = newHint(4, "SET and its options",
		"Check all of SET's options, in any order and any case, before anything is stored.")
	staleDeadline = newHint(4, "SET and its options",
		"SET replaces the whole entry, so the old deadline goes, unless KEEPTTL is given.")
	badTTL = newHint(4, "From lifetime to deadline, and back",
		"Store a deadline in milliseconds. TTL is the time until that deadline, to the nearest second. It is -1 for a key with no deadline, and -2 for a missing key.")
	overflows = newHint(4, "Time is an integer",
		"A lifetime overflows. A time.Duration ends at 292 years: count in int64 milliseconds.")
)

// slack is how many seconds a lifetime may shrink between two commands.
const slack = 10

var commandChecks = []Check{
	{
		"SET and GET", "`GET` returns what the last `SET` of that key stored, whichever client asks. It returns null for a missing key. Keys are case-sensitive.",
		badStore, func(t *session) {
			c, key, a, b := t.dial(), t.key("k"), word(), word()
			c.ask("GET", key).ifGot("$0", nullIsEmpty).ifGot(arityError.start, badArity).is(null)
			c.ask("SET", key, a).ifGot(arityError.start, badArity).is(okay)
			c.ask("GET", key).ifGot(null.start, anyOf(badStore, expiresWithoutDeadline)).is(bulk(a))
			c.ask("SET", key, b).is(okay)
			t.dial().ask("GET", key).as("by another client").is(bulk(b))
			c.ask("GET", t.key("K")).is(null)
			c.ask("SET", key, "").is(okay)
			c.ask("GET", key).ifGot(null.start, nullIsEmpty).is(bulk(""))
		},
	},
	{
		"Values stay intact", "50 keys and values that hold random bytes are all intact after the last is stored.",
		aliasedValue, func(t *session) {
			c, values := t.dial(), map[string]string{}
			for range 50 {
				key, value := t.key(noise(8)), noise(30)
				values[key] = value
				c.ask("SET", key, value).is(okay)
			}
			for key, value := range values {
				c.ask("GET", key).is(bulk(value))
			}
		},
	},
	{
		"DEL, EXISTS and DBSIZE", "`EXISTS` counts the named keys that exist, and counts a repeated key each time. `DEL` removes keys, and counts those that it removed. `DBSIZE` counts all keys.",
		badCount, countKeys,
	},
	{
		"Names and arity", "Command names may be in any letter case. `GET`, `SET`, `DEL`, `EXISTS`, `TTL`, `PTTL` and `DBSIZE` answer a wrong argument count with `-ERR wrong number of arguments`.",
		badArity, func(t *session) {
			c, key := t.dial(), t.key("k")
			c.ask("gEt", key).is(null)
			for _, name := range []string{"GET", "SET", "DEL", "EXISTS", "TTL", "PTTL"} {
				c.ask(name).is(arityError)
			}
			c.ask("GET", key, key).is(arityError)
			c.ask("SET", key).is(arityError)
			c.ask("DBSIZE", key).is(arityError)
		},
	},
	{
		"NX, XX and GET", "With `NX`, `SET` stores only if the key is missing. With `XX`, it stores only if the key exists. It replies null when it does not store. With `GET`, it replies with the old value.",
		badCondition, func(t *session) {
			c, key, a, b := t.dial(), t.key("k"), word(), word()
			c.ask("SET", key, a, "XX").is(null)
			c.ask("GET", key).is(null)
			c.ask("SET", key, a, "NX").is(okay)
			c.ask("SET", key, b, "NX").is(null)
			c.ask("GET", key).is(bulk(a))
			c.ask("SET", key, b, "XX").is(okay)
			c.ask("SET", key, a, "GET").is(bulk(b))
			c.ask("GET", key).is(bulk(a))
			c.ask("SET", t.key("new"), a, "GET").is(null)
		},
	},
	{
		"TTL and PTTL", "After `SET` with `EX` or `PX`, `TTL` gives the time left to the nearest second, and `PTTL` gives it in milliseconds. Both give -1 for a key with no deadline, and -2 for a missing key.",
		badTTL, timeLeft,
	},
	{
		"Time passes", "In a pause of 50 ms, `PTTL` falls by at least 40, and not by ten seconds. For a key past its deadline, it gives 0 (or -2, once keys expire).",
		frozenClock, timePasses,
	},
	{
		"SET replaces the deadline", "A plain `SET` removes the key's deadline, and `SET` with `KEEPTTL` keeps it.",
		staleDeadline, func(t *session) {
			c, key := t.dial(), t.key("k")
			c.ask("SET", key, word(), "EX", "500").is(okay)
			c.ask("SET", key, word(), "KEEPTTL").is(okay)
			c.ask("TTL", key).is(between(500-slack, 500))
			c.ask("SET", key, word()).is(okay)
			c.ask("TTL", key).is(integer(-1))
		},
	},
	{
		"One reply each", "A `SET` with a bad option or a bad lifetime gets exactly one reply, with or without `GET`.",
		repliesTwice, func(t *session) {
			c, key := t.dial(), t.key("k")
			for _, options := range [][]string{{"NOPE"}, {"EX", "soon"}, {"EX", "0"}, {"GET", "EX", "0"}} {
				c.ask("SET", append([]string{key, word()}, options...)...).is(anything)
				c.ask("PING").is(pong)
			}
		},
	},
	{
		"Bad options", "`SET` takes its options in any order and letter case. Unknown, incomplete or contradictory options get `-ERR syntax error`. A lifetime such as `soon` gets `-ERR value is not an integer`, and a lifetime below 1 gets `-ERR invalid expire time`. After an error, nothing is stored.",
		badOptions, func(t *session) {
			c, key, value := t.dial(), t.key("k"), word()
			c.ask("SET", key, value, "ex", "500", "nx").is(okay)
			c.ask("SET", key, value, "Xx", "Px", "500000").is(okay)
			for _, options := range [][]string{{"NOPE"}, {"EX"}, {"NX", "XX"}, {"EX", "9", "PX", "9000"}, {"EX", "9", "KEEPTTL"}, {"EX", "soon", "NOPE"}} {
				c.ask("SET", append([]string{key, word()}, options...)...).is(syntaxError)
			}
			c.ask("SET", key, word(), "EX", "soon").is(notInteger)
			c.ask("SET", key, word(), "EX", "0").is(errorWith("ERR invalid expire time"))
			c.ask("SET", key, word(), "PX", "-1").is(errorWith("ERR invalid expire time"))
			c.ask("GET", key).is(bulk(value))
		},
	},
	{
		"Long lifetimes", "`EX 10000000000` is accepted and shown by `TTL`. A lifetime whose deadline overflows an `int64`, such as `EX 18446744073709552`, gets `-ERR invalid expire time`.",
		overflows, func(t *session) {
			c, key := t.dial(), t.key("k")
			c.ask("SET", key, word(), "EX", "10000000000").is(okay)
			c.ask("TTL", key).is(between[int64](10_000_000_000-slack, 10_000_000_000))
			t.suspect(lateOverflowTest)
			// In milliseconds, the first wraps around to 384, and the second to -1000.
			for _, seconds := range []string{"18446744073709552", "9223372036854775807"} {
				c.ask("SET", key, word(), "EX", seconds).is(errorWith("ERR invalid expire time"))
			}
		},
	},
}

func countKeys(t *session) {
	c, a, b, missing := t.dial(), t.key("a"), t.key("b"), t.key("missing")
	before := c.ask("DBSIZE").ifGot(arityError.start, badArity).is(anyInteger).number()
	c.ask("SET", a, word()).is(okay)
	c.ask("SET", b, word()).is(okay)
	if t.server.owned() {
		c.ask("DBSIZE").is(integer(before + 2))
	} else { // other clients' keys may come and go
		c.ask("DBSIZE").is(between(2, math.MaxInt))
	}
	c.ask("EXISTS", a, missing, b, a).is(integer(3))
	c.ask("DEL", a, missing, b, a).is(integer(2))
	c.ask("EXISTS", a, b).is(integer(0))
	c.ask("GET", a).is(null)
}

func timeLeft(t *session) {
	c, key, seconds := t.dial(), t.key("k"), 100+rand.IntN(900)
	c.ask("TTL", key).ifGot(arityError.start, badArity).is(integer(-2))
	c.ask("PTTL", key).ifGot(arityError.start, badArity).is(integer(-2))
	c.ask("SET", key, word()).is(okay)
	c.ask("TTL", key).is(integer(-1))
	c.ask("PTTL", key).is(integer(-1))
	c.ask("SET", key, word(), "EX", strconv.Itoa(seconds)).is(okay)
	t.suspect(anyOf(badTTL, clockTooFast))
	c.ask("PTTL", key).is(between((seconds-slack)*1000, seconds*1000))
	for _, ms := range []int{seconds*1000 + 900, seconds*1000 + 400} {
		// The two PTTLs bound the time that TTL saw, however slow the machine.
		c.ask("SET", key, word(), "PX", strconv.Itoa(ms)).is(okay)
		most := c.ask("PTTL", key).is(between(ms-slack*1000, ms)).number()
		got := c.ask("TTL", key).is(between(seconds-slack, seconds+1)).number()
		least := c.ask("PTTL", key).is(between(ms-slack*1000, most)).number()
		if got < (least+500)/1000 || got > (most+500)/1000 {
			t.suspect(badTTLRounding)
			t.fail(Failure{Problem: fmt.Sprintf("TTL was %d, with %d to %d ms left.", got, least, most)})
		}
	}
}

func timePasses(t *session) {
	c, key, overdue := t.dial(), t.key("k"), t.key("overdue")
	c.ask("SET", key, word(), "EX", "500").is(okay)
	c.ask("SET", overdue, word(), "PX", "5").is(okay)
	before := c.ask("PTTL", key).is(anyInteger).number()
	t.sleep(50 * time.Millisecond)
	after := c.ask("PTTL", key).is(anyInteger).number()
	if fell := before - after; fell < 40 || fell > slack*1000 {
		history := t.history
		t.suspect(clockMistake(c, key, fell))
		t.history = history
		t.fail(Failure{Problem: fmt.Sprintf("In a pause of 50 ms, PTTL went from %d to %d.", before, after)})
	}
	t.suspect(negativeTTL)
	c.ask("PTTL", overdue).is(want{":", "0, or -2 once keys expire", func(r reply) bool {
		return r.number() == 0 || r.number() == -2
	}})
}

// clockMistake watches a clock that made key's PTTL fall wrongly in 50 ms. Only a
// longer pause tells one that stands still from one that counts seconds.
func clockMistake(c *conn, key string, fell int) Hint {
	if fell > slack*1000 {
		return clockTooFast
	}
	before := c.ask("PTTL", key).is(anyInteger).number()
	c.t.sleep(1100 * time.Millisecond)
	switch fell = before - c.ask("PTTL", key).is(anyInteger).number(); {
	case fell == 0:
		return frozenClock
	case fell > 0 && (fell < slack || fell%1000 == 0):
		return certain(clockInSeconds)
	}
	return anyOf(badTTL, frozenClock)
}

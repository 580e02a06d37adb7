package check

import (
	"slices"
	"strings"
)

// The edges of chapters 3 to 6: rare input, and each error that a task names.

var (
	parserEdge = newHint(3, "Checkpoint 2: Parse requests",
		"Compare Parse with its task: it skips an empty or null array, and refuses each input in the table of protocol errors.")
	inlineEdge = newHint(3, "Inline commands",
		"Pass the line to the ready-made splitWords as it is, and treat its error as a protocol error.")
	valueAsOption = newHint(4, "SET and its options",
		"SET's options start after the value. The value itself is stored as it came, whatever it spells.")
	expireEdge = newHint(5, "EXPIRE and PERSIST",
		"Compare the handler with its task. It checks the options, then the lifetime, and only then the key. It returns at the first error.")
	expireConditionEdge = newHint(5, "EXPIRE's options",
		"Every option that is given must hold. NX goes with no other, and GT does not go with LT.")
	setEdge = newHint(6, "Fair random picks",
		"Compare the handler with its task. It checks its arguments before it looks at the key, and returns at the first error.")
	memberAltered = newHint(6, "Adding and reading members",
		"A member is any string of bytes, the empty one too. Store and compare it as it came.")
)

var respEdges = []Check{
	{
		"Empty arrays and endless headers", "`*0` and `*-1` get no reply. A count above 2,147,483,647 or written as `+1` or `01`, and an unfinished `*` line of over 64 KB, get `-ERR Protocol error` and a closed connection.",
		parserEdge, func(t *session) {
			t.dial().send("*0\r\n*-1\r\n" + request("PING")).is(pong)
			requireProtocolErrors(t, "*2147483648\r\n", "*+1\r\n", "*01\r\n", "*"+strings.Repeat("1", 64<<10))
		},
	},
	{
		"Quotes", "An inline command is split as the ready-made `splitWords` does it, with escapes and both kinds of quotes. Unbalanced quotes get `-ERR Protocol error`.",
		inlineEdge, func(t *session) {
			c := t.dial()
			for _, word := range [][2]string{
				{`"a\x41\n\"\\\q"`, "aA\n\"\\q"}, {`"\xZZ\x4"`, "xZZx4"}, {`"\x"`, "x"}, {`"\n41"`, "\n41"}, {`'a\n\'b'`, `a\n'b`}, {`a"b c" `, "ab c"}, {`""`, ""},
			} {
				c.send("ECHO\t" + word[0] + "\r\n").is(bulk(word[1]))
			}
			requireProtocolErrors(t, "ECHO \"a\r\n", "ECHO 'a\r\n", "ECHO \"a\\\r\n")
		},
	},
	{
		"Long unknown commands", "The ready-made error for an unknown command quotes its first arguments, and stays under 512 bytes however many there are.",
		badCommandError, func(t *session) {
			c, name, first := t.dial(), "no"+word(), word()
			c.ask(name, append([]string{first}, words(200)...)...).is(want{"-ERR unknown command", "a short error that quotes " + first, func(r reply) bool {
				return strings.Contains(r.text, first) && len(r.raw) < 512
			}})
		},
	},
}

func requireProtocolErrors(t *session, inputs ...string) {
	for _, input := range inputs {
		x := t.dial().send(input)
		x.is(errorWith("ERR Protocol error"))
		x.isClosed()
	}
}

var commandEdges = []Check{
	{
		"Values that look like options", "`SET` stores any value as it came, such as `nx`, `GET` or `KeepTTL`, and takes no option from it.",
		valueAsOption, func(t *session) {
			c, key := t.dial(), t.key("k")
			for _, value := range oddNames("xx", "nx", "NX", "GET", "ex", "px", "KeepTTL") {
				c.ask("SET", key, value).is(okay)
				c.ask("GET", key).is(bulk(value))
			}
		},
	},
	{
		"Options together", "Options that contradict each other are refused in either order. `GET` with `NX` or `XX` gives the old value whether or not `SET` stores, and a `SET` that does not store keeps the deadline.",
		badOptions, func(t *session) {
			c := t.dial()
			c.each(syntaxError, "SET $k v XX NX", "SET $k v KEEPTTL PX 9000", "SET $k v PX 9000 EX 9", "SET $k v NX PX")
			c.each(notInteger, "SET $k v EX 1.5", "SET $k v PX +1")
			t.suspect(badCondition)
			c.each(null, "SET $k a XX GET", "GET $k", "SET $k a GET NX EX 500")
			c.each(bulk("a"), "SET $k b NX GET", "GET $k")
			c.say("TTL $k").is(between(500-slack, 500))
			c.say("SET $k b GET XX").is(bulk("a"))
			c.say("GET $k").is(bulk("b"))
			t.suspect(badArity)
			c.requireArities(map[string]int{"TTL": 2, "PTTL": 2})
		},
	},
}

var expiryEdges = []Check{
	{
		"Bad lifetimes", "`EXPIRE` and `PEXPIRE` refuse a lifetime that is no integer or that overflows, also for a missing key. They and `PERSIST` refuse a wrong argument count. An error leaves the deadline as it was, and a lifetime of 0 deletes the key within the same millisecond.",
		expireEdge, func(t *session) {
			c := t.dial()
			c.say("SET $k v EX 500").is(okay)
			c.each(notInteger, "EXPIRE $k soon", "PEXPIRE $k 1.5", "EXPIRE $missing soon")
			c.each(errorWith("ERR invalid expire time in 'expire'"), "EXPIRE $k 9223372036854775807", "EXPIRE $k -9223372036854775807", "EXPIRE $missing 18446744073709552")
			c.each(errorWith("ERR invalid expire time in 'pexpire'"), "PEXPIRE $k 9223372036854775807")
			c.requireArities(map[string]int{"EXPIRE": -3, "PEXPIRE": -3, "PERSIST": 2})
			c.say("TTL $k").is(between(500-slack, 500))
			key := t.key("k")
			round := [][]string{{"SET", key, "v"}, {"PEXPIRE", key, "0"}, {"EXISTS", key}}
			for x := range slices.Chunk(c.pipeline(slices.Repeat(round, 5)), len(round)) {
				x[0].is(okay)
				x[1].is(integer(1))
				x[2].is(integer(0))
			}
		},
	},
	{
		"Conditions together", "`XX` goes with `GT` or `LT`, and then both must hold. An unknown option, `NX` with any other, and `GT` with `LT` each get their error, even if the lifetime is bad too.",
		expireConditionEdge, func(t *session) {
			c := t.dial()
			c.say("SET $k v").is(okay)
			c.each(errorWith("ERR Unsupported option Maybe"), "EXPIRE $k 9 Maybe", "PEXPIRE $k soon Maybe")
			c.each(errorWith("ERR NX and XX, GT or LT"), "EXPIRE $k 9 xx nx", "EXPIRE $k 9 NX GT", "EXPIRE $k 9 LT NX")
			c.each(errorWith("ERR GT and LT"), "EXPIRE $k 9 GT LT")
			c.each(integer(0), "EXPIRE $k 500 XX LT", "EXPIRE $k -1 GT")
			c.each(integer(1), "EXPIRE $k 500 lt", "EXPIRE $k 900 XX GT", "PEXPIRE $k 700000 LT XX")
			c.each(integer(0), "EXPIRE $k 600 XX GT", "EXPIRE $k 800 XX LT", "EXPIRE $k 0 NX")
			c.say("TTL $k").is(between(700-slack, 700))
		},
	},
}

var setEdges = []Check{
	{
		"Any bytes in a member", "Members that are empty, hold any bytes, or differ only in letter case are kept apart and come back unchanged.",
		memberAltered, func(t *session) {
			c := t.dial()
			c.ask("SMEMBERS", newSet(c, "s", oddNames()...)).is(members(oddNames()...))
		},
	},
	{
		"Bad counts", "`SPOP` and `SRANDMEMBER` refuse a count that is no integer or is out of range, and anything after it, also for a missing key. A count of 0 picks nothing. Each new command refuses a wrong argument count.",
		setEdge, func(t *session) {
			c := t.dial()
			key := newSet(c, "s", "a")
			c.each(syntaxError, "SPOP $s 1 1", "SRANDMEMBER $s 1 1", "SPOP $missing 1 1")
			c.each(errorWith("ERR value is out of range"), "SPOP $s many", "SPOP $missing -1", "SRANDMEMBER $missing -9223372036854775808")
			c.each(notInteger, "SRANDMEMBER $s many", "SRANDMEMBER $missing 1.5")
			c.each(members(), "SPOP $s 0", "SRANDMEMBER $s 0", "SRANDMEMBER $missing -3")
			c.ask("SRANDMEMBER", key, "-1").is(members("a"))
			t.suspect(badArity)
			c.requireArities(map[string]int{
				"TYPE": 2, "SADD": -3, "SREM": -3, "SCARD": 2, "SISMEMBER": 3, "SMEMBERS": 2,
				"SPOP": -2, "SRANDMEMBER": -2, "SINTER": -2, "SUNION": -2, "SDIFF": -2,
			})
		},
	},
}

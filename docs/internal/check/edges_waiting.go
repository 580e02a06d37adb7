package check

import (
	"math/rand/v2"
	"slices"
	"strings"
	"time"
)

// The edges of chapters 15 and 16.

var (
	badRing = newHint(15, "Checkpoint 1: A ring buffer",
		"Elements are lost or out of order. Check the indexes where the ring wraps around, and that a full ring is copied in order when it grows.")
	sleepsPastExpiry = newHint(15, "Checkpoint 7: Timeouts",
		"The loop has two timers, for active expiry and for the waiters. It must sleep until the sooner one, where Forever is the latest of all.")
	unboundedSubscriber = newHint(15, "A subscriber that does not read",
		"A subscriber sends nothing, so a test after each request never sees its output buffer. Test it when the client is woken too.")
	streamArgument = newHint(16, "Checkpoint 2: Add and read back",
		"Compare the handler with its task. It must return each error at once, before it replies or changes anything.")
)

var waitingEdges = []Check{
	{
		"A long list", "Through 2,000 random pushes at both ends and pops, a list keeps its order.",
		badRing, listKeepsOrder,
	},
	{
		"Waiters at the edges", "`BLPOP` gets `-WRONGTYPE` on a string, and refuses `nan` and 1e300 seconds. A waiter is not served by a key of another type, and the soonest timeout comes first. One that was served gets no timeout later, and its next request may wake another. Each new command refuses too few arguments.",
		badWait, waitersAtTheEdges,
	},
	{
		"Expiry during a wait", "Active expiry goes on in an idle server while a client waits with a long timeout.",
		sleepsPastExpiry, expiresDuringWait,
	},
	{
		"The end of a watch", "`UNWATCH` ends a watch and forgets a change. A key that had expired before `WATCH` is no change. `-EXECABORT` goes before the null array, and `QUIT` is not queued.",
		badWatch, watchEnds,
	},
	{
		"A subscriber's PING", "A subscriber's `PING` gets an array of `pong` and its argument, and its `QUIT` works. In RESP3, confirmations and messages are pushes, and `PING` gets `+PONG`.",
		unrestrictedSubscriber, subscriberPings,
	},
	{
		"A subscriber that never reads", "A subscriber that reads nothing is disconnected before 320 MB have been published.",
		unboundedSubscriber, func(t *session) {
			t.needOwnProcess()
			c, channel, message := t.dial(), word(), strings.Repeat(word(), 128<<10)
			c.wait *= 10 // growing so large a buffer can stall a busy machine
			t.dial().ask("SUBSCRIBE", channel).is(anything)
			for range 320 {
				if c.ask("PUBLISH", channel, message).is(between(0, 1)).number() == 0 {
					return
				}
			}
			t.fail(Failure{Problem: "The subscriber is still connected, with 320 MB unread."})
		},
	},
	{
		"Transactions are logged once", "A transaction that only reads is not logged, and a later one does not repeat the effects of an earlier one.",
		halfTransaction, func(t *session) {
			l, list := startLoggedOrSkip(t), t.key("list")
			for length := 1; length <= 2; length++ {
				queueCommands(l.conn, []string{"RPUSH", list, word()})
				l.ask("EXEC").is(arrayOfExactly(integer(length)))
			}
			queueCommands(l.conn, []string{"LLEN", list})
			l.ignores(arrayOfExactly(integer(2)), "EXEC")
			l.revive()
			l.ask("LLEN", list).is(integer(2))
		},
	},
}

func listKeepsOrder(t *session) {
	c, key := t.dial(), t.key("list")
	var list []string
	var commands [][]string
	var replies []want
	for i := 0; i < 2000 || len(list) > 0; i++ {
		switch element := word(); {
		case len(list) > 0 && (i >= 2000 || rand.IntN(3) == 0):
			commands, replies = append(commands, []string{"LPOP", key}), append(replies, bulk(list[0]))
			list = list[1:]
		case rand.IntN(2) == 0:
			list = slices.Insert(list, 0, element)
			commands, replies = append(commands, []string{"LPUSH", key, element}), append(replies, integer(len(list)))
		default:
			list = append(list, element)
			commands, replies = append(commands, []string{"RPUSH", key, element}), append(replies, integer(len(list)))
		}
	}
	for i, x := range c.pipeline(commands) {
		x.is(replies[i])
	}
}

func waitersAtTheEdges(t *session) {
	c, first, second := t.dial(), t.key("first"), t.key("second")
	c.requireArities(map[string]int{"LPUSH": -3, "RPUSH": -3, "LPOP": -2, "LLEN": 2, "BLPOP": -3, "WATCH": -2, "SUBSCRIBE": -2, "PUBLISH": 3})
	c.each(errorWith("ERR"), "BLPOP $first nan", "BLPOP $first 1e300")
	waiter := newWaiter(t, first, first, "3600")
	c.say("SET $first v").is(okay)
	c.each(wrongType, "BLPOP $first 0")
	t.suspect(badWakeUp)
	waiter.isQuiet(waitingPause)
	t.suspect(sleepsPastTimeout)
	c.say("BLPOP $second 0.01").is(noArray)

	t.suspect(heldRequestLost)
	next, push := newWaiter(t, second, "0"), waiter.c.ask("RPUSH", second, "b")
	push.isQuiet(waitingPause)
	c.say("DEL $first").is(integer(1))
	c.say("RPUSH $first a a").is(integer(2))
	waiter.is(poppedFrom(first, "a"))
	push.is(integer(1))
	next.is(poppedFrom(second, "b"))
	c.say("LLEN $first").is(integer(1))

	// On a busy machine the timeout may come first. Either way there is one reply.
	t.suspect(badWaitTimeout)
	brief := next.c.pipeline([][]string{{"PING"}, {"BLPOP", second, "0.1"}})
	brief[0].is(pong)
	c.say("RPUSH $second c").is(integer(1))
	brief[1].is(anything)
	brief[1].as("and answered already").isQuiet(150 * time.Millisecond)
}

// expiresDuringWait asks only once for each key, because a request wakes the loop.
func expiresDuringWait(t *session) {
	t.needOwnProcess()
	c := t.dial()
	newWaiter(t, t.key("list"), "3600")
	for pause := 250 * time.Millisecond; pause < t.patience; pause *= 2 {
		c.say("SET $k v").is(okay)
		size := c.say("DBSIZE").is(anyInteger).number()
		c.say("PEXPIRE $k 20").is(integer(1))
		t.sleep(pause)
		if c.say("DBSIZE").is(anyInteger).number() < size {
			return
		}
	}
	t.fail(Failure{Problem: "DBSIZE still counts a key that expired long ago."})
}

func watchEnds(t *session) {
	c := t.dial()
	c.each(okay, "WATCH $k", "SET $k a", "UNWATCH", "SET $k b")
	queueCommands(c)
	c.say("EXEC").is(arrayOfExactly())

	t.suspect(unwatchedExpiry)
	c.say("SET $k c PX 1").is(okay)
	t.sleep(3 * time.Millisecond)
	c.say("WATCH $k").is(okay)
	queueCommands(c)
	c.say("EXEC").is(arrayOfExactly())

	t.suspect(badTransaction)
	c.each(okay, "WATCH $k", "SET $k d")
	queueCommands(c)
	c.say("GET").is(arityError)
	c.say("EXEC").is(errorWith("EXECABORT"))
	queueCommands(c)
	c.say("QUIT").is(okay)
}

func subscriberPings(t *session) {
	c, channel := t.dial(), word()
	confirmation := arrayOfExactly(bulk("subscribe"), bulk(channel), integer(1))
	c.ask("SUBSCRIBE", channel).is(confirmation)
	c.say("PING").is(bulksInOrder("pong", ""))
	c.say("PING hi").is(bulksInOrder("pong", "hi"))
	c.say("PING a b").is(arityError)
	c.say("QUIT").is(okay)

	t.suspect(badPubSub)
	c = t.dialRESP3()
	asPush := func(array want) want { return exactly(">" + array.start[1:]) }
	c.ask("SUBSCRIBE", channel).is(asPush(confirmation))
	t.dial().ask("PUBLISH", channel, "hi").is(anyInteger)
	exchange{c: c}.is(asPush(bulksInOrder("message", channel, "hi")))
	c.say("PING").is(pong)
}

var streamEdges = []Check{
	{
		"Bad stream commands", "Each stream command refuses a bad ID, number, option or argument count, and a key of another type. A missing group gets `-NOGROUP`, but 0 from `XACK`. `XGROUP CREATE` needs `MKSTREAM` for a missing key.",
		streamArgument, badStreamArguments,
	},
	{
		"Streams at the edges", "A stream keeps its deadline, and `*` follows an ID from the future, also one with the greatest sequence number. `XREAD` does not wait without `BLOCK` or in a transaction, waits on while its key has another type, and replies with a map in RESP3.",
		badStreamRead, streamsAtTheEdges,
	},
	{
		"Pending entries", "`XREADGROUP` with an ID gives up to `COUNT` of the consumer's pending entries after it, in order. `XCLAIM` takes an entry that has been idle long enough, one that is not pending only with `FORCE`, and none that the stream lacks.",
		badClaim, pendingEntries,
	},
	{
		"A group that is made again", "If a consumer waits while its stream is deleted and the group is made again, it gets an error or an entry of the new group.",
		staleGroup, waitsForNewGroup,
	},
}

func badStreamArguments(t *session) {
	c := t.dial()
	addEntry(c, t.key("s"), "1-1")
	c.each(okay, "SET $text v", "XGROUP create $s g 0", "XGROUP CREATE $new g 0 mkstream")
	c.each(errorWith("ERR Invalid stream ID"), "XADD $s x f v", "XADD $s 9-x f v", "XADD $s x-9 f v", "XRANGE $s x +", "XRANGE $s - x",
		"XREAD STREAMS $s x", "XGROUP CREATE $s h x", "XREADGROUP GROUP g ann STREAMS $s x", "XACK $s g x")
	c.each(errorWith("ERR"), "XADD $s 9 f v f", "XADD $missing 0-0 f v",
		"XRANGE $s - + COUNT", "XRANGE $s - + COUNT many", "XRANGE $s - + NOPE 1",
		"XREAD COUNT many STREAMS $s 0", "XREAD BLOCK soon STREAMS $s 0", "XREAD BLOCK -1 STREAMS $s 0", "XREAD NOPE $s 0", "XREAD STREAMS $s 0 0", "XREAD COUNT 1 STREAMS",
		"XGROUP NOPE $s h 0", "XGROUP CREATE $s h 0 NOPE", "XGROUP CREATE $s h 0 MKSTREAM NOPE", "XGROUP CREATE $missing g 0",
		"XREADGROUP NOPE g ann STREAMS $s >", "XREADGROUP GROUP g ann NOPE $s >",
		"XCLAIM $s g ann long 1-1", "XCLAIM $s g ann 0 x", "XCLAIM $s g ann 0 1-1 NOPE", "XCLAIM $s g ann 0 1-1 FORCE NOPE")
	c.each(wrongType, "XADD $text * f v", "XLEN $text", "XRANGE $text - +", "XREAD STREAMS $text 0", "XGROUP CREATE $text g 0",
		"XREADGROUP GROUP g ann STREAMS $text >", "XACK $text g 1-1", "XCLAIM $text g ann 0 1-1")
	c.each(errorWith("NOGROUP"), "XREADGROUP GROUP h ann STREAMS $s >", "XCLAIM $s h ann 0 1-1")
	c.each(integer(0), "XACK $s h 1-1", "XLEN $missing", "EXISTS $missing")
	t.suspect(badArity)
	c.requireArities(map[string]int{"XADD": -5, "XLEN": 2, "XRANGE": -4, "XREAD": -4, "XREADGROUP": -7, "XACK": -4, "XCLAIM": -6})
	c.each(arityError, "XGROUP CREATE $s g")
}

func streamsAtTheEdges(t *session) {
	c, key := t.dial(), t.key("s")
	waiter := newReader(t, "XREAD", "block", "0", "count", "1", "streams", key, "0")
	c.say("SET $s v").is(okay)
	waiter.isQuiet(waitingPause)
	c.say("DEL $s").is(integer(1))
	first := addEntry(c, key, "5")
	waiter.is(readFrom(key, streamEntry{"5-0", first.value}))

	t.suspect(badEntryID)
	c.say("EXPIRE $s 500").is(integer(1))
	addEntry(c, key, "99999999999999-18446744073709551614")
	c.say("XADD $s * f v").is(bulk("99999999999999-18446744073709551615"))
	c.say("XADD $s * f v").is(bulk("100000000000000-0"))
	t.suspect(badStreamCommand)
	c.say("TTL $s").is(between(500-slack, 500))
	c.each(entriesOf(), "XRANGE $s + -", "XRANGE $s 6 7", "XRANGE $missing - +")

	t.suspect(badStreamRead)
	c.each(noArray, "XREAD STREAMS $s 100000000000000", "XREAD STREAMS $missing 0")
	queueCommands(c, []string{"XREAD", "BLOCK", "0", "STREAMS", key, "$"})
	c.say("EXEC").is(arrayOfExactly(noArray))
	t.dialRESP3().say("XREAD COUNT 1 STREAMS $s 0").is(exactly("%1\r\n" + bulk(key).start + entriesOf(first).start))
}

func pendingEntries(t *session) {
	c, key := t.dial(), t.key("s")
	var e []streamEntry
	for range 12 {
		e = append(e, addEntry(c, key, "*"))
	}
	c.say("XGROUP CREATE $s g 0").is(okay)
	c.say("XREADGROUP GROUP g ann COUNT 11 STREAMS $s >").is(readFrom(key, e[:11]...))
	c.say("XREADGROUP GROUP g ann STREAMS $s 0").is(readFrom(key, e[:11]...))
	c.say("XREADGROUP GROUP g ann COUNT 3 STREAMS $s " + e[1].id).is(readFrom(key, e[2:5]...))
	c.say("XREADGROUP GROUP g bob STREAMS $s 0").is(readFrom(key))
	c.each(entriesOf(), "XCLAIM $s g bob 0 "+e[11].id, "XCLAIM $s g bob 0 1-1 FORCE")
	c.say("XCLAIM $s g bob 0 " + e[11].id + " force").is(entriesOf(e[11]))
	t.sleep(5 * time.Millisecond)
	c.say("XCLAIM $s g bob 2 " + e[0].id).is(entriesOf(e[0]))
	c.say("XREADGROUP GROUP g bob STREAMS $s 0").is(readFrom(key, e[0], e[11]))
}

var staleGroup = newHint(16, "Checkpoint 6: A consumer group",
	"A waiter must look up its stream and its group again at each try. The ones that it found at first may have been deleted.")

func waitsForNewGroup(t *session) {
	c, consumer, key := t.dial(), t.dial(), t.key("s")
	c.ask("XGROUP", "CREATE", key, "g", "$", "MKSTREAM").is(okay)
	exchanges := consumer.pipeline([][]string{{"PING"}, {"XREADGROUP", "GROUP", "g", "ann", "BLOCK", "0", "STREAMS", key, ">"}})
	exchanges[0].is(pong)
	c.ask("DEL", key).is(integer(1))
	c.ask("XGROUP", "CREATE", key, "g", "$", "MKSTREAM").is(okay)
	addEntry(c, key, "1-1")
	if !strings.HasPrefix(exchanges[1].is(anything).raw, "-") {
		c.ask("XACK", key, "g", "1-1").is(integer(1))
	}
}

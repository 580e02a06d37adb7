package check

import (
	"strconv"
	"time"
)

// Chapter 15.

var (
	badList = anyOf(
		newHint(15, "Checkpoint 2: The list commands",
			"A list command is wrong. A push replies with the new length, and LPUSH adds its elements one by one. A push or a pop ends with SaveList, which keeps the deadline and deletes an empty list."),
		mistakeInGo("The deque loses count or order. To find out, run go test ./internal/deque."))
	badListRange = newHint(15, "Checkpoint 2: The list commands",
		"LRANGE is ready-made. It needs its entry in the table, and Deque.At must count from the head, around the ring.")
	badWait = newHint(15, "Checkpoint 3: A client that waits",
		"BLPOP pops from the first of its keys that exists. If none does, it gives no reply, and the client's later requests stay in its input until the wait ends.")
	badWakeUp = newHint(15, "Checkpoint 4: Serve the waiters",
		"Serve the waiters only when the whole command or transaction is over, and the oldest first.")
	servedTwice = newHint(15, "Checkpoint 4: Serve the waiters",
		"A waiter that was served still waits for its other keys. Remove it from the registry under every one of them.")
	silentSocket = newHint(15, "Checkpoint 5: Wake the client",
		"The reply may be stuck in the output buffer. The poller has no event for a client that another client woke, so the loop must visit it.")
	heldRequestLost = newHint(15, "Checkpoint 5: Wake the client",
		"A request that arrived during the wait did not run. Keep it in the client's input, and run it when the client is woken.")
	departedWaiter = newHint(15, "Checkpoint 6: A waiter that leaves",
		"A client that has left is still a waiter. Close a blocked client when its input ends, and end its wait when you close it.")
	badWaitTimeout = newHint(15, "Checkpoint 7: Timeouts",
		"A timeout is a number of seconds that is not negative. When it runs out, end the wait on every key and reply with the null array.")
	sleepsPastTimeout = newHint(15, "Checkpoint 7: Timeouts",
		"The loop may be asleep past the waiter's deadline. The poll timeout must end at the first deadline, and Forever is negative, so min would choose it.")
	badTransaction = newHint(15, "Checkpoint 8: MULTI and EXEC",
		"After MULTI, check each command's name and arity, and queue it. EXEC goes on after a command that fails, but runs nothing if one was refused.")
	waitsInTransaction = newHint(15, "Checkpoint 9: BLPOP inside a transaction",
		"Inside a transaction, BLPOP must not wait. With nothing to pop, it replies with the null array.")
	halfTransaction = newHint(15, "Checkpoint 10: Transactions in the log",
		"A replay must apply all of a transaction or none of it. Log its effects between MULTI and EXEC.")
	openTransactionKept = newHint(15, "Checkpoint 10: Transactions in the log",
		"If the log ends inside a transaction, cut the file at the MULTI. Otherwise the next replay queues the later writes too.")
	listsNotLogged = newHint(15, "Checkpoint 4: Serve the waiters",
		"The pop for a waiter is a write, and must reach the log. Log it as LPOP, as you do when BLPOP need not wait.")
	badWatch = newHint(15, "Checkpoint 11: WATCH",
		"Every real change to a key must mark its watchers, and nothing else may. EXEC and DISCARD end the watch.")
	unwatchedExpiry = newHint(15, "A key that expires has changed",
		"Expiry is a change too. Mark the watchers when the store drops a key, and let EXEC look at each watched key first.")
	badPubSub = newHint(15, "Checkpoint 12: Publish and subscribe",
		"Confirm each channel with the number of channels that the client has now. Register a subscriber only once, and remove it when it leaves.")
	unrestrictedSubscriber = newHint(15, "Checkpoint 13: What a subscriber may do",
		"A subscriber gets an error for ordinary commands, until UNSUBSCRIBE has taken it out of its last channel.")
)

var waitingChecks = []Check{
	{
		"Lists", "`LPUSH` and `RPUSH` reply with the new length, `LPOP` gives the first element or null, `LLEN` counts, `TYPE` says `list`, a list keeps its deadline and goes with its last element, and list commands on a string get `-WRONGTYPE`.",
		badList, listBasics,
	},
	{
		"LRANGE", "`LRANGE` includes both ends, counts a negative index from the end, leaves out indexes that the list lacks, and refuses an index that is no integer and a key of another type.",
		badListRange, listRange,
	},
	{
		"BLPOP", "`BLPOP` pops from the first of its keys that exists, or else waits while others are served, and a push ends the wait on all its keys and lets the client's later requests run.",
		badWait, blockingPop,
	},
	{
		"Waiters in order", "A push of several elements replies with the full length, and then serves the waiters in order of arrival.",
		badWakeUp, waitersInOrder,
	},
	{
		"Timeouts and departures", "`BLPOP` refuses a timeout that is negative or no number, gives the null array after 0.2 seconds on an idle server, and takes no element once it has timed out or its client has half-closed, which ends the connection.",
		badWaitTimeout, waitEnds,
	},
	{
		"Transactions", "Commands after `MULTI` get `+QUEUED` and run only at `EXEC`, which goes on past a failing one, while `DISCARD` drops them, an unknown name or a wrong arity leads to `-EXECABORT`, and a misplaced `MULTI`, `WATCH`, `EXEC` or `DISCARD` gets `-ERR`.",
		badTransaction, queuedCommands,
	},
	{
		"Transactions and waiters", "Inside a transaction `BLPOP` gives the null array at once, and a waiter is not served an element that one transaction pushes and pops.",
		waitsInTransaction, transactionAndWaiter,
	},
	{
		"WATCH", "`EXEC` gives the null array and runs nothing if a watched key was written, deleted or expired, but not if it was only read or a `DEL` or `SADD` changed nothing, and `EXEC` and `DISCARD` end the watch.",
		badWatch, watchedKeys,
	},
	{
		"Pub/sub", "`SUBSCRIBE` and `UNSUBSCRIBE` confirm each channel, `PUBLISH` reaches and counts each present subscriber once, and `GET` gets `-ERR` until the client has left its last channel.",
		badPubSub, publishAndSubscribe,
	},
	{
		"Waiters and transactions in the log", "If the server starts with `--appendonly yes`, an element that a waiter took is still gone after a kill, a transaction survives whole, one whose last byte is cut off is lost whole, and later writes survive.",
		listsNotLogged, loggedWaitersAndTransactions,
	},
}

// waitingPause is how long a client must stay without a reply to count as waiting.
const waitingPause = 50 * time.Millisecond

var (
	noArray     = exactly("*-1\r\n")
	queuedReply = status("QUEUED")
)

// arrayOfExactly wants an array of these replies, each of which must be exact.
func arrayOfExactly(items ...want) want {
	bytes := "*" + strconv.Itoa(len(items)) + "\r\n"
	for _, item := range items {
		bytes += item.start
	}
	return exactly(bytes)
}

func poppedFrom(key, element string) want {
	return arrayOfExactly(bulk(key), bulk(element))
}

// newWaiter returns a new client's BLPOP, once the server has seen it: it shares
// a write with a PING.
func newWaiter(t *session, args ...string) exchange {
	x := t.dial().pipeline([][]string{{"PING"}, append([]string{"BLPOP"}, args...)})
	x[0].is(pong)
	x[1].isQuiet(waitingPause)
	return x[1]
}

// queueCommands opens a transaction and queues the commands.
func queueCommands(c *conn, commands ...[]string) {
	c.ask("MULTI").is(okay)
	for _, command := range commands {
		c.ask(command[0], command[1:]...).is(queuedReply)
	}
}

func listBasics(t *session) {
	c, key, text, e := t.dial(), t.key("list"), t.key("text"), words(3)
	c.ask("SET", text, word()).is(okay)
	// In lower case, an unknown command is blamed on this chapter, not on the table.
	c.ask("rpush", key, e[0], e[0]).is(integer(2))
	c.ask("EXPIRE", key, "500").is(integer(1))
	c.ask("LPUSH", key, e[1], e[2]).is(integer(4))
	c.ask("RPUSH", key, e[1]).is(integer(5))
	c.ask("LPOP", key).is(bulk(e[2]))
	c.ask("LLEN", key).is(integer(4))
	c.ask("TYPE", key).is(status("list"))
	c.ask("TTL", key).is(between(500-slack, 500))
	for _, element := range []string{e[1], e[0], e[0], e[1]} {
		c.ask("LPOP", key).is(bulk(element))
	}
	c.ask("LPOP", key).is(null)
	c.ask("LLEN", key).is(integer(0))
	c.ask("EXISTS", key).is(integer(0))
	c.ask("LPUSH", text, e[0]).is(wrongType)
	c.ask("RPUSH", text, e[0]).is(wrongType)
	c.ask("LPOP", text).is(wrongType)
	c.ask("LLEN", text).is(wrongType)
}

func listRange(t *session) {
	c, key, text, e := t.dial(), t.key("list"), t.key("text"), words(3)
	c.ask("lrange", key, "0", "-1").is(arrayOfExactly())
	c.ask("RPUSH", key, e[1], e[2]).is(integer(2))
	c.ask("LPUSH", key, e[0]).is(integer(3))
	c.ask("LRANGE", key, "0", "-1").is(arrayOfExactly(bulk(e[0]), bulk(e[1]), bulk(e[2])))
	c.ask("LRANGE", key, "-100", "1").is(arrayOfExactly(bulk(e[0]), bulk(e[1])))
	c.ask("LRANGE", key, "-1", "100").is(arrayOfExactly(bulk(e[2])))
	c.ask("LRANGE", key, "2", "1").is(arrayOfExactly())
	c.ask("LRANGE", key, "0", "last").is(notInteger)
	c.ask("SET", text, word()).is(okay)
	c.ask("LRANGE", text, "0", "-1").is(wrongType)
}

func blockingPop(t *session) {
	c, k, e := t.dial(), t.keys("list", 3), words(2)
	c.ask("RPUSH", k[2], e[1]).is(integer(1))
	c.ask("RPUSH", k[1], e[0]).is(integer(1))
	c.ask("BLPOP", k[0], k[1], k[2], "0").is(poppedFrom(k[1], e[0]))
	waiter := newWaiter(t, k[0], k[1], "0")
	later := waiter.c.ask("ECHO", e[1])
	later.isQuiet(waitingPause)
	c.ask("RPUSH", k[1], e[0]).is(integer(1))
	t.suspect(silentSocket)
	waiter.is(poppedFrom(k[1], e[0]))
	t.suspect(heldRequestLost)
	later.is(bulk(e[1]))
	t.suspect(badWakeUp)
	c.ask("EXISTS", k[1]).is(integer(0))
	t.suspect(servedTwice)
	c.ask("RPUSH", k[0], e[0]).is(integer(1))
	c.ask("LLEN", k[0]).is(integer(1))
}

func waitersInOrder(t *session) {
	c, key, e := t.dial(), t.key("list"), words(4)
	first, second, third := newWaiter(t, key, "0"), newWaiter(t, key, "0"), newWaiter(t, key, "0")
	c.ask("LPUSH", key, e[1], e[0]).is(integer(2))
	first.is(poppedFrom(key, e[0]))
	second.is(poppedFrom(key, e[1]))
	third.isQuiet(waitingPause)
	c.ask("RPUSH", key, e[2], e[3]).is(integer(2))
	third.is(poppedFrom(key, e[2]))
	c.ask("LPOP", key).is(bulk(e[3]))
}

func waitEnds(t *session) {
	c, key := t.dial(), t.key("list")
	c.ask("BLPOP", key, "-1").is(errorWith("ERR"))
	c.ask("BLPOP", key, "soon").is(errorWith("ERR"))
	start := time.Now()
	c.ask("BLPOP", key, "0.2").ifGot("", sleepsPastTimeout).is(noArray)
	if waited := time.Since(start); waited < 150*time.Millisecond {
		t.fail(Failure{Problem: "A timeout of 0.2 seconds ended after " + waited.Round(time.Millisecond).String() + "."})
	}
	c.ask("RPUSH", key, word()).is(integer(1))
	c.ask("DEL", key).is(integer(1))
	t.suspect(departedWaiter)
	waiter := newWaiter(t, key, "0")
	waiter.c.halfClose()
	waiter.isClosed()
	c.ask("RPUSH", key, word()).is(integer(1))
	c.ask("LLEN", key).is(integer(1))
}

func queuedCommands(t *session) {
	c, other, key, value := t.dial(), t.dial(), t.key("k"), word()
	set := []string{"SET", key, value}
	c.ask("EXEC").is(errorWith("ERR"))
	c.ask("DISCARD").is(errorWith("ERR"))
	queueCommands(c, set)
	c.ask("DISCARD").is(okay)
	for _, refused := range []string{"GET", "no" + word()} {
		queueCommands(c, set)
		c.ask(refused).is(errorWith("ERR"))
		c.ask("EXEC").is(errorWith("EXECABORT"))
	}
	queueCommands(c, set, []string{"LPOP", key}, []string{"GET", key})
	c.ask("MULTI").is(errorWith("ERR"))
	c.ask("WATCH", key).is(errorWith("ERR"))
	other.ask("GET", key).is(null)
	c.ask("EXEC").is(want{"*3\r\n+OK\r\n-WRONGTYPE", "OK, the error, and then " + value, func(r reply) bool {
		return r.items[2].raw == bulk(value).start
	}})
	c.ask("GET", key).is(bulk(value))
}

func transactionAndWaiter(t *session) {
	c, key, e := t.dial(), t.key("list"), words(2)
	queueCommands(c, []string{"BLPOP", key, "0"})
	c.ask("EXEC").is(arrayOfExactly(noArray))
	t.suspect(badWakeUp)
	waiter := newWaiter(t, key, "0")
	queueCommands(c, []string{"RPUSH", key, e[0]}, []string{"LPOP", key}, []string{"RPUSH", key, e[1]})
	c.ask("EXEC").is(arrayOfExactly(integer(1), bulk(e[0]), integer(1)))
	waiter.is(poppedFrom(key, e[1]))
}

func watchedKeys(t *session) {
	c, other, key, result, value := t.dial(), t.dial(), t.key("watched"), t.key("result"), word()
	commit := func(runs bool) {
		queueCommands(c, []string{"SET", result, value})
		if runs {
			c.ask("EXEC").is(arrayOfExactly(okay))
			c.ask("DEL", result).is(integer(1))
		} else {
			c.ask("EXEC").is(noArray)
			c.ask("EXISTS", result).is(integer(0))
		}
	}
	across := func(runs bool, name string, args ...string) {
		c.ask("WATCH", t.key("untouched"), key).is(okay)
		other.ask(name, append([]string{key}, args...)...).is(anything)
		commit(runs)
	}
	across(true, "DEL")
	across(false, "SET", value)
	across(true, "GET")
	across(false, "SET", value)
	across(false, "DEL")
	across(false, "RPUSH", value)
	across(false, "LPOP")
	across(false, "SADD", value)
	across(true, "SADD", value)
	other.ask("DEL", key).is(integer(1))
	commit(true)

	c.ask("WATCH", key).is(okay)
	queueCommands(c)
	c.ask("DISCARD").is(okay)
	other.ask("SET", key, value).is(okay)
	commit(true)

	// If the key is still there after WATCH, it expires under the watch.
	t.suspect(unwatchedExpiry)
	other.ask("PEXPIRE", key, "200").is(integer(1))
	c.ask("WATCH", key).is(okay)
	if c.ask("EXISTS", key).is(anyInteger).number() == 1 {
		t.sleep(210 * time.Millisecond)
		commit(false)
	}
}

func publishAndSubscribe(t *session) {
	c, a, b, channel, text := t.dial(), t.dial(), t.dial(), words(2), words(2)
	confirms := func(name, channel string, count int) want {
		return arrayOfExactly(bulk(name), bulk(channel), integer(count))
	}
	publish := func(channel, text string, subscribers ...*conn) {
		c.ask("PUBLISH", channel, text).is(integer(len(subscribers)))
		t.suspect(silentSocket)
		for _, s := range subscribers {
			exchange{c: s}.as("a subscriber, which sent nothing").is(arrayOfExactly(bulk("message"), bulk(channel), bulk(text)))
		}
		t.suspect(badPubSub)
	}
	publish(channel[0], word())
	x := a.ask("SUBSCRIBE", channel[0], channel[1], channel[0])
	x.is(confirms("subscribe", channel[0], 1))
	x.is(confirms("subscribe", channel[1], 2))
	x.is(confirms("subscribe", channel[0], 2))
	b.ask("SUBSCRIBE", channel[0]).is(confirms("subscribe", channel[0], 1))
	publish(channel[0], text[0], a, b)
	publish(channel[1], text[1], a)
	t.suspect(unrestrictedSubscriber)
	a.ask("GET", t.key("k")).is(errorWith("ERR"))
	a.ask("UNSUBSCRIBE", channel[0]).is(confirms("unsubscribe", channel[0], 1))
	publish(channel[0], text[1], b)
	t.suspect(unrestrictedSubscriber)
	a.ask("UNSUBSCRIBE").is(confirms("unsubscribe", channel[1], 0))
	a.ask("UNSUBSCRIBE").is(arrayOfExactly(bulk("unsubscribe"), null, integer(0)))
	a.ask("GET", t.key("k")).is(null)
	t.suspect(badPubSub)
	b.halfClose()
	exchange{c: b}.isClosed()
	publish(channel[0], word())
}

// startLoggedOrSkip is startLogged for a server that may lack chapter 14.
func startLoggedOrSkip(t *session) *loggedServer {
	t.needProcess()
	var l *loggedServer
	err := t.attempt(func(t *session) { l = startLogged(t, "no") })
	if asFailure(err) != nil {
		t.skip("the server does not start with --appendonly yes, which chapter 14 adds")
	}
	t.must(err)
	return l
}

func loggedWaitersAndTransactions(t *session) {
	l, list, k, e := startLoggedOrSkip(t), t.key("list"), t.keys("k", 3), words(2)
	waiter := newWaiter(t, list, "0")
	l.ask("RPUSH", list, e[0], e[1]).is(integer(2))
	waiter.is(poppedFrom(list, e[0]))
	l.revive()
	l.ask("LPOP", list).is(bulk(e[1]))

	t.suspect(halfTransaction)
	queueCommands(l.conn, []string{"SET", k[0], word()}, []string{"SET", k[1], word()})
	l.ask("EXEC").is(arrayOfExactly(okay, okay))
	l.revive()
	l.ask("EXISTS", k[0], k[1]).is(integer(2))
	queueCommands(l.conn, []string{"DEL", k[0]}, []string{"DEL", k[1]})
	l.ask("EXEC").is(arrayOfExactly(integer(1), integer(1)))
	whole := l.contents()
	l.tamper(whole[:max(len(whole)-1, 0)], "the last byte of the log is cut off")
	l.revive()
	l.ask("EXISTS", k[0], k[1]).is(integer(2))

	t.suspect(openTransactionKept)
	l.ask("SET", k[2], word()).is(okay)
	l.revive()
	l.ask("EXISTS", k...).is(integer(3))
}

package check

import (
	"cmp"
	"fmt"
	"slices"
)

// Chapter 16.

var (
	badEntryID = newHint(16, "Checkpoint 1: A log with IDs",
		"Each new ID must be greater than the last. Within one millisecond, raise the sequence number.")
	badStreamCommand = newHint(16, "Checkpoint 2: Add and read back",
		"XADD, XLEN and XRANGE each need an entry in the table. XADD refuses an ID that is not greater than the last.")
	badStreamRange = newHint(16, "Checkpoint 2: Add and read back",
		"A range includes both ends. An end that is only a time includes every sequence number of that millisecond.")
	logsStar = newHint(16, "Checkpoint 3: The same IDs after a restart",
		"A replayed XADD with * chooses another ID. Log the ID that was chosen.")
	badStreamRead = newHint(16, "Checkpoint 5: Read what is new",
		"XREAD gives only the entries whose IDs are greater than the one that it was sent, and the null array if there are none.")
	dollarMoves = newHint(16, "Checkpoint 5: Read what is new",
		"Turn $ into an ID once, before the wait. Read again after each write, $ is always the newest entry, and nothing comes after it.")
	servesOneReader = newHint(16, "Checkpoint 4: Waiters of any kind",
		"Reading removes nothing, so every waiter of a ready key must get its try.")
	badDelivery = newHint(16, "Checkpoint 6: A consumer group",
		"A group delivers each entry once. Move its last delivered ID, and keep the entry pending until XACK.")
	wokenDeliveryUnlogged = newHint(16, "Checkpoint 4: Waiters of any kind",
		"A waiter's try may change a key, and it runs outside any request of that client. Log its changes after each try.")
	ackUnlogged = newHint(16, "Checkpoint 6: A consumer group",
		"An XACK that removes a pending entry is a change. Save the stream, so that it is logged.")
	badClaim = newHint(16, "Checkpoint 7: After a crash",
		"XREADGROUP with the ID 0 gives a consumer its own pending entries. XCLAIM takes one only if it has been idle for long enough.")
	rewriteDropsGroup = newHint(16, "Checkpoint 8: Groups in a rewrite",
		"A rewrite must keep each group's position and all its pending entries, with their consumers.")
)

var streamChecks = []Check{
	{
		"Stream entries", "`XADD` with `*` gives IDs that always grow, takes a greater ID and refuses any other, `XLEN` counts, `TYPE` says `stream`, and `XRANGE` includes both ends, takes `-`, `+`, a bare time and `COUNT`.",
		badStreamCommand, streamEntries,
	},
	{
		"XREAD", "`XREAD` gives the entries after an ID or the null array, and with `BLOCK` every waiter gets the next entry, or the null array when its time is up.",
		badStreamRead, streamReaders,
	},
	{
		"A consumer group", "`XGROUP CREATE` refuses a name that exists, `XREADGROUP` with `>` gives each entry to one consumer and with 0 gives that consumer's pending entries, `XACK` replies 1 and then 0, and `XCLAIM` respects its idle time.",
		badDelivery, consumerGroup,
	},
	{
		"Streams in the log", "IDs, deliveries to a waiting consumer and acknowledgements survive a kill, and a group with its pending entries survives a rewrite.",
		logsStar, loggedStreams,
	},
}

// streamEntry is an entry with one field, as the checks add it.
type streamEntry struct{ id, value string }

// addEntry adds an entry with the given ID, which may be *.
func addEntry(c *conn, key, id string) streamEntry {
	value := word()
	// In lower case, an unknown command is blamed on this chapter, not on the table.
	return streamEntry{c.ask("xadd", key, id, "job", value).is(anyID).text, value}
}

var anyID = want{"$", "an ID", anything.accepts}

func entriesOf(entries ...streamEntry) want {
	var items []want
	for _, e := range entries {
		items = append(items, arrayOfExactly(bulk(e.id), arrayOfExactly(bulk("job"), bulk(e.value))))
	}
	return arrayOfExactly(items...)
}

// readFrom wants XREAD's reply for one stream.
func readFrom(key string, entries ...streamEntry) want {
	return arrayOfExactly(arrayOfExactly(bulk(key), entriesOf(entries...)))
}

// newReader returns a new client's blocking read, once the server has seen it.
func newReader(t *session, command ...string) exchange {
	x := t.dial().pipeline([][]string{{"PING"}, command})
	x[0].is(pong)
	x[1].isQuiet(waitingPause)
	return x[1]
}

func streamEntries(t *session) {
	c, key := t.dial(), t.key("s")
	e := []streamEntry{addEntry(c, key, "1-1"), addEntry(c, key, "2-0"), addEntry(c, key, "2-7"), addEntry(c, key, "3-0")}
	c.ask("XADD", key, "3-0", "job", word()).is(errorWith("ERR"))
	c.ask("XLEN", key).is(integer(4))
	c.ask("TYPE", key).is(status("stream"))

	t.suspect(badStreamRange)
	c.ask("XRANGE", key, "-", "+").is(entriesOf(e...))
	c.ask("XRANGE", key, "2-0", "3-0", "COUNT", "2").is(entriesOf(e[1:3]...))
	c.ask("XRANGE", key, "2", "2").is(entriesOf(e[1:3]...))

	t.suspect(badEntryID)
	last := "3-0"
	for _, x := range c.pipeline(slices.Repeat([][]string{{"XADD", key, "*", "job", word()}}, 100)) {
		grows := func(r reply) bool { return compareIDs(r.text, last) > 0 }
		last = x.is(want{"$", "an ID that is greater than " + last, grows}).text
	}
}

// compareIDs compares two IDs. Text that is no ID counts as the least.
func compareIDs(a, b string) int {
	var aMs, aSeq, bMs, bSeq uint64
	_, _ = fmt.Sscanf(a, "%d-%d", &aMs, &aSeq)
	_, _ = fmt.Sscanf(b, "%d-%d", &bMs, &bSeq)
	return cmp.Or(cmp.Compare(aMs, bMs), cmp.Compare(aSeq, bSeq))
}

func streamReaders(t *session) {
	c, key := t.dial(), t.key("s")
	first, second := addEntry(c, key, "1-0"), addEntry(c, key, "2-0")
	c.ask("xread", "COUNT", "1", "STREAMS", key, "0").is(readFrom(key, first))
	c.ask("XREAD", "STREAMS", key, first.id).is(readFrom(key, second))
	c.ask("XREAD", "BLOCK", "20", "STREAMS", key, second.id).is(noArray)

	wait := []string{"XREAD", "BLOCK", "0", "STREAMS", key, second.id}
	a, b := newReader(t, wait...), newReader(t, wait...)
	third := addEntry(c, key, "3-0")
	a.is(readFrom(key, third))
	t.suspect(servesOneReader)
	b.is(readFrom(key, third))

	t.suspect(dollarMoves)
	newest := newReader(t, "XREAD", "BLOCK", "0", "STREAMS", key, "$")
	newest.is(readFrom(key, addEntry(c, key, "4-0")))
}

// readGroup sends an XREADGROUP of the group "g" that does not wait.
func readGroup(c *conn, key, consumer, id string) exchange {
	return c.ask("XREADGROUP", "GROUP", "g", consumer, "COUNT", "1", "STREAMS", key, id)
}

func consumerGroup(t *session) {
	c, key := t.dial(), t.key("s")
	c.ask("xgroup", "CREATE", key, "g", "$", "MKSTREAM").is(okay)
	c.ask("XGROUP", "CREATE", key, "g", "$").is(errorWith("BUSYGROUP"))
	first, second := addEntry(c, key, "1-0"), addEntry(c, key, "2-0")
	readGroup(c, key, "ann", ">").is(readFrom(key, first))
	readGroup(c, key, "bob", ">").is(readFrom(key, second))
	readGroup(c, key, "ann", ">").is(noArray)
	c.ask("XACK", key, "g", first.id).is(integer(1))
	c.ask("XACK", key, "g", first.id).is(integer(0))

	t.suspect(badClaim)
	readGroup(c, key, "ann", "0").is(readFrom(key))
	readGroup(c, key, "bob", "0").is(readFrom(key, second))
	c.ask("XCLAIM", key, "g", "ann", "3600000", second.id).is(entriesOf())
	c.ask("XCLAIM", key, "g", "ann", "0", second.id).is(entriesOf(second))
	readGroup(c, key, "ann", "0").is(readFrom(key, second))
}

func loggedStreams(t *session) {
	l, key := startLogged(t, "no"), t.key("s")
	first := addEntry(l.conn, key, "*")
	l.revive()
	l.ask("XRANGE", key, "-", "+").is(entriesOf(first))

	t.suspect(wokenDeliveryUnlogged)
	l.ask("XGROUP", "CREATE", key, "g", "$").is(okay)
	worker := newReader(t, "XREADGROUP", "GROUP", "g", "ann", "BLOCK", "0", "STREAMS", key, ">")
	second := addEntry(l.conn, key, "*")
	worker.is(readFrom(key, second))
	l.revive()
	readGroup(l.conn, key, "bob", ">").is(noArray)

	t.suspect(ackUnlogged)
	l.ask("XACK", key, "g", second.id).is(integer(1))
	l.revive()
	readGroup(l.conn, key, "ann", "0").is(readFrom(key))

	t.suspect(rewriteDropsGroup)
	third, fourth := addEntry(l.conn, key, "*"), addEntry(l.conn, key, "*")
	readGroup(l.conn, key, "ann", ">").is(readFrom(key, third))
	l.rewrite()()
	l.revive()
	readGroup(l.conn, key, "ann", "0").is(readFrom(key, third))
	readGroup(l.conn, key, "bob", ">").is(readFrom(key, fourth))
}

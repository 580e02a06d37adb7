package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Chapter 18's checks of the server as a primary.

func sendsFullSync(t *session) {
	c, key, value := startEmpty(t), t.key("k"), "\r\n"+noise(20)
	c.ask("SET", key, value).is(okay)
	r, snapshot := newReplica(t)
	if stringsOfSnapshot(t, snapshot)[key] != value {
		t.fail(Failure{Problem: "The snapshot lacks the key that was set before PSYNC, or its value."})
	}
	t.suspect(writesNotSent)
	r.expectWrites(c)
	c.ask("SADD", t.key("s"), value).is(integer(1))
	c.ask("GET", key).is(bulk(value))
	c.ask("SADD", key, value).is(wrongType)
	c.ask("DEL", key).is(integer(1))
	t.suspect(streamsRequests)
	r.expectWrites(c, []string{"SADD", t.key("s"), value}, []string{"DEL", key})
}

// writesDuringSync sets new keys before PSYNC, together with it, and while the
// replica leaves a large snapshot unread.
func writesDuringSync(t *session) {
	const batch = 500
	c, keys := startEmpty(t), t.keys("k", 3*batch)
	earlier, _ := newReplica(t) // so that there is an old snapshot and a backlog to send by mistake
	earlier.close()
	for _, key := range t.keys("large", 8) {
		c.ask("SET", key, noise(128<<10)).is(okay)
	}
	var sets [][]string
	for _, key := range keys {
		sets = append(sets, []string{"SET", key, "v"})
	}
	awaitAll := func(exchanges []exchange) {
		for _, x := range exchanges {
			x.is(okay)
		}
	}
	awaitAll(c.pipeline(sets[:batch]))
	r := greetPrimary(t)
	racing := c.pipeline(sets[batch : 2*batch])
	r.expectFullSync(r.ask("PSYNC", "?", "-1"))
	awaitAll(racing)
	awaitAll(c.pipeline(sets[2*batch:]))

	copies := map[string]int{}
	for key := range stringsOfSnapshot(t, r.readSnapshot()) {
		copies[key]++
	}
	for _, command := range r.catchUp(c) {
		if len(command) > 1 {
			copies[command[1]]++
		}
	}
	for _, key := range keys {
		if copies[key] != 1 {
			t.fail(Failure{Problem: fmt.Sprintf("%s was set once, but the snapshot and the stream together hold it %d times.", key, copies[key])})
		}
	}
}

func streamsEffects(t *session) {
	c, m := startEmpty(t), words(10)
	set := newSet(c, "s", m...)
	r, _ := newReplica(t)
	popped := c.ask("SPOP", set, "3").is(distinct(3, m)).texts()
	var removed []string
	writes := r.catchUp(c)
	for _, command := range writes {
		if command[0] == "SREM" && len(command) > 2 {
			removed = append(removed, command[2:]...)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(removed)), slices.Sorted(slices.Values(popped))) {
		r.wrongWrites(writes, "an SREM of "+strings.Join(popped, ", "))
	}

	c.ask("EXPIRE", set, "500").is(integer(1))
	expectDeadline(r, c, 500)
	c.ask("SET", t.key("text"), word(), "EX", "900").is(okay)
	expectDeadline(r, c, 900)

	t.suspect(streamSplitsTransaction)
	pushes := [][]string{{"RPUSH", t.key("a"), word()}, {"RPUSH", t.key("b"), word()}}
	queueCommands(c, pushes...)
	c.ask("EXEC").is(arrayOfExactly(integer(1), integer(1)))
	r.expectWrites(c, []string{"MULTI"}, pushes[0], pushes[1], []string{"EXEC"})
}

// expectDeadline requires that the unread writes name the time that is so many seconds from now.
func expectDeadline(r *playedReplica, c *conn, seconds int64) {
	writes := r.catchUp(c)
	for _, arg := range slices.Concat(writes...) {
		deadline, _ := strconv.ParseInt(arg, 10, 64) // anything else counts as 0
		if left := deadline - time.Now().UnixMilli(); left <= seconds*1000 && left >= (seconds-slack)*1000 {
			return
		}
	}
	r.wrongWrites(writes, "the deadline in Unix milliseconds, with PEXPIREAT or PXAT")
}

// streamsExpiry sends nothing after the SET, so only the server itself can wake its loop.
func streamsExpiry(t *session) {
	c, key := startEmpty(t), t.key("k")
	r, _ := newReplica(t)
	c.ask("SET", key, word(), "PX", "20").is(okay)
	r.readUntil("its replica a DEL for the expired key", func(command []string) bool {
		return slices.Equal(command, []string{"DEL", key}) || slices.Equal(command, []string{"UNLINK", key})
	})
}

func countsOffsets(t *session) {
	c := startEmpty(t)
	first, _ := newReplica(t)
	for range 3 {
		c.ask("RPUSH", t.key("list"), word()).is(anyInteger)
	}
	second, _ := newReplica(t)
	mark := writeMark(c)
	first.readToMark(mark)
	second.readToMark(mark)
	if first.id != second.id || first.offset != second.offset {
		t.fail(Failure{Problem: fmt.Sprintf("Two replicas have read up to the same SET. Each added the bytes that it got to the offset in its +FULLRESYNC. One is at %d of stream %s, and the other at %d of stream %s.",
			first.offset, escape(first.id), second.offset, escape(second.id))})
	}
	t.suspect(badReplicationInfo)
	c.ask("INFO", "replication").is(textWith("role:master", "connected_slaves:2"))
	t.suspect(departedReplica)
	first.close()
	awaitInfoNumber(c, "replication", "connected_slaves:", 1)
	second.expectWrites(c)
}

func waitsForReplicas(t *session) {
	c := startEmpty(t)
	c.ask("WAIT", "0", "0").is(integer(0))
	first, _ := newReplica(t)
	second, _ := newReplica(t)
	first.catchUp(c)
	first.ack(first.offset - 1)
	c.ask("WAIT", "1", "50").as("with one replica a byte behind, and one further").ifGot(":", waitCountsLaggards).is(integer(0))

	mark := writeMark(c)
	wait := c.ask("WAIT", "2", "0")
	t.dial().ask("PING").is(pong)
	for _, r := range []*playedReplica{first, second} {
		r.readToMark(mark)
		t.suspect(waitDoesNotAsk)
		r.readUntil("REPLCONF GETACK to its replica", func(command []string) bool { return isReplconf(command, "GETACK") })
		t.suspect(waitCountsLaggards)
		wait.isQuiet(waitingPause)
		r.ack(r.offset)
	}
	t.suspect(waitNeverWoken)
	wait.is(integer(2))

	t.suspect(badWaitForReplicas)
	// On a busy machine, the timeout may come before the server has read the ACK.
	for end := time.Now().Add(t.patience); ; {
		first.catchUp(c)
		first.ack(first.offset)
		w := between(0, 1)
		if time.Now().After(end) {
			w = integer(1)
		}
		if c.ask("WAIT", "2", "50").as("when one of two replicas has confirmed").is(w).number() == 1 {
			return
		}
	}
}

func resumesFromBacklog(t *session) {
	c, list := startEmpty(t), t.key("list")
	r, _ := newReplica(t)
	r.catchUp(c)
	for _, missed := range [][][]string{{{"RPUSH", list, word()}, {"RPUSH", list, word()}}, nil} {
		r.close()
		t.remember(event{note: fmt.Sprintf("(the replica's link is cut at offset %d)", r.offset)})
		t.suspect(departedReplica)
		awaitInfoNumber(c, "replication", "connected_slaves:", 0)
		for _, command := range missed {
			c.ask(command[0], command[1:]...).is(anyInteger)
		}
		t.suspect(doesNotResume)
		r.resume()
		r.expectWrites(c, missed...)
	}
	t.suspect(resumesAtWrongByte)
	for range 20 { // so that the backlog has to drop its oldest bytes
		r.close()
		missed := []string{"RPUSH", list, strings.Repeat(word(), 24<<10)}
		c.ask(missed[0], missed[1:]...).is(anyInteger)
		r.resume()
		r.expectWrites(c, missed)
	}
}

func refusesToResume(t *session) {
	c := startEmpty(t)
	r, _ := newReplica(t)
	r.catchUp(c)
	r.close()
	needsFullSync := func(id string, next int, how string) {
		other := greetPrimary(t)
		other.expectFullSync(other.ask("PSYNC", id, strconv.Itoa(next)).as("%s", how))
		other.readSnapshot()
		other.close()
	}
	needsFullSync(newReplicationID(), r.offset+1, "with the ID of another stream")
	t.suspect(resumesOutsideBacklog)
	needsFullSync(r.id, r.offset+100_000, "with an offset that the stream has not reached")
	for range 40 {
		c.ask("SET", t.key("large"), strings.Repeat(word(), 16<<10)).is(okay)
	}
	needsFullSync(r.id, r.offset+1, "with an offset that is 5 MB behind")
}

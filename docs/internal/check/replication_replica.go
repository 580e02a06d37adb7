package check

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Chapter 18's checks of the server as a replica.

func loadsFullSync(p *playedPrimary) {
	t, c := p.t, p.client
	own, key, value := t.key("own"), t.key("k"), "\r\n"+noise(20)
	c.ask("SET", own, word()).is(okay)
	p.adopt()
	t.suspect(badReplicationInfo)
	c.ask("INFO", "replication").ifGot("", linkBlocksLoop).is(textWith("role:slave", "master_link_status:down"))

	t.suspect(snapshotNotLoaded)
	sync := p.newStream(snapshotOfStrings(map[string]string{key: value}, 0))
	p.link.send("\n" + strings.Replace(sync, "\r\n", "\r\n\n\n", 1))
	t.remember(event{note: "(the primary sends a full sync, with empty lines before +FULLRESYNC and before the length)"})
	p.awaitValue(key, value)
	t.suspect(keepsOwnKeys)
	c.ask("GET", own).is(null)
	t.suspect(badReplicationInfo)
	p.await(textWith("role:slave", "master_link_status:up"), "INFO", "replication")
}

func followsInOnePacket(p *playedPrimary) {
	t, key, value := p.t, p.t.key("k"), word()
	p.adopt()
	sync := p.newStream(snapshotOfStrings(map[string]string{key: word()}, 0))
	t.remember(event{note: "(the primary sends a full sync, and the next command in the same packet)"})
	p.link.send(sync + p.encode([]string{"SET", key, value}))
	p.awaitValue(key, value)
	t.suspect(runsLinkCommands)
	p.apply([]string{"SELECT", "0"}, []string{"PING"})
}

func followsSplitStream(p *playedPrimary) {
	t, key, value := p.t, p.t.key("k"), "\r\n*1\r\n"+word()
	p.adopt()
	p.fullSync()
	data := p.encode([]string{"SET", key, value})
	t.remember(event{note: "(it arrives one byte at a time)"})
	for i := range len(data) {
		p.link.send(data[i : i+1])
		time.Sleep(time.Millisecond)
	}
	p.awaitValue(key, value)
	large := noise(300 << 10)
	p.apply([]string{"SET", key, large})
	p.client.ask("GET", key).is(bulk(large))
	t.suspect(badReplicaOffset)
	p.expectAck()
}

func confirmsOffsets(p *playedPrimary) {
	p.adopt()
	p.fullSync()
	p.expectAck()
	p.t.suspect(linkCommandsUncounted)
	p.apply([]string{"SELECT", "0"}, []string{"PING"})
	p.expectAck()
}

func refusesWrites(p *playedPrimary) {
	t, c, m := p.t, p.client, word()
	set, list, missing := t.key("set"), t.key("list"), t.key("missing")
	p.adopt()
	key, value := p.fullSync()
	p.apply([]string{"SADD", set, m}, []string{"RPUSH", list, m})
	for _, command := range [][]string{
		{"SET", key, m},
		{"set", key, m},
		{"DEL", key},
		{"EXPIRE", key, "500"},
		{"SADD", set, value},
		{"SREM", set, m},
		{"SPOP", set},
		{"LPUSH", list, m},
		{"RPUSH", list, m},
		{"LPOP", list},
		{"BLPOP", list, "1"},
		{"ZADD", missing, "1", m},
		{"XADD", missing, "*", m, m},
	} {
		c.ask(command[0], command[1:]...).is(errorWith("READONLY"))
	}
	c.ask("GET", key).is(bulk(value))
	c.ask("SMEMBERS", set).is(members(m))
	c.ask("LLEN", list).is(integer(1))
}

func resumesAfterCuts(p *playedPrimary) {
	t, list := p.t, p.t.key("list")
	push := []string{"RPUSH", list, word()}
	encoded := request(push[0], push[1:]...)
	p.adopt()
	p.fullSync()
	p.apply(push)
	p.cutAndContinue("between two commands")

	p.applyBefore(encoded[:len(encoded)-5], push)
	t.suspect(countsUnfinishedCommand)
	p.cutAndContinue("inside the next command")
	p.apply(push)
	p.client.ask("LLEN", list).is(integer(3))

	t.suspect(countsUnfinishedTransaction)
	p.applyBefore(request("MULTI") + encoded)
	p.cutAndContinue("after the MULTI and the RPUSH that come next")
	p.client.ask("LLEN", list).is(integer(3))
	p.apply([]string{"MULTI"}, push, push, []string{"EXEC"})
	p.client.ask("LLEN", list).is(integer(5))
	p.expectAck()
}

func survivesCutSnapshot(p *playedPrimary) {
	t := p.t
	p.adopt()
	old, value := p.fullSync()
	p.apply()
	before := p.nextPsync()
	p.cut("between two commands")
	sync := p.newStream(snapshotOfStrings(map[string]string{t.key("k"): noise(1000)}, 0))
	p.link.send(sync[:len(sync)-500])
	got := p.cut("inside the snapshot of a new full sync")
	if !slices.Equal(got, before) && !slices.Equal(got, []string{"PSYNC", "?", "-1"}) {
		t.fail(Failure{Problem: fmt.Sprintf("The server never got the whole snapshot, so it should send %s again. It sent %s.", spell(before), spell(got))})
	}
	p.client.ask("GET", old).is(bulk(value))
	p.fullSync()
	t.suspect(keepsOwnKeys)
	p.client.ask("GET", old).is(null)
	t.suspect(badReplicaOffset)
	p.expectAck()
}

func givesUpOnUnreadableSnapshot(p *playedPrimary) {
	const (
		unknownType = 99
		retryTime   = 1500 * time.Millisecond // a replica that retries is back by then
	)
	t, c := p.t, p.client
	own, value := t.key("own"), word()
	c.ask("SET", own, value).is(okay)
	p.adopt()
	snapshot := withChecksum(append([]byte(syncHeader), unknownType, 1, 'k', 1, 'v', syncEnd))
	p.link.send(p.newStream(string(snapshot)))
	t.remember(event{note: fmt.Sprintf("(the primary sends a whole snapshot, with a record of type %d)", unknownType)})
	t.must(p.listener.SetDeadline(time.Now().Add(retryTime)))
	if again, err := p.listener.Accept(); err == nil {
		again.Close()
		t.fail(Failure{Problem: "The server cannot read its primary's snapshot, and yet it connected again."})
	}
	c.ask("GET", own).is(bulk(value))
	c.ask("INFO", "replication").is(textWith("role:slave", "master_link_status:down"))
}

// hidesExpiredKeys plays a primary whose clock is behind: for it, the keys are
// still alive when it saves them with PERSIST.
func hidesExpiredKeys(p *playedPrimary) {
	const expiryCycles = 250 * time.Millisecond
	t, c, value := p.t, p.client, word()
	loaded, read, unread := t.key("loaded"), t.key("read"), t.key("unread")
	past := time.Now().Add(-time.Minute).UnixMilli()
	p.adopt()
	p.link.send(p.newStream(snapshotOfStrings(map[string]string{loaded: value}, past)))
	deadline := strconv.FormatInt(past, 10)
	p.apply([]string{"SET", read, value, "PXAT", deadline}, []string{"SET", unread, value, "PXAT", deadline})
	c.ask("GET", read).as("a minute after the key's deadline").ifGot("$", showsExpiredKeys).is(null)
	t.sleep(expiryCycles)
	p.apply([]string{"PERSIST", read}, []string{"PERSIST", unread}, []string{"PERSIST", loaded})
	c.ask("GET", read).is(bulk(value))
	c.ask("GET", unread).is(bulk(value))
	t.suspect(dropsExpiredOnLoad)
	c.ask("GET", loaded).as("for a key that had expired in the snapshot").is(bulk(value))
}

func takesOver(p *playedPrimary) {
	t, c := p.t, p.client
	p.adopt()
	key, value := p.fullSync()
	c.ask("REPLICAOF", "NO", "ONE").is(okay)
	p.requireLinkClosed()
	c.ask("GET", key).is(bulk(value))
	c.ask("INFO", "replication").is(textWith("role:master"))
	c.ask("SET", key, word(), "PX", "1").is(okay)
	t.suspect(promotedKeepsExpired)
	p.await(null, "GET", key)
	p.await(integer(0), "DBSIZE")
}

// requireLinkClosed requires that the server hang up on this primary.
func (p *playedPrimary) requireLinkClosed() {
	t := p.t
	t.must(p.link.tcp.SetReadDeadline(time.Now().Add(t.patience)))
	if _, err := io.Copy(io.Discard, p.link.tcp); errors.Is(err, os.ErrDeadlineExceeded) {
		t.fail(Failure{Problem: fmt.Sprintf("The link to the old primary was still open after %v.", t.patience)})
	}
}

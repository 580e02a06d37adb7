package check

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"syscall"
)

// The edges of chapter 18.

var (
	replicaGap = newHint(18, "Checkpoint 8: Only the primary decides",
		"When a server becomes a replica, its waiters must be released, and a write that is queued already must not run.")
	linkOutlivesServer = newHint(18, "Checkpoint 7: Apply it on the loop",
		"The server waits for the link's goroutine, which is still reading. Cancel the link first.")
)

var replicationEdges = []Check{
	{
		"Bad replication commands", "`WAIT` refuses a bad number, and `REPLICAOF` a bad port. `PSYNC` is refused inside a transaction. A `REPLCONF ACK` from an ordinary client does not make it a replica.",
		badWaitForReplicas, badReplicationArguments,
	},
	{
		"Every write on a replica", "A replica answers each writing command that the server has with `-READONLY`, and runs a transaction of reads.",
		replicaTakesWrites, withPrimary(func(p *playedPrimary) {
			p.adopt()
			key, value := p.fullSync()
			for _, line := range everyWrite {
				p.client.say(line).is(want{"-", "READONLY", func(r reply) bool {
					return strings.HasPrefix(r.text, "READONLY") || strings.HasPrefix(r.text, "ERR unknown command")
				}})
			}
			queueCommands(p.client, []string{"GET", key})
			p.client.say("EXEC").is(arrayOfExactly(bulk(value)))
		}),
	},
	{
		"Clients of a new replica", "`REPLICAOF` ends every wait for a key, and a write that was queued before it gets an error at `EXEC`. `PSYNC` then gets an error too.",
		replicaGap, withPrimary(func(p *playedPrimary) {
			t := p.t
			waiter, writer := newWaiter(t, t.key("list"), "0"), t.dial()
			queueCommands(writer, []string{"SET", t.key("k"), "v"})
			p.adopt()
			waiter.is(anything)
			writer.say("EXEC").is(errorWith(""))
			p.client.say("GET $k").is(null)
			t.dial().say("PSYNC ? -1").is(errorWith(""))
		}),
	},
	{
		"A primary that makes no sense", "If its primary answers `PSYNC` with an error, or sends nonsense in place of the snapshot, a replica keeps its data, connects again, and does not ask to resume the new stream.",
		badHandshake, withPrimary(survivesNonsense),
	},
	{
		"Another primary", "A second `REPLICAOF` closes the old link, and the server follows the new primary.",
		badPromotion, withPrimary(func(p *playedPrimary) {
			p.adopt()
			p.fullSync()
			listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
			p.t.must(err)
			defer listener.Close()
			next := &playedPrimary{t: p.t, client: p.client, listener: listener}
			next.adopt()
			p.requireLinkClosed()
			next.fullSync()
		}),
	},
	{
		"Stopping a replica", "A replica exits on SIGTERM while its link is up.",
		linkOutlivesServer, withPrimary(func(p *playedPrimary) {
			p.adopt()
			p.fullSync()
			p.t.stop(syscall.SIGTERM)
		}),
	},
	{
		"Lower case in the stream", "A replica takes the names in its primary's stream in any letter case, and says `master_link_status:down` once the link is cut.",
		runsLinkCommands, withPrimary(func(p *playedPrimary) {
			push := []string{"rpush", p.t.key("list"), "a"}
			p.adopt()
			p.fullSync()
			p.apply([]string{"select", "0"}, []string{"ping"}, []string{"multi"}, push, []string{"exec"})
			p.client.say("LLEN $list").is(integer(1))
			p.expectAck()
			p.t.suspect(badReplicationInfo)
			p.cut("between two commands")
			p.await(textWith("master_link_status:down"), "INFO", "replication")
		}),
	},
}

func survivesNonsense(p *playedPrimary) {
	t := p.t
	p.adopt()
	key, value := p.fullSync()
	p.apply()
	p.cut("between two commands")
	for _, answer := range []string{"-LOADING not yet\r\n", "+FULLRESYNC " + newReplicationID() + " 7\r\nnonsense\r\n"} {
		p.link.send(answer)
		t.remember(event{note: "(the primary answers " + escape(answer) + ")"})
		if got := p.accept(); !slices.Equal(got, p.nextPsync()) && !slices.Equal(got, []string{"PSYNC", "?", "-1"}) {
			t.fail(Failure{Problem: fmt.Sprintf("The server should send %s again. It sent %s.", spell(p.nextPsync()), spell(got))})
		}
		p.client.ask("GET", key).is(bulk(value))
	}
}

func badReplicationArguments(t *session) {
	c := startEmpty(t)
	c.each(errorWith("ERR"), "WAIT many 0", "WAIT 0 soon", "WAIT 0 -1", "WAIT 1", "PSYNC ?", "PSYNC ? next", "REPLICAOF NO",
		"REPLICAOF 127.0.0.1 port", "REPLICAOF 127.0.0.1 65536", "REPLICAOF 127.0.0.1 -1", "REPLICAOF 127.0.0.1 ONE")
	c.each(okay, "REPLICAOF no one")
	c.say("REPLCONF ACK 0")
	c.say("WAIT 1 10").is(integer(0))
	c.say("INFO replication").is(textWith("role:master", "connected_slaves:0"))
	queueCommands(c)
	c.say("PSYNC ? -1").is(errorWith("ERR"))
	c.say("EXEC").is(errorWith("EXECABORT"))
}

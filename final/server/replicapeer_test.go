package server_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

func TestFreshPrimaryOffersOffsetZero(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	for i := range int64(2) {
		link := primary.dial()
		expect(t, link, "REPLCONF rdb-no-compress 1 rdb-no-checksum 1 version 9.1.0", "+OK\r\n")
		assert.Equal(t, "FULLRESYNC "+info(t, p, "master_replid")+" 0", link.Do("PSYNC", "?", "-1").Text)
		eventually(t, "it is online", func() bool { return len(p.Do("ROLE").Elems[2].Elems) > int(i) })
		assert.Equal(t, i+1, p.Do("WAIT", fmt.Sprint(i+1), "0").Int, "there is no write to confirm")
	}
}

// launchPrimary starts a peer that answers a PSYNC at once.
func launchPrimary(t *testing.T, peer servertest.Peer, args ...string) (addr string, p *servertest.Client) {
	addr = peer.Launch(t, append(args, "--repl-diskless-sync-delay", "0", "--hz", "100")...).Addr
	return addr, servertest.Dial(t, addr)
}

// everydayWrites are commands that every release has, and that each passes on in its own way.
var everydayWrites = []string{
	"SET s v EX 100000", "SETEX t 100000 v", "GETEX t PERSIST", "GETSET t w", "GETDEL t", "INCRBYFLOAT f 1.5", "EXPIRE f 100000",
	"HSET h a 1", "HINCRBYFLOAT h a 0.5", "RPUSH l a b c", "BLPOP l 0", "BRPOPLPUSH l l2 0", "BLMOVE l2 l LEFT LEFT 0",
	"SADD set a", "SPOP set", "ZADD z 1 a 2 b", "BZPOPMIN z 0", "PFADD p a", "PFCOUNT p", "COPY h h2", "PUBLISH news hello",
	"XADD x MAXLEN ~ 9 * a 1", "XADD x * b 2", "XGROUP CREATE x g 0", "XREADGROUP GROUP g ann STREAMS x >",
	"XAUTOCLAIM x g bob 0 0", "XTRIM x MAXLEN 1", "SCRIPT LOAD return(1)", "EVAL redis.call('incr','n') 0", "SCRIPT FLUSH",
	"RPUSH wrapped a b c",
}

func TestFollowsEveryPeer(t *testing.T) {
	t.Parallel()
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		t.Parallel()
		addr, p := launchPrimary(t, peer)
		r := start(t, server.Config{}).dial()
		write := func(db string) {
			p.Must("SELECT " + db)
			p.Must(everydayWrites...)
			p.Do("LSET", "wrapped", "4294967297", "x") // some releases cut an index to 32 bits, and others refuse it
			p.Do("LSET", "wrapped", "9223372036854775807", "y")
		}
		write("1") // these come in the snapshot,
		follow(t, r, addr)
		write("2") // these in the stream,
		require.EqualValues(t, 1, p.Do("WAIT", "1", "9000").Int, r.Do("INFO", "replication").Text)
		expect(t, p, "CLIENT KILL TYPE replica", ":1\r\n")
		write("3") // and these from the backlog
		require.EqualValues(t, 1, p.Do("WAIT", "1", "9000").Int, r.Do("INFO", "replication").Text)

		for _, db := range []string{"1", "2", "3"} {
			for _, read := range []string{
				"SELECT " + db, "DBSIZE", "MGET s t f n", "HGETALL h2", "LRANGE l 0 -1", "LRANGE wrapped 0 -1",
				"ZRANGE z 0 -1 WITHSCORES", "XRANGE x - +", "XPENDING x g", "PFCOUNT p",
			} {
				expect(t, r, read, p.Do(strings.Fields(read)...).Raw)
			}
		}
		assert.Equal(t, "1", info(t, p, "sync_full"))
	})
}

func TestEveryPeerReadsTheNumbersThatWePassOn(t *testing.T) {
	t.Parallel()
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		t.Parallel()
		if !peer.AtLeast(7, 0) {
			return // it cannot follow us
		}
		primary := start(t, server.Config{})
		p := primary.dial()
		r := servertest.Dial(t, peer.Launch(t, "--hz", "100").Addr)
		follow(t, r, primary.addr)
		p.Do("ZADD", "z", "CH", "1", "0x1", "0x10", "a", "-0X1p-3", "b")
		p.Do("ZINCRBY", "z", "0x2", "a")
		p.Do("GEOADD", "geo", "NX", "1", "0x2", "a", "0x3", "4", "b")
		p.Do("ZUNIONSTORE", "union", "1", "z", "WEIGHTS", "0x2")
		p.Do("ZRANGESTORE", "hex", "z", "0", "(0x10", "BYSCORE")
		p.Do("ZRANGESTORE", "space", "z", " 1", "inf", "BYSCORE")
		require.EqualValues(t, 1, p.Do("WAIT", "1", "9000").Int)
		for _, key := range []string{"z", "geo", "union", "hex", "space"} {
			want := p.Do("ZRANGE", key, "0", "-1", "WITHSCORES").Strings()
			require.NotEmpty(t, want, key)
			assert.Equal(t, want, r.Do("ZRANGE", key, "0", "-1", "WITHSCORES").Strings(), key)
		}
	})
}

func TestUnreadableSnapshotIsAskedForOnce(t *testing.T) {
	t.Parallel()
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		t.Parallel()
		addr, p := launchPrimary(t, peer, "--databases", "17")
		p.Do("HSET", "h", "field", "v")
		if p.Do("HEXPIRE", "h", "100000", "FIELDS", "1", "field").Kind == servertest.Error { // an older release
			p.Do("MOVE", "h", "16")
		}
		dir := t.TempDir()
		r := start(t, logIn(dir)).dial()
		r.Do("SET", "old", "v")
		log := filesIn(t, dir)
		expect(t, r, "REPLICAOF "+replicaOf(addr), "+OK\r\n")
		awaitInfo(t, r, "master_link_stopped", "1")
		assert.Contains(t, info(t, r, "master_link_error"), "not supported")
		assert.Equal(t, "1", info(t, p, "sync_full"))
		expect(t, r, "EXISTS old", ":1\r\n")
		assert.Equal(t, log, filesIn(t, dir), "the log is as it was, and nothing is left beside it")

		p.Do("FLUSHALL")
		follow(t, r, addr)
		assert.Equal(t, "2", info(t, p, "sync_full"))
	})
}

package server_test

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

const noSketches = "no Bloom filter or count-min sketch can be made"

// psyncAsRedis asks for the stream after an offset, as a replica that lacks sketches.
func psyncAsRedis(srv *running, id string, offset int64) (link *servertest.Client, answer string) {
	link = srv.dial()
	link.Do("REPLCONF", "listening-port", "1")
	link.Do("REPLCONF", "capa", "eof", "capa", "psync2")
	return link, link.Do("PSYNC", id, strconv.FormatInt(offset+1, 10)).Text
}

func TestNoSketchIsMadeWhileAReplicaLacksThem(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	p.Do("CMS.INITBYDIM", "k", "5", "5")
	payload := p.Do("DUMP", "k").Text
	p.Do("DEL", "k")
	link, answer := psyncAsRedis(primary, "?", -2) // it stays in the middle of its full sync
	require.Contains(t, answer, "FULLRESYNC")

	for _, maker := range [][]string{
		{"BF.RESERVE", "k", "0.1", "10"},
		{"BF.ADD", "k", "a"},
		{"BF.MADD", "k", "a"},
		{"BF.INSERT", "k", "ITEMS", "a"},
		{"CMS.INITBYDIM", "k", "5", "5"},
		{"CMS.INITBYPROB", "k", "0.1", "0.1"},
		{"RESTORE", "k", "0", payload},
	} {
		assert.Contains(t, p.Do(maker...).Text, noSketches, maker[0])
		assert.Contains(t, p.Do(append([]string{"EVAL", "redis.call('ping') return redis.call(unpack(ARGV))", "0"}, maker...)...).Text, noSketches, maker[0])
		p.Do("MULTI")
		p.Do(maker...)
		assert.Contains(t, p.Do("EXEC").Raw, noSketches, maker[0])
	}
	expect(t, p, "DBSIZE", ":0\r\n")

	require.NoError(t, link.Conn.Close())
	awaitInfo(t, p, "connected_slaves", "0")
	expect(t, p, "BF.ADD k a", ":1\r\n")
}

func TestReplicaThatLacksSketchesIsRefusedUntilTheLastIsGone(t *testing.T) {
	for _, removal := range []string{"DEL moved", "SET moved v", "FLUSHDB", "PEXPIREAT moved 1"} {
		primary := start(t, server.Config{})
		p := primary.dial()
		p.Must("BF.ADD k a", "BF.ADD k b", "COPY k copy DB 1", "DEL k", "SWAPDB 0 1", "RENAME copy moved")
		_, answer := psyncAsRedis(primary, "?", -2)
		assert.Contains(t, answer, "holds Bloom filters")
		p.Do(strings.Fields(removal)...)
		_, answer = psyncAsRedis(primary, "?", -2)
		assert.Contains(t, answer, "FULLRESYNC", removal)
	}
}

func TestReplicaThatLacksSketchesNeverResumesOverOne(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	_, r := startReplica(t, primary)
	id, before := info(t, p, "master_replid"), infoNumber(t, p, "master_repl_offset")
	expect(t, p, "BF.ADD k a", ":1\r\n")
	expect(t, p, "WAIT 1 0", ":1\r\n")
	expect(t, r, "BF.EXISTS k a", ":1\r\n")
	_, answer := psyncAsRedis(primary, id, before)
	assert.Contains(t, answer, "holds Bloom filters")

	p.Do("DEL", "k")
	_, answer = psyncAsRedis(primary, id, infoNumber(t, p, "master_repl_offset"))
	assert.Contains(t, answer, "CONTINUE")
	_, answer = psyncAsRedis(primary, id, before)
	assert.Contains(t, answer, "FULLRESYNC")
}

func TestRedisBehindARelayGetsNoSketch(t *testing.T) {
	t.Parallel()
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		t.Parallel()
		primary := start(t, server.Config{})
		p := primary.dial()
		relay, _ := startReplica(t, primary)
		if !peer.AtLeast(7, 0) {
			p.Do("BF.ADD", "k", "a")
			requireFetches(t, peer, primary.addr)
			return // it cannot read our snapshots
		}
		redis := peer.Launch(t)
		r := servertest.Dial(t, redis.Addr)
		follow(t, r, relay.addr)

		expect(t, p, "BF.ADD k a", ":1\r\n")
		eventually(t, "Redis logs the reason", func() bool { return strings.Contains(redis.Output(), "holds Bloom filters") })
		assert.Equal(t, "down", info(t, r, "master_link_status"))
		requireFetches(t, peer, relay.addr)

		p.Do("SET", "k", "plain")
		eventually(t, "Redis follows again", func() bool { return r.Do("GET", "k").Text == "plain" })
		assert.NotContains(t, strings.ToLower(redis.Output()), "bf.add")
	})
}

// requireFetches requires that redis-cli --rdb get the filter k, which has the item a.
func requireFetches(t *testing.T, peer servertest.Peer, addr string) {
	dir := t.TempDir()
	out, err := exec.CommandContext(t.Context(), peer.Program("redis-cli"), "-u", "redis://"+addr, "--rdb", filepath.Join(dir, "dump.rdb")).CombinedOutput()
	require.NoError(t, err, "%s", out)
	reader := startWith(t, "dir", dir, "dbfilename", "dump.rdb")
	expect(t, reader.dial(), "BF.EXISTS k a", ":1\r\n")
}

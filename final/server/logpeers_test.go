package server_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
)

// Redis logs many of these commands in another form than it is sent.
var writesOfEveryRelease = []string{
	"SET s 1 EX 100000", "GETSET s 2", "GETEX s EX 100000", "EXPIRE s 200000", "INCRBYFLOAT s 1.5",
	"GETEX s PERSIST", "SETEX gone 100000 v", "GETDEL gone", "SET gone v", "EXPIRE gone -1", "HINCRBYFLOAT h f 1.5",
	"RPUSH l a b c d e f", "BLPOP l 0", "BRPOPLPUSH l m 0", "BLMOVE l m LEFT LEFT 0",
	"ZADD z 1 a 2 b 3 c", "BZPOPMIN z 0", "SADD set a b c", "SPOP set", "SADD few a", "SPOP few 5", "SET brief v EX 100000",
	"XADD x MAXLEN ~ 5 LIMIT 10 * f v", "XADD x MINID ~ 0 * f v", "XGROUP CREATE x g 0", "XREADGROUP GROUP g c COUNT 1 STREAMS x >",
	"XREADGROUP GROUP g d NOACK STREAMS x >", "XAUTOCLAIM x g e 0 0", "XADD emptied * f v", "XTRIM emptied MAXLEN ~ 0",
	"PFADD p a", "PFCOUNT p", "SCRIPT FLUSH", "PUBLISH c m", "EVAL redis.call('incr','n')redis.call('publish','c','m') 0",
	"COPY s t DB 1", "MOVE n 1", "SWAPDB 1 2", "SORT m ALPHA STORE sorted", "SELECT 4", "SET k v", "FLUSHDB ASYNC", "SELECT 0",
}

// A release that lacks one of these answers with an error, and logs nothing.
var writesOfLaterReleases = []string{
	"SET a 1 EX 100000 NX GET", "EXPIRE a 200000 GT", "BLMPOP 0 1 l LEFT COUNT 2", "BZMPOP 0 1 z MAX", "FUNCTION FLUSH",
	"XADD y 1 f v", "XADD y 2 f v", "XADD y 3 f v", "XADD y 4 f v", "XADD y 5 f v", "XADD y 6 f v", "XGROUP CREATE y g 0",
	"XREADGROUP GROUP g c STREAMS y >", "XDELEX y DELREF IDS 1 2", "XACKDEL y g IDS 1 3", "XACK y g 1", "XTRIM y MAXLEN 3 KEEPREF",
	"XNACK y g FAIL IDS 1 5", "XADD y IDMP producer one * f v", "XCFGSET y IDMP-DURATION 500", "XADD y IDMPAUTO producer * f w",
	"SET a 2 IFEQ 1", "SET b 1", "DELEX b IFEQ 1", "SET c 1", "DELIFEQ c 1", "MSETEX 2 d 1 e 2 EX 100000", "INCREX counter BYINT 2",
	"HSET h g 1", "HGETDEL h FIELDS 1 g", "HSETEX h FNX FIELDS 1 i 2", "BITOP DIFF bits a s",
}

// contentsOf describes the keys of some databases, through commands that every release answers alike.
func contentsOf(c *servertest.Client) map[string]string {
	reads := map[string][]string{
		"string": {"GET %"}, "list": {"LRANGE % 0 -1"}, "set": {"SORT % ALPHA"}, "zset": {"ZRANGE % 0 -1 WITHSCORES"},
		"hash": {"HGETALL %"}, "stream": {"XRANGE % - +"},
	}
	contents := map[string]string{}
	for _, db := range []string{"4", "2", "1", "0"} {
		c.Do("SELECT", db)
		for _, key := range c.Do("KEYS", "*").Strings() {
			for _, read := range reads[c.Do("TYPE", key).Text] {
				contents[db+" "+key] += c.Do(strings.Fields(strings.Replace(read, "%", key, 1))...).Raw
			}
			for _, pending := range c.Do("XPENDING", key, "g", "-", "+", "10").Elems {
				contents[db+" "+key] += pending.Elems[0].Raw + pending.Elems[1].Raw + pending.Elems[3].Raw // all but the idle time
			}
			if c.Do("TTL", key).Int > 0 {
				contents[db+" "+key] += "expires"
			}
		}
	}
	return contents
}

func TestImportOfWhatEachReleaseReallyLogs(t *testing.T) {
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		t.Parallel()
		dir := t.TempDir()
		redis := servertest.Dial(t, peer.Launch(t, "--appendonly", "yes", "--appendfsync", "always", "--dir", dir).Addr)
		redis.Do("CONFIG", "SET", "aof-timestamp-enabled", "yes") // since Redis 7
		for _, command := range writesOfEveryRelease {
			require.NotEqual(t, byte('-'), redis.Do(strings.Fields(command)...).Raw[0], command)
		}
		for _, command := range writesOfLaterReleases {
			redis.Do(strings.Fields(command)...)
		}
		payload := redis.Do("DUMP", "l").Text
		require.Equal(t, "OK", redis.Do("RESTORE", "restored", "100000000", payload, "REPLACE", "IDLETIME", "5").Text)

		expectImport := func(base string) {
			redis.Do("INCR", "after the base")
			redis.Do("RENAME", "after the base", "after-"+base)
			c := start(t, importing(filesIn(t, dir).writeTo(t, t.TempDir()))).dial()
			assert.Equal(t, contentsOf(redis), contentsOf(c), base)
			if peer.AtLeast(7, 0) {
				expect(t, c, "PEXPIRETIME restored", redis.Do("PEXPIRETIME", "restored").Raw)
			}
		}
		expectImport("empty")
		for preamble, base := range map[string]string{"yes": "rdb", "no": "commands"} {
			expect(t, redis, "CONFIG SET aof-use-rdb-preamble "+preamble, "+OK\r\n")
			rewriteLog(t, redis)
			eventually(t, "the old parts are gone", func() bool { return len(filesIn(t, dir)) <= 3 })
			expectImport(base)
		}
	})
}

// syncedFrom runs a replica of a peer, whose snapshot becomes the log's base.
func syncedFrom(peer servertest.Peer, writes []string) event {
	return func(t *testing.T, dir string) {
		addr := peer.Launch(t, "--repl-diskless-sync-delay", "0").Addr
		primary := servertest.Dial(t, addr)
		for _, command := range writes {
			primary.Do(strings.Fields(command)...)
		}
		s := runCommands(t, dir, logOnly, []string{"REPLICAOF " + replicaOf(addr)})
		awaitInfo(t, s.dial(), "master_link_status", "up")
		s.close()
	}
}

func TestRedisReadsOurLogAndGoesOnInIt(t *testing.T) {
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		if !peer.AtLeast(7, 0) {
			return // it skips no line of a log
		}
		t.Parallel()
		writes := slices.Concat(writesOfEveryRelease, []string{"SET count 1", "PERSIST brief", "SAVE"}) // our clock is behind
		for name, events := range map[string][]event{
			"fresh":     {ran(logOn, writes...)},
			"version 1": {put(files{aof.FileName: "#REDIGO 1\r\n" + requests("SET old 1")}), ran(logOn, writes...)},
			"rewritten": {ran(logOn, writes...), ran(logOn, "BGREWRITEAOF", "RPUSH l later")},
			"synced":    {syncedFrom(peer, writes)},
		} {
			dir := t.TempDir()
			for _, happen := range events {
				happen(t, dir)
			}
			require.Equal(t, name == "rewritten" || name == "synced", strings.Contains(readLog(t, dir), "redigo-log"))
			want := contentsOf(start(t, importing(filesIn(t, dir).writeTo(t, t.TempDir()))).dial())
			out, err := exec.CommandContext(t.Context(), peer.Program("redis-check-aof"), filepath.Join(dir, aof.FileName)).CombinedOutput()
			if !strings.HasPrefix(readLog(t, dir), "VALKEY") { // Valkey 9.1's checker rejects such a base of its own too
				require.NoError(t, err, "%s: %s", name, out)
			}
			redis := servertest.Dial(t, peer.Launch(t, "--appendonly", "yes", "--appendfsync", "always", "--dir", dir).Addr)
			assert.Equal(t, want, contentsOf(redis), name)
			expect(t, redis, "INCR count", ":2\r\n")
			back := start(t, importing(filesIn(t, dir).writeTo(t, t.TempDir()))).dial()
			assert.Equal(t, contentsOf(redis), contentsOf(back), name)
		}
	})
}

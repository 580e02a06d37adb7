package rdb

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// These tests exchange files and payloads with each installed Redis and Valkey.

// eachReader is EachPeer for the releases that can read the version that we write.
func eachReader(t *testing.T, test func(*testing.T, servertest.Peer)) {
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		if peer.AtLeast(7, 0) {
			test(t, peer)
		}
	})
}

func hasShortBackLengths(peer servertest.Peer) bool {
	if peer.Valkey {
		return peer.AtLeast(9, 1)
	}
	return peer.AtLeast(8, 8)
}

func writeDumpFile(t *testing.T, file []byte) (path string) {
	path = filepath.Join(t.TempDir(), "dump.rdb")
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return path
}

// savedBy returns the file that a server saves.
func savedBy(t *testing.T, redis *servertest.Client) []byte {
	require.Equal(t, "OK", redis.Do("SAVE").Text)
	file, err := os.ReadFile(filepath.Join(redis.Do("CONFIG", "GET", "dir").Elems[1].Text, "dump.rdb"))
	require.NoError(t, err)
	return file
}

func TestRedisCheckAcceptsEveryKind(t *testing.T) {
	c := newChurn(1)
	path := writeDumpFile(t, c.finishAmidChanges(StartSnapshot(c.data, Meta{})))
	eachReader(t, func(t *testing.T, peer servertest.Peer) {
		check := peer.Program("redis-check-rdb")
		if peer.Valkey {
			check = peer.Program("valkey-check-rdb")
		}
		out, err := exec.CommandContext(t.Context(), servertest.Need(t, check), path).CombinedOutput()
		require.NoError(t, err, "%s", out)
		require.Contains(t, string(out), "Checksum OK")
	})
}

// churnForRedis has no sketches, and no deadlines that have passed by the real clock.
func churnForRedis() *churn {
	c := newChurn(2)
	c.data.DB(5).Save([]byte("edges"), edgeStream())
	c.data.DB(5).Save([]byte("empty"), store.Stream{Stream: stream.New()})
	for i := range churnDBs {
		for n := range churnKinds + smallKeys {
			entry, _ := c.data.DB(i).Peek(churnKey(n))
			if entry.Kind == store.KindBloom || entry.Kind == store.KindCountMin {
				c.data.DB(i).Delete(churnKey(n))
			} else if entry.Deadline != store.NoDeadline {
				c.data.DB(i).SetDeadline(churnKey(n), time.Now().Add(time.Hour).UnixMilli())
			}
		}
	}
	return c
}

// Redis loads our file, and checks it deeply as it does. What it saves must be the same
// data. So must each value that goes to it by RESTORE, and comes back by DUMP.
func TestRedisLoadsWhatWeWrite(t *testing.T) {
	eachReader(t, func(t *testing.T, peer servertest.Peer) {
		c := churnForRedis()
		want := fingerprints(c.data)
		path := writeDumpFile(t, c.finishAmidChanges(StartSnapshot(c.data, Meta{ShortBackLengths: hasShortBackLengths(peer)})))
		redis := servertest.Dial(t, peer.Launch(t, "--dir", filepath.Dir(path), "--sanitize-dump-payload", "yes").Addr)
		require.NoError(t, os.Remove(path))
		require.Equal(t, want, fingerprintsOfFile(t, savedBy(t, redis)))

		for key, entry := range c.data.DB(0).All() {
			if entry.Kind == store.KindBloom || entry.Kind == store.KindCountMin {
				continue
			}
			require.Equal(t, "OK", redis.Do("RESTORE", "k", "0", string(new(Codec).Encode(entry)), "REPLACE").Text, "%s", key)
			back, err := new(Codec).Decode([]byte(redis.Do("DUMP", "k").Text))
			require.NoError(t, err, "%s", key)
			require.Equal(t, fingerprint(entry), fingerprint(back), "%s", key)
		}
	})
}

var (
	longText = strings.Repeat("x", 100)   // too long for a small collection
	edgeText = strings.Repeat("x", 16378) // see backlength.go
)

// peerValues has commands that make the key k, and what that holds. A peer that
// lacks one of the commands leaves the case out.
var peerValues = map[string]string{
	"SET k -70000":                   "string -70000",
	"SET k " + longText:              "string " + longText,
	"RPUSH k a 1 " + edgeText + " b": "list a 1 " + edgeText + " b",
	"SADD k 1 70000":                 "set 1 70000",
	"SADD k a 1":                     "set 1 a",
	"SADD k " + longText:             "set " + longText,
	"HSET k f 1":                     "hash f=1",
	"HSET k f " + longText:           "hash f=" + longText,
	"ZADD k 1.5 a -inf b 1e300 c":    "zset b=-Inf a=1.5 c=1e+300",
	"ZADD k 0.1 " + longText:         "zset " + longText + "=0.1",
	"XADD k 1-0 f " + edgeText:       "stream 1-0 f=" + edgeText + " {{1 0} {0 0} 1}",
	"XADD k 1-0 " + edgeText + " v":  "stream 1-0 " + edgeText + "=v {{1 0} {0 0} 1}",
	"XADD k 1-0 f v; XIDMPRECORD k producer message 1-0": "stream 1-0 f=v {{1 0} {0 0} 1}",

	"HSET k f 1; HEXPIRE k 99 FIELDS 1 f; HPERSIST k FIELDS 1 f":                "hash f=1",
	"HSET k f " + longText + "; HEXPIRE k 99 FIELDS 1 f; HPERSIST k FIELDS 1 f": "hash f=" + longText,
	"HSET k f " + longText + " g 1; HEXPIRE k 99 FIELDS 1 g; HDEL k g":          "hash f=" + longText,

	"XADD k 1-0 f v; XGROUP CREATE k g 0; XREADGROUP GROUP g c STREAMS k >; XNACK k g FATAL IDS 1 1-0": "stream 1-0 f=v " +
		"{{1 0} {0 0} 1} group g {{1 0} 1} :1 c:0 {1 0} { 0 9223372036854775807}",
}

// peerRefusals is like peerValues, with what we say of the key.
var peerRefusals = map[string]string{
	"HSET k f 1 g 2; HEXPIRE k 99 FIELDS 1 g":                `deadlines on its fields, such as "g"`,
	"HSET k f " + longText + " g 2; HEXPIRE k 99 FIELDS 1 g": `deadlines on its fields, such as "g"`,
	"ARSET k 0 v":           "an array",
	"VADD k VALUES 2 1 1 e": `the module type "vectorset"`,
}

// makeKey runs commands on an empty server, and reports whether it knew them all.
func makeKey(t *testing.T, redis *servertest.Client, commands string) bool {
	redis.Do("FLUSHALL")
	for command := range strings.SplitSeq(commands, ";") {
		reply := redis.Do(strings.Fields(command)...)
		if strings.HasPrefix(reply.Text, "ERR unknown command") {
			return false
		}
		require.NotEqual(t, servertest.Error, reply.Kind, "%.60s: %s", command, reply)
	}
	return true
}

func TestWeReadWhatRedisWrites(t *testing.T) {
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		redis := servertest.Dial(t, peer.Launch(t).Addr)
		for commands, want := range peerValues {
			if !makeKey(t, redis, commands) {
				continue
			}
			name := fmt.Sprintf("%.60s", commands)
			entry, err := new(Codec).Decode([]byte(redis.Do("DUMP", "k").Text))
			require.NoError(t, err, name)
			assert.Equal(t, want, spell(entry), name)
			data, err := loadText(string(savedBy(t, redis)), LoadOptions{})
			require.NoError(t, err, name)
			assert.Equal(t, map[string]string{"0 k": want}, spellStore(data), name)
		}
		for commands, want := range peerRefusals {
			if !makeKey(t, redis, commands) {
				continue
			}
			_, err := new(Codec).Decode([]byte(redis.Do("DUMP", "k").Text))
			require.ErrorContains(t, err, want)
			_, err = loadText(string(savedBy(t, redis)), LoadOptions{})
			require.ErrorIs(t, err, ErrUnsupported)
			require.ErrorContains(t, err, want)
		}
	})
}

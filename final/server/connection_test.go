package server_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

func TestPassword(t *testing.T) {
	c := start(t, server.Config{Password: "sesame"}).dial()
	expect(t, c, "GET k", "-NOAUTH Authentication required.\r\n")
	assert.Contains(t, c.Do("HELLO", "3").Text, "NOAUTH")
	assert.Contains(t, c.Do("AUTH", "sesam").Text, "WRONGPASS")
	assert.Contains(t, c.Do("AUTH", "root", "sesame").Text, "WRONGPASS")
	assert.Equal(t, servertest.Map, c.Do("HELLO", "3", "AUTH", "default", "sesame").Kind)
	expect(t, c, "GET k", "_\r\n")
	expect(t, c, "RESET", "+RESET\r\n")
	expect(t, c, "GET k", "-NOAUTH Authentication required.\r\n")
	expect(t, c, "AUTH sesame", "+OK\r\n")
	expect(t, c, "GET k", "$-1\r\n")
}

func TestClientListAndKill(t *testing.T) {
	srv := start(t, server.Config{})
	victim, killer := srv.dial(), srv.dial()
	victim.Do("CLIENT", "SETNAME", "victim")
	victim.Do("CLIENT", "SETINFO", "LIB-NAME", "hand-made")
	id := strconv.FormatInt(victim.Do("CLIENT", "ID").Int, 10)
	srv.clock.Advance(3 * time.Second)

	line := killer.Do("CLIENT", "LIST", "ID", id).Text
	for _, field := range []string{"addr=" + victim.Conn.LocalAddr().String(), "laddr=" + srv.addr, "name=victim", "idle=3", "cmd=client|id", "lib-name=hand-made"} {
		assert.Contains(t, strings.Fields(line), field)
	}
	expect(t, killer, "CLIENT KILL ID "+id, ":1\r\n")
	victim.ExpectClosed()
	expect(t, killer, "CLIENT KILL TYPE normal", ":0\r\n")
	expect(t, killer, "CLIENT KILL "+killer.Conn.LocalAddr().String(), "+OK\r\n")
	killer.ExpectClosed()
}

func TestConfigSetIsAllOrNothing(t *testing.T) {
	c := start(t, server.Config{}).dial()
	for _, bad := range []string{"expire-threshold 0", "port 1", "save 60", "nosuch 1", "expire-sample 6"} {
		assert.Equal(t, servertest.Error, c.Do(strings.Fields("CONFIG SET expire-sample 5 "+bad)...).Kind, bad)
	}
	assert.Equal(t, []string{"expire-sample", "20"}, c.Do("CONFIG", "GET", "*-SAMPLE").Strings())
	expect(t, c, "CONFIG SET expire-sample 5 EXPIRE-INTERVAL 1s", "+OK\r\n")
	assert.Equal(t, []string{"expire-sample", "5", "expire-interval", "1s"}, c.Do("CONFIG", "GET", "expire-[si]*").Strings())
}

func TestInfoCounts(t *testing.T) {
	srv := start(t, server.Config{})
	c := srv.dial()
	c.Do("SET", "a", "1", "EX", "100")
	c.Do("SET", "b", "1")
	c.Do("MGET", "a", "b", "c")
	c.Do("NOSUCH")
	srv.clock.Advance(time.Second)
	assert.Equal(t, "3", info(t, c, "total_commands_processed"))
	for name, want := range map[string]string{
		"keyspace_hits": "2", "keyspace_misses": "1", "total_error_replies": "1", "uptime_in_seconds": "1",
		"instantaneous_ops_per_sec": "3", "db0": "keys=2,expires=1,avg_ttl=99000",
	} {
		assert.Equal(t, want, info(t, c, name), name)
	}
	assert.Equal(t, []string{"1700000001", "0"}, c.Do("TIME").Strings())
}

func TestEndlessReplyIsRefusedEvenWithNoOutputLimit(t *testing.T) {
	c := startWith(t, "client-output-buffer-limit", "0").dial()
	c.Do("SADD", "small", "a")
	c.Do("SADD", "large", megabyte)
	assert.Contains(t, c.Do("SRANDMEMBER", "small", "-9000000000000").Text, "too large")
	assert.Contains(t, c.Do("SRANDMEMBER", "large", "-1000").Text, "too large")
	assert.Len(t, c.Do("SRANDMEMBER", "small", "-1000").Elems, 1000)
}

// TestCommandTableMatchesRedis checks each row's arity, key positions, flags and
// categories against Redis's own table.
func TestCommandTableMatchesRedis(t *testing.T) {
	redis := servertest.Dial(t, servertest.NeedPeer(t, "redis-7.0.15").Launch(t).Addr)
	c := start(t, server.Config{}).dial()
	compared := 0
	for _, name := range c.Do("COMMAND", "LIST").Strings() {
		want, got := redis.Do("COMMAND", "INFO", name).Elems[0], c.Do("COMMAND", "INFO", name).Elems[0]
		if want.Nil {
			continue
		}
		compared++
		for _, i := range []int{0, 1, 3, 4, 5} {
			assert.Equal(t, want.Elems[i].Raw, got.Elems[i].Raw, "%s, field %d", name, i)
		}
		// Redigo never serves old data while it loads, and serves everybody while it is stale.
		flags := slices.DeleteFunc(want.Elems[2].Strings(), func(flag string) bool {
			return flag == "no_async_loading" || flag == "stale"
		})
		assert.ElementsMatch(t, flags, got.Elems[2].Strings(), "%s flags", name)
		assert.ElementsMatch(t, want.Elems[6].Strings(), got.Elems[6].Strings(), "%s categories", name)
	}
	require.Greater(t, compared, 50)
}

func TestCommandDocs(t *testing.T) {
	c := start(t, server.Config{}).dial()
	docs := c.Do("COMMAND", "DOCS").Fields()
	assert.Len(t, docs, int(c.Do("COMMAND", "COUNT").Int))
	args := docs["expire"].Fields()["arguments"].Elems
	require.Len(t, args, 3)
	assert.Equal(t, "key", args[0].Fields()["type"].Text)
	assert.Equal(t, []string{"optional"}, args[2].Fields()["flags"].Strings())
	assert.Len(t, args[2].Fields()["arguments"].Elems, 4)
	assert.Equal(t, []string{"a", "b"}, c.Do("COMMAND", "GETKEYS", "MSET", "a", "1", "b", "2").Strings())
	assert.Equal(t, []string{"a"}, c.Do("COMMAND", "GETKEYS", "SINTERCARD", "1", "a", "LIMIT", "2").Strings())
}

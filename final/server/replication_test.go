package server_test

import (
	"bufio"
	"bytes"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/servertest"
	"example.com/redigo/internal/store"
	"example.com/redigo/server"
)

// replicaOf is the setting, or the arguments, for following addr.
func replicaOf(addr string) string {
	return strings.Replace(addr, ":", " ", 1)
}

// startReplica runs a server that follows primary, and waits until its link is up.
func startReplica(t *testing.T, primary *running) (*running, *servertest.Client) {
	srv := start(t, server.Config{Settings: map[string]string{"replicaof": replicaOf(primary.addr)}})
	c := srv.dial()
	awaitInfo(t, c, "master_link_status", "up")
	return srv, c
}

func TestReplicaFollowsAndIsReadOnly(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	p.Do("SET", "before", "1")
	replica, r := startReplica(t, primary)
	subscriber := replica.dial()
	subscriber.Do("SUBSCRIBE", "news")

	p.Do("SELECT", "2")
	p.Do("EVAL", "redis.call('incr', 'after') redis.call('publish', 'news', 'hello')", "0")
	expect(t, p, "WAIT 1 0", ":1\r\n")
	expect(t, r, "GET before", "$1\r\n1\r\n")
	r.Do("SELECT", "2")
	expect(t, r, "GET after", "$1\r\n1\r\n")
	assert.Equal(t, []string{"message", "news", "hello"}, subscriber.Read().Strings())

	assert.Contains(t, r.Do("SET", "k", "v").Text, "READONLY")
	assert.Contains(t, r.Do("EVAL", "return redis.call('del', 'after')", "0").Text, "READONLY")
	assert.Equal(t, "connected", r.Do("ROLE").Elems[3].Text)
	assert.Len(t, p.Do("ROLE").Elems[2].Elems, 1)
	expect(t, r, "CONFIG SET replica-read-only no", "+OK\r\n")
	expect(t, r, "SET k v", "+OK\r\n")
}

func TestOnlyThePrimaryExpiresAndEvicts(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	replica, r := startReplica(t, primary)
	r.Do("CONFIG", "SET", "maxkeys", "1", "maxmemory-policy", "allkeys-random")
	p.Do("SET", "n", "1", "PX", "100")
	p.Do("SET", "other", "1")
	p.Do("WAIT", "1", "0")

	replica.clock.Advance(time.Second)
	expect(t, r, "GET n", "$-1\r\n")
	expect(t, r, "DBSIZE", ":2\r\n")
	p.Do("INCR", "n") // on the primary's clock, it is still alive
	p.Do("PERSIST", "n")
	p.Do("WAIT", "1", "0")
	expect(t, r, "GET n", "$1\r\n2\r\n")
}

func TestCutLinkResumesAndPromotionKeepsTheOthers(t *testing.T) {
	primary := start(t, server.Config{})
	p := primary.dial()
	first, a := startReplica(t, primary)
	_, b := startReplica(t, primary)
	p.Do("SELECT", "5")
	p.Do("INCR", "n")
	expect(t, p, "CLIENT KILL TYPE replica", ":2\r\n")
	p.Do("INCR", "n")
	expect(t, p, "WAIT 2 0", ":2\r\n")
	assert.Equal(t, []string{"2", "2"}, []string{info(t, p, "sync_full"), info(t, p, "sync_partial_ok")})

	expect(t, a, "REPLICAOF NO ONE", "+OK\r\n")
	expect(t, b, "REPLICAOF "+replicaOf(first.addr), "+OK\r\n")
	a.Do("SELECT", "5")
	a.Do("INCR", "n")
	expect(t, a, "WAIT 1 0", ":1\r\n")
	b.Do("SELECT", "5")
	expect(t, b, "GET n", "$1\r\n3\r\n")
	assert.Equal(t, "0", info(t, a, "sync_full"))
}

func TestWaitTimesOutAndMinReplicas(t *testing.T) {
	primary := start(t, server.Config{Settings: map[string]string{"min-replicas-to-write": "1"}})
	p, waiter := primary.dial(), primary.dial()
	assert.Contains(t, p.Do("SET", "k", "v").Text, "NOREPLICAS")
	startReplica(t, primary)
	expect(t, p, "WAIT 1 0", ":1\r\n")
	expect(t, p, "SET k v", "+OK\r\n")
	expect(t, p, "WAIT 1 0", ":1\r\n")

	sendAndStall(t, waiter, p, "WAIT 2 50\n")
	primary.clock.Advance(time.Second)
	assert.Equal(t, ":1\r\n", waiter.Read().Raw)
}

func TestReplicaLogsIn(t *testing.T) {
	primary := start(t, server.Config{Password: "secret"})
	replica := start(t, server.Config{Settings: map[string]string{"replicaof": replicaOf(primary.addr)}})
	replica.log.await(t, "NOAUTH")
	r := replica.dial()
	r.Do("CONFIG", "SET", "masterauth", "secret")
	awaitInfo(t, r, "master_link_status", "up")
}

func TestBecomingAReplicaEndsWaits(t *testing.T) {
	primary, srv := start(t, server.Config{}), start(t, server.Config{})
	waiter, admin := srv.dial(), srv.dial()
	sendAndStall(t, waiter, admin, "BLPOP q 0\n")
	expect(t, admin, "REPLICAOF "+replicaOf(primary.addr), "+OK\r\n")
	assert.Contains(t, waiter.Read().Text, "UNBLOCKED")
	waiter.ExpectClosed()
}

func TestStalledReplicaIsListedAsAnnouncedAndStopsNoSave(t *testing.T) {
	settings := map[string]string{"dir": t.TempDir(), "client-output-buffer-limit": "replica 2mb 0 0"}
	primary := start(t, server.Config{Settings: settings})
	p, stuck := primary.dial(), primary.dial()
	p.Do("SETRANGE", "large", "20000000", "x")
	expect(t, stuck, "REPLCONF capa eof ip-address nat.example listening-port 7", "+OK\r\n")
	assert.Contains(t, stuck.Do("PSYNC", "?", "-1").Text, "FULLRESYNC")
	expect(t, p, "BGSAVE", "+Background saving scheduled\r\n")
	awaitInfo(t, p, "rdb_saves", "1")
	assert.Contains(t, info(t, p, "slave0"), "ip=nat.example,port=7,state=send_bulk")
	for range 5 {
		expect(t, p, "SET k "+megabyte, "+OK\r\n")
	}
	awaitInfo(t, p, "connected_slaves", "0")
}

// fakePrimary is a listener on which a test plays the primary.
type fakePrimary struct {
	net.Listener
	t *testing.T
}

func newFakePrimary(t *testing.T) fakePrimary {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	return fakePrimary{listener, t}
}

// answer takes a replica through its handshake, sends it reply, and returns its PSYNC.
func (f fakePrimary) answer(reply string) (conn net.Conn, psync []string) {
	conn, err := f.Accept()
	require.NoError(f.t, err)
	f.t.Cleanup(func() { conn.Close() })
	for in := bufio.NewReader(conn); ; fmt.Fprint(conn, "+OK\r\n") {
		request, err := servertest.ReadReply(in)
		require.NoError(f.t, err)
		if request.Elems[0].Text == "PSYNC" {
			fmt.Fprint(conn, reply)
			return conn, request.Strings()[1:]
		}
	}
}

var streamID = strings.Repeat("f", 40)

// fullSyncOf returns the answer to a PSYNC, with a snapshot that holds one key.
func fullSyncOf(t *testing.T, key string) string {
	data := store.New(func() int64 { return epoch })
	data.DB(0).PutString([]byte(key), []byte("v"), store.NoDeadline)
	var file bytes.Buffer
	require.NoError(t, rdb.Save(&file, data, rdb.Meta{}))
	return fmt.Sprintf("+FULLRESYNC %s 100\r\n$%d\r\n%s", streamID, file.Len(), &file)
}

func TestBrokenFullSyncLeavesTheOldDataAndLog(t *testing.T) {
	primary := newFakePrimary(t)
	settings := map[string]string{"appendonly": "yes", "dir": t.TempDir()}
	replica := start(t, server.Config{Settings: settings})
	r := replica.dial()
	r.Do("SET", "old", "v")
	expect(t, r, "REPLICAOF "+replicaOf(primary.Addr().String()), "+OK\r\n")

	sync := fullSyncOf(t, "new")
	conn, _ := primary.answer(sync[:len(sync)-3])
	conn.Close()
	replica.log.await(t, "the old data stays")
	assert.Equal(t, []string{"old"}, r.Do("KEYS", "*").Strings())

	primary.answer(sync + servertest.Encode("SET", "later", "v"))
	eventually(t, "the stream has run", func() bool { return r.Do("EXISTS", "later").Int == 1 })
	replica.close()
	assert.ElementsMatch(t, []string{"new", "later"}, start(t, server.Config{Settings: settings}).dial().Do("KEYS", "*").Strings())
}

func TestReplicaStopsAtACommandThatItCannotApply(t *testing.T) {
	for want, bad := range map[string][]string{"FUNCTION": {"FUNCTION", "DELETE", "l"}, "WRONGTYPE": {"LPUSH", "k", "x"}} {
		primary := newFakePrimary(t)
		follow := replicaOf(primary.Addr().String())
		replica := start(t, server.Config{Settings: map[string]string{"replicaof": follow}})
		r := replica.dial()
		primary.answer(fullSyncOf(t, "k") + servertest.Encode(bad...) + servertest.Encode("SET", "after", "1"))
		replica.log.await(t, "stopped following")
		assert.Contains(t, info(t, r, "master_link_error"), want)
		assert.Equal(t, "down", info(t, r, "master_link_status"))
		expect(t, r, "EXISTS after", ":0\r\n")

		expect(t, r, "REPLICAOF "+follow, "+OK\r\n")
		_, psync := primary.answer("")
		assert.Equal(t, []string{"?", "-1"}, psync, "only a full sync can mend it")
	}
}

package server_test

import (
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// replicaLine reads one line.
func replicaLine(c *conn) string {
	c.t.Helper()
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	line, err := c.in.ReadString('\n')
	require.NoError(c.t, err)
	return strings.TrimSpace(line)
}

// dialReplica plays a new replica, and returns what its full sync has brought.
func dialReplica(t *testing.T, addr string) (c *conn, id string, offset int, snapshot string) {
	t.Helper()
	c = dial(t, addr)
	c.do("REPLCONF capa eof capa psync2", ok)
	c.send("PSYNC ? -1\r\n")
	var length int
	_, err := fmt.Sscanf(replicaLine(c)+" "+replicaLine(c), "+FULLRESYNC %s %d $%d", &id, &offset, &length)
	require.NoError(t, err)
	file := make([]byte, length)
	_, err = io.ReadFull(c.in, file)
	require.NoError(t, err)
	return c, id, offset, string(file)
}

// nextWrite returns the next command of a stream, with spaces between its words. It
// skips those that are only about the link.
func (c *conn) nextWrite() string {
	c.t.Helper()
	for {
		var count int
		_, err := fmt.Sscanf(replicaLine(c), "*%d", &count)
		require.NoError(c.t, err)
		words := make([]string, count)
		for i := range words {
			replicaLine(c)
			words[i] = replicaLine(c)
		}
		if words[0] != "PING" && words[0] != "REPLCONF" {
			return strings.Join(words, " ")
		}
	}
}

func TestPrimarySendsSnapshotAndStream(t *testing.T) {
	addr := start(t, snapshotConfig(t))
	c := dial(t, addr)
	c.do("SADD s member", ":1")
	replica, id, _, snapshot := dialReplica(t, addr)
	assert.Len(t, id, 40)
	assert.Contains(t, snapshot, "member")
	c.do("SCARD s", ":1")
	c.do("SPOP s", "$6\r\nmember")
	assert.Equal(t, "SREM s member", replica.nextWrite())
}

func TestPrimarySendsExpiry(t *testing.T) {
	cfg, clock := pausedConfig()
	addr := start(t, cfg)
	dial(t, addr).do("SET k v PX 10", ok)
	replica, _, _, _ := dialReplica(t, addr)
	clock.Add(1000)
	t.Log("the key has expired, and the replica waits for its DEL")
	assert.Equal(t, "DEL k", replica.nextWrite())
}

func TestPrimaryResumes(t *testing.T) {
	addr := start(t, snapshotConfig(t))
	replica, id, offset, _ := dialReplica(t, addr)
	require.NoError(t, replica.Close())
	dial(t, addr).do("SET missed 1", ok)

	replica = dial(t, addr)
	replica.send(fmt.Sprintf("PSYNC %s %d\r\n", id, offset+1))
	if answer := replicaLine(replica); !strings.HasPrefix(answer, "+CONTINUE") {
		t.Fatalf("the replica missed one write, and got %.11s", answer)
	}
	assert.Equal(t, "SET missed 1", replica.nextWrite())
}

func TestPrimaryWaits(t *testing.T) {
	cfg, clock := pausedConfig()
	addr := start(t, cfg)
	replica, _, offset, _ := dialReplica(t, addr)
	dial(t, addr).do("SET k v", ok)
	replica.send(fmt.Sprintf("REPLCONF ACK %d\r\n", offset))

	patient, hasty := dialWaiter(t, addr, "WAIT 1 0"), dialWaiter(t, addr, "WAIT 1 50")
	clock.Add(50)
	hasty.expect(":0\r\n")
	replica.send(fmt.Sprintf("REPLCONF ACK %d\r\n", offset+1000))
	patient.expect(":1\r\n")
}

func followCommand(addr string) string {
	return "REPLICAOF " + strings.Replace(addr, ":", " ", 1)
}

func TestReplicaCopiesItsPrimary(t *testing.T) {
	addr := start(t, snapshotConfig(t))
	cfg, _ := logConfig(t)
	primary, replica := dial(t, addr), dial(t, start(t, cfg))
	primary.addEntries("1-0")
	replica.do("SET own 1", ok)
	replica.do(followCommand(addr), ok)
	replica.awaitInfo("master_link_status:up")
	primary.awaitInfo("connected_slaves:1")
	primary.addEntries("2-0")
	primary.do("WAIT 1 0", ":1")

	for _, c := range []*conn{replica, logRestart(t, &cfg)} {
		c.do("XRANGE s - +", entriesReply("1-0", "2-0"))
		c.do("EXISTS own", ":0")
	}
}

func TestReplicaOnlyFollows(t *testing.T) {
	addr := start(t, snapshotConfig(t))
	cfg, clock := pausedConfig()
	primary, replica := dial(t, addr), dial(t, start(t, cfg))
	primary.do("SET k v PX 10", ok)
	replica.do(followCommand(addr), ok)
	replica.awaitInfo("master_link_status:up")
	if reply := logAsk(replica, "SET other 1")[0]; !strings.HasPrefix(reply, "-READONLY") {
		t.Fatalf("a write on the replica got %s", reply)
	}

	t.Log("the replica's clock is ahead, and the primary saves the key in time")
	clock.Add(1000)
	replica.do("GET k", null)
	primary.do("PERSIST k", ":1")
	primary.do("WAIT 1 0", ":1")
	replica.do("GET k", "$1\r\nv")

	replica.do("REPLICAOF NO ONE", ok)
	replica.do("SET other 1", ok)
	primary.awaitInfo("connected_slaves:0")
}

func TestPrimaryThatTurnsReplicaEndsItsWaits(t *testing.T) {
	primary, addr := start(t, snapshotConfig(t)), start(t, snapshotConfig(t))
	waiter, c := dialWaiter(t, addr, "BLPOP jobs 0"), dial(t, addr)
	late := dial(t, addr)
	late.do("MULTI\r\nSET k v", "+OK\r\n+QUEUED")
	c.do(followCommand(primary), ok)
	assert.Contains(t, logAsk(late, "EXEC")[0], "-READONLY")
	waiter.expect(noArrayReply + "\r\n")
	assert.Contains(t, logAsk(c, "PSYNC ? -1")[0], "-ERR")
}

func TestReplicaKeepsHiddenKeys(t *testing.T) {
	addr := start(t, snapshotConfig(t))
	cfg, clock := logConfig(t)
	primary, replica := dial(t, addr), dial(t, start(t, cfg))
	primary.do("SADD k milk", ":1")
	primary.addEntries("1-0")
	primary.do("PEXPIRE k 500\r\nPEXPIRE s 500", ":1\r\n:1")
	replica.do(followCommand(addr), ok)
	replica.awaitInfo("master_link_status:up")

	t.Log("on the replica, both keys are hidden while it rewrites and saves")
	clock.Add(700)
	logAsk(replica, "BGREWRITEAOF")
	replica.do("SAVE", ok)
	primary.do("PERSIST k\r\nSADD k tea\r\nPERSIST s", ":1\r\n:1\r\n:1")
	primary.do("WAIT 1 0", ":1")
	rewritten := cfg
	restarted := logRestart(t, &rewritten)
	if n := logAsk(restarted, "SCARD k")[0]; n != ":2" {
		t.Fatalf("after BGREWRITEAOF and a restart, the set has %s of its 2 members", n[1:])
	}
	restarted.do("XLEN s", ":1")

	t.Log("a server whose clock is not ahead finds the set in the snapshot")
	saved := snapshotConfig(t)
	saved.Dir = cfg.Dir
	dial(t, start(t, saved)).do("SCARD k", ":1")

	t.Log("a full sync deletes a hidden key that the new primary lacks")
	primary.do("PEXPIRE k 500", ":1")
	primary.do("WAIT 1 0", ":1")
	replica.do(followCommand(start(t, snapshotConfig(t))), ok)
	replica.awaitInfo("master_link_status:up")
	replica.do("DBSIZE", ":0")
}

func TestReplicaStopsAtAnErrorInsideExec(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	replica := dial(t, start(t, snapshotConfig(t)))
	replica.do(followCommand(listener.Addr().String()), ok)
	link, err := listener.Accept()
	require.NoError(t, err)
	defer link.Close()
	require.NoError(t, link.SetDeadline(time.Now().Add(patience)))
	_, err = io.WriteString(link, "+OK\r\n+CONTINUE\r\nMULTI\r\nSET k v\r\nSADD k m\r\nEXEC\r\n")
	require.NoError(t, err)
	_, err = io.ReadAll(link)
	assert.NoError(t, err, "the replica must hang up, since SADD has failed")
}

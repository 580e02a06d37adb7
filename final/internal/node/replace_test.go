package node_test

import (
	"bytes"
	"fmt"
	"net"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/follower"
	"example.com/redigo/internal/nodetest"
	"example.com/redigo/internal/rdb"
)

// beginFullSync takes e to the turn in which it has dropped its data for the key "new".
func beginFullSync(t *testing.T, e *nodetest.Rig) {
	primary := nodetest.New(t)
	primary.Raw("SET new v")
	var file bytes.Buffer
	require.NoError(t, rdb.Save(&file, primary.Store, rdb.Meta{}))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()

	e.Raw("REPLICAOF " + strings.Replace(listener.Addr().String(), ":", " ", 1))
	conn, err := listener.Accept()
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	fmt.Fprintf(conn, "+PONG\r\n+OK\r\n+OK\r\n+FULLRESYNC %040d 7\r\n$%d\r\n%s", 1, file.Len(), &file)
	for e.Follower.State() != follower.Loading {
		e.Background()
		runtime.Gosched()
	}
}

func TestStopDuringTheLoadOfAFullSyncLosesNothing(t *testing.T) {
	for _, keeper := range [][]string{{"appendonly", "yes"}, {"save", "1 1"}} {
		e := nodetest.New(t, keeper...)
		require.NoError(t, e.Start())
		queuer := e.Connect()
		e.Raw("SET old v")
		e.Send(queuer, "MULTI", "DBSIZE")
		beginFullSync(t, e)

		e.Send(queuer, "EXEC")
		assert.Contains(t, e.Raw("INFO persistence"), "loading:1")
		for _, request := range []string{"GET old", "PING", "SAVE", "BGSAVE", "BGREWRITEAOF", "REPLICAOF NO ONE", "EVAL return 0"} {
			assert.Contains(t, e.Raw(request), "-LOADING", request)
		}
		assert.Contains(t, e.Raw("INFO errorstats"), "EXECABORT")
		for e.Raw("SHUTDOWN"); !e.Stopped(); runtime.Gosched() {
			e.Background()
		}
		require.NoError(t, e.Close())

		again := nodetest.New(t, append(keeper, "dir", e.Config.Dir)...)
		require.NoError(t, again.Start())
		assert.Equal(t, "*1\r\n$3\r\nnew\r\n", again.Raw("KEYS *"))
		assert.Contains(t, again.Raw("INFO replication"), "second_repl_offset:8")
		require.NoError(t, again.Close())
	}
}

// Only its primary may say that a replica's key has expired.
func TestRewriteKeepsTheExpiredKeysOfAReplica(t *testing.T) {
	e := openLoggingEngine(t, t.TempDir())
	e.Store.Freeze(true)
	e.Raw("SET k v PXAT 1000", "SADD s m", "PEXPIREAT s 1000")
	e.Store.Freeze(false)
	e.Store.KeepExpired(true)
	require.Equal(t, ":0\r\n", e.Raw("EXISTS k s"))
	e.Raw("BGREWRITEAOF")
	assert.Equal(t, 2, e.reopen(t).Store.DB(0).Len())
}

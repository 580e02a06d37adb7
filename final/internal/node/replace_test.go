package node_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReplacedLogHoldsJustTheNewData(t *testing.T) {
	large := strings.Repeat("x", 1<<20)
	primary := openLoggingEngine(t, t.TempDir())
	primary.Raw("SET large "+large, "SELECT 3", "RPUSH list a b")
	require.NoError(t, primary.Close())

	dir := t.TempDir()
	e := openLoggingEngine(t, dir)
	for i := range 20_000 {
		e.Raw("SET old" + strconv.Itoa(i) + " v")
	}
	e.Raw("BGREWRITEAOF")
	e.Background()
	require.Equal(t, "rewrite", e.Snapshots.Holder(), "the rewrite is under way")
	e.Raw("SET held v")
	require.True(t, e.Session.Held())

	require.NoError(t, e.ReplaceLogWith(primary.Node))
	e.Store.Adopt(primary.Store)
	assert.False(t, e.Session.Held())
	e.Raw("SET after v")
	e.finishDiskWork()

	for _, rewrite := range []bool{false, true} {
		if rewrite {
			e.Raw("BGREWRITEAOF")
			e.finishDiskWork()
		}
		restarted := openLoggingEngine(t, copyOfDirectory(t, dir))
		assert.Equal(t, ":2\r\n:1048576\r\n+OK\r\n:2\r\n", restarted.Raw("DBSIZE", "STRLEN large", "SELECT 3", "LLEN list"))
		require.NoError(t, restarted.Close())
	}
	require.NoError(t, e.Close())
}

func copyOfDirectory(t *testing.T, dir string) string {
	t.Helper()
	copied := t.TempDir()
	require.NoError(t, os.CopyFS(copied, os.DirFS(dir)))
	return copied
}

// Only its primary may say that a replica's key has expired.
func TestRewriteKeepsTheExpiredKeysOfAReplica(t *testing.T) {
	dir := t.TempDir()
	e := openLoggingEngine(t, dir)
	e.Store.Freeze(true)
	e.Raw("SET k v PXAT 1000", "SADD s m", "PEXPIREAT s 1000")
	e.Store.Freeze(false)
	e.Store.KeepExpired(true)
	require.Equal(t, ":0\r\n", e.Raw("EXISTS k s"))
	e.Raw("BGREWRITEAOF")
	e.finishDiskWork()
	require.NoError(t, e.Close())

	e = openLoggingEngine(t, dir)
	assert.Equal(t, 2, e.Store.DB(0).Len())
	require.NoError(t, e.Close())
}

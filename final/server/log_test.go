package server_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// countingLog returns a log in which a and b count its batches, of which the
// last two are transactions, and the size that it had after each.
func countingLog(t *testing.T) (contents string, sizes []int) {
	t.Helper()
	s := startOnDisk(t, "always")
	c := s.dial()
	for _, batch := range [][]string{{}, {"MSET a 1 b 1"}, {"MULTI", "INCR a", "INCR b", "EXEC"}, {"MULTI", "INCR b", "INCR a", "EXEC"}} {
		c.Must(batch...)
		contents = readLog(t, s.dir)
		sizes = append(sizes, len(contents))
	}
	return contents, sizes
}

const versionLine = "#REDIGO 2\r\n"

// lastMark matches what a start adds to a log.
var lastMark = regexp.MustCompile(`(#REDIGO 2\r\n)?#BATCH [0-9a-f ]+\r\n#HISTORY [!-~ ]+\r\n$`)

// expectRecovery requires that a log starts a server with a and b at count, and takes more.
func expectRecovery(t *testing.T, dir, contents string, count int, torn bool) {
	t.Helper()
	writeLog(t, dir, contents)
	for round := range 2 {
		s := start(t, logIn(dir).WithDisk(withoutSyncs))
		require.Equal(t, torn && round == 0, strings.Contains(s.log.String(), "torn tail"), "%q", contents)
		c := s.dial()
		c.Send(requests("INCR a", "INCR b"))
		for range 2 {
			require.EqualValues(t, count+round+1, c.Read().Int, "%q", contents)
		}
		require.NoError(t, c.Conn.Close())
		s.close()
	}
}

func TestLogCutAtEveryByte(t *testing.T) {
	t.Parallel()
	contents, sizes := countingLog(t)
	dir, count := t.TempDir(), 0
	for cut := range len(contents) + 1 {
		if cut == sizes[count+1] {
			count++
		}
		if !servertest.Thorough() && cut%5 != 0 && cut != sizes[count] {
			continue // each cut starts two servers
		}
		expectRecovery(t, dir, contents[:cut], count, cut != 0 && cut != len(versionLine) && cut != sizes[count])
	}
}

func TestLogOfPlainCommandsCutAtEveryByte(t *testing.T) {
	t.Parallel()
	first := requests("MSET a 1 b 1")
	contents, dir := first+requests("MULTI", "INCR a", "INCR b", "EXEC"), t.TempDir()
	for cut := len(first); cut < len(contents); cut++ {
		expectRecovery(t, dir, contents[:cut], 1, cut > len(first))
	}
	expectRecovery(t, dir, contents, 2, false)
}

func TestLogWithAZeroFilledTail(t *testing.T) {
	contents, sizes := countingLog(t)
	dir, zeros := t.TempDir(), strings.Repeat("\x00", 10_000)
	expectRecovery(t, dir, contents+zeros, 3, true)
	expectRecovery(t, dir, contents[:sizes[2]+10]+zeros, 2, true)
	expectRecovery(t, dir, contents[:sizes[3]-1]+zeros, 2, true)
	expectRecovery(t, dir, zeros, 0, true)
	assert.Contains(t, refusalOf(t, directoryWith(t, contents[:sizes[1]]+zeros+contents[sizes[1]:])), "damaged")
}

func TestLogRefusals(t *testing.T) {
	ours, _ := countingLog(t)
	for contents, want := range map[string]string{
		"#REDIGO 3\r\nanything":                            "format version 3.*newer Redigo",
		"Dear diary":                                       "damaged at offset 0",
		requests("SET k v", "FUNCTION DELETE l"):           "offset 27 cannot be replayed.*FUNCTION",
		requests("SET k v", "LPUSH k v"):                   "offset 27 cannot be replayed.*WRONGTYPE",
		requests("CONFIG SET maxkeys 1"):                   "does not belong in a log",
		requests("redigo.restore k MBbloom-- junk"):        "not an encoded filter",
		"*2\r\n$3\r\nDEL\r\n$9000\r\nk\r\n" + ours:         "damaged at offset 0.*longer than the file",
		ours + requests("MULTI") + ours[len(versionLine):]: "has no end",
	} {
		assert.Regexp(t, want, refusalOf(t, directoryWith(t, contents)))
	}
}

func TestLogHasOneServer(t *testing.T) {
	s := startOnDisk(t, "always")
	c := s.dial()
	assert.Contains(t, refusalOf(t, s.dir), "another server")
	rewriteLog(t, c)
	assert.Contains(t, refusalOf(t, s.dir), "another server")
	assert.Contains(t, refusalOf(t, s.dir, logOff...), "another server")
	expect(t, c, "SET k v", "+OK\r\n")
	s.close()
	expect(t, start(t, logIn(s.dir)).dial(), "EXISTS k", ":1\r\n")
}

func TestLogKeepsKeysAliveWhileItIsReplayed(t *testing.T) {
	s := startOnDisk(t, "always")
	c := s.dial()
	s.clock.Advance(-time.Hour) // the next server starts an hour later
	c.Must("SET saved 1 EX 10", "INCR saved", "PERSIST saved", "SET expired 1 EX 10", "INCR expired")
	expect(t, c, "SET inBase 1 EX 10", "+OK\r\n")
	expect(t, s.crashCopy(), "MGET saved expired inBase", "*3\r\n$1\r\n2\r\n$-1\r\n$-1\r\n")
	rewriteLog(t, c)
	c.Must("INCR inBase", "PERSIST inBase", "INCR expired")
	expect(t, s.crashCopy(), "MGET saved expired inBase", "*3\r\n$1\r\n2\r\n$-1\r\n$1\r\n2\r\n")
}

// A swap looks at watched keys, and must log nothing about them before itself.
func TestSwapWithWatchedKeysReplaysExactly(t *testing.T) {
	cfg := logIn(t.TempDir()).WithDisk(withoutSyncs)
	cfg.ExpireInterval = time.Hour
	s := start(t, cfg)
	c := s.dial()
	c.Must("SET k precious", "SELECT 1", "SET k passing PX 1")
	s.dial().Must("WATCH k")
	s.clock.Advance(time.Second)
	c.Must("SWAPDB 0 1")
	s.close()

	c = start(t, cfg).dial()
	c.Must("SELECT 1")
	expect(t, c, "GET k", "$8\r\nprecious\r\n")
}

func TestLogIsRewrittenAsItGrows(t *testing.T) {
	s := startOnDisk(t, "everysec")
	c := s.dial()
	expect(t, c, "CONFIG SET auto-aof-rewrite-min-size 4kb auto-aof-rewrite-percentage 0", "+OK\r\n")
	for range 100 {
		c.Do("INCR", "n")
	}
	require.Greater(t, len(readLog(t, s.dir)), 4<<10)
	assert.Equal(t, "0", info(t, c, "aof_rewrites"))
	expect(t, c, "CONFIG SET auto-aof-rewrite-percentage 100", "+OK\r\n")
	awaitInfo(t, c, "aof_rewrites", "1")
	assert.Less(t, len(readLog(t, s.dir)), 300)
	expect(t, c, "INCR n", ":101\r\n")
	assert.Equal(t, "0", info(t, c, "aof_rewrite_in_progress"), "it is below the minimum")
	expect(t, s.crashCopy(), "GET n", "$3\r\n101\r\n")
}

// Releases made these. The snapshot has one key of each type, and each log is a rewrite
// and then more writes. Whatever else changes, they must go on loading.
var storedFiles = map[string]map[string]string{
	"version10.rdb": {
		"GET string":                  "a\r\n\x00\xff!",
		"PEXPIRETIME string":          "7258118400000",
		"GET number":                  "-12345",
		"SMISMEMBER set a b c":        "1 0 1",
		"ZRANGE zset 0 -1 WITHSCORES": "low -inf mid 1.5 high 3",
		"HMGET hash f g":              "1 2.5",
		"LRANGE list 0 -1":            "b c",
		"PFCOUNT visitors":            "3",
		"BF.MEXISTS bloom a b z":      "1 1 0",
		"CMS.QUERY counts a b":        "7 0",
		"XRANGE stream - +":           "1-1 f one 2-1 g two",
		"XPENDING stream group":       "1 1-1 1-1 reader 1",
		"DBSIZE":                      "10",
		"EVAL redis.call('select',9)return(redis.call('get','far')) 0": "away",
	},
	"version1.aof": {
		"GET string":                  "a\r\n\x00\xff!",
		"PEXPIRETIME string":          "7258118400000",
		"SMISMEMBER set a b c":        "1 0 1",
		"ZRANGE zset 0 -1 WITHSCORES": "low -inf mid 1.5 high 3",
		"HMGET hash f g":              "1 2.5",
		"LRANGE list 0 -1":            "b c",
		"BF.MEXISTS bloom a b z":      "1 1 0",
		"CMS.QUERY counts a b":        "7 0",
		"DBSIZE":                      "7",
		"EVAL redis.call('select',9)return(redis.call('get','far')) 0": "away",
	},
	"version1-large.aof.gz": {
		"GETRANGE large 299998 -1": "\x00xy",
		"PEXPIRETIME large":        "7258118400000",
		"BF.MEXISTS bloom a b z":   "1 1 0",
		"BF.EXISTS smallbloom a":   "1",
		"CMS.QUERY counts a b":     "8 0",
		"CMS.QUERY smallcounts a":  "3",
		"LINDEX list 299":          strings.Repeat("x", 1000),
		"HLEN hash":                "300",
		"XLEN stream":              "2",
		"TYPE empty":               "stream",
		"DBSIZE":                   "9",
		"EVAL return(cjson.encode(redis.call('xpending','stream','g'))) 0": `[3,"1-0","3-0",[["ann","2"],["bob","1"]]]`,
	},
}

func readFixture(t testing.TB, name string) string {
	t.Helper()
	contents, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	if unzipped, err := gzip.NewReader(bytes.NewReader(contents)); err == nil {
		contents, err = io.ReadAll(unzipped)
		require.NoError(t, err)
	}
	return string(contents)
}

func TestWhatReleasesStoredLoadsAndTakesMore(t *testing.T) {
	for name, replies := range storedFiles {
		fixture := readFixture(t, name)
		file := aof.FileName
		if filepath.Ext(name) == ".rdb" {
			file = snapshotName
		}
		dir := files{file: fixture}.writeTo(t, t.TempDir())
		for round, state := range []string{"as it was", "appended to", "rewritten"} {
			s := start(t, logIn(dir).WithDisk(withoutSyncs))
			assert.NotContains(t, s.log.String(), "torn")
			c := s.dial()
			for command, want := range replies {
				assert.Equal(t, want, leaves(c.Do(strings.Fields(command)...)), "%s, %s: %s", name, state, command)
			}
			c.Do("SELECT", "5")
			assert.EqualValues(t, round+1, c.Do("INCR", "starts").Int)
			assert.Equal(t, state != "rewritten" || file == snapshotName, strings.HasPrefix(filesIn(t, dir)[file], fixture))
			if state == "appended to" {
				rewriteLog(t, c)
			}
			s.close()
		}
	}
}

// In the fixture, a batch with a good checksum ends in the middle of a transaction
// that moves 30 from one key to another. Two acknowledged writes come after it.
func TestLogWithAnUnfinishedTransactionIsRepaired(t *testing.T) {
	whole := readFixture(t, "unfinished-transaction.aof")
	upToTheFault, _, _ := strings.Cut(whole, "#BATCH 000000000036")
	for contents, after := range map[string]string{whole: "2", upToTheFault: ""} {
		dir := directoryWith(t, contents)
		for round := range 2 {
			s := start(t, logIn(dir).WithDisk(withoutSyncs))
			assert.Equal(t, round == 0, strings.Contains(s.log.String(), "unfinished transaction"))
			c := s.dial()
			assert.Equal(t, []string{"100", "0", "1", after}, c.Do("MGET", "from", "to", "before", "after").Strings())
			assert.EqualValues(t, round+1, c.Do("INCR", "starts").Int)
			awaitInfo(t, c, "aof_rewrites", strconv.Itoa(1-round))
			s.close()
			assert.NotContains(t, readLog(t, dir), "multi")
		}
	}
}

// FuzzLogReplay requires that any file be refused and left alone, or become a
// log that loads again as it is.
func FuzzLogReplay(f *testing.F) {
	fixture := readFixture(f, "version1.aof")
	f.Add(fixture)
	f.Add(fixture[:len(fixture)-5] + "\x00\x00")
	f.Add("#TS:1\r\n" + requests("SELECT 1", "SET k v PXAT 1", "MULTI", "RPUSH l a", "EXEC", "MULTI"))
	f.Add("#REDIGO 1\r\n" + servertest.Encode("redigo.restore", "k", "CMSk-TYPE", "\x01"))
	stopped, cancel := context.WithCancel(context.Background())
	cancel()
	f.Fuzz(func(t *testing.T, contents string) {
		dir := directoryWith(t, contents)
		for round := range 2 {
			srv, err := server.Listen(logIn(dir).WithDisk(withoutSyncs))
			if err == nil {
				require.NoError(t, srv.Serve(stopped))
			}
			if err != nil {
				require.Zero(t, round, "the second start: %v", err)
				require.Equal(t, contents, readLog(t, dir))
				return
			}
			kept := lastMark.ReplaceAllString(readLog(t, dir), "")
			require.True(t, strings.HasPrefix(contents, kept), "only the end is dropped")
			require.True(t, round == 0 || kept == contents, "the second start drops nothing")
			contents = readLog(t, dir)
		}
	})
}

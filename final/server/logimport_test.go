package server_test

import (
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"

	"example.com/redigo/internal/aof"
	"example.com/redigo/server"
)

// files are the contents of a directory, by path.
type files map[string]string

func (f files) writeTo(t *testing.T, dir string) string {
	t.Helper()
	for name, contents := range f {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(contents), 0o600))
	}
	return dir
}

func filesIn(t *testing.T, dir string) files {
	t.Helper()
	found := files{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		contents, err := os.ReadFile(filepath.Join(dir, name))
		found[name] = string(contents)
		return err
	}))
	return found
}

// smallRDB has n at 1, and old at 1 with a deadline in 1970. It ends in zeros, as
// when Redis's checksums are off.
const smallRDB = "REDIS0009\xfe\x00" + "\x00\x01n\x011" +
	"\xfc\x01\x00\x00\x00\x00\x00\x00\x00\x00\x03old\x011" + "\xff\x00\x00\x00\x00\x00\x00\x00\x00"

// inParts returns an appendonlydir with a base and increments.
func inParts(base string, increments ...string) files {
	f := files{"appendonlydir/base": base}
	manifest := "file base seq 1 type b\n"
	for i, contents := range increments {
		seq := strconv.Itoa(i + 1)
		f["appendonlydir/incr"+seq] = contents
		manifest += "file incr" + seq + " seq " + seq + " type i\n"
	}
	f["appendonlydir/appendonly.aof.manifest"] = manifest
	return f
}

func (f files) with(name, contents string) files {
	f[name] = contents
	return f
}

func importing(dir string) server.Config {
	return logIn(dir, "dbfilename", "dump.rdb").WithDisk(withoutSyncs)
}

// refusalOf returns why no server starts from dir, and requires that nothing changes there.
func refusalOf(t *testing.T, dir string, settings ...string) string {
	t.Helper()
	before := filesIn(t, dir)
	_, err := server.Listen(logIn(dir, settings...))
	require.Error(t, err, "%q", before)
	require.Equal(t, before, filesIn(t, dir))
	return err.Error()
}

func TestImportLeavesRedisFilesAndGoesOnInOurLog(t *testing.T) {
	incr := requests("INCR n")
	for name, c := range map[string]struct {
		theirs files
		n      int
		ours   string
	}{
		"snapshot":      {files{"dump.rdb": smallRDB}, 1, aof.FileName},
		"parts":         {inParts(smallRDB, incr+requests("SELECT 5"), "#TS:1\r\n"+incr, ""), 3, aof.FileName},
		"plain base":    {inParts(incr, incr), 2, aof.FileName},
		"torn":          {inParts(smallRDB, incr+requests("MULTI")+incr+"*1\r"), 2, aof.FileName},
		"preamble":      {files{aof.FileName: smallRDB + incr}, 2, aof.SecondName},
		"only preamble": {files{aof.FileName: smallRDB}, 1, aof.SecondName},
	} {
		t.Run(name, func(t *testing.T) {
			dir := c.theirs.writeTo(t, t.TempDir())
			for round := range 3 {
				s := start(t, importing(dir))
				assert.Equal(t, name == "torn" && round == 0, strings.Contains(s.log.String(), "torn tail"))
				client := s.dial()
				assert.Equal(t, "0", info(t, client, "rdb_changes_since_last_save"))
				assert.EqualValues(t, c.n+round+1, client.Do("INCR", "n").Int)
				expect(t, client, "EXISTS old", ":0\r\n")
				if round == 1 {
					rewriteLog(t, client)
				}
				s.close()
			}
			after := filesIn(t, dir)
			require.Contains(t, after, c.ours)
			delete(after, c.ours)
			assert.Equal(t, c.theirs, after)
		})
	}
}

func TestImportRefusals(t *testing.T) {
	cut, incr := smallRDB[:len(smallRDB)-3], requests("INCR n")
	for want, theirs := range map[string]files{
		"dump.rdb":                    {"dump.rdb": cut},
		"appendonly.aof":              {aof.FileName: cut},
		"appendonlydir/base":          inParts(cut, ""),
		"incr1.*only the last part":   inParts(smallRDB, incr[:5], incr),
		"base.*only the last part":    inParts(requests("MULTI"), requests("EXEC")),
		"incr1.*damaged at offset 0":  inParts(smallRDB, "junk"),
		"incr1.*key 'n'.*WRONGTYPE":   inParts(smallRDB, requests("LPUSH n v")),
		"HPEXPIREAT.*'session'":       inParts(smallRDB, requests("HPEXPIREAT session 1 FIELDS 1 f")),
		"key 'h'.*'PXAT'.*deadlines":  inParts(smallRDB, requests("HSETEX h PXAT 1 FIELDS 1 f v")),
		"hsetex.*syntax error":        inParts(smallRDB, requests("HSETEX h KEEPTTL FIELDS 2 f v")),
		"publish does not belong":     inParts(smallRDB, requests("PUBLISH c m")),
		"one manifest, and holds 0":   {"appendonlydir/base": smallRDB},
		"appendonlydir/gone.*no such": {"appendonlydir/a.manifest": "file gone seq 1 type b\n"},
		"which has the newest.*aof":   inParts(smallRDB, incr).with(aof.FileName, smallRDB),
		"which has the newest":        inParts(smallRDB).with(aof.FileName, incr),
	} {
		assert.Regexp(t, want, refusalOf(t, theirs.writeTo(t, t.TempDir())))
	}
}

func TestSnapshotLoadsWithoutALog(t *testing.T) {
	theirs := files{"other.rdb": smallRDB}
	dir := theirs.writeTo(t, t.TempDir())
	c := start(t, server.Config{Settings: map[string]string{"dir": dir, "dbfilename": "other.rdb"}}).dial()
	expect(t, c, "DBSIZE", ":1\r\n")
	assert.Equal(t, "0", info(t, c, "expired_keys"))
	assert.Equal(t, "0", info(t, c, "rdb_changes_since_last_save"))
	assert.Equal(t, theirs, filesIn(t, dir))
}

func TestReplicaKeepsTheExpiredKeysOfItsSnapshot(t *testing.T) {
	silentPrimary, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer silentPrimary.Close()
	primary := strings.Replace(silentPrimary.Addr().String(), ":", " ", 1)
	dir := files{"dump.rdb": smallRDB}.writeTo(t, t.TempDir())
	c := start(t, server.Config{Settings: map[string]string{"dir": dir, "dbfilename": "dump.rdb", "replicaof": primary}}).dial()
	expect(t, c, "DBSIZE", ":2\r\n")
	expect(t, c, "EXISTS old", ":0\r\n")
}

func TestOnlyALogMayHoldHSetEx(t *testing.T) {
	dir := directoryWith(t, requests("HSETEX h KEEPTTL FIELDS 1 f 1.5", "hsetex h fields 2 g 1 i 2"))
	c := start(t, importing(dir)).dial()
	assert.Equal(t, []string{"1.5", "1", "2"}, c.Do("HMGET", "h", "f", "g", "i").Strings())
	assert.Contains(t, c.Do("HSETEX", "h", "KEEPTTL", "FIELDS", "1", "f", "2").Text, "unknown command")
}

func TestReleasedEntryHasNoConsumerInAnyFile(t *testing.T) {
	for consumers, name := range map[int]string{1: "ann", 2: ""} { // a real consumer can have the empty name
		log := requests("XADD x 1 a 1", "XADD x 2 a 2", "XGROUP CREATE x g 0", "XCLAIM x g ann 0 1 FORCE", "XNACK x g FAIL IDS 1 1") +
			servertest.Encode("XCLAIM", "x", "g", name, "0", "2", "FORCE", "TIME", "0", "LASTID", "0")
		dir := inParts(smallRDB, log).writeTo(t, t.TempDir())
		// These load Redis's log, then ours, and then the snapshot.
		for _, settings := range [][]string{logOnly, logOff, logOff} {
			s := start(t, logIn(dir, settings...))
			c := s.dial()
			assert.Len(t, c.Do("XINFO", "CONSUMERS", "x", "g").Elems, consumers)
			assert.Equal(t, "*1\r\n"+servertest.Encode(name, "1"), c.Do("XPENDING", "x", "g").Elems[3].Raw)
			assert.EqualValues(t, 1, c.Do("XGROUP", "DELCONSUMER", "x", "g", name).Int)
			expect(t, c, "XPENDING x g", "*4\r\n:1\r\n$3\r\n1-0\r\n$3\r\n1-0\r\n*0\r\n")
			c.Do("XCLAIM", "x", "g", name, "0", "2", "FORCE", "TIME", "0")
			s.close()
		}
	}
}

package admin_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/introspect"
	"example.com/redigo/internal/nodetest"
)

func TestLatencyReportsSpikesFromTheThreshold(t *testing.T) {
	e := nodetest.New(t)
	e.Stats.NoteEvent("cycle", time.Hour)
	assert.Equal(t, "*0 +OK", e.Do("LATENCY LATEST", "CONFIG SET latency-monitor-threshold 60000"))
	e.Stats.NoteEvent("short", time.Second)
	e.Stats.NoteEvent("cycle", time.Minute)
	assert.Regexp(t, `^\*1 \*4 \$5 cycle :\d+ :60000 :60000$`, e.Do("LATENCY LATEST"))
	assert.Regexp(t, `^\*1 \*2 :\d+ :60000$`, e.Do("LATENCY HISTORY cycle"))
	assert.Contains(t, e.Do("LATENCY GRAPH cycle"), "cycle - high 60000 ms")
	assert.Contains(t, e.Do("LATENCY DOCTOR"), "cycle - high 60000 ms")
	assert.Equal(t, ":1 *0", e.Do("LATENCY RESET cycle short", "LATENCY LATEST"))
	assert.Contains(t, e.Do("LATENCY HISTOGRAM config"), "*2 $10 config|set *4 $5 calls :1 ")
	assert.Contains(t, e.Do("LATENCY HISTOGRAM get"), "-ERR 'get' has no histogram")
}

func TestACLDescribesTheDefaultUser(t *testing.T) {
	e := nodetest.New(t)
	for _, step := range [][2]string{
		{"ACL WHOAMI", "$7 default"},
		{"ACL LIST", "user default on nopass ~* &* +@all"},
		{"ACL GETUSER nobody", "$-1"},
		{"ACL CAT HASH", " hset "},
		{"ACL CAT a b", "Try ACL HELP."},
		{"ACL GENPASS 5", "$2 "},
		{"ACL DRYRUN default get k", "+OK"},
		{"ACL DRYRUN default client id 1", "'client|id' command"},
		{"ACL SETUSER ann on", "-ERR Redigo has only the default user"},
		{"CONFIG SET requirepass pw", "+OK"},
		{"ACL GETUSER default", "30c952fab122c3f9759f02a6d95c3758b246b4fee239957b2d4fee46e26170c4"},
		{"AUTH wrong", "-WRONGPASS"},
		{"AUTH wrong", "-WRONGPASS"},
		{"ACL LOG", "*1 *14 $5 count :2 "},
		{"ACL LOG RESET", "+OK"},
		{"ACL LOG", "*0"},
	} {
		assert.Contains(t, e.Do(step[0]), step[1], step[0])
	}
}

func TestShardChannelsAreNotKeys(t *testing.T) {
	e := nodetest.New(t)
	for _, request := range []string{"SPUBLISH c m", "SSUBSCRIBE c", "SUNSUBSCRIBE c"} {
		assert.Equal(t, "-ERR The command has no key arguments", e.Do("COMMAND GETKEYS "+request), request)
	}
}

func TestConfigRewriteInsideATransaction(t *testing.T) {
	e := nodetest.New(t)
	assert.Equal(t, "-ERR The server is running without a config file", e.Do("CONFIG REWRITE"))
	e.Config.File = filepath.Join(e.Config.Dir, "redigo.conf")
	assert.Contains(t, e.Do("MULTI", "CONFIG SET maxkeys 7", "CONFIG REWRITE", "EXEC"), "*2 +OK +OK")
	text, err := os.ReadFile(e.Config.File)
	require.NoError(t, err)
	assert.Contains(t, string(text), "maxkeys 7\n")
	e.Config.File = filepath.Join(e.Config.Dir, "missing", "redigo.conf")
	assert.Equal(t, "-ERR Rewriting config file: no such file or directory", e.Do("CONFIG REWRITE"))
}

func TestMasterauthIsRedacted(t *testing.T) {
	e := nodetest.New(t)
	assert.Equal(t, nodetest.Words("CONFIG SET MASTERAUTH (redacted) maxkeys 1"), introspect.Redact(&e.Commands.Table, nodetest.Words("CONFIG SET MASTERAUTH sesame maxkeys 1")))
}

package clients

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

// cli prepares redis-cli, away from the user's history and settings.
func (r redigo) cli(t *testing.T, args ...string) *exec.Cmd {
	cmd := command(t, testenv.Need(t, "redis-cli"), append([]string{"-h", "127.0.0.1", "-p", r.port}, args...)...)
	cmd.Env = []string{"HOME=" + t.TempDir(), "TERM=xterm", "PATH=" + os.Getenv("PATH")}
	return cmd
}

func TestCLIPipe(t *testing.T) {
	t.Parallel()
	srv := start(t)
	var requests strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&requests, "*3\r\n$3\r\nSET\r\n$4\r\n%04d\r\n$4\r\n%04d\r\n", i, 9999-i)
	}
	cmd := srv.cli(t, "--pipe")
	cmd.Stdin = strings.NewReader(requests.String())
	assert.Contains(t, output(t, cmd), "errors: 0, replies: 10000\n")

	client := srv.connect(t, redis.Options{})
	replies(t, 10_000, client.DBSize(t.Context()))
	replies(t, "0001", client.Get(t.Context(), "9998"))
}

func TestCLIScan(t *testing.T) {
	t.Parallel()
	srv := start(t)
	keys := fill(t, srv.connect(t, redis.Options{}), 300)
	assert.ElementsMatch(t, keys, strings.Fields(output(t, srv.cli(t, "--scan"))))
	assert.ElementsMatch(t, keys[290:], strings.Fields(output(t, srv.cli(t, "--scan", "--pattern", "key:29?"))))
}

// fillMixed stores 20 small strings, and one larger key of each type.
func fillMixed(t *testing.T, client *redis.Client) {
	ctx := t.Context()
	fill(t, client, 20)
	replies(t, "OK", client.Set(ctx, "essay", strings.Repeat("x", 5000), 0))
	replies(t, 3, client.SAdd(ctx, "tags", "a", "b", "c"))
	replies(t, 2, client.ZAdd(ctx, "board", redis.Z{Member: "a"}, redis.Z{Member: "b"}))
	replies(t, true, client.BFAdd(ctx, "seen", "a"))
	replies(t, "OK", client.CMSInitByDim(ctx, "hits", 100, 5))
}

// biggest matches a line of the summary. How a key is quoted varies by version.
func biggest(kind, key string, size int64, unit string) string {
	return fmt.Sprintf(`Biggest +%s found '?"%s"'? has %d %s`, kind, key, size, unit)
}

func TestCLIBigKeys(t *testing.T) {
	t.Parallel()
	srv := start(t)
	fillMixed(t, srv.connect(t, redis.Options{}))
	out := output(t, srv.cli(t, "--bigkeys"))
	assert.Contains(t, out, "Sampled 25 keys")
	assert.Regexp(t, biggest("string", "essay", 5000, "bytes"), out)
	assert.Regexp(t, biggest("set", "tags", 3, "members"), out)
	assert.Regexp(t, biggest("zset", "board", 2, "members"), out)
}

func TestCLIMemKeys(t *testing.T) {
	t.Parallel()
	srv := start(t)
	client := srv.connect(t, redis.Options{})
	fillMixed(t, client)
	out := output(t, srv.cli(t, "--memkeys"))
	assert.Contains(t, out, "Sampled 25 keys")
	assert.InDelta(t, 5500, client.MemoryUsage(t.Context(), "essay").Val(), 500)
	kinds := map[string]string{"essay": "string", "tags": "set", "board": "zset", "seen": "MBbloom--", "hits": "CMSk-TYPE"}
	for key, kind := range kinds {
		size, err := client.MemoryUsage(t.Context(), key).Result()
		require.NoError(t, err)
		assert.Regexp(t, biggest(kind, key, size, "bytes"), out)
	}
}

// TestBenchmarkSuite runs Redis 7.0's default suite. The tests are named, because
// Valkey's default suite ends with Functions, which final lacks.
func TestBenchmarkSuite(t *testing.T) {
	t.Parallel()
	program := testenv.Need(t, "redis-benchmark")
	const suite = "ping,set,get,incr,lpush,rpush,lpop,rpop,sadd,hset,spop,zadd,zpopmin,lrange,mset"
	out := output(t, command(t, program, "-h", "127.0.0.1", "-p", startLive(t).port, "-n", "200", "-t", suite))
	for name := range strings.FieldsSeq("PING_INLINE SET GET INCR LPUSH RPOP SADD HSET SPOP ZADD ZPOPMIN LRANGE_600 MSET") {
		assert.Contains(t, out, "====== "+name+" ")
	}
	assert.NotRegexp(t, "(?i)error|warning", out)
}

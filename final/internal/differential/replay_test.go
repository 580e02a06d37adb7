package differential

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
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

// startFromLog runs a server on the log in dir, until stop is called or the test ends.
func startFromLog(t *testing.T, dir string, clock func() int64) (addr string, stop func()) {
	settings := map[string]string{"appendonly": "yes", "appendfsync": "no", "dir": dir, "save": ""}
	return serve(t, server.Config{Clock: clock, Settings: settings})
}

// joinLogs returns a new directory whose log is the given files, one after another.
func joinLogs(t *testing.T, paths ...string) string {
	t.Helper()
	var joined []byte
	for _, path := range paths {
		contents, err := os.ReadFile(path)
		require.NoError(t, err)
		joined = append(joined, contents...)
	}
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, aof.FileName), joined, 0o600))
	return dir
}

// pipeline sends commands together, and returns their replies.
func pipeline(c *servertest.Client, commands ...[]string) []reply {
	var raw strings.Builder
	for _, cmd := range commands {
		raw.WriteString(servertest.Encode(cmd...))
	}
	c.Send(raw.String())
	replies := make([]reply, len(commands))
	for i := range replies {
		replies[i] = c.Read()
	}
	return replies
}

// awaitInfo waits until INFO holds text.
func awaitInfo(t *testing.T, c *servertest.Client, text string) {
	t.Helper()
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		assert.Contains(t, c.Do("INFO").Text, text)
	}, 20*time.Second, time.Millisecond)
}

func awaitRewrite(t *testing.T, c *servertest.Client) {
	t.Helper()
	awaitInfo(t, c, "aof_rewrite_in_progress:0")
	require.Contains(t, c.Do("INFO", "persistence").Text, "aof_last_bgrewrite_status:ok")
}

var (
	sketchItems = []string{"a", "b", "c", "d", "e", "f", "g", "h"}

	// sketchCommand and timedCommand are what the comparison with Redis must leave out.
	sketchCommand = func() arg {
		bloom, counts, item := keyFrom([]string{"bf1", "bf2"}), keyFrom([]string{"cms1", "cms2"}), oneOf(sketchItems...)
		return either(
			seq(oneOf("BF.RESERVE"), bloom, oneOf("0.1", "0.001"), between(1, 4), maybe(oneOf("NONSCALING"))),
			seq(oneOf("BF.ADD"), bloom, item),
			seq(oneOf("BF.INSERT"), bloom, maybe(oneOf("CAPACITY"), between(1, 4)), maybe(oneOf("NOCREATE", "NONSCALING")), oneOf("ITEMS"), repeat(1, 5, item)),
			seq(oneOf("BF.MADD"), bloom, repeat(1, 5, item)),
			seq(oneOf("CMS.INITBYDIM"), counts, oneOf("20"), oneOf("1")),
			seq(oneOf("CMS.INITBYPROB"), counts, oneOf("0.1"), oneOf("0.5")),
			seq(oneOf("CMS.INCRBY"), counts, repeat(1, 3, item, integer(0, 9))),
			seq(oneOf("CMS.MERGE"), counts, counted(repeat(1, 2, counts))),
			seq(oneOf("RENAME", "COPY"), either(bloom, counts), anyKey),
		)
	}()
	timedCommand = either(
		seq(oneOf("PEXPIRE"), anyKey, between(-5, 300)),
		seq(oneOf("GETEX"), anyKey, oneOf("PX"), between(1, 300)),
		seq(oneOf("SET"), anyKey, value, oneOf("PX", "PXAT"), between(1, 300)),
	)
)

// unpipelined are the commands that change the connection instead of the data.
// Valkey 8 leaves a failed AUTH out of EXEC's reply, and a reader waits for it in vain.
var unpipelined = []string{"AUTH", "HELLO", "RESET"}

// randomWrites returns a few random commands, at times as a transaction, where
// blocking commands cannot block.
func randomWrites(rng *rand.Rand, extras ...arg) (commands [][]string) {
	transaction := rng.IntN(4) == 0
	for len(commands) < 10 {
		r, cmd := generate(rng)
		if len(extras) > 0 && rng.IntN(6) == 0 {
			commands = append(commands, either(extras...)(rng))
		} else if !slices.Contains(unpipelined, r.name) && (transaction || r.name[0] != 'B') {
			commands = append(commands, cmd)
		}
	}
	if transaction {
		return slices.Concat([][]string{{"MULTI"}}, commands[:3], [][]string{{"EXEC"}})
	}
	return commands
}

// contents describes every key. It works on Redis too.
func contents(t *testing.T, addr string) map[string]string {
	c, all := servertest.Dial(t, addr), map[string]string{}
	for db := range databases {
		c.Do("SELECT", strconv.Itoa(db))
		for keys := range slices.Chunk(c.Do("KEYS", "*").Strings(), 500) {
			var types, reads [][]string
			for _, key := range keys {
				types = append(types, []string{"TYPE", key})
			}
			kinds := pipeline(c, types...)
			for i, key := range keys {
				reads = append(reads, []string{"PEXPIRETIME", key}, readAll(kinds[i].Text, key))
			}
			replies := pipeline(c, reads...)
			for i, key := range keys {
				all[strconv.Itoa(db)+" "+key] = kinds[i].Text + replies[2*i].Raw + describe(c, kinds[i].Text, key, replies[2*i+1])
			}
		}
	}
	return all
}

// readAll returns the command that reads a key's value.
func readAll(kind, key string) []string {
	switch kind {
	case "set":
		return []string{"SMEMBERS", key}
	case "hash":
		return []string{"HGETALL", key}
	case "stream":
		return []string{"XRANGE", key, "-", "+"}
	case "list":
		return []string{"LRANGE", key, "0", "-1"}
	case "zset":
		return []string{"ZRANGE", key, "0", "-1", "WITHSCORES"}
	case "MBbloom--":
		return append([]string{"BF.MEXISTS", key}, sketchItems...)
	case "CMSk-TYPE":
		return append([]string{"CMS.QUERY", key}, sketchItems...)
	}
	return []string{"GET", key}
}

// describe puts the reply to readAll in a form that equal values share.
func describe(c *servertest.Client, kind, key string, r reply) string {
	texts := r.Strings()
	switch kind {
	case "MBbloom--":
		return r.Raw + c.Do("BF.INFO", key).Raw
	case "CMSk-TYPE":
		return r.Raw + c.Do("CMS.INFO", key).Raw
	case "hash":
		for i := 0; i < len(texts); i += 2 {
			texts[i+1] = texts[i] + "=" + texts[i+1]
		}
		slices.Sort(texts)
	case "set":
		slices.Sort(texts)
	case "zset":
		for i := 1; i < len(texts); i += 2 {
			score, _ := strconv.ParseFloat(texts[i], 64)
			texts[i] = strconv.FormatFloat(score+0, 'g', -1, 64) // Redis drops the sign of a zero
		}
	default:
		return r.Raw
	}
	return strings.Join(texts, "|")
}

func requireSameContents(t *testing.T, wantAddr, gotAddr string) int {
	t.Helper()
	want, got := contents(t, wantAddr), contents(t, gotAddr)
	for key := range want {
		require.Equal(t, want[key], got[key], "the key %q, with -seed %d", key, seed())
	}
	require.Len(t, got, len(want), "with -seed %d", seed())
	return len(want)
}

// liveServer is a server with a log and a paused clock.
type liveServer struct {
	*servertest.Client
	t         *testing.T
	addr, dir string
	clock     *servertest.Clock
	rng       *rand.Rand
}

func startLive(t *testing.T) *liveServer {
	s := &liveServer{t: t, dir: t.TempDir(), clock: servertest.NewClock(time.Now().UnixMilli()), rng: rand.New(rand.NewPCG(seed(), 7))}
	s.addr, _ = startFromLog(t, s.dir, s.clock.Now)
	s.Client = servertest.Dial(t, s.addr)
	return s
}

// churn sends n rounds of random commands, while time passes.
func (s *liveServer) churn(n int, extras ...arg) {
	for range n {
		pipeline(s.Client, randomWrites(s.rng, append(extras, sketchCommand, timedCommand)...)...)
		s.clock.Advance(10 * time.Millisecond)
	}
}

// requireReplays compares the server with one that starts from a copy of its log.
func (s *liveServer) requireReplays() (keys int) {
	s.t.Helper()
	s.Do("DEL", "nothing") // its reply waits until the log is complete
	addr, stop := startFromLog(s.t, joinLogs(s.t, filepath.Join(s.dir, aof.FileName)), s.clock.Now)
	defer stop()
	return requireSameContents(s.t, s.addr, addr)
}

func TestReplayEqualsLiveState(t *testing.T) {
	s, keys := startLive(t), 0
	for round := range *commands / 200 {
		if round%5 == 4 {
			s.Do("BGREWRITEAOF")
		}
		s.churn(25)
		keys += s.requireReplays()
	}
	assert.Positive(t, keys)
	assert.NotContains(t, s.Do("INFO").Text, "expired_keys:0")
}

func TestReplayOfEvictions(t *testing.T) {
	s := startLive(t)
	for _, policy := range []string{"allkeys-lru", "allkeys-random", "volatile-lru", "volatile-random", "allkeys-lfu", "volatile-lfu", "volatile-ttl"} {
		require.Equal(t, "OK", s.Do("CONFIG", "SET", "maxkeys", "6", "maxmemory-policy", policy).Text)
		s.Do("BGREWRITEAOF")
		s.churn(25)
		s.requireReplays()
	}
	assert.NotContains(t, s.Do("INFO").Text, "evicted_keys:0")
}

func TestReplayOfServedWaiters(t *testing.T) {
	s := startLive(t)
	waits := []string{
		"BLPOP l 0", "BRPOP none l 0", "BLMOVE l next LEFT RIGHT 0", "BRPOPLPUSH l next 0", "BLPOP next 0",
		"BLMPOP 0 1 l RIGHT COUNT 2", "BZPOPMIN z 0", "BZPOPMAX z 0", "BZMPOP 0 1 z MAX COUNT 2",
	}
	var waiters []*servertest.Client
	for i, wait := range waits {
		waiters = append(waiters, servertest.Dial(t, s.addr))
		waiters[i].Send(wait + "\r\n")
		awaitInfo(t, s.Client, "blocked_clients:"+strconv.Itoa(i+1))
	}
	s.Must("RPUSH l a b c d e f g h", "SELECT 1", "ZADD z 1 a 2 b 3 c 4 d 5 e 6 f", "SWAPDB 0 1", "SWAPDB 0 1")
	for _, waiter := range waiters {
		require.NotEqual(t, servertest.Error, waiter.Read().Kind)
	}
	assert.Equal(t, 3, s.requireReplays())
}

// With mixed scores, where a search by name ends up depends on the skip list's random towers.
func TestReplayOfRangesByName(t *testing.T) {
	s := startLive(t)
	for i := range 8 {
		key := "z" + strconv.Itoa(i)
		fill := []string{"ZADD", key}
		for score := range 1000 {
			fill = append(fill, strconv.Itoa(score), strconv.Itoa(s.rng.Int()))
		}
		pipeline(s.Client, fill, []string{"ZRANGESTORE", key + ":part", key, "[5", "+", "BYLEX"}, []string{"ZREMRANGEBYLEX", key, "-", "[5"})
	}
	assert.Positive(t, s.requireReplays())
}

// A rewrite waits for the disk after each megabyte, so these commands meet keys
// that are dumped and keys that are not.
func TestReplayOfARewriteInMidStream(t *testing.T) {
	t.Parallel()
	const ballast = 3000
	s := startLive(t)
	key := prefixed("ballast:", between(0, ballast-1))
	meddle := either(
		seq(oneOf("DEL", "STRLEN"), key), seq(oneOf("APPEND"), key, value),
		seq(oneOf("RENAME", "COPY"), key, either(key, anyKey)),
		seq(oneOf("MOVE"), key, between(0, 3)), seq(oneOf("PEXPIRE"), key, between(1, 30)),
		seq(oneOf("SWAPDB"), between(0, 3), between(0, 3)),
	)
	for filled := 0; filled < 2; {
		fill := []string{"MSET"}
		for i := range ballast {
			fill = append(fill, "ballast:"+strconv.Itoa(i), strings.Repeat("x", 2000))
		}
		s.churn(30)
		s.Do(fill...)
		s.Do("BGREWRITEAOF")
		s.churn(20, meddle, meddle, meddle, meddle)
		awaitRewrite(t, s.Client)
		if s.requireReplays() > ballast/2 { // a random FLUSHALL leaves little to compare
			filled++
		}
		s.Do("FLUSHALL")
	}
}

// churnPlainly sends random commands that Redis has too.
func churnPlainly(c *servertest.Client, rng *rand.Rand, leaveOut func([]string) bool) {
	for i := 0; i < 100 || c.Do("DBSIZE").Int < 10; i++ {
		pipeline(c, slices.DeleteFunc(randomWrites(rng), leaveOut)...)
	}
}

// loggedLoosely spots the commands that Redis logs as sent, although their results
// depend on its sines or on the shape of its skip list. It also spots one that Redis
// does not log: a BITFIELD that only lengthens a string, because each of its writes fails.
func loggedLoosely(cmd []string) bool {
	text := strings.ToUpper(strings.Join(cmd, " "))
	if strings.HasPrefix(text, "SORT") && strings.Contains(text, "ALPHA") && strings.Contains(text, "*") {
		return true // ties fall in the order of its hash table
	}
	if strings.HasPrefix(text, "BITFIELD") && strings.Contains(text, "FAIL") {
		return true
	}
	return strings.Contains(text, "LEX") || (strings.HasPrefix(text, "GEO") && strings.Contains(text, "STORE"))
}

func TestRedisLoadsOurLog(t *testing.T) {
	peers := slices.DeleteFunc(servertest.Peers(t), func(p servertest.Peer) bool { return !p.AtLeast(7, 0) })
	if len(peers) == 0 {
		peers = append(peers, servertest.NeedPeer(t, "redis-7"))
	}
	s := startLive(t)
	for _, rewrite := range []bool{false, true} {
		if churnPlainly(s.Client, s.rng, func([]string) bool { return false }); rewrite {
			s.Do("BGREWRITEAOF")
			awaitRewrite(t, s.Client)
		}
		s.Do("DEL", "nothing")
		for _, peer := range peers {
			dir := joinLogs(t, filepath.Join(s.dir, aof.FileName))
			out, err := exec.CommandContext(t.Context(), peer.Program("redis-check-aof"), filepath.Join(dir, aof.FileName)).CombinedOutput()
			require.NoError(t, err, "%s: %s", peer, out)
			assert.Contains(t, string(out), "is valid")
			requireSameContents(t, s.addr, peer.Launch(t, "--appendonly", "yes", "--dir", dir).Addr)
		}
	}
}

// The base is an RDB at first, and then commands.
func TestWeLoadRedisLog(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(seed(), 8))
	redisAddr := startReference(t, "--appendonly", "yes", "--appendfsync", "always", "--dir", dir, "--aof-timestamp-enabled", "yes")
	redis := servertest.Dial(t, redisAddr)
	churnPlainly(redis, rng, loggedLoosely)
	for _, preamble := range []string{"yes", "no"} {
		redis.Do("CONFIG", "SET", "aof-use-rdb-preamble", preamble)
		redis.Do("BGREWRITEAOF")
		awaitRewrite(t, redis)
		churnPlainly(redis, rng, loggedLoosely)
		copied := t.TempDir()
		require.NoError(t, os.CopyFS(copied, os.DirFS(dir)))
		for range 2 { // from Redis's log, and then from ours
			addr, stop := startFromLog(t, copied, nil)
			requireSameContents(t, redisAddr, addr)
			stop()
		}
	}
}

package differential

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
)

var streamKeys = []string{"x1", "x2"}

// streamRows leave out what depends on the clock: chosen times, BLOCK, and idle
// times but for none and ages. The engine's tests cover those.
var streamRows = func() []row {
	key := keyFrom(streamKeys)
	group, consumer := mostly(oneOf("g1"), oneOf("g2", "")), oneOf("ann", "bob", "")
	plainID := func(rng *rand.Rand) []string { return []string{fmt.Sprintf("%d-%d", 1+rng.IntN(2), rng.IntN(8))} }
	oddID := oneOf("0", "0-0", "1", "2", "3", "-", "+", "$", ">", "1-", "-1", "1-2-3", "+1-01", " 1-1", "1--1", "1-*", "(",
		"18446744073709551616", "3-18446744073709551615", "18446744073709551615-18446744073709551615")
	id := mostly(plainID, oddID)
	low, high := either(oneOf("-"), id, prefixed("(", id)), either(oneOf("+"), oneOf("+"), id, prefixed("(", id))
	count := seq(keyword("COUNT"), integer(-1, 4))
	threshold := func(strategy string, value arg) arg {
		return seq(keyword(strategy), maybe(oneOf("=", "~")), value, mostly(seq(), seq(keyword("LIMIT"), integer(0, 5))))
	}
	trim := either(threshold("MAXLEN", integer(0, 12)), threshold("MINID", id))
	fields := either(seq(oneOf("f"), value), repeat(1, 3, value, value))
	entriesRead := mostly(seq(), seq(keyword("ENTRIESREAD"), between(-2, 9)))
	minIdle := mostly(oneOf("0"), oneOf("-1", longIdle, "x"))
	streams := func(start arg) arg {
		return seq(keyword("STREAMS"), mostly(seq(key, start), seq(key, key, start, start)))
	}
	claimOption := either(keyword("FORCE"), keyword("JUSTID"), seq(keyword("RETRYCOUNT"), between(-1, 5)),
		seq(keyword("LASTID"), id), seq(keyword("TIME"), oneOf("-1", "5", "x")), seq(keyword("IDLE"), oneOf("-1", "5", "x")))
	return []row{
		{name: "XADD", args: seq(key, oneOf("1-*", "1-*", "2-*"), fields), weight: 50},
		{name: "XADD", args: seq(key, options(trim, keyword("NOMKSTREAM")), either(id, oneOf("0-*", "2-*")), fields)},
		{name: "XTRIM", args: seq(key, trim), weight: 5},
		{name: "XDEL", args: seq(key, repeat(1, 2, id))},
		{name: "XLEN", args: key, weight: 3},
		{name: "XRANGE", args: seq(key, low, high, options(count))},
		{name: "XREVRANGE", args: seq(key, high, low, options(count))},
		{name: "XSETID", args: seq(key, id, options(seq(keyword("ENTRIESADDED"), between(-1, 30)), seq(keyword("MAXDELETEDID"), id))), weight: 4},
		{name: "XREAD", args: seq(options(count, count, count, keyword("NOACK")), streams(id))},
		{name: "XREADGROUP", args: seq(keyword("GROUP"), group, consumer, options(count, count, keyword("NOACK")), streams(either(oneOf(">"), oneOf(">", "0"), id))), weight: 25},
		{name: "XGROUP CREATE", args: seq(key, group, either(oneOf("0", "$"), id), maybe(keyword("MKSTREAM")), entriesRead), weight: 20},
		{name: "XGROUP SETID", args: seq(key, group, either(oneOf("0", "$"), id), entriesRead), weight: 5},
		{name: "XGROUP DESTROY", args: seq(key, group), weight: 2},
		{name: "XGROUP CREATECONSUMER", args: seq(key, group, consumer), weight: 3},
		{name: "XGROUP DELCONSUMER", args: seq(key, group, consumer), weight: 3},
		{name: "XACK", args: seq(key, group, repeat(1, 3, id))},
		{name: "XPENDING", args: seq(key, group, maybe(maybe(keyword("IDLE"), minIdle), low, high, integer(-1, 5), maybe(consumer))), compare: withoutTimes, avoid: racesIdleTime},
		{name: "XCLAIM", args: seq(key, group, consumer, minIdle, repeat(1, 3, id), options(claimOption)), avoid: racesIdleTime},
		{name: "XAUTOCLAIM", args: seq(key, group, consumer, minIdle, low, options(count, keyword("JUSTID"))), avoid: unfitAutoClaim},
		{name: "XINFO STREAM", args: seq(key, maybe(keyword("FULL"), maybe(count))), compare: withoutTimes},
		{name: "XINFO GROUPS", args: key, weight: 5},
		{name: "XINFO CONSUMERS", args: seq(key, group), compare: withoutTimes, weight: 5},
	}
}()

// longIdle is an idle time that only a delivery with a TIME in 1970 has.
const longIdle = "1000000000"

func init() {
	register(family{
		keys: streamKeys,
		rows: streamRows,
		readers: map[string]reader{"stream": func(p *pair, key string) {
			withoutTimes(p, []string{"XINFO", "STREAM", key, "FULL", "COUNT", "0"})
		}},
	})
}

// racesIdleTime spots a least idle time that a delivery could reach during the test.
func racesIdleTime(cmd []string) bool {
	at := 4
	if strings.EqualFold(cmd[0], "XPENDING") && (len(cmd) < 4 || !strings.EqualFold(cmd[3], "IDLE")) {
		return false
	}
	n, ok := intAt(cmd, at)
	return ok && n > 0 && cmd[at] != longIdle
}

// unfitAutoClaim also spots a COUNT for which Redis may fail to allocate memory.
func unfitAutoClaim(cmd []string) bool {
	for i := 6; i < len(cmd); i++ {
		if n, _ := intAt(cmd, i); n > 1000 && n < 1<<59 {
			return true
		}
	}
	return racesIdleTime(cmd)
}

// withoutTimes compares replies but for the times in them, and the shape of the tree.
func withoutTimes(p *pair, cmd []string) reply {
	want, got := p.both(cmd...)
	p.require(masked(want, false) == masked(got, false), "the replies differ in more than times", cmd, want, got)
	return want
}

// masked returns a reply of XINFO or XPENDING without the numbers that vary. It
// leaves in the times of deliveries only if asked to.
func masked(r reply, deliveryTimes bool) string {
	if len(r.Elems) == 0 {
		return r.Raw
	}
	isInt := func(i int) bool { return i < len(r.Elems) && strings.HasPrefix(r.Elems[i].Raw, ":") }
	text := header(r)
	for i, e := range r.Elems {
		varies := i > 0 && slices.Contains([]string{"idle", "seen-time", "radix-tree-keys", "radix-tree-nodes"}, r.Elems[i-1].Text)
		isDeliveryTime := isInt(i + 1) // its count follows
		if !isInt(i) || (!varies && (deliveryTimes || !isDeliveryTime)) {
			text += masked(e, deliveryTimes)
		}
	}
	return text
}

// streamCommand returns a command of the stream rows, at times damaged.
func streamCommand(rng *rand.Rand) (*row, []string) {
	for {
		if r, cmd := generate(rng); r.name[0] == 'X' {
			return r, cmd
		}
	}
}

// Among all the other commands, a stream seldom lives long enough to get groups.
func TestStreamsAgainstRedis(t *testing.T) {
	t.Parallel()
	for _, protocol := range []string{"2", "3"} {
		p := dialPair(t, startReference(t), startServer(t), protocol)
		rng := rand.New(rand.NewPCG(seed(), uint64(protocol[0])))
		for i := range *commands / 2 {
			if i%300 == 0 {
				p.compareState()
				p.same("FLUSHALL")
			}
			r, cmd := streamCommand(rng)
			r.compare(p, cmd)
		}
	}
}

func TestApproximateTrimmingStopsWhereRedisDoes(t *testing.T) {
	t.Parallel()
	p := dialPair(t, startReference(t), startServer(t), "2")
	rng := rand.New(rand.NewPCG(seed(), 9))
	for _, longest := range []int{4, 70, 200, 3000} {
		p.same("DEL", "x")
		for i := range 400 {
			id := fmt.Sprintf("%d-%d", 1+i/3*1000, i%3*200)
			number := strconv.FormatInt(rng.Int64()>>rng.IntN(64)-100, 10)
			name := pick(rng, []string{"a", "a", "a", "b"})
			p.same("XADD", "x", "MAXLEN", "~", "150", id, name, strings.Repeat("v", rng.IntN(longest)), "n", number)
			p.same("XLEN", "x")
		}
		p.same("XTRIM", "x", "MINID", "~", "120000", "LIMIT", "30")
		p.same("XTRIM", "x", "MINID", "~", "125000")
	}
}

func TestBlockArgumentsAgainstRedis(t *testing.T) {
	p := dialPair(t, startReference(t), startServer(t), "2")
	for _, timeout := range []string{"0", "10", "-1", "1.5", "", "9223372036854775807"} {
		withoutWaiting(p, []string{"XREAD", "BLOCK", timeout, "STREAMS", "x", "$"})
	}
}

// describeStreams returns all that a log keeps of the streams.
func describeStreams(t *testing.T, addr string) (all []string) {
	c := servertest.Dial(t, addr)
	for _, key := range streamKeys {
		all = append(all, masked(c.Do("XINFO", "STREAM", key, "FULL", "COUNT", "0"), true))
	}
	return all
}

func TestStreamsReplayHereAndInRedis(t *testing.T) {
	s := startLive(t)
	for round := range *commands / 1000 {
		s.Do("FLUSHALL")
		for i := range 300 {
			_, cmd := streamCommand(s.rng)
			s.Do(cmd...)
			if i == 250 && round%2 == 0 {
				s.Do("BGREWRITEAOF")
				awaitRewrite(t, s.Client)
			}
		}
		s.Do("XADD", streamKeys[0], "MAXLEN", "~", "0", "*", "f", "v")
		want, log := describeStreams(t, s.addr), filepath.Join(s.dir, aof.FileName)
		ours, stop := startFromLog(t, joinLogs(t, log), s.clock.Now)
		require.Equal(t, want, describeStreams(t, ours), "with -seed %d", seed())
		stop()
		redis := startReference(t, "--appendonly", "yes", "--dir", joinLogs(t, log))
		require.Equal(t, want, describeStreams(t, redis), "in Redis, with -seed %d", seed())
	}
}

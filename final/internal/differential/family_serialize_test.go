package differential

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/crc64"
)

func init() {
	ttl := mostly(oneOf("0"), oneOf("7258118400000", "-1", "x"))
	payload := mostly(oneOf(
		withFooter("\x00\x01a"), withFooter("\x00\xc1\x00\x80"), withFooter("\x01\x02\x01a\x01b"),
		withFooter("\x02\x01\x01a"), withFooter("\x03\x01\x01a\x011"), withFooter("\x04\x01\x01f\x01v"),
	), oneOf("", "too short", "\x00\x01a\x09\x00checksum", withFooter("\x02\x00"), withFooter("\x02\x02\x01a\x01a")))
	option := options(keyword("REPLACE"), keyword("REPLACE"), keyword("ABSTTL"), seq(keyword("IDLETIME", "FREQ"), integer(-1, 300)))
	register(family{rows: []row{
		{name: "DUMP", args: anyKey, compare: crossRestore},
		timed(restoreDeadline, row{name: "RESTORE", args: seq(anyKey, ttl, payload, option)}),
	}})
}

// withFooter makes a payload of a type and a value.
func withFooter(value string) string {
	b := append([]byte(value), 9, 0)
	sum := crc64.Update(0, b)
	for i := range 8 {
		b = append(b, byte(sum>>(8*i)))
	}
	return string(b)
}

func restoreDeadline(cmd []string) []deadline {
	if slices.ContainsFunc(cmd[min(4, len(cmd)):], func(arg string) bool { return strings.EqualFold(arg, "ABSTTL") }) {
		return pxat.afterKey(cmd)
	}
	return px.afterKey(cmd)
}

// crossRestore judges DUMP, whose bytes differ. Each server restores the other's
// payload under a new key, and the two values must be equal.
func crossRestore(p *pair, cmd []string) reply {
	const key = "restored"
	want, got := p.both(cmd...)
	if want.Kind != '$' || want.Nil {
		p.require(want.Raw == got.Raw, "the replies differ", cmd, want, got)
		return want
	}
	theirs, ours := p.redis.Do("RESTORE", key, "0", got.Text), p.ours.Do("RESTORE", key, "0", want.Text)
	p.require(theirs.Text == "OK" && ours.Text == "OK", "a payload was refused", cmd, theirs, ours)
	table.readers[p.same("TYPE", key).Text](p, key)
	p.same("DEL", key)
	return want
}

// TestLargeValuesCrossOver covers the encodings that random commands do not reach.
func TestLargeValuesCrossOver(t *testing.T) {
	p := dialPair(t, startReference(t), startServer(t), "2")
	rng := rand.New(rand.NewPCG(seed(), 5))
	var commands [][]string
	for i, size := range slices.Concat(rng.Perm(300), []int{4095, 4096, 16377, 16378, 16379, 70_000}) {
		text, n := strings.Repeat("x", size), strconv.FormatInt(rng.Int64()>>rng.IntN(64)*int64(1-i%2*2), 10)
		id := strconv.Itoa(i+1) + "-" + strconv.Itoa(size)
		commands = append(commands,
			[]string{"APPEND", "string", text}, []string{"RPUSH", "list", text, n}, []string{"HSET", "hash", text, n},
			[]string{"SADD", "set", text}, []string{"SADD", "integers", n}, []string{"ZADD", "zset", strconv.Itoa(i), text},
			[]string{"XADD", "stream", id, strconv.Itoa(i % 3 / 2), text, "n", n})
	}
	commands = append(commands, []string{"XGROUP", "CREATE", "stream", "g", "0"}, []string{"XREADGROUP", "GROUP", "g", "c", "STREAMS", "stream", ">"})
	pipeline(p.redis, commands...)
	pipeline(p.ours, commands...)
	for _, key := range []string{"string", "list", "hash", "set", "integers", "zset", "stream"} {
		require.False(t, crossRestore(p, []string{"DUMP", key}).Nil)
	}
}

package differential

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func init() {
	keys := []string{"hll1", "hll2", "hll3"}
	key := keyFrom(keys)
	register(family{
		keys: keys,
		rows: []row{
			{name: "PFADD", args: seq(key, repeat(0, 4, either(value, between(0, 1e12)))), weight: 20, compare: dropIfCorrupt},
			{name: "PFCOUNT", args: either(key, repeat(1, 3, key))},
			{name: "PFMERGE", args: repeat(1, 3, key)},
		},
	})
}

// dropIfCorrupt is exact for PFADD. When that fails on a corrupt value, Redis keeps
// the elements that came before and we keep none, so the key is then removed.
func dropIfCorrupt(p *pair, cmd []string) reply {
	want := p.same(cmd...)
	if strings.HasPrefix(want.Raw, "-INVALIDOBJ") {
		p.same("DEL", cmd[1])
	}
	return want
}

// The random commands never fill a sketch. This does, and compares its bytes all
// the way: as runs split and join, at the promotion, and after it.
func TestHyperLogLogsGrowAsInRedis(t *testing.T) {
	t.Parallel()
	p := dialPair(t, startReference(t), startServer(t), "2")
	rng := rand.New(rand.NewPCG(seed(), 9))
	for round := range 60 {
		for key, batch := range []int{4, 25, 45, 2 + round*round/2} {
			name := "h" + strconv.Itoa(key)
			p.same(seq(oneOf("PFADD"), oneOf(name), repeat(batch, batch, either(between(0, 9999), between(0, 1e18))))(rng)...)
			p.same("GET", name)
		}
		some := repeat(1, 3, prefixed("h", between(0, 3)))
		p.same(append([]string{"PFCOUNT"}, some(rng)...)...)
		p.same(append([]string{"PFMERGE", "union"}, some(rng)...)...)
		p.same("PFCOUNT", "union")
		p.same("GET", "union")
		if rng.IntN(2) == 0 {
			p.same("DEL", "union")
		}
	}
	assert.Less(t, p.same("STRLEN", "h1").Int, int64(3000), "still sparse")
	assert.EqualValues(t, 12304, p.same("STRLEN", "h2").Int, "promoted")
}

// Real elements seldom give long rows of equal registers, or high ranks.
func TestForgedHyperLogLogsAsInRedis(t *testing.T) {
	const header = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x80"
	p := dialPair(t, startReference(t), startServer(t), "2")
	rng := rand.New(rand.NewPCG(seed(), 10))
	sparse := func() string { // 64 registers in short runs, and then zeros
		var runs []byte
		for covered := 0; covered < 64; {
			length := min(1+rng.IntN(3), 64-covered)
			runs = append(runs, pick(rng, []byte{0, 0x80, 0x80, 0x84, 0xfc})|byte(length-1))
			covered += length
		}
		return "HYLL\x01" + header + string(runs) + "\x7f\xbf"
	}
	for range 40 {
		p.same("MSET", "a", sparse(), "b", sparse())
		p.same("PFMERGE", "a", "b")
		p.same("PFCOUNT", "a")
		p.same("GET", "a")
	}
	for _, group := range []string{"\x00\x00\x00", "\x28\x8a\xa2", "\xf3\x8c\xa2", "\xff\x1f\x04"} {
		p.same("SET", "a", "HYLL\x00"+header+strings.Repeat(group, 4096))
		p.same("PFCOUNT", "a", "b")
		p.same("PFCOUNT", "a")
		p.same("GET", "a")
	}
	for _, runs := range []string{"", "\x7f", "\x7f\xfe", "\x7f\xff\x00", "\x7f\xfe\x83", "\x7f\xff\x7f\xff"} {
		p.same("SET", "a", "HYLL\x01"+header+runs)
		p.same("PFCOUNT", "a")
		p.same("PFCOUNT", "a", "b")
		p.same("PFMERGE", "b", "a")
		p.same("PFADD", "a", "x")
		p.same("GET", "a")
	}
}

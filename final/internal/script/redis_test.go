package script_test

import (
	"context"
	"flag"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

var programs = flag.Int("programs", 200, "how many random programs to compare with Redis")

// pair is a connection to real Redis, and one to this server.
type pair struct{ redis, ours *servertest.Client }

func newPair(t *testing.T) pair {
	redis := servertest.Dial(t, servertest.StartRedis(t))
	if !strings.Contains(redis.Do("INFO", "server").Text, "redis_version:7.0.") {
		t.Skip("other versions of Redis than 7.0 word their errors differently")
	}
	srv, err := server.Listen(server.Config{})
	require.NoError(t, err)
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- srv.Serve(ctx) }()
	t.Cleanup(func() {
		stop()
		assert.NoError(t, <-stopped)
	})
	return pair{redis, servertest.Dial(t, srv.Addr().String())}
}

func (p pair) compare(t *testing.T, source string) bool {
	eval := func(c *servertest.Client) string {
		c.Do("FLUSHALL")
		return c.Do("EVAL", source, "2", "k", "other", "10", "text").Raw
	}
	return assert.Equal(t, eval(p.redis), eval(p.ours), source)
}

func TestScriptsAgreeWithRedis(t *testing.T) {
	text, err := os.ReadFile("testdata/scripts.txt")
	require.NoError(t, err)
	p := newPair(t)
	for _, protocol := range []string{"2", "3"} {
		p.redis.Do("HELLO", protocol)
		p.ours.Do("HELLO", protocol)
		for line := range strings.SplitSeq(string(text), "\n") {
			if line != "" && !strings.HasPrefix(line, "--") {
				p.compare(t, strings.ReplaceAll(line, "<NL>", "\n"))
			}
		}
	}
}

// grammar gives the choices for each placeholder of a random program. E is any expression,
// N one whose value is a number, V a variable, and B a block. The first two choices of each
// end the recursion.
var grammar = map[rune][]string{
	'V': {"a", "b", "c", "t.x", "t[1]", "a", "b", "c"},
	'N': {"3", "n", "0.1", "'7'", "(N + N)", "(N * N)", "(N - N)", "N % 5", "(- N)", "#t", "(E and N or N)", "#(N .. '')"},
	'E': {
		"V", "K", "V", "N", "E and E", "E or E", "(E and E)", "(E or E)", "not E", "E == E", "(E ~= E)", "(N + 0 < N + 0)",
		"N .. 'x' .. N", "id(E)", "id(E, E)", "(id(E, E))", "id()", "o:m(E)", "({E, E})[2]", "({x = E, E}).x",
		"select('#', E, E)", "(function(...) local a = ... B return E, ... end)(E, E)", "(function(a, b) B return E end)(E)",
	},
	'K': {"nil", "false", "true", "1", "'s'"},
	'B': {"", "see(V)", "S", "S S", "S S S"},
	'S': {
		"V = E;", "see(E, E);", "V, V = E, E;", "V, V, V = E, E;", "local a = E;", "local b, c = E;", "local c;", "local a, b = E, E;",
		"n = n + 1;", "if E then B end", "if E then B else B end", "if E then B elseif E then B else B end", "do B end",
		"for i = 1, 2 do B end", "for _, a in ipairs{1, 2} do B if E then break end B end", "for b in next, {1} do B end",
		"while true do B break end", "repeat B until more()", "while not more() do B if E then B break end end",
		"later[#later + 1] = function() V = E return V end;", "see((pcall(function() B error() end)));",
		"see(pcall(function(c) B return E end, E));", "coroutine.wrap(function() B coroutine.yield() end)();",
	},
}

// programFrame gives a random block its variables, and returns all that the block has seen.
const programFrame = `local a, b, c, n, t, seen, later, turns = 1, nil, 'c', 2, {}, {}, {}, 0
local function id(...) return ... end
local o = {m = function(self, x) return x end}
local function more() turns = turns + 1 return turns % 3 == 0 or turns > 50 end
local function see(...) for i = 1, select('#', ...) do seen[#seen + 1] = tostring((select(i, ...))) end end
S S S S
for i = 1, #later do see(later[i]()) end
see(a, b, c, n, t.x, t[1])
return table.concat(seen, ' ')`

func expand(rng *rand.Rand, template string, depth int) string {
	var out strings.Builder
	for _, r := range template {
		choices, ok := grammar[r]
		if !ok {
			out.WriteRune(r)
			continue
		}
		if depth <= 0 {
			choices = choices[:2]
		}
		out.WriteString(" " + expand(rng, choices[rng.IntN(len(choices))], depth-1))
	}
	return out.String()
}

func TestRandomProgramsAgreeWithRedis(t *testing.T) {
	p := newPair(t)
	for seed := range uint64(*programs) {
		rng := rand.New(rand.NewPCG(seed, 0))
		if !p.compare(t, expand(rng, programFrame, 2+rng.IntN(5))) {
			return
		}
	}
}

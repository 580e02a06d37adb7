package script

import (
	"bufio"
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/servertest"
)

var (
	libRecord = flag.Bool("record", false, "write Redis's answers to "+libAnswers)
	libRounds = flag.Int("rounds", 50, "random calls of each library function to compare with Redis")
)

const (
	libAnswers = "testdata/libraries.txt"
	libArrow   = "  =>  "
)

// libTester evaluates expressions. It is their Host, and has no commands.
type libTester struct {
	t           testing.TB
	interpreter *Interpreter
	frame       string
	pollsLeft   int // before the script is stopped
}

func newLibTester(t testing.TB) *libTester {
	frame, err := os.ReadFile("testdata/libraries.lua")
	require.NoError(t, err)
	return &libTester{t: t, interpreter: quietInterpreter(), frame: string(frame), pollsLeft: math.MaxInt}
}

func (lt *libTester) Call([][]byte, bool) []byte { return []byte("-ERR no commands\r\n") }

func (lt *libTester) Poll() error {
	lt.pollsLeft--
	if lt.pollsLeft <= 0 {
		return errors.New("stopped")
	}
	return nil
}

// run returns the text of a script's reply or error.
func (lt *libTester) run(source string, args ...[]byte) string {
	script, err := lt.interpreter.Load([]byte(source), false)
	require.NoError(lt.t, err, source)
	var out resp.Output
	err = lt.interpreter.Run(script, nil, args, 256<<20, lt, &out)
	if err != nil {
		return err.Error()
	}
	var raw bytes.Buffer
	for out.Len() > 0 {
		n, _ := raw.Write(out.Next())
		out.Discard(n)
	}
	reply, err := servertest.ReadReply(bufio.NewReader(&raw))
	require.NoError(lt.t, err, source)
	return reply.Text
}

// source returns a script that gives the expression's values, or its error, as text.
func (lt *libTester) source(expression string) string {
	return strings.Replace(lt.frame, "EXPRESSION", expression, 1)
}

func (lt *libTester) ours(expression string) string { return lt.run(lt.source(expression)) }

func (lt *libTester) theirs(redis *servertest.Client, expression string) string {
	reply := redis.Do("EVAL", lt.source(expression), "0")
	require.Equal(lt.t, servertest.Bulk, reply.Kind, "%s: %s", expression, reply)
	return reply.Text
}

// libRedis starts a Redis that compares strings by their bytes.
func libRedis(t *testing.T) *servertest.Client {
	t.Setenv("LC_ALL", "C")
	return servertest.Dial(t, servertest.StartRedis(t))
}

// libEachAnswer calls visit for every case, and returns the file with the answers that visit gave.
func libEachAnswer(t *testing.T, visit func(expression, answer string) string) string {
	content, err := os.ReadFile(libAnswers)
	require.NoError(t, err)
	lines := strings.Split(string(content), "\n")
	for i, line := range lines {
		if line != "" && line[0] != '#' {
			expression, answer, _ := strings.Cut(line, libArrow)
			lines[i] = expression + libArrow + visit(expression, answer)
		}
	}
	return strings.Join(lines, "\n")
}

func TestLibrariesGiveTheAnswersOfRedis(t *testing.T) {
	tester := newLibTester(t)
	libEachAnswer(t, func(expression, answer string) string {
		assert.Equal(t, answer, tester.ours(expression), expression)
		return answer
	})
}

func TestRecordedAnswersAreThoseOfRedis(t *testing.T) {
	tester, redis := newLibTester(t), libRedis(t)
	if !strings.Contains(redis.Do("INFO", "server").Text, "redis_version:7.0.") {
		t.Skip("the answers are those of Redis 7.0")
	}
	content := libEachAnswer(t, func(expression, recorded string) string {
		answer := tester.theirs(redis, expression)
		if !*libRecord {
			assert.Equal(t, answer, recorded, expression)
		}
		return answer
	})
	if *libRecord {
		require.NoError(t, os.WriteFile(libAnswers, []byte(content), 0o644))
	}
}

// libDice makes random pieces of Lua.
type libDice struct{ *rand.Rand }

// pick returns one of some choices that spaces separate.
func (d libDice) pick(choices string) string {
	words := strings.Fields(choices)
	return words[d.IntN(len(words))]
}

// join returns up to most picks.
func (d libDice) join(most int, choices, separator string) string {
	picks := make([]string, d.IntN(most+1))
	for i := range picks {
		picks[i] = d.pick(choices)
	}
	return strings.Join(picks, separator)
}

func (d libDice) text(most int, choices string) string { return "'" + d.join(most, choices, "") + "'" }

func (d libDice) number() string {
	return d.pick("0 1 -1 7 255 -300 0.5 2.5 -1/3 99999.95 1e-5 123456789 2^31 -2^40 1e15 1e100 1/0")
}

func (d libDice) search() string {
	return d.text(8, `a a b B 1 ( ) - ] \032 \000 \200`) + ", " +
		d.text(6, `a b . . %a %d %W %s %p %z %x %U [ab] [^a] [a-c%d] [ ] ^ $ * * + - ? ( ) (.) (a*) () %1 %b() %f[%w] %`)
}

func (d libDice) calls() []string {
	conversion := d.join(3, `- + # 0 \32`, "") + d.pick("00 1 8 20") + d.join(1, ". .0 .3 .17", "") + d.pick("d i u o x X e E f g G s c")
	fields := d.text(5, "b B h H i I3 i7 l L f d x c2 c0 s < > ! !2")
	return []string{
		fmt.Sprintf("string.find(%s, %d)", d.search(), d.IntN(7)-3),
		fmt.Sprintf("all(string.gmatch(%s))", d.search()),
		fmt.Sprintf("string.gsub(%s, %s)", d.search(), d.text(2, "x %0 %1 %2 %%")),
		fmt.Sprintf("string.format('%%%s', %s)", strings.ReplaceAll(conversion, `\32`, " "), d.number()),
		fmt.Sprintf("after(table.sort, {%s}, function(a, b) return a %% 4 < b %% 4 end)", d.join(30, "1 2 3 4 5 6 7 8 9 10 11 12", ",")),
		fmt.Sprintf("bit.%s(%s, %s)", d.pick("band bor bxor lshift rshift arshift rol ror"), d.number(), d.number()),
		fmt.Sprintf("struct.pack(%s, %s, %s, 3, 4, 5)", fields, d.number(), d.number()),
		fmt.Sprintf("struct.unpack(%s, %s)", fields, d.text(30, `\0 \1 \2 \127 \255`)),
		fmt.Sprintf("cjson.decode(%s)", d.text(6, `[ [ ] ] { } {"a": "b" " , , : 1 0 - + . e x inf null true \032 \\ \\u00e9 \\ud83d \\ude00`)),
		fmt.Sprintf("cmsgpack.unpack(%s)", d.text(10, `\0 \0 \1 \1 \2 \129 \144 \146 \161 \192 \195 \199 \202 \204 \205 \208 \209 \217 \218 \220 \222 \255`)),
	}
}

func TestRandomLibraryCallsAgreeWithRedis(t *testing.T) {
	tester, redis := newLibTester(t), libRedis(t)
	if info := redis.Do("INFO", "server").Text; !strings.Contains(info, "redis_version:7.0.") || !strings.Contains(info, "x86_64") {
		t.Skip("C leaves some of these results to the processor, and ours are those of Redis 7.0 on x86-64")
	}
	dice := libDice{rand.New(rand.NewPCG(1, 2))}
	for range *libRounds {
		for _, call := range dice.calls() {
			assert.Equal(t, tester.theirs(redis, call), tester.ours(call), call)
		}
	}
}

func TestAbsurdSizesGetAnError(t *testing.T) {
	tester := newLibTester(t)
	for expression, want := range map[string]string{
		"string.rep('x', 2^31)":                                      "resulting string too large",
		"string.rep('xx', 2^28+1)":                                   "resulting string too large",
		"string.rep('x', 1e300)":                                     "resulting string too large",
		"string.match(string.rep('a', 1e5), string.rep('a?', 1e5))":  "pattern too complex",
		"with('encode_max_depth', 1e9).encode(cyclic())":             "excessive nesting",
		"with('decode_max_depth', 1e9).decode(string.rep('[', 1e6))": "too many nested",
	} {
		assert.Contains(t, tester.ours(expression), want, expression)
	}
}

func TestLongLibraryCallsCanBeStopped(t *testing.T) {
	const wide = "(function() local t = {} for i = 1, 14 do t = {t, t, t, t, t, t} end return t end)()"
	tester := newLibTester(t)
	for _, expression := range []string{
		"string.find(string.rep('a', 60), string.rep('a*', 30) .. 'b')",
		"string.gsub(string.rep('(', 1e5), '%b()', '')",
		"table.insert({}, -2^31, 1)",
		"cjson.encode(" + wide + ")",
		"cmsgpack.pack(" + wide + ")",
		"with('encode_sparse_array', false, 0).encode({[2^30] = 1})",
	} {
		tester.pollsLeft = 5
		assert.Regexp(t, "^stopped", tester.ours(expression), expression)
	}
}

func TestSettingsAndSeedsEndWithTheScript(t *testing.T) {
	tester := newLibTester(t)
	// These are the first two numbers that a new Redis gives.
	assert.Equal(t, "(396465)", tester.ours("math.random(1e6)"))
	assert.Equal(t, `(2, "0.33", nil, 170829)`, tester.ours(
		"cjson.encode_number_precision(2), cjson.encode(1/3), math.randomseed(0), math.random(1e6)"))
	assert.Equal(t, `("0.33333333333333", 840486)`, tester.ours("cjson.encode(1/3), math.random(1e6)"))
}

// libFuzz checks that a function raises only Lua's errors, and no Go panic.
func libFuzz(f *testing.F, body string, seeds ...[2]string) {
	for _, seed := range seeds {
		f.Add(seed[0], seed[1])
	}
	tester := newLibTester(f)
	f.Fuzz(func(t *testing.T, a, b string) {
		tester.t, tester.pollsLeft = t, 100
		reply := tester.run("local a, b = ARGV[1], ARGV[2] "+body, []byte(a), []byte(b))
		assert.NotContains(t, reply, "internal error")
	})
}

func FuzzJSON(f *testing.F) {
	libFuzz(f, "cjson.encode(cjson.decode(a .. b))", [2]string{`{"a":[1e3,0x1p2,null,`, `"\ud83d\ude00\n"]}`})
}

func FuzzMsgpack(f *testing.F) {
	libFuzz(f, "cmsgpack.pack(cmsgpack.unpack_limit(a, 9, #b))", [2]string{"\x82\xa1a\x92\x01\xc0\xcd\x01\x00\xca\x00\x00\x00\x00", ""})
}

func FuzzStruct(f *testing.F) {
	libFuzz(f, "struct.pack(a, struct.unpack(a, b)) struct.size(a)", [2]string{">!4Bc0i3sd", "\x01a0123456789\x000123456789abcdef"})
}

func FuzzPattern(f *testing.F) {
	libFuzz(f, "string.gsub(a, b, a) string.find(a, b)", [2]string{"f(a) %1 b", "%f[%w](%a+)%b()[^%d-]-()%1?$"})
}

func FuzzFormat(f *testing.F) {
	libFuzz(f, "string.format(a, b, b, 1/3, -1)", [2]string{"%q %-5.2s %#08.3g %#x", "1"})
}

func (*libTester) ReturnsError(string, bool) {}

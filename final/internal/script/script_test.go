package script

import (
	"bytes"
	"errors"
	"log/slog"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/resp"
)

var errStop = errors.New("ERR stopped")

// fakeHost answers GET with "token" and all else with 1. It stops a script at its last poll.
type fakeHost struct {
	pollsLeft int
	replies   [2][]byte
}

func newFakeHost(polls int) *fakeHost {
	return &fakeHost{polls, [2][]byte{[]byte("$5\r\ntoken\r\n"), []byte(":1\r\n")}}
}

func (h *fakeHost) Call(args [][]byte, _ bool) []byte {
	if string(args[0]) == "get" {
		return h.replies[0]
	}
	return h.replies[1]
}

func (*fakeHost) ReturnsError(string, bool) {}

func (h *fakeHost) Poll() error {
	h.pollsLeft--
	if h.pollsLeft == 0 {
		return errStop
	}
	return nil
}

func quietInterpreter() *Interpreter { return New(slog.New(slog.DiscardHandler)) }

// evaluate returns a script's reply, or its error. polls is 0 for no limit.
func evaluate(i *Interpreter, source string, polls int) (string, error) {
	s, err := i.Load([]byte(source))
	if err != nil {
		return "", err
	}
	var out resp.Output
	err = i.Run(s, nil, nil, newFakeHost(polls), &out)
	return string(out.Next()), err
}

func requireHealthy(t *testing.T, i *Interpreter) {
	t.Helper()
	reply, err := evaluate(i, "return {pcall(string.len, 'abc')}", 0)
	require.NoError(t, err)
	require.Equal(t, "*2\r\n:1\r\n:3\r\n", reply)
	if i.machine != nil {
		require.Zero(t, i.machine.depth)
		require.Empty(t, i.machine.coroutines.unfinished)
	}
}

func TestScriptsBehaveAsInLua(t *testing.T) {
	i := quietInterpreter()
	for source, want := range map[string]string{
		"return 0.1 + 0.2 .. '|' .. 2^53":                                            "0.3|9.007199254741e+15",
		"return tonumber('1e3') .. '|' .. '010' + 0":                                 "1000|10",
		"local a, b = 'a', 'b' a, b = b, a return a .. b":                            "ba",
		"local s = '' for i = 1, '3' do s = s .. i end return s":                     "123",
		"local function f(s) s = tostring(s) return s end return f(1)":               "1",
		"local s local function f() s = 'set' end pcall(error) f() return s":         "set",
		"return coroutine.wrap(function() coroutine.yield(redis.call('get')) end)()": "token",
	} {
		reply, err := evaluate(i, source, 0)
		require.NoError(t, err, source)
		assert.Equal(t, string(resp.AppendBulk(nil, []byte(want))), reply, source)
	}
	requireHealthy(t, i)
}

func TestAListGoesOnBeyondTheArrayPart(t *testing.T) {
	reply, err := evaluate(quietInterpreter(), `local t, first = {}, 2^20 - 2
		t[first] = 0
		for i = 1, 3 do t[#t + 1] = i end
		table.insert(t, 4)
		table.insert(t, 5)
		assert(table.remove(t, first + 1) == 1)
		return table.concat(t, '', first) .. select('#', unpack(t, first)) .. table.getn(t) - first`, 0)
	require.NoError(t, err)
	assert.Equal(t, "$7\r\n0234554\r\n", reply)
}

func TestTheCache(t *testing.T) {
	i := quietInterpreter()
	const source = "#!lua flags=no-writes,allow-stale\nreturn 1"
	s, err := i.Load([]byte(source))
	require.NoError(t, err)
	assert.Equal(t, []bool{true, true, false, true}, []bool{s.HasShebang, s.NoWrites, s.AllowOOM, s.AllowStale})
	again, _ := i.Load([]byte(source))
	assert.Same(t, s, again)
	_, err = i.Load([]byte("return +"))
	require.EqualError(t, err, "ERR Error compiling script (new function): user_script:1: unexpected symbol near '+'")
	assert.Equal(t, []int{1, len(source)}, []int{i.Len(), i.Size()})

	upper := []byte(strings.ToUpper(s.SHA))
	assert.Same(t, s, i.Find(upper))
	assert.Zero(t, testing.AllocsPerRun(10, func() { i.Find(upper) }))
	assert.Nil(t, i.Find(upper[1:]))
	i.Flush()
	assert.Nil(t, i.Find(upper))
	assert.Equal(t, []int{0, 0}, []int{i.Len(), i.Size()})
}

func TestExcessGetsAnError(t *testing.T) {
	i := quietInterpreter()
	for _, test := range []struct{ source, want string }{
		{"local function f() return 1 + f() end f()", "stack overflow"},
		{"local function f(...) return 1 + f(...) end f(unpack({}, 1, 5000))", "stack overflow"},
		{"return setmetatable({}, {__index = function(t, k) return t[k] end}).x", "stack overflow"},
		{"return tostring(setmetatable({}, {__tostring = tostring}))", "stack overflow"},
		{"local function f() string.gsub('a', 'a', f) end f()", "stack overflow"},
		{"local function f() assert(pcall(f)) end f()", "C stack overflow"},
		{"local function f() coroutine.wrap(f)() end f()", "C stack overflow"},
		{"local function f() error(select(2, load(f)), 0) end f()", "C stack overflow"},
		{"while true do coroutine.create(function() end) end", "too many unfinished coroutines"},
		{"local t = {} t[1] = t return t", "reached lua stack limit"},
		{"local t = {} t[1], t[2] = t, t return t", "reached lua stack limit"},
		{"local t = {} t.map = {[t] = t} return t", "reached lua stack limit"},
		{"local s = ('x'):rep(2^22) return " + strings.Repeat("s .. ", 128) + "s", "string length overflow"},
		{"return " + strings.Repeat("{", 5000) + strings.Repeat("}", 5000), "too many syntax levels"},
		{"return " + strings.Repeat("not ", 5000) + "1", "too many syntax levels"},
		{strings.Repeat("do ", 5000) + strings.Repeat("end ", 5000), "too many syntax levels"},
		{"return " + strings.Repeat("(", 1<<20), "more than 100000 tokens"},
		{"return {" + strings.Repeat("1,", maxItems+1) + "}", "more than 25000 items"},
		{"goto a ::a::", "no goto"},
		{"error({})", "^ERR unknown error script: "},
		{"collectgarbage('stop')", "invalid option 'stop'"},
		{"redis.set_repl(redis.REPL_NONE)", "only REPL_ALL"},
	} {
		t.Run(test.source[:min(len(test.source), 60)], func(t *testing.T) {
			reply, err := evaluate(i, test.source, 0)
			require.Error(t, err)
			assert.Regexp(t, test.want, err.Error())
			assert.Empty(t, reply)
			requireHealthy(t, i)
		})
	}
}

func TestTheHostCanStopAnyLoop(t *testing.T) {
	i := quietInterpreter()
	for _, source := range []string{
		"while true do end",
		"local function f() return f() end f()",
		"while true do pcall(function() while true do end end) end",
		"return pcall(function() while true do end end)",
		"local function f() while true do end end return xpcall(f, f)",
		"return coroutine.resume(coroutine.create(function() while true do end end))",
		"return load(function() return ' ' end)",
		"while true do redis.pcall('get') end",
		"local t = {} for i = 1, 100 do t = {t, t} end return t",
	} {
		reply, err := evaluate(i, source, 2)
		require.ErrorIs(t, err, errStop, source)
		assert.Empty(t, reply, source)
		requireHealthy(t, i)
	}
}

func TestAScriptLeavesNothingBehind(t *testing.T) {
	i := quietInterpreter()
	const look = `return next{rawget(_G, 'x'), string.x, ('').x, KEYS.x or KEYS[2], math[1], getmetatable('').x, false}`
	_, err := evaluate(i, `redis.setresp(3) KEYS.x, KEYS[2] = 1, 1 setmetatable(KEYS, {__index = {x = 1}})
		for _, t in ipairs{_G, string, math, getmetatable(''), getmetatable('').__index, getmetatable(_G)} do
			assert(not pcall(function() t.x = 1 end))
			assert(not pcall(rawset, t, 'x', 1))
			assert(not pcall(table.insert, t, 1))
			assert(not pcall(setmetatable, t, {__index = {x = 1}}))
		end
		assert(not pcall(loadstring('x = 1')))`, 0)
	require.NoError(t, err)
	reply, err := evaluate(i, look, 0)
	require.NoError(t, err)
	assert.Equal(t, ":7\r\n", reply, "only the last of the values is not nil")
	reply, _ = evaluate(i, "return false", 0)
	assert.Equal(t, "$-1\r\n", reply)
}

func TestLogKeepsAScriptsTextOnOneLine(t *testing.T) {
	var log bytes.Buffer
	i := New(slog.New(slog.NewTextHandler(&log, nil)))
	_, err := evaluate(i, `redis.log(redis.LOG_DEBUG, 'quiet') redis.log(redis.LOG_WARNING, 'a\nb', 0.5)`, 0)
	require.NoError(t, err)
	assert.Contains(t, log.String(), `level=WARN msg="a script says" text="a\nb 0.5"`)
	assert.NotContains(t, log.String(), "quiet")
}

const releaseLock = "if redis.call('get',KEYS[1])==ARGV[1] then return redis.call('del',KEYS[1]) else return 0 end"

func FuzzCompile(f *testing.F) {
	f.Add(releaseLock)
	f.Add("#!lua flags=no-writes\nlocal a, b = ... for i = 1, a do a, b = b .. i, {a % 2} end")
	f.Fuzz(func(t *testing.T, source string) {
		if _, err := quietInterpreter().Load([]byte(source)); err != nil {
			require.Regexp(t, "^ERR ", err.Error())
			require.NotContains(t, err.Error(), ":runtime error")
		}
	})
}

func BenchmarkReleaseLock(b *testing.B) {
	i, host := quietInterpreter(), newFakeHost(0)
	s, err := i.Load([]byte(releaseLock))
	require.NoError(b, err)
	keys, args := [][]byte{[]byte("lock:1")}, [][]byte{[]byte("token")}
	var out resp.Output
	b.ReportAllocs()
	for b.Loop() {
		if err := i.Run(s, keys, args, host, &out); err != nil {
			b.Fatal(err)
		}
		out.Discard(out.Len())
	}
}

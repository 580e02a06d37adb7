package script

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/resp"
)

const testMemory = 4 << 20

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
	return evaluateWithin(256<<20, i, source, polls)
}

func evaluateWithin(memory int, i *Interpreter, source string, polls int) (string, error) {
	s, err := i.Load([]byte(source), false)
	if err != nil {
		return "", err
	}
	var out resp.Output
	err = i.Run(s, nil, nil, memory, newFakeHost(polls), &out)
	return string(out.Next()), err
}

func requireHealthy(t *testing.T, i *Interpreter) {
	t.Helper()
	reply, err := evaluate(i, "return {pcall(string.len, 'abc')}", 0)
	require.NoError(t, err)
	require.Equal(t, "*2\r\n:1\r\n:3\r\n", reply)
}

func TestTheCache(t *testing.T) {
	i := quietInterpreter()
	const source = "#!lua flags=no-writes,allow-stale\nreturn 1"
	s, err := i.Load([]byte(source), false)
	require.NoError(t, err)
	assert.Equal(t, []bool{true, true, false, true}, []bool{s.HasShebang, s.NoWrites, s.AllowOOM, s.AllowStale})
	again, _ := i.Load([]byte(source), false)
	assert.Same(t, s, again)
	_, err = i.Load([]byte("return +"), false)
	require.EqualError(t, err, "ERR Error compiling script (new function): user_script:1: unexpected symbol near '+'")
	assert.Equal(t, 1, i.Len())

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
		{"local t = {} t[1] = t return t", "reached lua stack limit"},
		{"local t = {} t[1], t[2] = t, t return t", "reached lua stack limit"},
		{"local t = {} t.map = {[t] = t} return t", "reached lua stack limit"},
		{"local s = ('x'):rep(2^22) return " + strings.Repeat("s .. ", 128) + "s", "string length overflow"},
		{"return " + strings.Repeat("{", 5000) + strings.Repeat("}", 5000), "too many syntax levels"},
		{"return " + strings.Repeat("not ", 5000) + "1", "too many syntax levels"},
		{strings.Repeat("do ", 5000) + strings.Repeat("end ", 5000), "too many syntax levels"},
		{"return " + strings.Repeat("(", 1<<20), "more than 100000 tokens"},
		{strings.Repeat(" ", 64<<20+1), "more than 67108864 bytes"},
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

func TestTheCacheKeepsWhatIsLoadedOrInUse(t *testing.T) {
	i := quietInterpreter()
	load := func(source string, stay bool) []byte {
		s, err := i.Load([]byte(source), stay)
		require.NoError(t, err)
		return []byte(s.SHA)
	}
	loaded, idle, used := load("return 'a'", true), load("return 'b'", false), load("return 'c'", false)
	load("return 'd'", false)
	loadedLater := load("return 'd'", true)
	for n := range 2 * maxEvictable {
		load(fmt.Sprint("return ", n), false)
		require.NoError(t, i.Run(i.Find(used), nil, nil, testMemory, newFakeHost(0), &resp.Output{}))
	}
	assert.Nil(t, i.Find(idle))
	assert.NotContains(t, []*Script{i.Find(loaded), i.Find(loadedLater)}, (*Script)(nil))
	assert.Equal(t, []int{maxEvictable + 2, maxEvictable + 2}, []int{i.Len(), int(i.Evicted)})
}

func TestLargeScriptsAreEvictedSooner(t *testing.T) {
	i := quietInterpreter()
	loaded, err := i.Load([]byte("return"), true)
	require.NoError(t, err)
	i.size += maxCacheSize - loaded.size
	for n := range 3 {
		_, err := i.Load(fmt.Append(nil, "return ", n), false)
		require.NoError(t, err)
	}
	assert.Equal(t, 2, i.Len(), "the loaded one and the newest")
}

func TestHoardingIsStopped(t *testing.T) {
	i := quietInterpreter()
	for _, body := range []string{
		"t[i] = i", "t[-i] = i", "t = {t}", "s = s .. s", "t[i] = s .. i", "t[i] = s:rep(99)", "t[i] = s:upper()",
		"t[i] = s:gsub('x', '%0%0')", "t[i] = ('%q'):format(s)", "t[i] = s s = table.concat(t)", "t[i] = (s .. i):gmatch('x')",
		"local old = t t = function() return old end", "t[i] = coroutine.wrap(function() end)", "t[i] = loadstring('return 1')",
		"t[i] = cjson.decode('[[1], {}]')", "t = {t, t, s} cjson.encode(t)", "t[i] = redis.call('get')", "t[i] = cjson.new()",
		"local function f() return s:rep(9) == f() end f()", "local function f() return {s:rep(9), f()} end f()",
		"local function f() return s:rep(9) + f() end f()", "local function f() t.x = s:rep(9) return t.x == f() end f()",
		"local function f() t = {s:rep(9)} t.x = f() end f()", "local function f() return {[s:rep(9)] = f()} end f()",
		"t[i] = s redis.call(unpack(t)) s = s .. s:sub(-999)", "t[i] = select(2, pcall(error, s))",
	} {
		_, err := evaluateWithin(testMemory, i, "local t, s, i = {}, ('x'):rep(999), 0 while true do i = i + 1 pcall(function() "+body+" end) end", 0)
		assert.ErrorContains(t, err, "ERR not enough memory", body)
	}
	for _, made := range []string{ // 100 of each are too many
		"loadstring('return ' .. ('x'):rep(1e5))",
		"coroutine.wrap(function() ('a'):rep(999):find(('a?'):rep(999)) coroutine.yield() end) t[i]()",
	} {
		_, err := evaluateWithin(testMemory, i, "local t = {} for i = 1, 100 do t[i] = "+made+" end", 0)
		assert.ErrorContains(t, err, "ERR not enough memory", made)
	}
	_, err := evaluateWithin(testMemory, i, "local t = {('x'):rep(1e5)} for i = 1, 30 do t = {t, t} end return t", 0)
	assert.ErrorIs(t, err, errReplyTooLong)
	requireHealthy(t, i)
}

// Each of these stays within a small memory limit, although some make much garbage.
func TestEverydayScriptsFit(t *testing.T) {
	for _, source := range []string{
		"local all = {} for i = 1, 100 do all[i] = {[1000000 + i] = true} end",
		"local t = {} for i = 1, 4e4 do t[i] = i end while #t > 0 do t[#t] = nil end",
		"local t = {} for i = 1, 2e4 do t[i], t[-i] = i, i end while next(t) do t[next(t)] = nil end",
		"local t = {} for i = 1, 2e4 do t[-i] = i end for _ = 1, 2e4 do for k in pairs(t) do t[k] = nil break end end assert(not next(t))",
		"local s, t = ('x'):rep(1e5), {} for i = 1, 200 do t[i], t[-i] = (s .. i):sub(-9), s end",
		"local keep = coroutine.wrap(function() coroutine.yield() end) keep() " +
			"for i = 1, 5000 do coroutine.wrap(function(t) coroutine.yield() end)({}) end keep()",
	} {
		_, err := evaluateWithin(testMemory, quietInterpreter(), source, 300)
		assert.NoError(t, err, source)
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
		"local t = {unpack({}, 1, 5000)} t[1] = 1 for i = 1, 20 do next(t, 1) end",
		"local s = ('x'):rep(1e5) for i = 1, 200 do rawget(_G, s) end",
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

func FuzzScript(f *testing.F) {
	f.Add(releaseLock)
	f.Add("local t = {1, x = 2} local function f(...) t[#t + 1] = ... return next(t) end for k in pairs(t) do pcall(f, k) end")
	f.Add("#!lua flags=no-writes\nlocal a, b = ... for i = 1, a do a, b = b .. i, {a % 2} end")
	i := quietInterpreter()
	f.Fuzz(func(t *testing.T, source string) {
		if _, err := evaluateWithin(testMemory, i, source, 5); err != nil {
			require.NotRegexp(t, "^ERR internal error|^ERR Error compiling.*:runtime error", err.Error())
		}
	})
}

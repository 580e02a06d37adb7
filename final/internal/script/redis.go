package script

import (
	"bytes"
	"context"
	"log/slog"
	"slices"
	"strings"

	"example.com/redigo/internal/script/lua"
)

// The version of Redis whose scripts these are, as a text and with one byte for each part.
const (
	redisVersion       = "7.0.15"
	redisVersionNumber = 7<<16 | 0<<8 | 15
)

// exactDigits are those of a number in a command or a reply: enough to read the same number back.
const exactDigits = 17

// replicateAll is redis.REPL_ALL: writes go to the log and to replicas.
const replicateAll = 3

// stepsPerCall is the work that a command counts as.
const stepsPerCall = 200

// logLevels are indexed by redis.LOG_DEBUG, LOG_VERBOSE, LOG_NOTICE and LOG_WARNING.
var logLevels = []slog.Level{slog.LevelDebug, slog.LevelDebug, slog.LevelInfo, slog.LevelWarn}

func (m *machine) openRedis(t *lua.Thread) {
	redis := t.OpenLibrary("redis", lua.Library{
		"call":               m.redisCall,
		"pcall":              m.redisPCall,
		"error_reply":        redisErrorReply,
		"status_reply":       redisStatusReply,
		"sha1hex":            redisSHA1Hex,
		"log":                m.redisLog,
		"setresp":            m.redisSetResp,
		"set_repl":           redisSetRepl,
		"acl_check_cmd":      m.redisCheckCommand,
		"replicate_commands": func(t *lua.Thread) int { return t.Return(lua.True) },
		// These two do what they do in Redis while no debugger is attached.
		"breakpoint": func(t *lua.Thread) int { return t.Return(lua.False) },
		"debug":      func(*lua.Thread) int { return 0 },
	})
	for name, value := range map[string]int{
		"LOG_DEBUG": 0, "LOG_VERBOSE": 1, "LOG_NOTICE": 2, "LOG_WARNING": 3,
		"REPL_NONE": 0, "REPL_AOF": 1, "REPL_SLAVE": 2, "REPL_REPLICA": 2, "REPL_ALL": replicateAll,
		"REDIS_VERSION_NUM": redisVersionNumber,
	} {
		t.SetField(redis, name, lua.Int(value))
	}
	t.SetField(redis, "REDIS_VERSION", lua.String(redisVersion))
}

// command holds the arguments of redis.call. Its memory is used again for the next call.
type command struct {
	args  [][]byte
	bytes []byte
}

// read takes the arguments from t. It returns an error message if they are no command.
func (c *command) read(t *lua.Thread) string {
	c.args, c.bytes = c.args[:0], c.bytes[:0]
	if t.Top() == 0 {
		return "ERR Please specify at least one argument for this redis lib call"
	}
	size := 0
	for _, v := range t.Args() {
		size += max(len(v.Text()), len("-1.2345678901234567e-300"))
	}
	t.Charge(size)
	c.bytes = slices.Grow(c.bytes, size)
	for _, v := range t.Args() {
		start := len(c.bytes)
		switch {
		case v.IsString():
			c.bytes = append(c.bytes, v.Text()...)
		case v.IsNumber():
			c.bytes = lua.AppendNumber(c.bytes, v.Float(), exactDigits)
		default:
			return "ERR Lua redis lib command arguments must be strings or integers"
		}
		c.args = append(c.args, c.bytes[start:len(c.bytes):len(c.bytes)])
	}
	return ""
}

// shrink gives back the memory of a large command.
func (c *command) shrink() {
	if cap(c.bytes) > 64<<10 || cap(c.args) > 1024 {
		*c = command{}
	}
}

func (m *machine) redisCall(t *lua.Thread) int {
	reply, failed := m.execute(t)
	if failed {
		return t.Raise(reply)
	}
	return t.Return(reply)
}

func (m *machine) redisPCall(t *lua.Thread) int {
	reply, _ := m.execute(t)
	return t.Return(reply)
}

// execute runs the command that t's arguments spell.
func (m *machine) execute(t *lua.Thread) (reply lua.Value, failed bool) {
	if problem := m.command.read(t); problem != "" {
		return errorTable(t, problem), true
	}
	encoded := m.host.Call(m.command.args, m.resp3)
	if t.Spend(stepsPerCall); len(encoded) == 0 {
		t.Stop(lua.ErrMemory)
	}
	d := decoder{t, encoded}
	return d.value(), encoded[0] == '-'
}

// errorTable returns {err = message}. A message of one word gets the code ERR.
func errorTable(t *lua.Thread, message string) lua.Value {
	code, text, found := strings.Cut(message, " ")
	if !found {
		code, text = "ERR", message
	}
	return t.Record("err", t.NewString(code+" "+strings.Trim(text, "\r\n")))
}

// refuse throws an error as the functions of the redis table do, without a position.
func refuse(t *lua.Thread, message string) int {
	return t.Throw(errorTable(t, "ERR "+message))
}

const badReplyArguments = "ERR wrong number or type of arguments"

func redisErrorReply(t *lua.Thread) int {
	if !t.Arg(1).IsString() || t.Top() != 1 {
		return t.Return(errorTable(t, badReplyArguments))
	}
	return t.Return(errorTable(t, strings.TrimPrefix(lua.UntilZero(t.Arg(1).Text()), "-")))
}

func redisStatusReply(t *lua.Thread) int {
	if !t.Arg(1).IsString() || t.Top() != 1 {
		return t.Return(errorTable(t, badReplyArguments))
	}
	return t.Return(t.Record("ok", t.Arg(1)))
}

func redisSHA1Hex(t *lua.Thread) int {
	if t.Top() != 1 {
		return refuse(t, "wrong number of arguments")
	}
	text, _ := t.Arg(1).ToString()
	t.Charge(len(text))
	sha := digestOf([]byte(text))
	return t.Return(t.CopyString(sha[:]))
}

func (m *machine) redisLog(t *lua.Thread) int {
	if t.Top() < 2 {
		return refuse(t, "redis.log() requires two arguments or more.")
	}
	level, ok := t.Arg(1).ToNumber()
	if !ok {
		return refuse(t, "First argument must be a number (log level).")
	}
	if int(level) < 0 || int(level) >= len(logLevels) {
		return refuse(t, "Invalid debug level.")
	}
	const longest = 1024 // as in Redis
	var words []string
	for i := 2; i <= t.Top(); i++ {
		if word, ok := t.Arg(i).ToString(); ok {
			words = append(words, word[:min(len(word), longest)])
		}
	}
	text := strings.Join(words, " ")
	m.log.Log(context.Background(), logLevels[int(level)], "a script says", "text", text[:min(len(text), longest)])
	t.Spend(stepsPerCall)
	return 0
}

func (m *machine) redisSetResp(t *lua.Thread) int {
	if t.Top() != 1 {
		return refuse(t, "redis.setresp() requires one argument.")
	}
	version, _ := t.Arg(1).ToNumber()
	if int(version) != 2 && int(version) != 3 {
		return refuse(t, "RESP version must be 2 or 3.")
	}
	m.resp3 = int(version) == 3
	return 0
}

func redisSetRepl(t *lua.Thread) int {
	if t.Top() != 1 {
		return refuse(t, "redis.set_repl() requires two arguments.") // Redis's words
	}
	flags, _ := t.Arg(1).ToNumber()
	switch {
	case int(flags)&^replicateAll != 0:
		return refuse(t, "Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.")
	case int(flags) != replicateAll:
		return refuse(t, "redis.set_repl() supports only REPL_ALL: every write of a script is logged.")
	}
	return 0
}

// redisCheckCommand is redis.acl_check_cmd. The only user may run every command there is.
func (m *machine) redisCheckCommand(t *lua.Thread) int {
	if problem := m.command.read(t); problem != "" {
		return t.Throw(errorTable(t, problem))
	}
	info := m.host.Call([][]byte{[]byte("COMMAND"), []byte("INFO"), m.command.args[0]}, false)
	if !bytes.HasPrefix(info, []byte("*1\r\n*")) {
		return refuse(t, "Invalid command passed to redis.acl_check_cmd()")
	}
	return t.Return(lua.True)
}

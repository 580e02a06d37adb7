package script

import (
	"errors"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/redigo/internal/resp"
)

const (
	// maxReplyDepth is how deep the tables of a reply may nest. A cycle ends here.
	maxReplyDepth = 7995
	// maxMessage is the most bytes in a script's reply, or in one of its commands. A script
	// can name one string or table many times, so its own memory is no bound.
	maxMessage = 1 << 30
)

var (
	errReplyTooDeep = errors.New("ERR reached lua stack limit")
	errReplyTooLong = errors.New("ERR the script's reply is too long")

	lineBreaksToSpaces = strings.NewReplacer("\r", " ", "\n", " ")
)

// encoder turns a script's result into a reply.
type encoder struct {
	host     Host
	out      *resp.Output
	booleans bool // whether false is a boolean, as after redis.setresp(3), and not null
	start    int  // the length of out before the reply
	values   int  // how many it has begun
	depth    int
	err      error
}

// reply appends result to out, whole or not at all.
func (m *machine) reply(result lua.LValue, out *resp.Output) error {
	e := encoder{host: m.host, out: out, booleans: m.resp3, start: out.Len()}
	e.value(result)
	if e.err != nil && !out.Overflowed() {
		out.Truncate(e.start)
	}
	return e.err
}

// proceed counts one more value, and reports whether there is any use in writing it.
func (e *encoder) proceed() bool {
	e.values++
	switch {
	case e.err != nil:
	case e.depth > maxReplyDepth:
		e.err = errReplyTooDeep
	case e.out.Overflowed() || e.out.Len()-e.start > maxMessage:
		e.err = errReplyTooLong
	case e.values%pollInterval == 0:
		e.err = e.host.Poll()
	}
	return e.err == nil
}

func (e *encoder) value(value lua.LValue) {
	if !e.proceed() {
		return
	}
	switch v := value.(type) {
	case lua.LString:
		e.out.String(string(v))
	case lua.LNumber:
		e.out.Int(libSigned(float64(v)))
	case lua.LBool:
		e.boolean(bool(v))
	case *lua.LTable:
		e.depth++
		e.table(contents(v))
		e.depth--
	default:
		e.out.Null()
	}
}

func (e *encoder) boolean(b bool) {
	switch {
	case e.booleans:
		e.out.Boolean(b)
	case b:
		e.out.Int(1)
	default:
		e.out.Null()
	}
}

// table writes t as the type that one of its fields names, or else as an array.
func (e *encoder) table(t *lua.LTable) {
	if message, ok := t.RawGetString("err").(lua.LString); ok {
		text := strings.TrimRight(untilZero(string(message)), "\r\n")
		e.host.ReturnsError(text, isPassedOn(t))
		e.out.Error(text)
	} else if status, ok := t.RawGetString("ok").(lua.LString); ok {
		e.out.Simple(lineBreaksToSpaces.Replace(untilZero(string(status))))
	} else if f, ok := t.RawGetString("double").(lua.LNumber); ok {
		e.out.Number(appendNumber(nil, float64(f), exactDigits))
	} else if digits, ok := t.RawGetString("big_number").(lua.LString); ok {
		e.bigNumber(lineBreaksToSpaces.Replace(string(digits)))
	} else if format, text, ok := verbatimFields(t); ok {
		e.verbatim(format, text)
	} else if pairs, ok := t.RawGetString("map").(*lua.LTable); ok {
		e.mapping(contents(pairs))
	} else if members, ok := t.RawGetString("set").(*lua.LTable); ok {
		e.set(contents(members))
	} else {
		e.array(t)
	}
}

func (e *encoder) bigNumber(digits string) {
	if !e.out.RESP3 {
		e.out.String(digits)
		return
	}
	e.out.Encoded([]byte("(" + digits + "\r\n"))
}

func verbatimFields(t *lua.LTable) (format, text string, ok bool) {
	fields, ok := t.RawGetString("verbatim_string").(*lua.LTable)
	if !ok {
		return "", "", false
	}
	f, hasFormat := fields.RawGetString("format").(lua.LString)
	s, hasText := fields.RawGetString("string").(lua.LString)
	return string(f), string(s), hasFormat && hasText
}

func (e *encoder) verbatim(format, text string) {
	if !e.out.RESP3 {
		e.out.String(text)
		return
	}
	payload := (untilZero(format) + "   ")[:3] + ":" + text
	e.out.Encoded(resp.AppendHeader(nil, '=', int64(len(payload))))
	e.out.Encoded([]byte(payload + "\r\n"))
}

func (e *encoder) mapping(t *lua.LTable) {
	keys := keysOf(t)
	e.out.Map(len(keys))
	for _, key := range keys {
		e.value(key)
		e.value(t.RawGet(key))
	}
}

func (e *encoder) set(t *lua.LTable) {
	keys := keysOf(t)
	e.out.Set(len(keys))
	for _, key := range keys {
		e.value(key)
	}
}

// keysOf returns t's keys in the order of pairs.
func keysOf(t *lua.LTable) []lua.LValue {
	var keys []lua.LValue
	for key, _ := t.Next(lua.LNil); key != lua.LNil; key, _ = t.Next(key) {
		keys = append(keys, key)
	}
	return keys
}

// array writes t's items up to the first nil.
func (e *encoder) array(t *lua.LTable) {
	n := 0
	for tableGet(t, n+1) != lua.LNil {
		n++
	}
	e.out.Array(n)
	for i := 1; i <= n && e.err == nil; i++ {
		e.value(tableGet(t, i))
	}
}

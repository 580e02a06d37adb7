package script

import (
	"errors"
	"strings"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script/lua"
)

const (
	// maxReplyDepth is how deep the tables of a reply may nest. A cycle ends here.
	maxReplyDepth = 7995
	// pollEvery is the number of values that are written between polls.
	pollEvery = 20_000
)

var (
	errReplyTooDeep = errors.New("ERR reached lua stack limit")
	errReplyTooLong = errors.New("ERR the script's reply is too long")

	lineBreaksToSpaces = strings.NewReplacer("\r", " ", "\n", " ")
)

// encoder turns a script's result into a reply.
type encoder struct {
	*machine
	out    *resp.Output
	start  int // the length of out before the reply
	values int // how many it has begun
	depth  int
	err    error
}

// reply appends result to out, whole or not at all.
func (m *machine) reply(result lua.Value, out *resp.Output) error {
	e := encoder{machine: m, out: out, start: out.Len()}
	e.value(result)
	if e.err != nil && !out.Overflowed() {
		out.Truncate(e.start)
	}
	return e.err
}

// proceed counts one more value of some size, and reports whether there is any use in writing it.
func (e *encoder) proceed(size int) bool {
	e.values++
	switch {
	case e.err != nil:
	case e.depth > maxReplyDepth:
		e.err = errReplyTooDeep
	case e.out.Overflowed() || e.out.Len()-e.start+size > e.MaxMemory: // it can name one value many times
		e.err = errReplyTooLong
	case e.values%pollEvery == 0:
		e.err = e.host.Poll()
	}
	return e.err == nil
}

func (e *encoder) value(v lua.Value) {
	if !e.proceed(len(v.Text())) {
		return
	}
	switch v.Kind() {
	case lua.StringKind:
		e.out.String(v.Text())
	case lua.NumberKind:
		e.out.Int(lua.Signed(v.Float()))
	case lua.BoolKind:
		e.boolean(v.IsTrue())
	case lua.TableKind:
		e.depth++
		e.table(v.Table())
		e.depth--
	default:
		e.out.Null()
	}
}

func (e *encoder) boolean(b bool) {
	switch {
	case e.resp3: // otherwise false is null
		e.out.Boolean(b)
	case b:
		e.out.Int(1)
	default:
		e.out.Null()
	}
}

// table writes t as the type that one of its fields names, or else as an array.
func (e *encoder) table(t *lua.Table) {
	if message := t.Field("err"); message.IsString() {
		text := strings.TrimRight(lua.UntilZero(message.Text()), "\r\n")
		e.host.ReturnsError(text, isPassedOn(t))
		e.out.Error(text)
	} else if status := t.Field("ok"); status.IsString() {
		e.out.Simple(lineBreaksToSpaces.Replace(lua.UntilZero(status.Text())))
	} else if f := t.Field("double"); f.IsNumber() {
		e.out.Number(lua.AppendNumber(nil, f.Float(), exactDigits))
	} else if digits := t.Field("big_number"); digits.IsString() {
		e.bigNumber(lineBreaksToSpaces.Replace(digits.Text()))
	} else if v := t.Field("verbatim_string").Table(); v != nil && v.Field("format").IsString() && v.Field("string").IsString() {
		e.verbatim(v.Field("format").Text(), v.Field("string").Text())
	} else if pairs := t.Field("map").Table(); pairs != nil {
		e.out.Map(count(pairs))
		for key, value := range pairs.All() {
			e.value(key)
			e.value(value)
		}
	} else if members := t.Field("set").Table(); members != nil {
		e.out.Set(count(members))
		for key := range members.All() {
			e.value(key)
		}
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

func (e *encoder) verbatim(format, text string) {
	if !e.out.RESP3 {
		e.out.String(text)
		return
	}
	payload := (lua.UntilZero(format) + "   ")[:3] + ":" + text
	e.out.Encoded(resp.AppendHeader(nil, '=', int64(len(payload))))
	e.out.Encoded([]byte(payload + "\r\n"))
}

func count(t *lua.Table) (n int) {
	for range t.All() {
		n++
	}
	return n
}

// array writes t's items up to the first nil.
func (e *encoder) array(t *lua.Table) {
	n := 0
	for !t.Item(n + 1).IsNil() {
		n++
	}
	e.out.Array(n)
	for i := 1; i <= n && e.err == nil; i++ {
		e.value(t.Item(i))
	}
}

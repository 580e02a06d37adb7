package script

import (
	"errors"
	"strings"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script/lua"
)

// maxReplyDepth is how deep the tables of a reply may nest. A cycle ends here.
const maxReplyDepth = 7995

var (
	errReplyTooDeep = errors.New("ERR reached lua stack limit")
	errReplyTooLong = errors.New("ERR the script's reply is too long")

	lineBreaksToSpaces = strings.NewReplacer("\r", " ", "\n", " ")
)

// encoder turns a script's result into a reply.
type encoder struct {
	*machine
	t     *lua.Thread
	out   *resp.Output
	start int // the length of out before the reply
	depth int
}

func (e *encoder) value(v lua.Value) {
	switch e.t.Spend(1); {
	case e.depth > maxReplyDepth:
		e.t.Stop(errReplyTooDeep)
	case e.out.Overflowed() || e.out.Len()-e.start+len(v.Text()) > e.MaxMemory: // it can name one value many times
		e.t.Stop(errReplyTooLong)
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
		e.out.Map(e.count(pairs))
		for key, value := range e.t.All(pairs) {
			e.value(key)
			e.value(value)
		}
	} else if members := t.Field("set").Table(); members != nil {
		e.out.Set(e.count(members))
		for key := range e.t.All(members) {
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

func (e *encoder) count(t *lua.Table) (n int) {
	for range e.t.All(t) {
		e.t.Spend(1)
		n++
	}
	return n
}

// array writes t's items up to the first nil.
func (e *encoder) array(t *lua.Table) {
	n := 0
	for !t.Item(n + 1).IsNil() {
		e.t.Spend(1)
		n++
	}
	e.out.Array(n)
	for i := 1; i <= n; i++ {
		e.value(t.Item(i))
	}
}

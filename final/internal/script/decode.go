package script

import (
	"bytes"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script/lua"
)

// fromCall marks the table of a command's error. Scripts see it in Redis too.
const fromCall = "ignore_error_stats_update"

func isPassedOn(t *lua.Table) bool { return t != nil && t.Field(fromCall) == lua.True }

// decoder turns a command's reply into Lua values. The reply is the server's own, so it is
// taken to be well formed.
type decoder struct {
	t    *lua.Thread
	rest []byte
}

func (d *decoder) value() lua.Value {
	end := bytes.IndexByte(d.rest, '\r')
	kind, line := d.rest[0], d.rest[1:end]
	d.rest = d.rest[end+2:]
	switch kind {
	case '+':
		return d.t.Record("ok", d.t.CopyString(line))
	case '-':
		failure := errorTable(d.t, string(line))
		d.t.SetField(failure.Table(), fromCall, lua.True)
		return failure
	case '_':
		return lua.Nil
	case '#':
		return lua.Bool(line[0] == 't')
	case ',':
		f, _ := lua.String(string(line)).ToNumber()
		return d.t.Record("double", lua.Number(f))
	case '(':
		return d.t.Record("big_number", d.t.CopyString(line))
	}
	n, _ := resp.ParseInt(line)
	if kind == ':' {
		return lua.Number(float64(n))
	}
	return d.sized(kind, int(n))
}

// sized reads the rest of a reply whose first line gave the length n.
func (d *decoder) sized(kind byte, n int) lua.Value {
	if n < 0 {
		return lua.False
	}
	switch kind {
	case '$':
		return d.t.CopyString(d.text(n))
	case '=':
		text := d.text(n)
		verbatim := d.t.Record("string", d.t.CopyString(text[len("txt:"):]))
		d.t.SetField(verbatim.Table(), "format", d.t.CopyString(text[:len("txt")]))
		return d.t.Record("verbatim_string", verbatim)
	case '%':
		return d.t.Record("map", d.pairs(n, d.value))
	case '~':
		return d.t.Record("set", d.pairs(n, func() lua.Value { return lua.True }))
	}
	list := d.t.NewTable(n, 0)
	d.t.Push(list.Value())
	for i := range n {
		d.t.SetItem(list, i+1, d.value())
	}
	return d.t.Pop()
}

func (d *decoder) text(n int) (text []byte) {
	text, d.rest = d.rest[:n], d.rest[n+2:]
	return text
}

// pairs reads n keys, and gives each the result of value.
func (d *decoder) pairs(n int, value func() lua.Value) lua.Value {
	table := d.t.NewTable(0, 0)
	d.t.Push(table.Value())
	for range n {
		d.t.Set(table, d.value(), value())
	}
	return d.t.Pop()
}

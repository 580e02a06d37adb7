package script

import (
	"bytes"

	lua "github.com/yuin/gopher-lua"

	"example.com/redigo/internal/resp"
)

// fromCall marks the table of a command's error. Scripts see it in Redis too.
const fromCall = "ignore_error_stats_update"

func isPassedOn(value lua.LValue) bool {
	t, ok := value.(*lua.LTable)
	return ok && t.RawGetString(fromCall) == lua.LTrue
}

// decoder turns a command's reply into Lua values. The reply is the server's own, so it is
// taken to be well formed.
type decoder struct {
	L    *lua.LState
	rest []byte
}

func (d *decoder) value() lua.LValue {
	end := bytes.IndexByte(d.rest, '\r')
	kind, line := d.rest[0], d.rest[1:end]
	d.rest = d.rest[end+2:]
	switch kind {
	case '+':
		return record(d.L, "ok", lua.LString(line))
	case '-':
		t := errorTable(d.L, string(line))
		t.RawSetString(fromCall, lua.LTrue)
		return t
	case '_':
		return lua.LNil
	case '#':
		return lua.LBool(line[0] == 't')
	case ',':
		f, _ := parseNumber(string(line))
		return record(d.L, "double", lua.LNumber(f))
	case '(':
		return record(d.L, "big_number", lua.LString(line))
	}
	n, _ := resp.ParseInt(line)
	if kind == ':' {
		return integerValue(n)
	}
	return d.sized(kind, int(n))
}

// sized reads the rest of a reply whose first line gave the length n.
func (d *decoder) sized(kind byte, n int) lua.LValue {
	if n < 0 {
		return lua.LFalse
	}
	switch kind {
	case '$':
		return d.text(n)
	case '=':
		text := d.text(n)
		verbatim := record(d.L, "string", text[len("txt:"):])
		verbatim.RawSetString("format", text[:len("txt")])
		return record(d.L, "verbatim_string", verbatim)
	case '%':
		return record(d.L, "map", d.pairs(n, d.value))
	case '~':
		return record(d.L, "set", d.pairs(n, func() lua.LValue { return lua.LTrue }))
	}
	list := d.L.CreateTable(n, 0)
	for i := range n {
		list.RawSetInt(i+1, d.value())
	}
	return list
}

func (d *decoder) text(n int) lua.LString {
	text := lua.LString(d.rest[:n])
	d.rest = d.rest[n+2:]
	return text
}

// pairs reads n keys, and gives each the result of value.
func (d *decoder) pairs(n int, value func() lua.LValue) *lua.LTable {
	t := d.L.CreateTable(0, n)
	for range n {
		key := d.value()
		t.RawSet(key, value())
	}
	return t
}

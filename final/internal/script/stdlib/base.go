// Package stdlib is the part of Lua 5.1's standard library that Redis gives its scripts: the
// base functions, coroutine, string, table and math. Nothing in it can reach a file, the
// environment or the network. Scripts can see error messages, so those are Lua's.
package stdlib

import (
	"math"
	"strconv"
	"strings"

	"example.com/redigo/internal/script/lua"
)

// Open adds the libraries to t's globals. Reset undoes what a script has done to them.
func Open(t *lua.Thread) (reset func()) {
	t.Register(t.Globals, lua.Library{
		"assert": assert, "error": raise, "pcall": pcall, "xpcall": xpcall,
		"getmetatable": getMetatable, "setmetatable": setMetatable, "rawset": rawSet,
		"load": load, "loadstring": loadString, "select": selectArgs, "unpack": unpack,
		"tonumber": toNumber, "tostring": toString, "collectgarbage": collectGarbage,
		"gcinfo":   func(t *lua.Thread) int { return t.Return(lua.Int(t.Used() >> 10)) },
		"ipairs":   func(t *lua.Thread) int { return t.Return(lua.NextItem, t.TableArg(1).Value(), lua.Int(0)) },
		"pairs":    func(t *lua.Thread) int { return t.Return(lua.Next, t.TableArg(1).Value(), lua.Nil) },
		"rawequal": func(t *lua.Thread) int { return t.Return(lua.Bool(t.AnyArg(1).Equal(t.AnyArg(2)))) },
		"rawget":   func(t *lua.Thread) int { return t.Return(t.TableArg(1).Get(t.AnyArg(2))) },
		"type":     func(t *lua.Thread) int { return t.Return(lua.String(t.AnyArg(1).Kind().String())) },
	})
	t.SetField(t.Globals, "next", lua.Next)
	t.SetField(t.Globals, "_G", t.Globals.Value())
	t.SetField(t.Globals, "_VERSION", lua.String("Lua 5.1"))
	openCoroutine(t)
	openString(t)
	openTable(t)
	return openMath(t)
}

func assert(t *lua.Thread) int {
	if !t.AnyArg(1).IsTrue() {
		return throwAt(t, lua.String(lua.Optional(t, t.StringArg, 2, "assertion failed!")), 1)
	}
	return t.Top()
}

func raise(t *lua.Thread) int {
	return throwAt(t, t.Arg(1), lua.Optional(t, t.IntArg, 2, 1))
}

// throwAt raises v. If that is a message, it gets the position of the call at level.
func throwAt(t *lua.Thread, v lua.Value, level int) int {
	if message, ok := v.ToString(); ok && level > 0 {
		v = t.NewString(t.Position(level) + message)
	}
	return t.Raise(v)
}

// succeeded returns true, and then the last n values on the stack.
func succeeded(t *lua.Thread, n int) int {
	t.Push(lua.Nil)
	results := t.Args()[t.Top()-n-1:]
	copy(results[1:], results)
	results[0] = lua.True
	return n + 1
}

// pcall is Redis's version, which gives the text of an error table instead of the table.
func pcall(t *lua.Thread) int {
	t.AnyArg(1)
	failure := t.Protect(t.Top() - 1)
	if failure == nil {
		return succeeded(t, t.Top())
	}
	if table := failure.Value.Table(); table != nil {
		if _, ok := table.Field("err").ToString(); ok {
			return t.Return(lua.False, table.Field("err"))
		}
	}
	return t.Return(lua.False, failure.Value)
}

func xpcall(t *lua.Thread) int {
	handler := t.AnyArg(2)
	t.Push(t.Arg(1))
	below := t.Top() - 1
	failure := t.Protect(0)
	if failure == nil {
		return succeeded(t, t.Top()-below)
	}
	if t.Protect(t.Return(handler, failure.Value)-1) != nil {
		return t.Return(lua.False, lua.String("error in error handling"))
	}
	return t.Return(lua.False, t.Arg(below+1))
}

func getMetatable(t *lua.Thread) int {
	meta := t.Metatable(t.AnyArg(1))
	if meta == nil {
		return t.Return(lua.Nil)
	}
	if shown := meta.Field("__metatable"); !shown.IsNil() {
		return t.Return(shown)
	}
	return t.Return(meta.Value())
}

func setMetatable(t *lua.Thread) int {
	table, meta := t.TableArg(1), t.Arg(2)
	switch {
	case t.Top() < 2 || !meta.IsNil() && meta.Table() == nil:
		t.ArgError(2, "nil or table expected")
	case !t.Metafield(table.Value(), lua.String("__metatable")).IsNil():
		t.Errorf("cannot change a protected metatable")
	case table.ReadOnly:
		t.Throw(lua.String(lua.ReadOnlyMessage))
	}
	table.Meta = meta.Table()
	return t.Return(table.Value())
}

func rawSet(t *lua.Thread) int {
	t.Set(t.TableArg(1), t.AnyArg(2), t.AnyArg(3))
	return t.Return(t.Arg(1))
}

func selectArgs(t *lua.Thread) int {
	if strings.HasPrefix(t.Arg(1).Text(), "#") {
		return t.Return(lua.Int(t.Top() - 1))
	}
	index := t.IntArg(1)
	if index < 0 {
		index += t.Top()
	}
	if index < 1 {
		t.ArgError(1, "index out of range")
	}
	return max(t.Top()-index, 0)
}

func unpack(t *lua.Thread) int {
	table := t.TableArg(1)
	first, last := lua.Optional(t, t.Int32Arg, 2, 1), lua.Optional(t, t.Int32Arg, 3, table.Len())
	count := max(last-first+1, 0)
	if t.Spend(count); count > lua.MaxResults-t.Top() {
		return t.Errorf("too many results to unpack")
	}
	for i := range count {
		t.Push(table.Item(first + i))
	}
	return count
}

func toNumber(t *lua.Thread) int {
	number, ok := t.AnyArg(1).ToNumber()
	if base := lua.Optional(t, t.IntArg, 2, 10); base != 10 {
		if number, ok = parseUnsigned(t.StringArg(1), base); base < 2 || base > 36 {
			t.ArgError(2, "base out of range")
		}
	}
	if !ok {
		return t.Return(lua.Nil)
	}
	return t.Return(lua.Number(number))
}

// parseUnsigned is C's strtoul, by which a negative number wraps around.
func parseUnsigned(text string, base int) (float64, bool) {
	text, negative := strings.CutPrefix(strings.Trim(lua.UntilZero(text), lua.Spaces), "-")
	if !negative {
		text = strings.TrimPrefix(text, "+")
	}
	if base == 16 {
		text = strings.TrimPrefix(strings.ToLower(text), "0x")
	}
	n, err := strconv.ParseUint(text, base, 64)
	if negative && err == nil {
		n = -n
	}
	return float64(n), err == nil || n == math.MaxUint64 // too large a number becomes the largest
}

func toString(t *lua.Thread) int {
	v := t.AnyArg(1)
	if handler := t.Metafield(v, lua.String("__tostring")); !handler.IsNil() {
		v = t.Call(handler, v)
	} else if !v.IsString() {
		v = t.NewString(v.String())
	}
	return t.Return(v)
}

// collectGarbage gives a script no say over the collector, which is the whole server's.
// Garbage is collected while the script runs, so "collect" only corrects the count.
func collectGarbage(t *lua.Thread) int {
	switch option := lua.Optional(t, t.StringArg, 1, "collect"); option {
	case "collect":
		t.Collect(0)
		return t.Return(lua.Int(0))
	case "step":
		return t.Return(lua.True)
	case "count":
		return t.Return(lua.Number(float64(t.Used()) / 1024))
	default:
		return t.ArgError(1, "invalid option '"+option+"'")
	}
}

func loadString(t *lua.Thread) int {
	source := t.StringArg(1)
	return compile(t, source, chunkName(lua.Optional(t, t.StringArg, 2, source)))
}

// load gets the source in pieces from a function.
func load(t *lua.Thread) int {
	name, reader := chunkName(lua.Optional(t, t.StringArg, 2, "=(load)")), t.FunctionArg(1)
	for source := t.NewBuffer(); ; {
		t.SetTop(1)
		t.Push(reader)
		failure := t.Protect(0)
		switch piece := t.Arg(2); {
		case failure != nil:
			source.Finish()
			return t.Return(lua.Nil, failure.Value)
		case piece.IsNil() || piece == lua.String(""):
			return compile(t, source.Finish().Text(), name)
		case !source.WriteValue(piece):
			source.Finish()
			return t.Return(lua.Nil, t.NewString(t.Position(1)+"reader function must return a string"))
		}
	}
}

// compile returns source to the script as a function, or else nil and a message.
func compile(t *lua.Thread, source, name string) int {
	t.Charge(4 * len(source))         // the parser's copies of a long string
	t.Descend(min(len(source), 1000)) // as deep as the compiler may go
	f, size, err := t.Compile(source, name)
	if t.Charge(size); err != nil {
		return t.Return(lua.Nil, t.NewString(err.Error()))
	}
	return t.Return(f)
}

// chunkName returns what Lua's error messages call a chunk that was loaded under name.
func chunkName(name string) string {
	if strings.HasPrefix(name, "=") || strings.HasPrefix(name, "@") {
		return strings.Clone(name[1:min(len(name), 60)])
	}
	shown := name[:min(len(name), 43)]
	if end := strings.IndexAny(shown, "\r\n"); end >= 0 {
		shown = shown[:end]
	}
	if len(shown) < len(name) {
		shown += "..."
	}
	return `[string "` + shown + `"]`
}

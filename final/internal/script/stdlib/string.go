package stdlib

import (
	"math"
	"slices"
	"strings"

	"example.com/redigo/internal/script/lua"
)

func openString(t *lua.Thread) {
	library := t.OpenLibrary("string", lua.Library{
		"byte": stringByte, "char": stringChar, "sub": sub, "rep": rep, "format": format,
		"lower": changing(shiftCase('A', 'a')), "upper": changing(shiftCase('a', 'A')), "reverse": changing(slices.Reverse),
		"find": find, "match": match, "gmatch": gmatch, "gsub": gsub,
		"len":  func(t *lua.Thread) int { return t.Return(lua.Int(len(t.StringArg(1)))) },
		"dump": func(t *lua.Thread) int { t.FunctionArg(1); return t.Errorf("unable to dump given function") },
	})
	t.SetField(library, "gfind", library.Field("gmatch"))
	t.StringMeta = t.Record("__index", library.Value()).Table()
}

// position turns a position that counts from the end into one that counts from 1.
func position(at int, text string) int {
	if at < 0 {
		return max(0, at+len(text)+1)
	}
	return at
}

// slice returns as much as text has from first to last, inclusive.
func slice(text string, first, last int) string {
	first, last = max(position(first, text), 1), min(position(last, text), len(text))
	if first > last {
		return ""
	}
	return text[first-1 : last]
}

func sub(t *lua.Thread) int {
	text := t.StringArg(1)
	return t.Return(t.Substring(text, slice(text, t.IntArg(2), lua.Optional(t, t.IntArg, 3, -1))))
}

func stringByte(t *lua.Thread) int {
	text, first := t.StringArg(1), lua.Optional(t, t.IntArg, 2, 1)
	text = slice(text, first, lua.Optional(t, t.IntArg, 3, first))
	t.CheckRoom(len(text), "string slice too long")
	for i := range len(text) {
		t.Push(lua.Int(int(text[i])))
	}
	return len(text)
}

func stringChar(t *lua.Thread) int {
	out := t.NewBuffer()
	for n := 1; n <= t.Top(); n++ {
		code := t.Int32Arg(n)
		if code < 0 || code > math.MaxUint8 {
			t.ArgError(n, "invalid value")
		}
		out.WriteBytes(byte(code))
	}
	return t.Return(out.Finish())
}

// changing returns a function that gives a changed copy of a string.
func changing(change func(text []byte)) lua.Native {
	return func(t *lua.Thread) int {
		out := t.NewBuffer()
		out.Write(t.StringArg(1))
		change(out.Bytes())
		return t.Return(out.Finish())
	}
}

// shiftCase maps the 26 letters that start at from to those that start at to.
func shiftCase(from, to byte) func(text []byte) {
	return func(text []byte) {
		for i, c := range text {
			if c-from < 26 {
				text[i] = c - from + to
			}
		}
	}
}

func rep(t *lua.Thread) int {
	text, count := t.StringArg(1), 0
	if wanted := t.NumberArg(2); wanted > 0 {
		count = int(min(wanted, lua.MaxString+1)) // so that the product cannot overflow
	}
	if count*len(text) > lua.MaxString {
		return t.Errorf("resulting string too large")
	}
	t.Charge(count * len(text))
	return t.Return(lua.String(strings.Repeat(text, count)))
}

package stdlib

import (
	"math"
	"strings"

	"example.com/redigo/internal/script/lua"
)

// capture returns capture i of the latest match, counting from 0. If the pattern has none, the
// whole match stands in for the first.
func (m *matcher) capture(i int) lua.Value {
	switch {
	case i == 0 && m.captured == 0:
		return m.t.Substring(m.text, m.text[m.start:m.end])
	case i >= m.captured:
		m.t.Errorf("invalid capture index")
	case m.captures[i].end == unfinished:
		m.t.Errorf("unfinished capture")
	case m.captures[i].end == positionOnly:
		return lua.Int(int(m.captures[i].start) + 1)
	}
	return m.t.Substring(m.text, m.text[m.captures[i].start:m.captures[i].end])
}

// push pushes the captures, but no fewer than least, and returns their number.
func (m *matcher) push(least int) int {
	for i := range max(least, m.captured) {
		m.t.Push(m.capture(i))
	}
	return max(least, m.captured)
}

// next is where to look after the latest match, which may be empty.
func (m *matcher) next() int { return max(m.end, m.start+1) }

// searchArgs reads the text, the pattern, and the offset to start from.
func searchArgs(t *lua.Thread) (text, pattern string, from int) {
	text, pattern = t.StringArg(1), t.StringArg(2)
	from = position(lua.Optional(t, t.IntArg, 3, 1), text) - 1
	return text, pattern, min(max(from, 0), len(text))
}

func find(t *lua.Thread) int {
	text, pattern, from := searchArgs(t)
	if t.Arg(4).IsTrue() || !strings.ContainsAny(lua.UntilZero(pattern), "^$*+?.([%-") {
		if offset := strings.Index(text[from:], pattern); offset >= 0 {
			return t.Return(lua.Int(from+offset+1), lua.Int(from+offset+len(pattern)))
		}
	} else if m := newMatcher(t, text, pattern); m.find(from) {
		return t.Return(lua.Int(m.start+1), lua.Int(m.end)) + m.push(0)
	}
	return t.Return(lua.Nil)
}

func match(t *lua.Thread) int {
	text, pattern, from := searchArgs(t)
	if m := newMatcher(t, text, pattern); m.find(from) {
		return m.push(1)
	}
	return t.Return(lua.Nil)
}

func gmatch(t *lua.Thread) int {
	text, pattern, from := t.StringArg(1), t.StringArg(2), 0
	if strings.HasPrefix(pattern, "^") {
		pattern = "%" + pattern // here it is not an anchor
	}
	return t.Return(t.NewFunction(func(t *lua.Thread) int {
		m := newMatcher(t, text, pattern)
		if !m.find(from) {
			return 0
		}
		from = m.next()
		return m.push(1)
	}, lua.String(text), lua.String(pattern)))
}

func gsub(t *lua.Thread) int {
	m := newMatcher(t, t.StringArg(1), t.StringArg(2))
	limit, replacement := lua.Optional(t, t.Int32Arg, 4, math.MaxInt32), t.Arg(3)
	template, isTemplate := replacement.ToString()
	if !isTemplate && replacement.Table() == nil && replacement.Function() == nil {
		t.ArgError(3, "string/function/table expected")
	}
	if m.anchored {
		limit = min(limit, 1)
	}
	out, count, copied := t.NewBuffer(), 0, 0
	for from := 0; count < limit && m.find(from); count++ {
		if out.Write(m.text[copied:m.start]); isTemplate {
			m.expand(out, template)
		} else {
			m.replace(out, replacement)
		}
		copied, from = m.end, m.next()
	}
	out.Write(m.text[copied:])
	return t.Return(out.Finish(), lua.Int(count))
}

// replace writes what a table or a function gives for the match.
func (m *matcher) replace(out lua.Buffer, replacement lua.Value) {
	var v lua.Value
	if t, top := m.t, m.t.Top(); replacement.Table() != nil {
		v = t.Index(replacement, m.capture(0))
	} else {
		m.push(1)
		v = t.Call(replacement, t.Args()[top:]...)
		t.SetTop(top)
	}
	if !v.IsTrue() {
		out.Write(m.text[m.start:m.end])
	} else if !out.WriteValue(v) {
		m.t.Errorf("invalid replacement value (a %s)", v.Kind())
	}
}

// expand writes template, with the match for %0 and its captures for %1 to %9.
func (m *matcher) expand(out lua.Buffer, template string) {
	for {
		literal, rest, found := strings.Cut(template, "%")
		if out.Write(literal); !found {
			return
		}
		if rest == "" {
			rest = "\x00" // Lua reads on, into the end of the C string
		}
		switch template = rest[1:]; {
		case rest[0] == '0':
			out.Write(m.text[m.start:m.end])
		case isDigit(rest[0]):
			out.WriteValue(m.capture(int(rest[0] - '1')))
		default:
			out.Write(rest[:1])
		}
	}
}

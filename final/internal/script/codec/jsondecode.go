package codec

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"example.com/redigo/internal/script/lua"
)

// A token's kind is its punctuation, or one of these.
const (
	endToken     = 0
	stringToken  = '"'
	numberToken  = '1'
	booleanToken = 'b'
	nullToken    = 'n'
	invalidToken = '?' // whose value says what is wrong
)

var tokenNames = map[byte]string{
	'{': "T_OBJ_BEGIN", '}': "T_OBJ_END", '[': "T_ARR_BEGIN", ']': "T_ARR_END", ':': "T_COLON", ',': "T_COMMA",
	endToken: "T_END", stringToken: "T_STRING", numberToken: "T_NUMBER", booleanToken: "T_BOOLEAN", nullToken: "T_NULL",
}

// jsonDecoder is a recursive-descent parser. Each method starts at the first token of what it
// reads, and stops at the token that follows.
type jsonDecoder struct {
	*jsonSettings
	t         *lua.Thread
	text      string
	start, at int // of the token, and of what follows it
	kind      byte
	token     lua.Value
	problem   string // the first, after which nothing is accepted
}

func (s *jsonSettings) decode(t *lua.Thread) int {
	onlyArg(t)
	text := t.StringArg(1)
	if len(text) >= 2 && (text[0] == 0 || text[1] == 0) {
		t.Errorf("JSON parser does not support UTF-16 or UTF-32")
	}
	d := jsonDecoder{jsonSettings: s, t: t, text: text}
	d.advance()
	v := d.value(1)
	if d.expect(endToken, "the end"); d.problem != "" { // scripts try texts with pcall, so this must be quick
		return t.Raise(t.NewString(t.Position(1) + d.problem))
	}
	return t.Return(v)
}

// accept goes past the token if it is of this kind.
func (d *jsonDecoder) accept(kind byte) bool {
	found := d.kind == kind && d.problem == ""
	if found {
		d.advance()
	}
	return found
}

func (d *jsonDecoder) expect(kind byte, wanted string) {
	if !d.accept(kind) && d.problem == "" {
		found, at := tokenNames[d.kind], d.start
		if d.kind == invalidToken {
			found, at = d.token.Text(), d.at
		}
		d.problem = "Expected " + wanted + " but found " + found + " at character " + strconv.Itoa(at+1)
	}
}

func (d *jsonDecoder) value(depth int) lua.Value {
	v, kind := d.token, d.kind
	switch kind {
	case '{', '[':
		return d.table(depth)
	case stringToken, numberToken, booleanToken, nullToken:
		d.advance()
	default:
		d.expect(nullToken, "value")
	}
	return v
}

// table reads an object or an array.
func (d *jsonDecoder) table(depth int) lua.Value {
	if d.t.Descend(depth); depth > min(d.decodeDepth, maxNesting) {
		d.t.Errorf("Found too many nested data structures (%d) at character %d", depth, d.start+1)
	}
	table, end, wanted := d.t.NewTable(0, 0), byte(']'), "comma or array end"
	if d.t.Push(table.Value()); d.kind == '{' {
		end, wanted = '}', "comma or object end"
	}
	d.advance()
	for i := 1; d.problem == "" && !d.accept(end); i++ {
		if i > 1 {
			d.expect(',', wanted)
		}
		key := lua.Int(i)
		if end == '}' {
			key = d.token
			d.expect(stringToken, "object key string")
			d.expect(':', "colon")
		}
		if d.problem == "" {
			d.t.Set(table, key, d.value(depth+1))
		}
	}
	return d.t.Pop()
}

func (d *jsonDecoder) peek() byte {
	if d.at >= len(d.text) {
		return 0
	}
	return d.text[d.at]
}

func (d *jsonDecoder) advance() {
	c := d.peek()
	for ; c == ' ' || c == '\t' || c == '\n' || c == '\r'; c = d.peek() {
		d.at++
	}
	d.t.Spend(1)
	switch d.start, d.kind = d.at, c; c {
	case '{', '}', '[', ']', ':', ',':
		d.at++
	case stringToken:
		d.at++
		d.token = d.scanString()
	case endToken:
	default:
		d.kind, d.token = d.scanWord(d.text[d.at:])
	}
}

func (d *jsonDecoder) scanWord(text string) (kind byte, v lua.Value) {
	switch {
	case strings.HasPrefix(text, "true"):
		d.at += len("true")
		return booleanToken, lua.True
	case strings.HasPrefix(text, "false"):
		d.at += len("false")
		return booleanToken, lua.False
	case strings.HasPrefix(text, "null"):
		d.at += len("null")
		return nullToken, lua.Null
	case text[0] != '-' && text[0]-'0' > 9 && (d.decodeInvalid == off || !isLaxNumber(text)):
		return invalidToken, lua.String("invalid token")
	}
	f, rest, ok := lua.CutNumber(text)
	if !ok || d.decodeInvalid == off && isLaxNumber(text) {
		return invalidToken, lua.String("invalid number")
	}
	d.at = len(d.text) - len(rest)
	return numberToken, lua.Number(f)
}

// isLaxNumber reports whether text starts like a number that C allows and JSON does not.
func isLaxNumber(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	start := strings.ToLower(digits[:min(len(digits), 3)])
	return text[0] == '+' || start == "inf" || start == "nan" ||
		len(start) > 1 && start[0] == '0' && (start[1] == 'x' || start[1]-'0' <= 9)
}

func (d *jsonDecoder) scanString() lua.Value {
	for out := d.t.NewBuffer(); ; {
		start, end := d.at, d.at
		for end < len(d.text) && d.text[end] != '"' && d.text[end] != '\\' && d.text[end] != 0 {
			end++
		}
		if d.at = end; d.peek() == '"' && out.Len() == 0 {
			d.at++
			return d.t.Substring(d.text, d.text[start:end])
		}
		if out.Write(d.text[start:end]); d.peek() == '"' {
			d.at++
			return out.Finish()
		}
		r, length, problem := unescape(d.text[d.at:])
		if problem != "" {
			d.kind = invalidToken
			return lua.String(problem)
		}
		out.Write(string(r))
		d.at += length
	}
}

const unitLength = len(`\u0000`)

// unescape decodes the escape that text should start with.
func unescape(text string) (r rune, length int, problem string) {
	if !strings.HasPrefix(text, `\`) {
		return 0, 0, "unexpected end of string"
	}
	if !strings.HasPrefix(text, `\u`) {
		if len(text) < 2 || strings.IndexByte(escapeLetters, text[1]) < 0 {
			return 0, 0, "invalid escape code"
		}
		return rune(escapedBytes[strings.IndexByte(escapeLetters, text[1])]), 2, ""
	}
	r, ok := codeUnit(text)
	if length = unitLength; ok && utf16.IsSurrogate(r) {
		low, _ := codeUnit(text[unitLength:])
		r, length = utf16.DecodeRune(r, low), 2*unitLength
		ok = r != utf8.RuneError
	}
	if !ok {
		return 0, 0, "invalid unicode escape code"
	}
	return r, length, ""
}

func codeUnit(text string) (rune, bool) {
	if len(text) < unitLength || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	unit, err := strconv.ParseUint(text[2:unitLength], 16, 16)
	return rune(unit), err == nil
}

package codec

import (
	"fmt"
	"math"
	"slices"

	"example.com/redigo/internal/script/lua"
)

// Lua CJSON's JSON is not quite that of encoding/json. Strings are bytes, which pass through
// whether or not they are UTF-8. A slash is written escaped. A number is whatever C's strtod
// accepts, such as 0x1f, +1 or nan. A zero byte ends the text.

// The values of a setting that is a switch. Only one can be "null".
const (
	off = iota
	on
	asNull
)

// jsonSettings are those of cjson, or of a copy that cjson.new has made.
type jsonSettings struct {
	// An array is too sparse if its last index is above sparseSafe, and more than sparseRatio
	// times its number of elements. It is then an error, or an object.
	sparseAsObject, sparseRatio, sparseSafe int
	encodeDepth, decodeDepth, precision     int
	encodeInvalid, decodeInvalid            int // numbers that JSON lacks, such as nan
	keepBuffer                              int // no script can tell what this does
}

var jsonDefaults = jsonSettings{
	sparseRatio: 2, sparseSafe: 10, encodeDepth: 1000, decodeDepth: 1000,
	precision: lua.PrintedDigits, decodeInvalid: on, keepBuffer: on,
}

func (s *jsonSettings) library(t *lua.Thread) lua.Value {
	library := t.Register(t.NewTable(0, 0), lua.Library{
		"encode": s.encode, "decode": s.decode,
		"new": func(t *lua.Thread) int { return t.Return(new(jsonDefaults).library(t)) },

		"encode_sparse_array":     setter(toggle(&s.sparseAsObject, on), integer(&s.sparseRatio, 0, math.MaxInt32), integer(&s.sparseSafe, 0, math.MaxInt32)),
		"encode_max_depth":        setter(integer(&s.encodeDepth, 1, math.MaxInt32)),
		"decode_max_depth":        setter(integer(&s.decodeDepth, 1, math.MaxInt32)),
		"encode_number_precision": setter(integer(&s.precision, 1, lua.PrintedDigits)),
		"encode_keep_buffer":      setter(toggle(&s.keepBuffer, on)),
		"encode_invalid_numbers":  setter(toggle(&s.encodeInvalid, asNull)),
		"decode_invalid_numbers":  setter(toggle(&s.decodeInvalid, on)),
	})
	t.SetField(library, "null", lua.Null)
	t.SetField(library, "_NAME", lua.String("cjson"))
	t.SetField(library, "_VERSION", lua.String("2.1.0"))
	return library.Value()
}

// option changes a setting to argument n, unless that is nil, and returns its value.
type option func(t *lua.Thread, n int) lua.Value

// setter returns a function that has one argument and one result for each option.
func setter(options ...option) lua.Native {
	return func(t *lua.Thread) int {
		if t.Top() > len(options) {
			t.ArgError(len(options)+1, "found too many arguments")
		}
		t.SetTop(len(options))
		for i, option := range options {
			t.Push(option(t, i+1))
		}
		return len(options)
	}
}

func integer(setting *int, least, most int) option {
	return func(t *lua.Thread, n int) lua.Value {
		value := lua.Optional(t, t.Int32Arg, n, *setting)
		if value < least || value > most {
			t.ArgError(1, fmt.Sprintf("expected integer between %d and %d", least, most))
		}
		*setting = value
		return lua.Int(value)
	}
}

func toggle(setting *int, most int) option {
	return func(t *lua.Thread, n int) lua.Value {
		values := []lua.Value{lua.False, lua.True, lua.String("null")}
		if i := slices.Index(values[:asNull], t.Arg(n)); i >= 0 {
			*setting = i
		} else if !t.Arg(n).IsNil() {
			if i = slices.Index([]string{"off", "on", "null"}[:most+1], t.StringArg(n)); i < 0 {
				t.ArgError(n, "invalid option '"+t.StringArg(n)+"'")
			}
			*setting = i
		}
		return values[*setting]
	}
}

func onlyArg(t *lua.Thread) lua.Value {
	if t.Top() != 1 {
		t.ArgError(1, "expected 1 argument")
	}
	return t.Arg(1)
}

type jsonEncoder struct {
	*jsonSettings
	lua.Buffer
	t *lua.Thread
}

func (s *jsonSettings) encode(t *lua.Thread) int {
	e := jsonEncoder{s, t.NewBuffer(), t}
	e.value(onlyArg(t), 1)
	return t.Return(e.Finish())
}

func (e *jsonEncoder) refuse(v lua.Value, reason string) {
	e.t.Errorf("Cannot serialise %s: %s", v.Kind(), reason)
}

func (e *jsonEncoder) value(v lua.Value, depth int) {
	switch v.Kind() {
	case lua.StringKind:
		e.quote(v.Text())
	case lua.NumberKind:
		e.number(v)
	case lua.BoolKind:
		e.Write(v.String())
	case lua.TableKind:
		e.table(v.Table(), depth)
	case lua.NilKind, lua.UserdataKind:
		e.Write("null")
	default:
		e.refuse(v, "type not supported")
	}
}

// Each of escapedBytes is written as a backslash and the letter below it.
const (
	escapedBytes  = "\"\\/\b\t\n\f\r"
	escapeLetters = `"\/btnfr`
)

// escapes is empty for the bytes that stand for themselves.
var escapes = func() (table [256]string) {
	for c := range table {
		if i := slices.Index([]byte(escapedBytes), byte(c)); i >= 0 {
			table[c] = `\` + escapeLetters[i:i+1]
		} else if c < ' ' || c == 0x7f {
			table[c] = fmt.Sprintf(`\u%04x`, c)
		}
	}
	return table
}()

func (e *jsonEncoder) quote(text string) {
	e.Write(`"`)
	written := 0
	for i := range len(text) {
		if escape := escapes[text[i]]; escape != "" {
			e.Write(text[written:i])
			e.Write(escape)
			written = i + 1
		}
	}
	e.Write(text[written:])
	e.Write(`"`)
}

func (e *jsonEncoder) number(v lua.Value) {
	switch f := v.Float(); {
	case !math.IsNaN(f) && (!math.IsInf(f, 0) || e.encodeInvalid == on):
		e.WriteNumber(f, e.precision)
	case e.encodeInvalid == off:
		e.refuse(v, "must not be NaN or Inf")
	case e.encodeInvalid == asNull:
		e.Write("null")
	default:
		e.Write("nan")
	}
}

// table writes an array if the keys are positive integers, and otherwise an object. An empty
// table is an object.
func (e *jsonEncoder) table(table *lua.Table, depth int) {
	if e.t.Descend(depth); depth > min(e.encodeDepth, maxNesting) {
		e.t.Errorf("Cannot serialise, excessive nesting (%d)", depth)
	}
	count, last := shape(e.t, table)
	sparse := e.sparseRatio > 0 && last > count*e.sparseRatio && last > e.sparseSafe
	if sparse && e.sparseAsObject == off {
		e.refuse(table.Value(), "excessively sparse array")
	}
	if sparse || last <= 0 {
		e.object(table, depth)
		return
	}
	for i, before := 1, "["; i <= last; i, before = i+1, "," {
		e.Write(before)
		e.value(table.Item(i), depth+1)
	}
	e.Write("]")
}

func (e *jsonEncoder) object(table *lua.Table, depth int) {
	e.Write("{")
	separator := ""
	for key, value := range e.t.All(table) {
		switch e.Write(separator); {
		case key.IsString():
			e.quote(key.Text())
		case key.IsNumber():
			e.Write(`"`)
			e.number(key)
			e.Write(`"`)
		default:
			e.refuse(key, "table key must be a number or string")
		}
		e.Write(":")
		e.value(value, depth+1)
		separator = ","
	}
	e.Write("}")
}

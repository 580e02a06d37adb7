package stdlib

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/redigo/internal/script/lua"
)

// string.format is C's printf. Go's fmt looks the same and is not. It pads by characters and
// not by bytes, gives %g as many digits as the number needs and not six, and writes +Inf.

// conversion is one part of a format, such as %-8.3f.
type conversion struct {
	flags     string
	width     int
	precision int  // negative if there is none
	verb      byte // 0 if the format ends first
	out       lua.Buffer
}

func format(t *lua.Thread) int {
	rest, out := t.StringArg(1), t.NewBuffer()
	for arg := 1; ; {
		literal, after, found := strings.Cut(rest, "%")
		if out.Write(literal); !found {
			return t.Return(out.Finish())
		}
		if rest, found = strings.CutPrefix(after, "%"); found {
			out.Write("%")
			continue
		}
		if arg++; arg > t.Top() {
			t.ArgError(arg, "no value")
		}
		c := conversion{out: out, precision: -1}
		rest = c.parse(t, rest)
		c.write(t, arg)
	}
}

// parse reads what follows a percent sign, and returns the rest.
func (c *conversion) parse(t *lua.Thread, format string) string {
	const flags = "-+ #0"
	at := 0
	for at < len(format) && strings.IndexByte(flags, format[at]) >= 0 {
		at++
	}
	if c.flags = format[:at]; at > len(flags) {
		t.Errorf("invalid format (repeated flags)")
	}
	twoDigits := func() (n int) {
		for end := min(at+2, len(format)); at < end && isDigit(format[at]); at++ {
			n = n*10 + int(format[at]-'0')
		}
		return n
	}
	if c.width = twoDigits(); strings.HasPrefix(format[at:], ".") {
		at++
		c.precision = twoDigits()
	}
	if at == len(format) {
		return ""
	}
	if c.verb = format[at]; isDigit(c.verb) {
		t.Errorf("invalid format (width or precision too long)")
	}
	return format[at+1:]
}

func (c *conversion) has(flag byte) bool { return strings.IndexByte(c.flags, flag) >= 0 }

var quoter = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

// write formats argument n.
func (c *conversion) write(t *lua.Thread, n int) {
	switch c.verb {
	case 'c':
		if char := byte(t.IntArg(n)); char != 0 {
			c.pad("", string([]byte{char}), false)
		} else if c.width--; !c.has('-') { // C's result ends at the zero byte
			c.pad("", "", false)
		}
	case 'd', 'i':
		i := lua.Signed(t.NumberArg(n))
		c.integer(c.sign(i < 0), uint64(max(i, -i)), 10)
	case 'u':
		c.integer("", lua.Unsigned(t.NumberArg(n)), 10)
	case 'o':
		c.integer("", lua.Unsigned(t.NumberArg(n)), 8)
	case 'x', 'X':
		c.integer("", lua.Unsigned(t.NumberArg(n)), 16)
	case 'e', 'E', 'f', 'g', 'G':
		f := t.NumberArg(n)
		c.pad(c.sign(math.Signbit(f)), c.floatDigits(math.Abs(f)), !math.IsInf(f, 0) && !math.IsNaN(f))
	case 'q':
		c.out.Write(`"`)
		for text := t.StringArg(n); text != ""; text = text[min(len(text), 4096):] {
			c.out.Write(quoter.Replace(text[:min(len(text), 4096)]))
		}
		c.out.Write(`"`)
	case 's':
		text := t.StringArg(n)
		if c.precision >= 0 || len(text) < 100 { // otherwise Lua does not show it to C
			text = lua.UntilZero(text[:min(uint(c.precision), uint(len(text)))])
		}
		c.pad("", text, false)
	default:
		t.Errorf("invalid option '%%%s' to 'format'", lua.UntilZero(string([]byte{c.verb})))
	}
}

// integer writes at least as many digits as the precision. Zero needs none.
func (c *conversion) integer(prefix string, n uint64, base int) {
	digits := strconv.FormatUint(n, base)
	if c.precision == 0 && n == 0 {
		digits = ""
	}
	digits = strings.Repeat("0", max(0, c.precision-len(digits))) + digits
	if c.has('#') && base == 8 && !strings.HasPrefix(digits, "0") {
		prefix = "0"
	} else if c.has('#') && base == 16 && n != 0 {
		prefix = "0x"
	}
	c.pad(prefix, digits, c.precision < 0)
}

func (c *conversion) floatDigits(f float64) string {
	verb, precision := c.verb|lowerCaseBit, c.precision
	if precision < 0 {
		precision = 6
	}
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return lua.Number(f).String()
	}
	if !c.has('#') {
		return strconv.FormatFloat(f, verb, precision, 64)
	}
	// With #, trailing zeros are kept and there is always a point. Here fmt agrees with C.
	return fmt.Sprintf("%#.*"+string(verb), precision, f)
}

func (c *conversion) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case c.has('+'):
		return "+"
	case c.has(' '):
		return " "
	}
	return ""
}

// pad fills the width. Zeros, where they are allowed, go between prefix and body.
func (c *conversion) pad(prefix, body string, allowZeros bool) {
	if c.verb&lowerCaseBit == 0 {
		prefix, body = strings.ToUpper(prefix), strings.ToUpper(body)
	}
	switch missing := c.width - len(prefix) - len(body); {
	case missing <= 0:
	case c.has('-'):
		body += strings.Repeat(" ", missing)
	case c.has('0') && allowZeros:
		prefix += strings.Repeat("0", missing)
	default:
		prefix = strings.Repeat(" ", missing) + prefix
	}
	c.out.Write(prefix)
	c.out.Write(body)
}

package codec

import (
	"cmp"
	"math"
	"strings"

	"example.com/redigo/internal/script/lua"
)

// layout reads a format of the struct library, which describes a binary record one field at a time.
//
//	b h i l   signed integers of 1, 2, 4 and 8 bytes; i3 has 3 bytes
//	B H I L   the same, unsigned; T is like L
//	f d       floats of 4 and 8 bytes
//	c5 c0 s   5 bytes, a string of any length, and one that a zero byte ends
//	x         a byte of padding
//	< >       from here on, the least or the most significant byte comes first
//	!4        from here on, fields are aligned to their size, up to 4 bytes
type layout struct {
	t         *lua.Thread
	rest      string
	bigEndian bool
	alignment int
	option    byte // the current one, and its size
	size      int
}

const settingOptions = " <>!"

var fieldSizes = [256]int{'b': 1, 'B': 1, 'h': 2, 'H': 2, 'i': 4, 'I': 4, 'l': 8, 'L': 8, 'T': 8, 'f': 4, 'd': 8, 'x': 1, 'c': 1}

func newLayout(t *lua.Thread) layout {
	return layout{t: t, rest: lua.UntilZero(t.StringArg(1)), alignment: 1}
}

// next goes on to the next option, if there is one.
func (l *layout) next() bool {
	const maxIntegerSize, maxAlignment = 32, 8
	if l.t.Spend(1); l.rest == "" {
		return false
	}
	l.option, l.size, l.rest = l.rest[0], fieldSizes[l.rest[0]], l.rest[1:]
	switch l.option {
	case '<', '>':
		l.bigEndian = l.option == '>'
	case '!':
		if l.alignment = l.number(maxAlignment); l.alignment == 0 || l.alignment&(l.alignment-1) != 0 {
			l.t.Errorf("alignment %d is not a power of 2", l.alignment)
		}
	case 'c', 'i', 'I':
		if l.size = l.number(l.size); l.size > maxIntegerSize && l.option != 'c' {
			l.t.Errorf("integral size %d is larger than limit of %d", l.size, maxIntegerSize)
		}
	}
	return true
}

func (l *layout) number(otherwise int) int {
	for n := 0; l.rest != "" && l.rest[0]-'0' <= 9; otherwise, l.rest = n, l.rest[1:] {
		if n = n*10 + int(l.rest[0]-'0'); n > math.MaxInt32 {
			l.t.Errorf("integral size overflow")
		}
	}
	return otherwise
}

// gap returns the bytes of padding that the field needs if it comes at offset.
func (l *layout) gap(offset int) int {
	if l.size == 0 || l.option == 'c' {
		return 0
	}
	size := min(l.size, l.alignment)
	return (size - offset&(size-1)) & (size - 1)
}

// checkSetting is for an option that is no field.
func (l *layout) checkSetting() {
	if strings.IndexByte(settingOptions, l.option) < 0 {
		l.t.ArgError(1, "invalid format option '"+string([]byte{l.option})+"'")
	}
}

// shift returns the place, in bits, of byte i within an integer of some size.
func shift(i, size int, bigEndian bool) int {
	if bigEndian {
		return 8 * (size - 1 - i)
	}
	return 8 * i
}

// writeInteger writes size bytes of n. Beyond 8 they are zero.
func writeInteger(out lua.Buffer, n uint64, size int, bigEndian bool) {
	for i := range size {
		out.WriteBytes(byte(n >> shift(i, size, bigEndian)))
	}
}

func readInteger(data string, bigEndian bool) (n uint64) {
	for i := range len(data) {
		n |= uint64(data[i]) << shift(i, len(data), bigEndian)
	}
	return n
}

func readSigned(data string, bigEndian bool) float64 {
	unused := max(0, 64-8*len(data))
	return float64(int64(readInteger(data, bigEndian)) << unused >> unused)
}

func readFloat(data string, bigEndian bool) float64 {
	if len(data) == 4 {
		return float64(math.Float32frombits(uint32(readInteger(data, bigEndian))))
	}
	return math.Float64frombits(readInteger(data, bigEndian))
}

func structPack(t *lua.Thread) int {
	l, out, arg := newLayout(t), t.NewBuffer(), 1
	t.Push(lua.Nil) // Redis calls a missing argument nil here
	nextArg := func() int { arg++; return arg }
	for l.next() {
		switch writeInteger(out, 0, l.gap(out.Len()), false); l.option {
		case 'b', 'B', 'h', 'H', 'i', 'I', 'l', 'L', 'T':
			writeInteger(out, lua.Unsigned(t.NumberArg(nextArg())), l.size, l.bigEndian)
		case 'f':
			writeInteger(out, uint64(math.Float32bits(float32(t.NumberArg(nextArg())))), l.size, l.bigEndian)
		case 'd':
			writeInteger(out, math.Float64bits(t.NumberArg(nextArg())), l.size, l.bigEndian)
		case 'x':
			out.WriteBytes(0)
		case 's':
			out.Write(t.StringArg(nextArg()))
			out.WriteBytes(0)
		case 'c':
			text := t.StringArg(nextArg())
			if len(text) < l.size {
				t.ArgError(arg+1, "string too short") // Redis blames the next argument
			}
			out.Write(text[:cmp.Or(l.size, len(text))])
		default:
			l.checkSetting()
		}
	}
	return t.Return(out.Finish())
}

// structUnpack returns the values, and then the position that follows them.
func structUnpack(t *lua.Thread) int {
	l, data, offset, args := newLayout(t), t.StringArg(2), lua.Optional(t, t.IntArg, 3, 1)-1, t.Top()
	if offset < 0 {
		t.ArgError(3, "offset must be 1 or greater")
	}
	take := func(size int) string {
		if size < 0 || size > len(data)-offset {
			t.ArgError(2, "data string too short")
		}
		offset += size
		return data[offset-size : offset]
	}
	for l.next() {
		offset += l.gap(offset)
		field := take(l.size)
		switch t.CheckRoom(2, "too many results"); l.option {
		case 'b', 'h', 'i', 'l':
			t.Push(lua.Number(readSigned(field, l.bigEndian)))
		case 'B', 'H', 'I', 'L', 'T':
			t.Push(lua.Number(float64(readInteger(field, l.bigEndian))))
		case 'f', 'd':
			t.Push(lua.Number(readFloat(field, l.bigEndian)))
		case 'x':
		case 's':
			length := strings.IndexByte(data[offset:], 0)
			if length < 0 {
				t.Errorf("unfinished string in data")
			}
			t.Push(t.Substring(data, take(length + 1)[:length]))
		case 'c':
			if l.size == 0 {
				size, ok := t.Pop().ToNumber()
				if !ok || t.Top() < args {
					t.Errorf("format 'c0' needs a previous size")
				}
				field = take(int(lua.Unsigned(size)))
			}
			t.Push(t.Substring(data, field))
		default:
			l.checkSetting()
		}
	}
	t.Push(lua.Int(offset + 1))
	return t.Top() - args
}

func structSize(t *lua.Thread) int {
	l, size := newLayout(t), 0
	for ; l.next(); size += l.gap(size) + l.size {
		switch {
		case l.option == 's':
			t.ArgError(1, "option 's' has no fixed size")
		case l.option == 'c' && l.size == 0:
			t.ArgError(1, "option 'c0' has no fixed size")
		case l.option-'0' > 9 && l.option|0x20-'a' >= 26: // Redis passes over unknown letters and digits here
			l.checkSetting()
		}
	}
	return t.Return(lua.Int(size))
}

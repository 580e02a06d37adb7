// Package codec has the libraries that Redis adds to Lua for data formats: cjson, cmsgpack,
// struct and bit. Scripts can see their error messages, so those are the originals'.
package codec

import (
	"fmt"
	"math"
	"math/bits"

	"example.com/redigo/internal/script/lua"
)

// maxNesting bounds the recursion of the encoders and decoders.
const maxNesting = lua.MaxResults / 2

// Open adds the libraries to t's globals. Reset undoes what a script has done to them.
func Open(t *lua.Thread) (reset func()) {
	settings := jsonDefaults
	t.SetField(t.Globals, "cjson", settings.library(t))
	openMsgpack(t)
	t.OpenLibrary("struct", lua.Library{"pack": structPack, "unpack": structUnpack, "size": structSize})
	t.OpenLibrary("bit", lua.Library{
		"tobit":   bitUnary(func(x uint32) uint32 { return x }),
		"bnot":    bitUnary(func(x uint32) uint32 { return ^x }),
		"bswap":   bitUnary(bits.ReverseBytes32),
		"band":    bitFold(func(x, y uint32) uint32 { return x & y }),
		"bor":     bitFold(func(x, y uint32) uint32 { return x | y }),
		"bxor":    bitFold(func(x, y uint32) uint32 { return x ^ y }),
		"lshift":  bitShift(func(x uint32, n int) uint32 { return x << n }),
		"rshift":  bitShift(func(x uint32, n int) uint32 { return x >> n }),
		"arshift": bitShift(func(x uint32, n int) uint32 { return uint32(int32(x) >> n) }),
		"rol":     bitShift(bits.RotateLeft32),
		"ror":     bitShift(func(x uint32, n int) uint32 { return bits.RotateLeft32(x, -n) }),
		"tohex":   bitToHex,
	})
	return func() { settings = jsonDefaults }
}

// shape returns a table's number of keys, and the largest of them. That is -1 unless they are
// all positive integers, as an array's are.
func shape(t *lua.Thread, table *lua.Table) (count, last int) {
	for key := range t.All(table) {
		count++
		if f := key.Float(); last >= 0 && key.IsNumber() && 1 <= f && f <= math.MaxInt32 && f == math.Trunc(f) {
			last = max(last, int(f))
		} else {
			last = -1
		}
	}
	t.Spend(count)
	return count, last
}

// bitArg rounds argument n to an integer, and returns its low 32 bits. Adding 2^52 + 2^51 does
// both: the sum has no room for a fraction, so the integer is left at the bottom of its mantissa.
func bitArg(t *lua.Thread, n int) uint32 {
	return uint32(math.Float64bits(t.NumberArg(n) + (1<<52 + 1<<51)))
}

func bitReturn(t *lua.Thread, x uint32) int { return t.Return(lua.Int(int(int32(x)))) }

func bitUnary(op func(x uint32) uint32) lua.Native {
	return func(t *lua.Thread) int { return bitReturn(t, op(bitArg(t, 1))) }
}

func bitFold(op func(x, y uint32) uint32) lua.Native {
	return func(t *lua.Thread) int {
		x := bitArg(t, 1)
		for n := t.Top(); n > 1; n-- {
			x = op(x, bitArg(t, n))
		}
		return bitReturn(t, x)
	}
}

func bitShift(op func(x uint32, n int) uint32) lua.Native {
	return func(t *lua.Thread) int { return bitReturn(t, op(bitArg(t, 1), int(bitArg(t, 2)%32))) }
}

// bitToHex gives as many of the low digits as asked for, in capitals if that is negative.
func bitToHex(t *lua.Thread) int {
	x, digits, format := bitArg(t, 1), 8, "%08x"
	if t.Top() > 1 {
		digits = int(int32(bitArg(t, 2)))
	}
	if digits < 0 {
		digits, format = -digits, "%08X"
	}
	return t.Return(t.NewString(fmt.Sprintf(format, x)[max(0, 8-digits):]))
}

package codec

import (
	"math"

	"example.com/redigo/internal/script/lua"
)

// cmsgpack knows all of MessagePack but the bin and ext types. A value starts with a tag byte.
// Small integers, and the lengths of short strings, arrays and maps, fit in the tag itself.
// Larger ones follow it, most significant byte first, and the tags for each size are consecutive.
const (
	tagFixMap      = 0x80
	tagFixArray    = 0x90
	tagFixString   = 0xa0
	tagNil         = 0xc0
	tagFalse       = 0xc2
	tagTrue        = 0xc3
	tagFloat32     = 0xca
	tagFloat64     = 0xcb
	tagUint8       = 0xcc
	tagInt8        = 0xd0
	tagInt64       = 0xd3
	tagString8     = 0xd9
	tagArray16     = 0xdc
	tagMap16       = 0xde
	tagFixNegative = 0xe0
)

// packDepth is the depth at which a table is packed as nil, which is how cmsgpack ends a cycle.
const packDepth = 16

func openMsgpack(t *lua.Thread) {
	library := t.OpenLibrary("cmsgpack", lua.Library{
		"pack":         pack,
		"unpack":       func(t *lua.Thread) int { return unpack(t, 0, 0) },
		"unpack_one":   func(t *lua.Thread) int { return unpack(t, 1, lua.Optional(t, t.Int32Arg, 2, 0)) },
		"unpack_limit": func(t *lua.Thread) int { return unpack(t, t.Int32Arg(2), lua.Optional(t, t.Int32Arg, 3, 0)) },
	})
	t.SetField(library, "_NAME", lua.String("cmsgpack"))
	t.SetField(library, "_VERSION", lua.String("lua-cmsgpack 0.4.0"))
}

type packer struct {
	lua.Buffer
	t *lua.Thread
}

func pack(t *lua.Thread) int {
	if t.Top() == 0 {
		t.ArgError(0, "MessagePack pack needs input.")
	}
	p := packer{t.NewBuffer(), t}
	for _, v := range t.Args() {
		p.value(v, 0)
	}
	return t.Return(p.Finish())
}

func (p packer) value(v lua.Value, depth int) {
	switch {
	case v.IsNumber():
		p.number(v.Float())
	case v.IsString():
		p.header(len(v.Text()), tagFixString, 32, tagString8, 1)
		p.Write(v.Text())
	case v.Table() != nil && depth < packDepth:
		p.table(v.Table(), depth+1)
	case v == lua.True:
		p.WriteBytes(tagTrue)
	case v == lua.False:
		p.WriteBytes(tagFalse)
	default:
		p.WriteBytes(tagNil)
	}
}

// number takes the shortest form that loses nothing, and is an integer if an int64 can hold it.
func (p packer) number(f float64) {
	switch n := lua.Signed(f); {
	case float64(n) != f && f == float64(float32(f)):
		p.tagged(tagFloat32, uint64(math.Float32bits(float32(f))), 4)
	case float64(n) != f:
		p.tagged(tagFloat64, math.Float64bits(f), 8)
	case n >= -32:
		p.header(int(n), 0, math.MaxInt8+1, tagUint8, 1)
	default:
		tag, size := byte(tagInt8), 1
		for n < -1<<(8*size-1) {
			tag, size = tag+1, 2*size
		}
		p.tagged(tag, uint64(n), size)
	}
}

// header writes n within the tag fix, if it is below fixLimit. Otherwise it takes the first tag
// of a series and its size, and goes on to the first that can hold n.
func (p packer) header(n int, fix byte, fixLimit int, tag byte, size int) {
	if n < fixLimit {
		p.WriteBytes(fix | byte(n))
		return
	}
	for n>>(8*size) != 0 {
		tag, size = tag+1, 2*size
	}
	p.tagged(tag, uint64(n), size)
}

func (p packer) tagged(tag byte, n uint64, size int) {
	p.WriteBytes(tag)
	writeInteger(p.Buffer, n, size, true)
}

// table writes an array if the keys are exactly 1 to n, and otherwise a map.
func (p packer) table(table *lua.Table, depth int) {
	count, last := shape(p.t, table)
	if count == last {
		p.header(count, tagFixArray, 16, tagArray16, 2)
		for i := range count {
			p.value(table.Item(i+1), depth)
		}
		return
	}
	p.header(count, tagFixMap, 16, tagMap16, 2)
	for key, value := range p.t.All(table) {
		p.value(key, depth)
		p.value(value, depth)
	}
}

type unpacker struct {
	t           *lua.Thread
	input, rest string
}

// unpack returns the offset at which to go on, or -1 at the end, and then up to limit values.
// If limit and offset are both 0 it returns all the values alone.
func unpack(t *lua.Thread, limit, offset int) int {
	input, all := t.StringArg(1), limit == 0 && offset == 0
	if offset < 0 || limit < 0 { // Redis too gives the length where it speaks of the limit
		t.Errorf("Invalid request to unpack with offset of %d and limit of %d.", offset, len(input))
	}
	if offset > len(input) {
		t.Errorf("Start offset %d greater than input length %d.", offset, len(input))
	}
	u, count := unpacker{t, input, input[offset:]}, 0
	for t.SetTop(1); (all || count < limit) && u.rest != ""; count++ {
		t.CheckRoom(1, "too many return values at once; use unpack_one or unpack_limit instead.")
		t.Push(u.value(0))
	}
	if all {
		return count
	}
	if t.Args()[0] = lua.Int(-1); u.rest != "" {
		t.Args()[0] = lua.Int(len(input) - len(u.rest))
	}
	return count + 1
}

func (u *unpacker) take(n int) (taken string) {
	if n > len(u.rest) {
		u.t.Errorf("Missing bytes in input.")
	}
	taken, u.rest = u.rest[:n], u.rest[n:]
	return taken
}

func (u *unpacker) integer(size int) int { return int(readInteger(u.take(size), true)) }

// value reads one value. As in Redis, an unsigned integer of 2^63 or more comes out negative.
func (u *unpacker) value(depth int) lua.Value {
	if u.t.Spend(1); depth >= maxNesting {
		u.t.Errorf("stack overflow (in function mp_decode_to_lua_array)")
	}
	switch tag := int(u.take(1)[0]); {
	case tag < tagFixMap || tag >= tagFixNegative:
		return lua.Int(int(int8(tag)))
	case tag < tagFixString:
		return u.table(tag&0xf, tag < tagFixArray, depth+1)
	case tag < tagNil:
		return u.t.Substring(u.input, u.take(tag-tagFixString))
	case tag == tagNil:
		return lua.Nil
	case tag == tagFalse || tag == tagTrue:
		return lua.Bool(tag == tagTrue)
	case tag == tagFloat32 || tag == tagFloat64:
		return lua.Number(readFloat(u.take(4<<(tag-tagFloat32)), true))
	case tagUint8 <= tag && tag < tagInt8:
		return lua.Int(u.integer(1 << (tag - tagUint8)))
	case tagInt8 <= tag && tag <= tagInt64:
		return lua.Number(readSigned(u.take(1<<(tag-tagInt8)), true))
	case tag >= tagArray16:
		return u.table(u.integer(2<<(tag&1)), tag >= tagMap16, depth+1)
	case tag >= tagString8:
		return u.t.Substring(u.input, u.take(u.integer(1<<(tag-tagString8))))
	}
	u.t.Errorf("Bad data format in input.")
	return lua.Nil
}

// table makes no room on the word of the header, since the input may not hold that much.
func (u *unpacker) table(length int, isMap bool, depth int) lua.Value {
	u.t.Descend(depth)
	table := u.t.NewTable(0, 0)
	u.t.Push(table.Value())
	for i := range length {
		key := lua.Int(i + 1)
		if isMap {
			key = u.value(depth)
		}
		u.t.Push(key)
		u.t.Set(table, key, u.value(depth))
		u.t.Pop()
	}
	return u.t.Pop()
}

// Package lua is an interpreter for Lua 5.1: its values, tables and coroutines, and the
// code that runs a program. It has no libraries, and knows nothing of Redis.
//
// gopher-lua's parser turns the source into a syntax tree. [State.Compile] turns each node
// of that tree into a Go closure, which does the node's work and calls the closures of its
// children. Whatever can be decided from the text, such as which variable a name means, is
// decided then, once. To run a program is to call the closure at the root.
//
// A Lua error is a Go panic, which [Thread.Protect] recovers. Go's collector frees the
// garbage, and memory.go finds out how much is not garbage.
package lua

import (
	"fmt"
	"math"
	"strconv"
	"unsafe"
)

// Kind is the type of a value.
type Kind uint8

// The kinds of value.
const (
	NilKind Kind = iota
	BoolKind
	NumberKind
	StringKind
	TableKind
	FunctionKind
	UserdataKind
	ThreadKind
)

var kindNames = [...]string{"nil", "boolean", "number", "string", "table", "function", "userdata", "thread"}

func (k Kind) String() string { return kindNames[k] }

// Value is any Lua value, in two words. An interface would do, but Go allocates to put a
// number or a string in one. This file alone knows the layout, and alone uses unsafe:
//
//	            pointer          bits
//	nil, false  nil              kind
//	number      &numberTag       the float64
//	string      its first byte   kind, hash (0 until it is needed), length
//	the rest    the object       kind
//
// Go's == compares these words. That is right for all but numbers and strings, which need [Value.Equal].
type Value struct {
	pointer unsafe.Pointer
	bits    uint64
}

const (
	kindShift = 61
	hashShift = 32
	hashMask  = 1<<(kindShift-hashShift) - 1
)

// Only the addresses of these matter.
var numberTag, otherTag byte

// The values that have no contents. Null is the only userdata: C's null pointer.
var (
	Nil   Value
	False = tagged(BoolKind, nil)
	True  = tagged(BoolKind, unsafe.Pointer(&otherTag))
	Null  = tagged(UserdataKind, unsafe.Pointer(&otherTag))
)

func tagged(kind Kind, pointer unsafe.Pointer) Value {
	return Value{pointer, uint64(kind) << kindShift}
}

// Bool returns b as a value.
func Bool(b bool) Value {
	if b {
		return True
	}
	return False
}

// Number returns f as a value.
func Number(f float64) Value { return Value{unsafe.Pointer(&numberTag), math.Float64bits(f)} }

// Int returns n as a number.
func Int(n int) Value { return Number(float64(n)) }

// String returns s as a value. A string that a program has made must come from
// [Thread.NewString] instead, so that its memory counts.
func String(s string) Value {
	if s == "" {
		return tagged(StringKind, unsafe.Pointer(&otherTag))
	}
	return Value{unsafe.Pointer(unsafe.StringData(s)), uint64(StringKind)<<kindShift | uint64(len(s))}
}

// Value returns t as a value.
func (t *Table) Value() Value { return tagged(TableKind, unsafe.Pointer(t)) }

// Value returns f as a value.
func (f *Function) Value() Value { return tagged(FunctionKind, unsafe.Pointer(f)) }

// Value returns t as a value.
func (t *Thread) Value() Value { return tagged(ThreadKind, unsafe.Pointer(t)) }

// Kind returns v's type.
func (v Value) Kind() Kind {
	if v.IsNumber() {
		return NumberKind
	}
	return Kind(v.bits >> kindShift)
}

// IsTrue reports whether v is neither nil nor false.
func (v Value) IsTrue() bool { return v.pointer != nil }

// IsNil reports whether v is nil.
func (v Value) IsNil() bool { return v.pointer == nil && v.bits == 0 }

// IsNumber reports whether v is a number.
func (v Value) IsNumber() bool { return v.pointer == unsafe.Pointer(&numberTag) }

// IsString reports whether v is a string.
func (v Value) IsString() bool { return v.is(StringKind) }

func (v Value) is(kind Kind) bool { return Kind(v.bits>>kindShift) == kind && !v.IsNumber() }

// Float returns v, which must be a number.
func (v Value) Float() float64 { return math.Float64frombits(v.bits) }

// Text returns v if it is a string, and otherwise "".
func (v Value) Text() string {
	if !v.IsString() {
		return ""
	}
	return unsafe.String((*byte)(v.pointer), uint32(v.bits))
}

// weight is the steps of work to count for a value that may be read to its end.
func (v Value) weight() int { return len(v.Text()) >> 8 }

func (v Value) object(kind Kind) unsafe.Pointer {
	if !v.is(kind) {
		return nil
	}
	return v.pointer
}

// Table returns v if it is a table, and otherwise nil.
func (v Value) Table() *Table { return (*Table)(v.object(TableKind)) }

// Function returns v if it is a function, and otherwise nil.
func (v Value) Function() *Function { return (*Function)(v.object(FunctionKind)) }

// Thread returns v if it is a coroutine, and otherwise nil.
func (v Value) Thread() *Thread { return (*Thread)(v.object(ThreadKind)) }

// Equal is Lua's == without metamethods.
func (v Value) Equal(w Value) bool {
	switch {
	case v.IsNumber():
		return w.IsNumber() && v.Float() == w.Float()
	case v.IsString():
		return w.IsString() && v.Text() == w.Text()
	}
	return v == w
}

// String is Lua's tostring without metamethods.
func (v Value) String() string {
	switch v.Kind() {
	case NilKind:
		return "nil"
	case BoolKind:
		return strconv.FormatBool(v.IsTrue())
	case NumberKind:
		return string(AppendNumber(make([]byte, 0, longestNumber), v.Float(), PrintedDigits))
	case StringKind:
		return v.Text()
	case UserdataKind:
		return "userdata: (nil)"
	}
	return fmt.Sprintf("%s: %p", v.Kind(), v.pointer)
}

// asKey returns v in the form that tables keep, where equal values have equal bits.
func (v Value) asKey() Value {
	if v.IsNumber() {
		return Number(v.Float() + 0) // -0 becomes 0
	}
	if text := v.Text(); text != "" && v.hash() == 0 {
		hash := uint32(len(text))
		for i := len(text) - 1; i >= 0; i-- {
			hash ^= hash<<5 + hash>>2 + uint32(text[i])
		}
		v.bits |= uint64(hash&hashMask) << hashShift
	}
	return v
}

func (v Value) hash() int { return int(v.bits >> hashShift & hashMask) }

// home returns where a key belongs among size nodes, a power of two. The low bits of a
// float or an address vary little, so those are divided by an odd number.
func (v Value) home(size int) int {
	switch v.Kind() {
	case StringKind:
		return v.hash() & (size - 1)
	case NumberKind:
		return int(uint32(v.bits+v.bits>>32) % uint32(size-1|1))
	}
	return int(uint32(uintptr(v.pointer)) % uint32(size-1|1))
}

// frozen returns b as a string without a copy. Nothing may change b afterwards.
func frozen(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

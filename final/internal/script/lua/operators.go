package lua

import (
	"fmt"
	"math"
)

// What the operators do in full. The compiled code handles plain numbers and tables itself,
// and comes here for conversions, metamethods and errors.

// maxHandlers is how long a chain of __index or __newindex tables may be.
const maxHandlers = 100

var (
	indexEvent    = String("__index").asKey()
	newIndexEvent = String("__newindex").asKey()

	arithmeticEvents = map[byte]string{'+': "__add", '-': "__sub", '*': "__mul", '/': "__div", '%': "__mod", '^': "__pow", negate: "__unm"}
)

// negate stands for the minus that has one operand.
const negate = '~'

// Metatable returns v's metatable, or nil.
func (s *State) Metatable(v Value) *Table {
	if table := v.Table(); table != nil {
		return table.Meta
	}
	if v.IsString() {
		return s.StringMeta
	}
	return nil
}

// Metafield returns a field of v's metatable, or Nil.
func (s *State) Metafield(v, name Value) Value {
	if meta := s.Metatable(v); meta != nil {
		return meta.Get(name)
	}
	return Nil
}

// wrongOperand raises an error such as "attempt to index local 'x' (a nil value)".
func (t *Thread) wrongOperand(at *site, i int, action string, v Value) {
	if from := at.operand(i); from.kind != "" {
		t.fail(at, fmt.Sprintf("attempt to %s %s '%s' (a %s value)", action, from.kind, from.name, v.Kind()))
	}
	t.fail(at, fmt.Sprintf("attempt to %s a %s value", action, v.Kind()))
}

// field is index for a name in a program. It goes straight to the methods of an object.
func (t *Thread) field(object, name Value, at *site) Value {
	table := object.Table()
	slot := table.named(name)
	if slot == nil && table != nil {
		if class := table.Meta.named(indexEvent); class != nil {
			slot = class.Table().named(name)
		}
	}
	if slot != nil {
		return *slot
	}
	return t.index(object, name, at)
}

// Index is object[key].
func (t *Thread) Index(object, key Value) Value { return t.index(object, key, nil) }

func (t *Thread) index(object, key Value, at *site) Value {
	t.budget -= key.weight()
	for i := range maxHandlers {
		table := object.Table()
		if table != nil {
			if v := table.Get(key); !v.IsNil() || table.Meta == nil {
				return v
			}
		}
		handler := t.Metafield(object, indexEvent)
		switch {
		case handler.Function() != nil:
			return t.apply(at, handler, object, key)
		case !handler.IsNil():
			object = handler
		case table != nil:
			return Nil
		default:
			t.wrongOperand(at, i, "index", object)
		}
	}
	t.fail(at, "loop in gettable")
	return Nil
}

func (t *Thread) setIndex(object, key, value Value, at *site) {
	t.budget -= key.weight()
	for i := range maxHandlers {
		table, handler := object.Table(), Nil
		if table == nil || table.Meta != nil && table.Get(key).IsNil() {
			handler = t.Metafield(object, newIndexEvent)
		}
		switch {
		case handler.IsNil() && table != nil:
			t.set(table, key, value, at)
			return
		case handler.IsNil():
			t.wrongOperand(at, i, "index", object)
		case handler.Function() != nil:
			t.apply(at, handler, object, key, value)
			return
		}
		object = handler
	}
	t.fail(at, "loop in settable")
}

// callHandler puts the __call of the value in slot at before that value, and returns it.
func (t *Thread) callHandler(at int, from *site) *Function {
	handler := t.Metafield(t.stack[at], String("__call"))
	if handler.Function() == nil {
		t.wrongOperand(from, 0, "call", t.stack[at])
	}
	t.Push(Nil)
	copy(t.stack[at+1:t.top], t.stack[at:])
	t.stack[at] = handler
	return handler.Function()
}

func calculate(op byte, x, y float64) float64 {
	switch op {
	case '+':
		return x + y
	case '-':
		return x - y
	case '*':
		return x * y
	case '/':
		return x / y
	case '%':
		return x - float64(math.Floor(x/y)*y) // the conversion forbids a fused multiply-add
	}
	return -x
}

// Power is x^y.
func Power(x, y float64) float64 {
	switch {
	case y == 2:
		return x * x
	case x > 0 && 0 < y && y < 0.5: // what math.Pow comes to, after its many checks
		return math.Exp(y * math.Log(x))
	}
	return math.Pow(x, y)
}

func (t *Thread) arithmetic(op byte, a, b Value, at *site) Value {
	x, firstOK := a.ToNumber()
	y, secondOK := b.ToNumber()
	t.budget -= a.weight() + b.weight()
	switch {
	case firstOK && secondOK && op == '^':
		return Number(Power(x, y))
	case firstOK && secondOK:
		return Number(calculate(op, x, y))
	case op == negate:
		b = a
	}
	return t.binaryEvent(arithmeticEvents[op], "perform arithmetic on", a, b, firstOK, at, 0)
}

// binaryEvent calls the handler of a, which is operand i of its site, or else that of b.
func (t *Thread) binaryEvent(event, action string, a, b Value, blameSecond bool, at *site, i int) Value {
	for _, v := range [...]Value{a, b} {
		if handler := t.Metafield(v, String(event)); !handler.IsNil() {
			return t.apply(at, handler, a, b)
		}
	}
	if blameSecond {
		a, i = b, i+1
	}
	t.wrongOperand(at, i, action, a)
	return Nil
}

func isText(v Value) bool { return v.IsString() || v.IsNumber() }

// concat pops the values from slot first up, and joins them. Like Lua, it works from the right.
func (t *Thread) concat(first int, at *site) Value {
	for t.top-first > 1 {
		from := t.top
		for from > first && isText(t.stack[from-1]) {
			from--
		}
		var result Value
		if t.top-from >= 2 {
			result = t.join(t.stack[from:t.top], at)
		} else {
			from = t.top - 2
			a, b := t.stack[from], t.stack[from+1]
			result = t.binaryEvent("__concat", "concatenate", a, b, isText(a), at, from-first)
		}
		t.stack[from], t.top = result, from+1
	}
	return t.Pop()
}

func (t *Thread) join(parts []Value, at *site) Value {
	size := 0
	for _, part := range parts {
		size += max(len(part.Text()), longestNumber)
	}
	if size > MaxString {
		t.fail(at, "string length overflow")
	}
	out := t.NewBuffer()
	out.Grow(size)
	for _, part := range parts {
		out.WriteValue(part)
	}
	return out.Finish()
}

// compareByEvent calls the handler for a comparison, if a and b have the same one.
func (t *Thread) compareByEvent(event string, a, b Value, at *site) (result, found bool) {
	handler := t.Metafield(a, String(event))
	if handler.IsNil() || !handler.Equal(t.Metafield(b, String(event))) {
		return false, false
	}
	return t.apply(at, handler, a, b).IsTrue(), true
}

func (t *Thread) equal(a, b Value, at *site) bool {
	t.budget -= a.weight()
	equal := a.Equal(b)
	if !equal && a.Table() != nil && b.Table() != nil {
		equal, _ = t.compareByEvent("__eq", a, b, at)
	}
	return equal
}

// Less is a < b.
func (t *Thread) Less(a, b Value) bool { return t.less(a, b, false, nil) }

func (t *Thread) less(a, b Value, orEqual bool, at *site) bool {
	switch {
	case a.IsNumber() && b.IsNumber():
		return a.Float() < b.Float() || orEqual && a.Float() == b.Float()
	case a.IsString() && b.IsString():
		t.budget -= a.weight()
		return a.Text() < b.Text() || orEqual && a.Text() == b.Text()
	case a.Kind() != b.Kind():
		t.fail(at, fmt.Sprintf("attempt to compare %s with %s", a.Kind(), b.Kind()))
	case orEqual:
		if result, found := t.compareByEvent("__le", a, b, at); found {
			return result
		}
		a, b = b, a // a <= b is not b < a
	}
	result, found := t.compareByEvent("__lt", a, b, at)
	if !found {
		t.fail(at, fmt.Sprintf("attempt to compare two %s values", a.Kind()))
	}
	return result != orEqual
}

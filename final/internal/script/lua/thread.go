package lua

import "slices"

const (
	// maxSlots is the most values on a thread's stack.
	maxSlots = 1_000_000
	// maxHeight bounds Go's stack, whose overflow would end the process. A call takes as many
	// levels of it as the function's syntax tree is high, and callHeight for itself.
	maxHeight  = 400_000
	callHeight = 4
	// maxNested is how deep calls from Go, such as pcall's or a metamethod's, may nest, as in Lua.
	maxNested = 200
)

// Thread is the main program or a coroutine. Its stack has the values of all its calls:
//
//	... | function | arguments and other locals | values on their way to the next call
//	      ^at        ^base                                                             ^top
type Thread struct {
	*State
	frame
	stack  []Value
	top    int
	sites  []*site    // where each call was made, or nil if Go made it
	open   []*upvalue // those that point into the stack, from the bottom up
	text   []byte     // see Buffer
	raised *Error     // see Raise
	peak   int        // the greatest height so far
	mark   mark
	coroutine
}

// frame describes the running call. Those of its callers wait on Go's stack.
type frame struct {
	function *Function
	at, base int
	height   int
}

// Native is a function in Go. It pushes its results, and returns their number.
type Native func(t *Thread) int

// Function is a Native, or a closure: compiled code with the variables that it shares.
type Function struct {
	native   Native
	code     *prototype
	upvalues []*upvalue
	few      [2]*upvalue // room for them, to save an allocation
	mark     mark
}

// upvalue is a local variable that a closure uses. While the variable's block runs, it is
// open, and points into the stack. After that it keeps the value itself.
type upvalue struct {
	value  *Value
	slot   int
	closed Value
}

// NewFunction returns f as a value. It must be told the values that f keeps alive.
func (t *Thread) NewFunction(f Native, holds ...Value) Value {
	t.Charge(functionSize + len(holds)*upvalueSize)
	function := &Function{native: f}
	for i := range holds {
		function.upvalues = append(function.upvalues, &upvalue{value: &holds[i]})
	}
	return function.Value()
}

// Push puts v on top of the stack.
func (t *Thread) Push(v Value) {
	if t.top == len(t.stack) {
		t.grow(1)
	}
	t.stack[t.top] = v
	t.top++
}

// Pop takes the top value off the stack.
func (t *Thread) Pop() Value {
	t.top--
	return t.stack[t.top]
}

// grow makes room for n values above the top. The stack may move.
func (t *Thread) grow(n int) {
	size := t.top + n + 16
	if size > maxSlots {
		t.fail(t.innermost(), "stack overflow")
	}
	if size > cap(t.stack) {
		t.Charge(2 * size * valueSize)
		t.stack = append(make([]Value, 0, 2*size), t.stack...)
		for _, u := range t.open {
			u.value = &t.stack[u.slot]
		}
	}
	t.stack = t.stack[:size]
}

// setTop drops values, or adds nils.
func (t *Thread) setTop(top int) {
	for t.top < top {
		t.Push(Value{})
	}
	t.top = top
}

// capture returns the upvalue for a slot. All closures that use the variable share it.
func (t *Thread) capture(slot int) *upvalue {
	i := len(t.open)
	for ; i > 0 && t.open[i-1].slot >= slot; i-- {
		if t.open[i-1].slot == slot {
			return t.open[i-1]
		}
	}
	t.open = slices.Insert(t.open, i, &upvalue{value: &t.stack[slot], slot: slot})
	return t.open[i]
}

// close closes the upvalues from slot up.
func (t *Thread) close(slot int) {
	for n := len(t.open) - 1; n >= 0 && t.open[n].slot >= slot; n-- {
		u := t.open[n]
		u.closed, u.value = *u.value, &u.closed
		t.open[n], t.open = nil, t.open[:n]
	}
}

// call calls the value in slot at with those above it, and leaves the results in their place.
// It returns the error of a Raise.
func (t *Thread) call(at int, from *site) *Error {
	caller := t.frame
	f := t.stack[at].Function()
	if f == nil {
		f = t.callHandler(at, from)
	}
	t.sites = append(t.sites, from)
	t.at, t.base = at, at+1
	if f.native != nil {
		steps := 1
		for _, v := range t.Args() {
			steps += v.weight()
		}
		t.Spend(steps)
		if results := f.native(t); results == 1 {
			t.stack[at], t.top = t.stack[t.top-1], at+1
		} else {
			t.leave(t.top - results)
		}
	}
	for f.native == nil {
		code := f.code
		t.function, t.height = f, caller.height+code.height
		if t.height > t.peak || code.variadic || t.top < t.base+code.parameters || t.base+code.slots > len(t.stack) {
			t.prepare(code)
		}
		t.top = t.base + code.slots
		t.Spend(code.height)
		if signal := code.body(t); signal != tailCall {
			if signal != returned {
				t.leave(t.top)
			}
			break
		}
		f, t.base, t.sites[len(t.sites)-1] = t.stack[at].Function(), at+1, nil
	}
	t.frame, t.sites = caller, t.sites[:len(t.sites)-1]
	return t.raised
}

// prepare does what only some calls of a closure need.
func (t *Thread) prepare(code *prototype) {
	if t.height > maxHeight {
		t.fail(t.innermost(), "stack overflow")
	}
	t.Descend(0)
	t.setTop(max(t.top, t.base+code.parameters))
	if code.variadic { // the parameters move up, and leave the other arguments below the base
		t.base = t.top
		t.pushAll(t.stack[t.at+1:][:code.parameters])
	}
	if t.base+code.slots > len(t.stack) {
		t.grow(code.slots)
	}
}

// Descend counts the memory of Go's stack, which a paused coroutine keeps. A Native that calls
// itself must tell it how deep it is.
func (t *Thread) Descend(depth int) {
	if height := t.height + depth*callHeight; height > t.peak {
		t.Charge((height - t.peak) * levelSize)
		t.peak = height
	}
}

// varargs returns the values of "...".
func (t *Thread) varargs() []Value { return t.stack[t.at+1+t.function.code.parameters : t.base] }

func (t *Thread) pushAll(values []Value) {
	for _, v := range values {
		t.Push(v)
	}
}

// leave ends the running call. Its results are the values from slot first up.
func (t *Thread) leave(first int) {
	t.close(t.base)
	to := t.at
	for _, v := range t.stack[first:t.top] {
		t.stack[to] = v
		to++
	}
	t.top = to
}

// result takes a call's results off the stack, and returns the first.
func (t *Thread) result(at int) Value {
	if t.top == at {
		return Nil
	}
	t.top = at
	return t.stack[at]
}

// nest is call, for a caller that is no call expression.
func (t *Thread) nest(at int, from *site) *Error {
	if t.nested++; t.outer+t.nested >= maxNested {
		t.fail(from, "C stack overflow")
	}
	raised := t.call(at, from)
	t.nested--
	return raised
}

// Call calls f, and returns its first result.
func (t *Thread) Call(f Value, args ...Value) Value { return t.apply(nil, f, args...) }

func (t *Thread) apply(from *site, f Value, args ...Value) Value {
	at := t.top
	t.Push(f)
	t.pushAll(args)
	t.nest(at, from).throw()
	return t.result(at)
}

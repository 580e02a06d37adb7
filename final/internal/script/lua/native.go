package lua

// These methods are for a Native. Its arguments count from 1, and what it pushes follows them.

// MaxResults is the most values that Lua 5.1 lets a Native have on the stack.
const MaxResults = 8000

// Library is a set of functions by name.
type Library map[string]Native

// Register puts functions in a table, which it returns.
func (t *Thread) Register(table *Table, functions Library) *Table {
	for name, f := range functions {
		t.SetField(table, name, t.NewFunction(f))
	}
	return table
}

// OpenLibrary returns a new global table of functions.
func (t *Thread) OpenLibrary(name string, functions Library) *Table {
	table := t.Register(t.NewTable(0, 0), functions)
	t.SetField(t.Globals, name, table.Value())
	return table
}

// SetField is Set for a name that the program has not made.
func (t *Thread) SetField(table *Table, name string, v Value) { t.Set(table, String(name), v) }

// Record returns a new table with one field.
func (t *Thread) Record(name string, v Value) Value {
	table := t.NewTable(0, 1)
	t.SetField(table, name, v)
	return table.Value()
}

// Return pushes results, and returns their number.
func (t *Thread) Return(results ...Value) int {
	for _, v := range results {
		t.Push(v)
	}
	return len(results)
}

// CheckRoom must be called before a Native pushes n more results.
func (t *Thread) CheckRoom(n int, reason string) {
	if t.Spend(n); n > MaxResults-t.Top() {
		t.Errorf("stack overflow (%s)", reason)
	}
}

// Top returns the number of arguments.
func (t *Thread) Top() int { return t.top - t.base }

// SetTop drops arguments, or adds nils, until there are n.
func (t *Thread) SetTop(n int) { t.setTop(t.base + n) }

// Args returns the arguments. A change to the slice is lost after the next push or call.
func (t *Thread) Args() []Value { return t.stack[t.base:t.top] }

// Arg returns argument n, or Nil.
func (t *Thread) Arg(n int) Value {
	if n > t.Top() {
		return Nil
	}
	return t.stack[t.base+n-1]
}

// ArgError raises an error about argument n. It names the function as its caller did.
func (t *Thread) ArgError(n int, problem string) int {
	callee := t.caller(1).operand(0)
	if callee.name == "" {
		callee.name = "?"
	}
	if callee.kind == "method" {
		if n--; n == 0 {
			return t.Errorf("calling '%s' on bad self (%s)", callee.name, problem)
		}
	}
	return t.Errorf("bad argument #%d to '%s' (%.999s)", n, callee.name, problem)
}

func (t *Thread) wrongArg(n int, wanted Kind) {
	got := "no value"
	if n <= t.Top() {
		got = t.Arg(n).Kind().String()
	}
	t.ArgError(n, wanted.String()+" expected, got "+got)
}

// AnyArg returns argument n, which may be nil but must be there.
func (t *Thread) AnyArg(n int) Value {
	if n > t.Top() {
		t.ArgError(n, "value expected")
	}
	return t.Arg(n)
}

// TableArg returns argument n, which must be a table.
func (t *Thread) TableArg(n int) *Table {
	table := t.Arg(n).Table()
	if table == nil {
		t.wrongArg(n, TableKind)
	}
	return table
}

// FunctionArg returns argument n, which must be a function.
func (t *Thread) FunctionArg(n int) Value {
	if t.Arg(n).Function() == nil {
		t.wrongArg(n, FunctionKind)
	}
	return t.Arg(n)
}

// StringArg returns argument n, which must be a string or a number.
func (t *Thread) StringArg(n int) string {
	text, ok := t.Arg(n).ToString()
	if !ok {
		t.wrongArg(n, StringKind)
	}
	return text
}

// NumberArg returns argument n, which must be a number or a string that holds one.
func (t *Thread) NumberArg(n int) float64 {
	if v := t.Arg(n); v.IsNumber() {
		return v.Float()
	}
	f, ok := t.Arg(n).ToNumber()
	if !ok {
		t.wrongArg(n, NumberKind)
	}
	return f
}

// IntArg is NumberArg without the fraction.
func (t *Thread) IntArg(n int) int { return int(Signed(t.NumberArg(n))) }

// Int32Arg is for the arguments of which Lua keeps only the low 32 bits.
func (t *Thread) Int32Arg(n int) int { return int(int32(t.IntArg(n))) }

// Optional reads argument n with a method such as IntArg, unless it is nil or missing.
func Optional[T any](t *Thread, read func(n int) T, n int, otherwise T) T {
	if t.Arg(n).IsNil() {
		return otherwise
	}
	return read(n)
}

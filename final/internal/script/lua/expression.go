package lua

import (
	"math"
	"math/bits"
	"strings"

	"github.com/yuin/gopher-lua/ast"
)

// The three forms of a compiled expression.
type (
	expression func(t *Thread) Value
	condition  func(t *Thread) bool // for where only its truth matters
	pusher     func(t *Thread)      // for where it may have any number of values
)

// operand is an expression, or else a local or a constant, which are not worth a call.
type operand struct {
	compute expression
	slot    int // of a local, or -1 for a constant
	value   Value
}

func constant(v Value) operand { return operand{slot: -1, value: v} }

// get is in two parts because Go inlines a call of a parameter more readily than that of a field.
func (o *operand) get(t *Thread) Value { return o.fetch(t, o.compute) }

func (o *operand) fetch(t *Thread, compute expression) Value {
	if compute != nil {
		return compute(t)
	}
	if o.slot < 0 {
		return o.value
	}
	return t.stack[t.base+o.slot]
}

// binary is an operator with two operands. A closure copies all that it has captured each time
// it is called, so it is quicker for it to have one pointer to this.
type binary struct {
	left, right operand
	at          *site
	spare       int // a slot for the left value, while the right is computed
}

// hold puts a value that must wait for others in a slot, so that its memory is counted.
func (t *Thread) hold(slot int, v Value) Value {
	if !v.IsNumber() {
		t.stack[t.base+slot] = v
	}
	return v
}

// constant returns e's value if that is known before the program runs. Besides literals,
// that goes for the fields of read-only tables, such as redis and redis.call.
func (c *compiler) constant(e ast.Expr) (v Value, known bool) {
	var table *Table
	switch e := e.(type) {
	case *ast.NilExpr:
		return Nil, true
	case *ast.TrueExpr:
		return True, true
	case *ast.FalseExpr:
		return False, true
	case *ast.StringExpr:
		return c.name(e.Value), true
	case *ast.NumberExpr:
		f, ok := String(e.Value).ToNumber()
		if !ok {
			refuse(e.Line(), "malformed number near '%.80s'", strings.TrimSuffix(e.Value, "\xff")) // the scanner's end of input
		}
		return Number(f), true
	case *ast.IdentExpr:
		if kind, _ := c.resolve(e.Value); kind == globalKind {
			table, v = c.state.Globals, String(e.Value)
		}
	case *ast.AttrGetExpr:
		_, isName := e.Object.(*ast.IdentExpr)
		if key, ok := e.Key.(*ast.StringExpr); ok && isName {
			library, _ := c.constant(e.Object)
			table, v = library.Table(), String(key.Value)
		}
	}
	if table == nil || !table.ReadOnly {
		return Nil, false
	}
	return table.Get(v), !table.Get(v).IsNil()
}

// operand compiles an expression of which one value is wanted.
func (c *compiler) operand(e ast.Expr) operand {
	c.enter(e)
	defer c.leave()
	if v, known := c.constant(e); known {
		c.chunk.size -= closureSize / 2
		return constant(v)
	}
	if name, ok := e.(*ast.IdentExpr); ok {
		if kind, slot := c.resolve(name.Value); kind == localKind {
			return operand{slot: slot}
		}
	}
	return operand{compute: c.expression(e)}
}

func (c *compiler) expression(e ast.Expr) expression {
	switch e := e.(type) {
	case *ast.IdentExpr:
		if kind, i := c.resolve(e.Value); kind == upvalueKind {
			return func(t *Thread) Value { return *t.function.upvalues[i].value }
		}
		name, at := String(e.Value), c.site()
		return func(t *Thread) Value { return t.index(t.Globals.Value(), name, at) }
	case *ast.AttrGetExpr:
		return c.index(e)
	case *ast.FuncCallExpr:
		call := c.call(e)
		return func(t *Thread) Value {
			at := call.push(t)
			t.call(at, call.site).throw()
			return t.result(at)
		}
	case *ast.Comma3Expr:
		push := c.varargs()
		return func(t *Thread) Value {
			at := t.top
			push(t)
			return t.result(at)
		}
	case *ast.ArithmeticOpExpr:
		return c.arithmetic(e.Operator[0], e.Lhs, e.Rhs)
	case *ast.UnaryMinusOpExpr:
		return c.arithmetic(negate, e.Expr, &ast.NumberExpr{Value: "0"})
	case *ast.UnaryLenOpExpr:
		return c.length(e.Expr)
	case *ast.StringConcatOpExpr:
		return c.concat(e)
	case *ast.LogicalOpExpr:
		left, right, decisive := c.operand(e.Lhs), c.operand(e.Rhs), e.Operator == "or"
		return func(t *Thread) Value {
			if v := left.get(t); v.IsTrue() == decisive {
				return v
			}
			return right.get(t)
		}
	case *ast.TableExpr:
		return c.table(e)
	case *ast.FunctionExpr:
		return c.function(e)
	}
	holds := c.condition(e) // a comparison, or not
	return func(t *Thread) Value { return Bool(holds(t)) }
}

func (c *compiler) binary(first, second ast.Expr) *binary {
	b := &binary{left: c.operand(first), spare: c.reserve(1)}
	b.right, b.at = c.operand(second), c.site(first, second)
	if from := b.at.operands[0]; from.kind == localKind && b.right.compute != nil && c.local(from.name).captured {
		// Lua reads a local last, so in n + f() it sees what f has done to n.
		variable, slot := b.left, c.reserve(1)
		early := setLocal(slot, b.right)
		b.left.compute, b.right = func(t *Thread) Value { early(t); return variable.get(t) }, operand{slot: slot}
	}
	c.free = b.spare
	return b
}

// localAndNumber recognises the commonest operands, as in i + 1 and n < 2.
func (b *binary) localAndNumber() (slot int, number float64, ok bool) {
	return b.left.slot, b.right.value.Float(), b.left.compute == nil && b.left.slot >= 0 && b.right.value.IsNumber()
}

func (c *compiler) index(e *ast.AttrGetExpr) expression {
	b := c.binary(e.Object, e.Key)
	if b.at.operands = b.at.operands[:1]; b.right.value.IsString() {
		return func(t *Thread) Value { return t.field(b.left.get(t), b.right.value, b.at) }
	}
	return func(t *Thread) Value {
		object, key := t.hold(b.spare, b.left.get(t)), b.right.get(t)
		if table := object.Table(); table != nil {
			if slot := table.item(key); slot != nil && !slot.IsNil() {
				return *slot
			}
		}
		return t.index(object, key, b.at)
	}
}

func (c *compiler) arithmetic(op byte, first, second ast.Expr) expression {
	b := c.binary(first, second)
	if slot, y, ok := b.localAndNumber(); ok && op != '^' {
		return func(t *Thread) Value {
			if x := t.stack[t.base+slot]; x.IsNumber() {
				return Number(calculate(op, x.Float(), y))
			}
			return t.arithmetic(op, b.left.get(t), b.right.value, b.at)
		}
	}
	return func(t *Thread) Value {
		x, y := t.hold(b.spare, b.left.get(t)), b.right.get(t)
		switch {
		case !x.IsNumber() || !y.IsNumber():
			return t.arithmetic(op, x, y, b.at)
		case op == '^':
			return Number(Power(x.Float(), y.Float()))
		}
		return Number(calculate(op, x.Float(), y.Float()))
	}
}

// length is #e. As in Lua 5.1, a table's __len is not asked.
func (c *compiler) length(e ast.Expr) expression {
	o, at := c.operand(e), c.site(e)
	return func(t *Thread) Value {
		v := o.get(t)
		if table := v.Table(); table != nil {
			return Int(table.Len())
		}
		if !v.IsString() {
			t.wrongOperand(at, 0, "get length of", v)
		}
		return Int(len(v.Text()))
	}
}

// concat joins a whole chain a .. b .. c at once.
func (c *compiler) concat(e *ast.StringConcatOpExpr) expression {
	var parts []ast.Expr
	var last ast.Expr
	for more := true; more; e, more = last.(*ast.StringConcatOpExpr) {
		parts, last = append(parts, e.Lhs), e.Rhs
	}
	parts = append(parts, last)
	values, at := list{fixed: c.operands(parts)}, c.site(parts...)
	return func(t *Thread) Value { return t.concat(values.push(t), at) }
}

func (c *compiler) condition(e ast.Expr) condition {
	c.enter(e)
	defer c.leave()
	switch e := e.(type) {
	case *ast.UnaryNotOpExpr:
		holds := c.condition(e.Expr)
		return func(t *Thread) bool { return !holds(t) }
	case *ast.LogicalOpExpr:
		left, right := c.condition(e.Lhs), c.condition(e.Rhs)
		if e.Operator == "or" {
			return func(t *Thread) bool { return left(t) || right(t) }
		}
		return func(t *Thread) bool { return left(t) && right(t) }
	case *ast.RelationalOpExpr:
		return c.comparison(e)
	}
	o := c.operand(e)
	return func(t *Thread) bool { return o.get(t).IsTrue() }
}

func (c *compiler) comparison(e *ast.RelationalOpExpr) condition {
	b := c.binary(e.Lhs, e.Rhs)
	if wanted := e.Operator == "=="; wanted || e.Operator == "~=" {
		return func(t *Thread) bool {
			x, y := t.hold(b.spare, b.left.get(t)), b.right.get(t)
			if x.IsNumber() && y.IsNumber() {
				return (x.Float() == y.Float()) == wanted
			}
			return t.equal(x, y, b.at) == wanted
		}
	}
	reversed, orEqual := e.Operator[0] == '>', len(e.Operator) == 2
	general := func(t *Thread) bool {
		x, y := t.hold(b.spare, b.left.get(t)), b.right.get(t)
		if reversed {
			x, y = y, x
		}
		if x.IsNumber() && y.IsNumber() {
			return x.Float() < y.Float() || orEqual && x.Float() == y.Float()
		}
		return t.less(x, y, orEqual, b.at)
	}
	slot, y, ok := b.localAndNumber()
	if !ok {
		return general
	}
	return func(t *Thread) bool {
		if x := t.stack[t.base+slot]; x.IsNumber() && x.Float() != y && !math.IsNaN(x.Float()) {
			return x.Float() < y != reversed
		}
		return general(t)
	}
}

// list is some expressions. If the last is a call or "...", all of its values count.
type list struct {
	fixed []operand
	rest  pusher
}

func (c *compiler) operands(es []ast.Expr) []operand {
	operands := make([]operand, len(es))
	for i, e := range es {
		operands[i] = c.operand(e)
	}
	return operands
}

func isMultiple(e ast.Expr) bool {
	call, isCall := e.(*ast.FuncCallExpr)
	dots, isDots := e.(*ast.Comma3Expr)
	return isCall && !call.AdjustRet || isDots && !dots.AdjustRet // AdjustRet means parentheses
}

func (c *compiler) list(es []ast.Expr) list {
	if last := len(es) - 1; last >= 0 && isMultiple(es[last]) {
		return list{c.operands(es[:last]), c.multiple(es[last])}
	}
	return list{fixed: c.operands(es)}
}

// push pushes the values, and returns the slot of the first.
func (l *list) push(t *Thread) int {
	first := t.top
	for i := range l.fixed {
		t.Push(l.fixed[i].get(t))
	}
	if l.rest != nil {
		l.rest(t)
	}
	return first
}

func (c *compiler) multiple(e ast.Expr) pusher {
	c.enter(e)
	defer c.leave()
	if e, ok := e.(*ast.FuncCallExpr); ok {
		call := c.call(e)
		return func(t *Thread) { t.call(call.push(t), call.site).throw() }
	}
	return c.varargs()
}

func (c *compiler) varargs() pusher {
	if c.usesVarargs = true; !c.variadic {
		refuse(c.line, "cannot use '...' outside a vararg function near '...'")
	}
	return func(t *Thread) {
		t.budget -= len(t.varargs())
		t.pushAll(t.varargs())
	}
}

// call is a function and its arguments, as one list.
type call struct {
	list
	site *site
}

func (c *compiler) call(e *ast.FuncCallExpr) *call {
	var head []operand
	var at *site
	if e.Receiver == nil {
		head, at = []operand{c.operand(e.Func)}, c.site(e.Func)
	} else { // o:name(...) is o.name(o, ...), with o computed once
		receiver, self, name, indexing := c.operand(e.Receiver), c.reserve(1), c.name(e.Method), c.site(e.Receiver)
		ofStrings := c.state.Metafield(String(""), indexEvent).Table().Get(name) // which nothing can change
		head = []operand{{compute: func(t *Thread) Value {
			object := receiver.get(t)
			if t.stack[t.base+self] = object; object.IsString() && !ofStrings.IsNil() {
				return ofStrings
			}
			return t.field(object, name, indexing)
		}}, {slot: self}}
		at = &site{c.chunk.name, c.line, []variable{{"method", e.Method}}}
	}
	args := c.list(e.Args)
	return &call{list{append(head, args.fixed...), args.rest}, at}
}

// table compiles a constructor. The table and its items wait on the stack until the end.
func (c *compiler) table(e *ast.TableExpr) expression {
	type field struct {
		key, value operand
		at         *site // nil for an item, which has no key
	}
	var fields []field
	var rest pusher
	items, spare := 0, c.reserve(1)
	for i, f := range e.Fields {
		switch {
		case f.Key != nil:
			fields = append(fields, field{c.operand(f.Key), c.operand(f.Value), c.site()})
		case i == len(e.Fields)-1 && isMultiple(f.Value):
			rest = c.multiple(f.Value)
		default:
			fields = append(fields, field{value: c.operand(f.Value)})
			items++
		}
	}
	others := len(fields) - items
	c.free = spare
	unit := 1 << max(bits.Len(uint(items))-4, 0) // Lua rounds this size up to four significant bits
	room := (items + unit - 1) / unit * unit
	return func(t *Thread) Value {
		table, at := t.NewTable(room, others), t.top
		t.Push(table.Value())
		for i := range fields {
			if f := &fields[i]; f.at == nil {
				t.Push(f.value.get(t))
			} else {
				t.set(table, t.hold(spare, f.key.get(t)), f.value.get(t), f.at)
			}
		}
		if rest != nil {
			rest(t)
		}
		if n := t.top - at - 1; n > len(table.array) {
			t.Resize(table, n)
		}
		copy(table.array, t.stack[at+1:t.top])
		return t.result(at)
	}
}

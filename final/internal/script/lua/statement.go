package lua

import (
	"slices"

	"github.com/yuin/gopher-lua/ast"
)

// statement is a compiled statement or block.
type statement func(t *Thread) signal

// signal says where a program goes on after a statement.
type signal uint8

const (
	proceed  signal = iota
	broke           // after the innermost loop
	returned        // in the caller: the results are in place
	failed          // in a pcall: see Raise
	tailCall        // in the function that has taken this one's place on the stack
)

// afterLoop returns the signal of a loop whose body has ended with s.
func (s signal) afterLoop() signal {
	if s == broke {
		return proceed
	}
	return s
}

func sequence(statements ...statement) statement {
	if len(statements) == 1 {
		return statements[0]
	}
	return func(t *Thread) signal {
		for _, s := range statements {
			if signal := s(t); signal != proceed {
				return signal
			}
		}
		return proceed
	}
}

func (c *compiler) statements(statements []ast.Stmt) statement {
	compiled := make([]statement, len(statements))
	for i, s := range statements {
		c.enter(s)
		free, locals := c.free, len(c.locals)
		compiled[i] = c.statement(s)
		c.free = free + len(c.locals) - locals // only its new locals keep their slots
		c.leave()
	}
	return sequence(compiled...)
}

// block compiles statements in a scope of their own, whose first locals have these names.
func (c *compiler) block(statements []ast.Stmt, names ...string) statement {
	first, outer := c.reserve(len(names)), len(c.locals)
	c.declare(first, names...)
	body := c.statements(statements)
	captured := slices.ContainsFunc(c.locals[outer:], func(l *local) bool { return l.captured })
	if c.free, c.locals = first, c.locals[:outer]; !captured {
		return body
	}
	return func(t *Thread) signal {
		signal := body(t)
		t.close(t.base + first)
		return signal
	}
}

func (c *compiler) statement(s ast.Stmt) statement {
	switch s := s.(type) {
	case *ast.LocalAssignStmt:
		first := c.reserve(len(s.Names))
		if s.LastLine() == 0 { // only "local function", which can see its own name, has a last line
			defer c.declare(first, s.Names...)
		} else {
			c.declare(first, s.Names...)
		}
		return c.bind(first, len(s.Names), s.Exprs)
	case *ast.AssignStmt:
		return c.assignment(s.Lhs, s.Rhs)
	case *ast.FuncDefStmt:
		target := s.Name.Func
		if target == nil {
			target = &ast.AttrGetExpr{Object: s.Name.Receiver, Key: &ast.StringExpr{Value: s.Name.Method}}
			s.Func.ParList.Names = slices.Insert(s.Func.ParList.Names, 0, "self")
		}
		return c.assignment([]ast.Expr{target}, []ast.Expr{s.Func})
	case *ast.FuncCallStmt:
		call := c.call(s.Expr.(*ast.FuncCallExpr))
		return func(t *Thread) signal {
			at := call.push(t)
			if t.call(at, call.site) != nil {
				return failed
			}
			t.top = at
			return proceed
		}
	case *ast.DoBlockStmt:
		return c.block(s.Stmts)
	case *ast.IfStmt:
		return c.choice(s)
	case *ast.WhileStmt:
		return c.while(c.condition(s.Condition), s.Stmts)
	case *ast.RepeatStmt: // its condition can see the locals of its body
		until := &ast.IfStmt{Condition: s.Condition, Then: []ast.Stmt{&ast.BreakStmt{}}}
		return c.while(func(*Thread) bool { return true }, append(s.Stmts, until))
	case *ast.NumberForStmt:
		return c.numericFor(s)
	case *ast.GenericForStmt:
		return c.genericFor(s)
	case *ast.ReturnStmt:
		return c.returning(s.Exprs)
	case *ast.BreakStmt:
		if c.loops == 0 {
			refuse(c.line, "no loop to break")
		}
		return func(*Thread) signal { return broke }
	}
	refuse(c.line, "Lua 5.1 has no goto and no labels")
	return nil
}

// The functions that make the commonest closures are not inlined, since Go would then inline
// nothing into the copies of those closures.
//
//go:noinline
func setLocal(slot int, value operand) statement {
	return func(t *Thread) signal {
		v := value.get(t) // first, since this may move the stack
		t.stack[t.base+slot] = v
		return proceed
	}
}

// bind fills n slots from first up with the values of es, and with nils if those are too few.
func (c *compiler) bind(first, n int, es []ast.Expr) statement {
	if n == len(es) {
		steps := make([]statement, n)
		for i, e := range es {
			steps[i] = setLocal(first+i, c.operand(e))
		}
		return sequence(steps...)
	}
	values := c.list(es)
	return func(t *Thread) signal {
		t.store(values.push(t), first, n)
		return proceed
	}
}

// store pops the values from slot at up into n locals.
func (t *Thread) store(at, first, n int) {
	t.setTop(at + n)
	copy(t.stack[t.base+first:], t.stack[at:t.top])
	t.top = at
}

// assignment computes every table, key and value before it assigns any, as a, b = b, a needs.
func (c *compiler) assignment(targets, values []ast.Expr) statement {
	if len(targets) == 1 && len(values) == 1 {
		return c.target(targets[0], c.operand)(c.operand(values[0]))
	}
	var steps, stores []statement
	early := func(e ast.Expr) operand {
		slot := c.reserve(1)
		steps = append(steps, setLocal(slot, c.operand(e)))
		return operand{slot: slot}
	}
	first := c.reserve(len(targets))
	for i, target := range targets {
		stores = append(stores, c.target(target, early)(operand{slot: first + i}))
	}
	slices.Reverse(stores) // as Lua does
	return sequence(slices.Concat(steps, []statement{c.bind(first, len(targets), values)}, stores)...)
}

// target compiles the left side of an assignment, with part for its table and key. It returns
// a function that takes the right side.
func (c *compiler) target(e ast.Expr, part func(ast.Expr) operand) func(value operand) statement {
	if field, ok := e.(*ast.AttrGetExpr); ok {
		b := &binary{part(field.Object), part(field.Key), c.site(field.Object), c.reserve(2)}
		return func(value operand) statement { return setField(b, value) }
	}
	name, at := e.(*ast.IdentExpr).Value, c.site()
	kind, index := c.resolve(name)
	return func(value operand) statement {
		switch kind {
		case localKind:
			return setLocal(index, value)
		case globalKind:
			return setField(&binary{constant(c.state.Globals.Value()), constant(c.name(name)), at, c.reserve(2)}, value)
		}
		return func(t *Thread) signal {
			v := value.get(t)
			*t.function.upvalues[index].value = v
			return proceed
		}
	}
}

//go:noinline
func setField(b *binary, value operand) statement {
	isName := b.right.value.IsString()
	return func(t *Thread) signal {
		object, key, v := t.hold(b.spare, b.left.get(t)), t.hold(b.spare+1, b.right.get(t)), value.get(t)
		if table := object.Table(); table != nil && !table.ReadOnly {
			slot := table.item(key)
			if isName {
				slot = table.named(key)
			}
			if slot != nil && (table.Meta == nil && table.first == 0 || !slot.IsNil()) {
				*slot = v
				return proceed
			}
		}
		t.setIndex(object, key, v, b.at)
		return proceed
	}
}

func (c *compiler) choice(s *ast.IfStmt) statement {
	holds, then := c.condition(s.Condition), c.block(s.Then)
	var otherwise statement
	if len(s.Else) > 0 {
		otherwise = c.block(s.Else)
	}
	return func(t *Thread) signal {
		switch {
		case holds(t):
			return then(t)
		case otherwise != nil:
			return otherwise(t)
		}
		return proceed
	}
}

func (c *compiler) returning(es []ast.Expr) statement {
	if len(es) == 1 && isMultiple(es[0]) {
		if e, ok := es[0].(*ast.FuncCallExpr); ok {
			return c.tailCall(e)
		}
	}
	values := c.list(es)
	if len(es) == 1 && values.rest == nil {
		value := values.fixed[0]
		return func(t *Thread) signal {
			v := value.get(t)
			t.close(t.base)
			t.stack[t.at], t.top = v, t.at+1
			return returned
		}
	}
	return func(t *Thread) signal {
		t.leave(values.push(t))
		return returned
	}
}

// tailCall compiles "return f()", where a Lua function takes the place of its caller. So such
// calls can follow each other without end.
func (c *compiler) tailCall(e *ast.FuncCallExpr) statement {
	call := c.call(e)
	return func(t *Thread) signal {
		at := call.push(t)
		if f := t.stack[at].Function(); f != nil && f.native == nil {
			t.leave(at)
			return tailCall
		}
		if t.call(at, call.site) != nil {
			return failed
		}
		t.leave(at)
		return returned
	}
}

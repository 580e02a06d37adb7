package lua

import "github.com/yuin/gopher-lua/ast"

// loop is the body of a loop. Its variables are the locals from slot first up.
type loop struct {
	body  statement
	first int
	steps int // of work in a turn
	at    *site
}

func (c *compiler) loop(statements []ast.Stmt, names ...string) *loop {
	l, size := &loop{first: c.free, at: c.site()}, c.chunk.size
	c.loops++
	l.body = c.block(statements, names...)
	c.loops--
	l.steps = 1 + min((c.chunk.size-size)/(8*closureSize), pollInterval/8)
	return l
}

// spend is Spend for one turn. If that stops the program, the error has the loop's line.
func (l *loop) spend(t *Thread) {
	if t.budget -= l.steps; t.budget < 0 {
		l.poll(t)
	}
}

//go:noinline
func (l *loop) poll(t *Thread) {
	t.sites = append(t.sites, l.at)
	t.poll()
	t.sites = t.sites[:len(t.sites)-1]
}

func (c *compiler) while(holds condition, statements []ast.Stmt) statement {
	l := c.loop(statements)
	return func(t *Thread) signal {
		for holds(t) {
			if signal := l.body(t); signal != proceed {
				return signal.afterLoop()
			}
			l.spend(t)
		}
		return proceed
	}
}

func (c *compiler) numericFor(s *ast.NumberForStmt) statement {
	if s.Step == nil {
		s.Step = &ast.NumberExpr{Value: "1"}
	}
	bounds, l := list{fixed: c.operands([]ast.Expr{s.Init, s.Limit, s.Step})}, c.loop(s.Stmts, s.Name)
	return func(t *Thread) signal {
		at := bounds.push(t)
		bound := func(i int, name string) float64 {
			f, ok := t.stack[at+i].ToNumber()
			if t.budget -= t.stack[at+i].weight(); !ok {
				t.fail(l.at, "'for' "+name+" must be a number")
			}
			return f
		}
		start, limit, step := bound(0, "initial value"), bound(1, "limit"), bound(2, "step")
		t.top = at
		direction := -1.0
		if step > 0 {
			direction = 1
		}
		for i, end := start-step+step, limit*direction; i*direction <= end; i += step { // starts as Lua does, which may round
			t.stack[t.base+l.first] = Number(i)
			if signal := l.body(t); signal != proceed {
				return signal.afterLoop()
			}
			l.spend(t)
		}
		return proceed
	}
}

// genericFor keeps three hidden locals: the iterator, its state, and the last key that it gave.
func (c *compiler) genericFor(s *ast.GenericForStmt) statement {
	hidden := c.reserve(3)
	start := c.bind(hidden, 3, s.Exprs)
	if len(s.Names) == 1 {
		s.Names = append(s.Names, "(value)")
	}
	l, variables := c.loop(s.Stmts, s.Names...), len(s.Names)
	l.at.operands = []variable{{"", "(for generator)"}}
	return func(t *Thread) signal {
		start(t)
		iterator, table, key := t.stack[t.base+hidden], t.stack[t.base+hidden+1].Table(), t.stack[t.base+hidden+2]
		direct := table != nil && variables == 2
		isPairs, isIPairs := direct && iterator == Next && key.IsNil(), direct && iterator == NextItem && key == Int(0)
		for position := 0; ; l.spend(t) {
			switch locals := t.stack[t.base+l.first:]; {
			case isPairs:
				position, locals[0], locals[1] = t.after(table, position)
			case isIPairs:
				position++
				if locals[0], locals[1] = Int(position), table.Item(position); locals[1].IsNil() {
					return proceed
				}
			default:
				at := t.top
				t.pushAll(t.stack[t.base+hidden:][:3])
				t.nest(at, l.at).throw()
				t.store(at, l.first, variables)
				t.stack[t.base+hidden+2] = t.stack[t.base+l.first]
			}
			if t.stack[t.base+l.first].IsNil() {
				return proceed
			}
			if signal := l.body(t); signal != proceed {
				return signal.afterLoop()
			}
		}
	}
}

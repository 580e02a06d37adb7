package lua

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

const (
	// maxTokens bounds the parser's memory. A long string is one token, and a comment none.
	maxTokens = 100_000
	// maxNesting is how deep the syntax tree may be. Lua allows 200 levels, but counts a chain
	// of elseif or of + as one, where the tree has a level for each link.
	maxNesting  = 1000
	maxLocals   = 200 // in scope at once in one function, as in Lua
	maxUpvalues = 60  // of one function, as in Lua
	// maxSource bounds the parser's copies of a long string, which take several times its length.
	maxSource = 64 << 20
)

// chunk is what the functions of one source share.
type chunk struct {
	name string
	size int // bytes, estimated
	mark mark
}

// prototype is the compiled code of a function.
type prototype struct {
	chunk      *chunk
	body       statement
	parameters int
	variadic   bool
	slots      int       // of the stack, for locals
	height     int       // see maxHeight
	captures   []capture // where a new closure gets each upvalue
}

// capture is a local of the enclosing function, by its slot, or one of that function's upvalues.
type capture struct {
	isLocal bool
	index   int
}

type local struct {
	name           string
	slot           int
	used, captured bool
}

// compiler compiles one function. It panics at what it refuses.
type compiler struct {
	*prototype
	state       *State
	names       map[string]Value // see name
	enclosing   *compiler
	locals      []*local // those in scope
	free        int      // the first slot that is not in use
	line        int      // of the latest node
	depth       int      // of the current node in the tree
	root        int      // the depth of the function itself
	loops       int      // around the current node
	usesVarargs bool
}

// Compile returns source as a function, and about how many bytes that takes. Errors start
// with name. It looks up globals at once, where they are ReadOnly.
func (s *State) Compile(source, name string) (f Value, size int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s:%s", name, inLuaForm(cause, source))
		}
	}()
	checkLength(source)
	statements, err := parse.Parse(strings.NewReader(source), name)
	if err != nil {
		panic(err)
	}
	code := &prototype{chunk: &chunk{name: name, size: 3*closureSize + len(source)}, variadic: true, height: callHeight}
	code.body = (&compiler{prototype: code, state: s, names: map[string]Value{"__index": indexEvent}}).block(statements)
	return (&Function{code: code}).Value(), code.chunk.size, nil
}

func refuse(line int, format string, args ...any) {
	panic(fmt.Sprintf("%d: ", line) + fmt.Sprintf(format, args...))
}

func checkLength(source string) {
	if len(source) <= maxTokens {
		return
	} else if len(source) > maxSource {
		refuse(1, "chunk has more than %d bytes", maxSource)
	}
	scanner := parse.NewScanner(strings.NewReader(source), "")
	var lexer parse.Lexer
	for range maxTokens + 1 {
		if token, err := scanner.Scan(&lexer); err != nil || token.Type == parse.EOF {
			return // the parser stops here too
		}
	}
	refuse(scanner.Pos.Line, "chunk has more than %d tokens", maxTokens)
}

// inLuaForm words the cause of a failed compilation as "line: message".
func inLuaForm(cause any, source string) string {
	err, _ := cause.(error)
	e, ok := errors.AsType[*parse.Error](err)
	if !ok {
		return fmt.Sprint(cause)
	}
	if e.Message == "syntax error" || e.Message == "Invalid token" {
		e.Message = "unexpected symbol"
	}
	if e.Pos.Line == parse.EOF {
		e.Pos.Line, e.Token = 1+strings.Count(source, "\n"), "<eof>"
	}
	return fmt.Sprintf("%d: %s near '%.80s'", e.Pos.Line, e.Message, e.Token)
}

// enter notes that a node is being compiled, until the matching leave.
func (c *compiler) enter(node ast.PositionHolder) {
	c.line = max(c.line, node.Line())
	c.chunk.size += closureSize
	if c.depth++; c.depth > maxNesting {
		refuse(c.line, "chunk has too many syntax levels")
	}
	c.height = max(c.height, callHeight+c.depth-c.root)
}

func (c *compiler) leave() { c.depth-- }

// site returns the current place, with the names of an operator's operands.
func (c *compiler) site(operands ...ast.Expr) *site {
	at := &site{chunk: c.chunk.name, line: c.line, operands: make([]variable, len(operands))}
	for i, operand := range operands {
		switch e := operand.(type) {
		case *ast.IdentExpr:
			kind, _ := c.resolve(e.Value)
			at.operands[i] = variable{kind, e.Value}
		case *ast.AttrGetExpr:
			at.operands[i] = variable{"field", "?"}
			if key, ok := e.Key.(*ast.StringExpr); ok {
				at.operands[i].name = key.Value
			}
		}
	}
	return at
}

// name returns a string of the source. Equal ones share their bytes, and so compare at once.
func (c *compiler) name(text string) Value {
	if _, ok := c.names[text]; !ok {
		c.names[text] = String(text).asKey()
	}
	return c.names[text]
}

// reserve returns the first of n new slots.
func (c *compiler) reserve(n int) int {
	c.free += n
	c.slots = max(c.slots, c.free)
	return c.free - n
}

// declare gives names to the slots from first up.
func (c *compiler) declare(first int, names ...string) {
	for i, name := range names {
		c.locals = append(c.locals, &local{name: name, slot: first + i})
	}
	if len(c.locals) > maxLocals {
		refuse(c.line, "function has more than %d local variables", maxLocals)
	}
}

// The kinds of variable, as errors call them.
const (
	localKind   = "local"
	upvalueKind = "upvalue"
	globalKind  = "global"
)

// resolve returns what a name means here, with the slot of a local or the index of an upvalue.
func (c *compiler) resolve(name string) (kind string, index int) {
	if l := c.local(name); l != nil {
		l.used = true
		return localKind, l.slot
	}
	if c.enclosing == nil {
		return globalKind, 0
	}
	if kind, index = c.enclosing.resolve(name); kind == globalKind {
		return globalKind, 0
	}
	if kind == localKind {
		c.enclosing.local(name).captured = true
	}
	wanted := capture{kind == localKind, index}
	if !slices.Contains(c.captures, wanted) {
		if c.captures = append(c.captures, wanted); len(c.captures) > maxUpvalues {
			refuse(c.line, "function has more than %d upvalues", maxUpvalues)
		}
	}
	return upvalueKind, slices.Index(c.captures, wanted)
}

func (c *compiler) local(name string) *local {
	for _, l := range slices.Backward(c.locals) {
		if l.name == name {
			return l
		}
	}
	return nil
}

// function compiles a function, and returns the expression that makes a closure of it.
func (c *compiler) function(e *ast.FunctionExpr) expression {
	names := e.ParList.Names
	code := &prototype{chunk: c.chunk, parameters: len(names), variadic: e.ParList.HasVargs, height: callHeight}
	inner := &compiler{prototype: code, state: c.state, names: c.names, enclosing: c, line: c.line, depth: c.depth, root: c.depth}
	inner.declare(inner.reserve(len(names)), names...)
	if code.variadic {
		code.body = inner.variadicBody(e.Stmts)
	} else {
		code.body = inner.statements(e.Stmts)
	}
	c.line = e.LastLine()
	return func(t *Thread) Value {
		t.Charge(functionSize + len(code.captures)*upvalueSize)
		f := &Function{code: code}
		f.upvalues = f.few[:0]
		for _, from := range code.captures {
			if from.isLocal {
				f.upvalues = append(f.upvalues, t.capture(t.base+from.index))
			} else {
				f.upvalues = append(f.upvalues, t.function.upvalues[from.index])
			}
		}
		return f.Value()
	}
}

// variadicBody adds what Lua 5.1 keeps from 5.0: in a function that does not use "...", the
// local arg has those values, and their number as n.
func (c *compiler) variadicBody(statements []ast.Stmt) statement {
	c.declare(c.reserve(1), "arg")
	arg, body := c.local("arg"), c.statements(statements)
	if !arg.used {
		return body
	}
	list := constant(Nil)
	if !c.usesVarargs {
		list.compute = func(t *Thread) Value {
			table := t.NewTable(len(t.varargs()), 1)
			t.SetField(table, "n", Int(copy(table.array, t.varargs())))
			return table.Value()
		}
	}
	return sequence(setLocal(arg.slot, list), body)
}

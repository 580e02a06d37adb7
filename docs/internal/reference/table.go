package reference

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// family is a group of commands, under the name that COMMAND DOCS gives it.
type family struct {
	group string
	rows  []row
}

// row is what the page shows of one row of final's table.
type row struct {
	name, syntax, summary string
}

// source is one of a module's packages, parsed.
type source struct {
	fset   *token.FileSet
	values map[string]ast.Expr // of the package's constants and variables
	funcs  map[string]*ast.FuncDecl
	err    error // the first thing that could not be understood
}

// parse reads one of a module's internal packages, which is empty if it is not there.
func parse(module, pkg string) (*source, error) {
	s := &source{fset: token.NewFileSet(), values: map[string]ast.Expr{}, funcs: map[string]*ast.FuncDecl{}}
	dir := filepath.Join(module, "internal", pkg)
	names, err := fs.Glob(os.DirFS(dir), "*.go")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(s.fset, filepath.Join(dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		ast.Inspect(file, s.declare)
	}
	return s, nil
}

// declare notes a declaration of the package's. It visits no function's body.
func (s *source) declare(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.FuncDecl:
		s.funcs[node.Name.Name] = node
		return false
	case *ast.ValueSpec:
		for i, value := range node.Values {
			s.values[node.Names[i].Name] = value
		}
		return false
	}
	return true
}

// families reads a part of final's table, starting from the function that lists it.
func (s *source) families(function string) ([]family, error) {
	var fn ast.Node = s.values[function] // a variable can hold the function
	if declared := s.funcs[function]; declared != nil {
		fn = declared.Body
	}
	if fn == nil {
		return nil, errors.New("final has no function " + function)
	}
	var families []family
	for node := range ast.Preorder(fn) {
		// A literal without a type is an element of the slice that fn returns.
		if pair, ok := node.(*ast.CompositeLit); ok && pair.Type == nil && len(pair.Elts) == 2 {
			families = append(families, family{s.text(pair.Elts[0]), s.rows(pair.Elts[1])})
		}
		// Or fn adds each family by a call, with its name and its specs.
		if call, ok := node.(*ast.CallExpr); ok && types.ExprString(call.Fun) == "add" {
			families = append(families, family{s.text(call.Args[0]), s.concat(call.Args[1:])})
		}
	}
	return families, s.err
}

// rows evaluates a row, a slice of rows, a slice's name, or slices.Concat of those.
func (s *source) rows(expr ast.Expr) []row {
	switch expr := expr.(type) {
	case *ast.Ident:
		if value, ok := s.values[expr.Name]; ok {
			return s.rows(value)
		}
	case *ast.CallExpr:
		if types.ExprString(expr.Fun) == "slices.Concat" {
			return s.concat(expr.Args)
		}
	case *ast.CompositeLit:
		if expr.Type != nil {
			return s.concat(expr.Elts)
		}
		if n := len(expr.Elts); n >= 3 {
			return []row{{s.text(expr.Elts[0]), s.text(expr.Elts[n-2]), s.text(expr.Elts[n-1])}}
		}
	}
	s.fail(expr, "rows, written out")
	return nil
}

func (s *source) concat(exprs []ast.Expr) (rows []row) {
	for _, expr := range exprs {
		rows = append(rows, s.rows(expr)...)
	}
	return rows
}

// text evaluates a constant string.
func (s *source) text(expr ast.Expr) string {
	switch expr := expr.(type) {
	case *ast.BasicLit:
		if text, err := strconv.Unquote(expr.Value); err == nil {
			return text
		}
	case *ast.Ident:
		if value, ok := s.values[expr.Name]; ok {
			return s.text(value)
		}
	case *ast.BinaryExpr:
		return s.text(expr.X) + s.text(expr.Y)
	}
	s.fail(expr, "a constant string")
	return ""
}

func (s *source) fail(expr ast.Expr, want string) {
	if s.err == nil {
		s.err = fmt.Errorf("%s: %s needs %s here", s.fset.Position(expr.Pos()), Page, want)
	}
}

// stepCommands returns a step's commands: the keys of its table or, before
// there is one, the words that Run compares a name with.
func (s *source) stepCommands() (names []string, err error) {
	if table, ok := s.values["table"].(*ast.CompositeLit); ok {
		for _, entry := range table.Elts {
			names = append(names, s.text(entry.(*ast.KeyValueExpr).Key))
		}
	} else if run := s.funcs["Run"]; run != nil {
		for node := range ast.Preorder(run) {
			if test, ok := node.(*ast.BinaryExpr); ok && types.ExprString(test.X) == "name" {
				names = append(names, s.text(test.Y))
			}
		}
	}
	return names, s.err
}

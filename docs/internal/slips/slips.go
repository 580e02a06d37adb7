// Package slips measures the checker. It plants small mistakes in a solution
// without regard to what the checks look for, and counts those that they catch.
package slips

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"io"
	"maps"
	"path"
	"regexp"
	"strings"

	"example.com/redigo/docs/internal/tree"
)

// Slip is the loss of one statement, or of one operand of && or ||.
type Slip struct {
	Chapter  int
	Path     string
	Line     int
	Function string
	Dropped  string // the source that is lost, on one line
	Printing bool   // it is in code that only traces or logs, which no client can see

	solution   tree.Tree
	start, end int // of the lost bytes
}

func (s Slip) String() string {
	return fmt.Sprintf("chapter %d, %s:%d, %s: %s", s.Chapter, s.Path, s.Line, s.Function, s.Dropped)
}

// Plant returns the chapter's solution with the slip in it.
func (s Slip) Plant() tree.Tree {
	files := maps.Clone(s.solution)
	files[s.Path] = files[s.Path][:s.start] + files[s.Path][s.end:]
	return files
}

// InChapter returns every slip in the code that a chapter adds or changes.
// Some of them do not compile.
func InChapter(root string, chapter int) ([]Slip, error) {
	before, err := tree.Step(root, chapter-1)
	if err != nil {
		return nil, err
	}
	after, err := tree.Step(root, chapter)
	if err != nil {
		return nil, err
	}
	return added(chapter, before, after)
}

// added returns the slips in after that the same function did not offer in before.
func added(chapter int, before, after tree.Tree) ([]Slip, error) {
	old, err := inModule(before)
	if err != nil {
		return nil, err
	}
	all, err := inModule(after)
	if err != nil {
		return nil, err
	}
	type identity struct{ dir, function, dropped string }
	identify := func(s Slip) identity { return identity{path.Dir(s.Path), s.Function, s.Dropped} }
	known := map[identity]int{}
	for _, s := range old {
		known[identify(s)]++
	}
	var fresh []Slip
	for _, s := range all {
		if known[identify(s)] > 0 {
			known[identify(s)]--
			continue
		}
		s.Chapter = chapter
		fresh = append(fresh, s)
	}
	return fresh, nil
}

// inModule returns the slips in the files that this system compiles into the server.
func inModule(files tree.Tree) ([]Slip, error) {
	system := build.Default
	system.OpenFile = func(name string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(files[name])), nil
	}
	var all []Slip
	for _, name := range files.Paths() {
		compiled, err := system.MatchFile(path.Split(name))
		if err != nil {
			return nil, err
		}
		if !compiled || !tree.IsCode(name) {
			continue
		}
		f := finder{files: files, path: name, positions: token.NewFileSet()}
		if err := f.search(); err != nil {
			return nil, err
		}
		all = append(all, f.found...)
	}
	return all, nil
}

// finder collects the slips of one file.
type finder struct {
	files     tree.Tree
	path      string
	positions *token.FileSet
	found     []Slip
}

func (f *finder) search() error {
	file, err := parser.ParseFile(f.positions, f.path, f.files[f.path], parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	if file.Name.Name == "main" && path.Dir(f.path) != "." { // another program, which check never runs
		return nil
	}
	ast.PreorderStack(file, nil, func(node ast.Node, parents []ast.Node) bool {
		if e, ok := node.(*ast.BinaryExpr); ok && (e.Op == token.LAND || e.Op == token.LOR) {
			if left, ok := e.X.(*ast.BinaryExpr); !ok || left.Op != e.Op { // a chain loses one operand at a time
				f.add(e.X.Pos(), e.Y.Pos(), parents)
			}
			f.add(e.X.End(), e.Y.End(), parents)
		}
		if isSimple(node) && standsAlone(node, parents[len(parents)-1]) {
			f.add(node.Pos(), node.End(), parents)
		}
		return true
	})
	return nil
}

// isSimple reports whether node is a statement that neither declares a name nor has a body.
func isSimple(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.AssignStmt:
		return node.Tok != token.DEFINE
	case *ast.ExprStmt, *ast.IncDecStmt, *ast.SendStmt, *ast.ReturnStmt, *ast.BranchStmt, *ast.DeferStmt, *ast.GoStmt:
		return true
	}
	return false
}

// standsAlone tells a statement in a body from one in the head of a for, an if or a case.
func standsAlone(node, parent ast.Node) bool {
	switch parent := parent.(type) {
	case *ast.BlockStmt, *ast.CaseClause:
		return true
	case *ast.CommClause:
		return node != parent.Comm
	}
	return false
}

// printing matches the name of a file or function, or a slip's source, that has
// to do with --trace or with the server's log on the terminal.
var printing = regexp.MustCompile(`(?i:trac(e|ing))|^(log|slog)\.(Print|Info|Warn|Error|Debug|Set)|^fmt\.Print`)

func (f *finder) add(from, to token.Pos, parents []ast.Node) {
	start, end := f.positions.Position(from), f.positions.Position(to)
	s := Slip{Path: f.path, Line: start.Line, solution: f.files, start: start.Offset, end: end.Offset}
	s.Dropped = strings.Join(strings.Fields(f.files[f.path][s.start:s.end]), " ")
	if function, ok := parents[1].(*ast.FuncDecl); ok { // the file is the first parent
		s.Function = function.Name.Name
	}
	s.Printing = printing.MatchString(s.Path) || printing.MatchString(s.Function) || printing.MatchString(s.Dropped)
	f.found = append(f.found, s)
}

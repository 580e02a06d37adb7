package scaffold

import (
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// firstForm returns a new declaration as the first task that names it asks for it,
// and the imports that it may need. A function has the signature of its first draft.
// A struct has only the fields that tasks name, and of those only its first draft's.
// So whatever compiles with it goes on compiling as the learner follows the chapter.
func (m *merge) firstForm(d *gosource.Located) (gosource.Decl, []gosource.Import) {
	if slices.Contains(m.readyMade, d) || tree.IsTest(d.Path) {
		return d.Decl, nil
	}
	first, imports := d.Decl, []gosource.Import(nil)
	for _, draft := range slices.Backward(m.drafts) {
		if i := draft.Decls.Index(d.Name); i >= 0 && path.Dir(draft.Path) == d.Scope.Dir {
			source := gosource.Renamed(tree.Tree{draft.Path: draft.Source}, m.module)
			first, imports = draft.Decls[i], gosource.Imports(source[draft.Path])
		}
	}
	if d.IsFunc() && first.Shape() == d.Shape() {
		return d.Decl, nil
	}
	return m.withNamedFields(d, first), imports
}

// withNamedFields returns a form of d without the fields that are our own choice.
func (m *merge) withNamedFields(d *gosource.Located, form gosource.Decl) gosource.Decl {
	fields := structOf(form)
	if fields == nil {
		return form
	}
	offset := func(pos token.Pos) int { return int(pos) - 1 - len(clause) }
	var lines []string
	for _, field := range fields.List {
		var names []string
		for _, name := range field.Names {
			if m.shared[book.Identifier{Dir: d.Scope.Dir, Owner: d.Name, Name: name.Name, IsField: true}] {
				names = append(names, name.Name)
			}
		}
		if (names == nil && field.Names != nil) || m.mentionsPrivateType(d, field.Type) {
			continue
		}
		line := strings.Join(names, ", ") + " " + form.Text[offset(field.Type.Pos()):offset(field.Type.End())]
		if field.Doc != nil {
			line = form.Text[offset(field.Doc.Pos()):offset(field.Doc.End())] + "\n" + line
		}
		if field.Comment != nil {
			line += " " + form.Text[offset(field.Comment.Pos()):offset(field.Comment.End())]
		}
		lines = append(lines, line)
	}
	if len(lines) < len(fields.List) {
		lines = append(lines, "// Add the fields that you need.")
	}
	text, err := format.Source([]byte(form.Text[:offset(fields.Opening)] + "{\n" + strings.Join(lines, "\n") + "\n" + form.Text[offset(fields.Closing):]))
	if err != nil {
		return form
	}
	return gosource.Decl{Names: form.Names, Text: string(text)}
}

// clause goes before a declaration, to make a file of it.
const clause = "package p\n"

// fieldType returns the type of one of a struct's fields, or "".
func fieldType(d gosource.Decl, name string) string {
	if fields := structOf(d); fields != nil {
		for _, field := range fields.List {
			if slices.ContainsFunc(field.Names, func(ident *ast.Ident) bool { return ident.Name == name }) {
				return types.ExprString(field.Type)
			}
		}
	}
	return ""
}

// structOf returns the fields of the one struct that d declares, or nil.
func structOf(d gosource.Decl) *ast.FieldList {
	file, err := parser.ParseFile(token.NewFileSet(), "", clause+d.Text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	if group, ok := file.Decls[0].(*ast.GenDecl); ok && group.Tok == token.TYPE && len(group.Specs) == 1 {
		if fields, ok := group.Specs[0].(*ast.TypeSpec).Type.(*ast.StructType); ok {
			return fields.Fields
		}
	}
	return nil
}

// mentionsPrivateType reports whether a type in d is made of one that no task names.
func (m *merge) mentionsPrivateType(d *gosource.Located, expr ast.Expr) bool {
	words := word.FindAllString(types.ExprString(expr), -1)
	for _, use := range m.solved.Uses[d.Key] {
		if id, ok := m.shared.Resolve(use); ok && !m.shared[id] && slices.Contains(words, use.Name) {
			return true
		}
	}
	return false
}

package gosource

import (
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// Edit returns a file of the given module without the declarations in remove,
// and with those in add at its end. Their imports are among the candidates.
// Apart from the imports, every other byte stays as it is.
func Edit(text, module string, remove, add []Decl, candidates []Import) (string, error) {
	edited := text
	for _, d := range remove {
		edited = Cut(edited, d)
	}
	for _, d := range add {
		edited = strings.TrimSuffix(edited, "\n") + "\n\n" + d.Text + "\n"
	}
	return Reimport(text, edited, module, candidates)
}

// Cut returns a file without one of its declarations.
func Cut(text string, d Decl) string {
	before, after, _ := strings.Cut(text, "\n"+d.Text)
	if strings.HasSuffix(before, "\n") { // a blank line goes with it
		after = strings.TrimPrefix(after, "\n")
	}
	return before + after
}

// Reimport returns text, an edited version of original, without the imports that
// the edit left unused, and with those of the candidates that it needs.
func Reimport(original, text, module string, candidates []Import) (string, error) {
	had := Imports(original)
	usedBefore, err := Needed(original, had)
	if err != nil {
		return "", err
	}
	used, err := Needed(text, slices.Concat(had, candidates))
	if err != nil {
		return "", err
	}
	return editImports(text, module, minus(usedBefore, used), minus(used, had))
}

func minus(a, b []Import) []Import {
	return slices.DeleteFunc(slices.Clone(a), func(i Import) bool { return slices.Contains(b, i) })
}

// editImports regroups the imports if that loses nothing. If they have comments,
// or the file is not formatted, it touches only the lines that it must.
func editImports(text, module string, remove, add []Import) (string, error) {
	if len(remove)+len(add) == 0 {
		return text, nil
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", text, parser.ImportsOnly)
	if err != nil {
		return "", err
	}
	offset := fset.File(file.Pos()).Offset
	start, end := offset(file.Name.End()), offset(file.End())
	start += strings.Index(text[start:], "\n")
	imports := text[start:max(start, end+strings.Index(text[end:], "\n"))]
	formatted, err := format.Source([]byte(text))
	if err == nil && string(formatted) == text && !strings.Contains(imports, "//") && !strings.Contains(imports, "/*") {
		return WithImports(text, module, append(minus(Imports(text), remove), add...))
	}
	for _, node := range slices.Backward(importNodes(file, remove)) {
		text = text[:offset(node.Pos())] + text[offset(node.End()):]
	}
	return text[:start] + importBlock(module, add) + text[start:], nil
}

// importNodes returns what has to be cut from a file to rid it of some imports.
func importNodes(file *ast.File, imports []Import) []ast.Node {
	var nodes []ast.Node
	for _, decl := range file.Decls {
		group := decl.(*ast.GenDecl)
		for _, spec := range group.Specs {
			path, _ := strconv.Unquote(spec.(*ast.ImportSpec).Path.Value)
			switch {
			case !slices.ContainsFunc(imports, func(i Import) bool { return i.Path == path }):
			case group.Lparen.IsValid():
				nodes = append(nodes, spec)
			default:
				nodes = append(nodes, group)
			}
		}
	}
	return nodes
}

// Assemble returns a formatted file with the head of source, these declarations,
// and the imports that they need: those of source, or else the extra ones.
func Assemble(source, module string, decls []Decl, extra []Import) (string, error) {
	file, err := Parse("", source)
	if err != nil {
		return "", err
	}
	text := append(file[:1], decls...).String()
	needed, err := Needed(text, append(Imports(source), extra...))
	if err != nil {
		return "", err
	}
	return WithImports(text, module, needed)
}

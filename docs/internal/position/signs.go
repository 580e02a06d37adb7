package position

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"maps"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// kind is a kind of sign.
type kind int

const (
	function kind = iota // it is written, and no stub
	stub                 // a function that only panics
	field                // an exported one
	constant             // it is declared
	word                 // a string literal, in lower case: commands and flags are among these
	body                 // the tokens of a function's body, or of a table's entry
	outline              // the same without the identifiers, so that other names do not count
	test                 // a test or an example
	todo                 // the number of a chapter that has left a TODO
)

// sign is one fact about some code, whichever file of its package it stands in.
type sign struct {
	kind      kind
	dir, text string
}

// signs is a set.
type signs map[sign]bool

var (
	todoMark  = regexp.MustCompile(`TODO\(chapter (\d+)\): `)
	testLine  = regexp.MustCompile(`(?m)^func ((?:Test|Example)\w*)\(`)
	declStart = regexp.MustCompile(`(?m)^(func|type|var|const) `)
)

// fileSigns has the signs of each file that was read, by its path and text.
// Chapters share most of their files.
var fileSigns sync.Map

// signsOf reads a module, which need not compile or even parse.
func signsOf(files tree.Tree) signs {
	all := signs{}
	for file, text := range files {
		key := [2]string{file, text}
		found, known := fileSigns.Load(key)
		if !known {
			found = signsOfFile(file, text)
			fileSigns.Store(key, found)
		}
		maps.Copy(all, found.(signs))
	}
	return all
}

func signsOfFile(file, text string) signs {
	found, dir := signs{}, path.Dir(file)
	switch {
	case !gosource.IsGo(file):
	case tree.IsTest(file):
		for _, m := range testLine.FindAllStringSubmatch(text, -1) {
			found[sign{test, dir, m[1]}] = true
		}
	case gosource.Compiles(file, text):
		for _, m := range todoMark.FindAllStringSubmatch(text, -1) {
			found[sign{todo, "", m[1]}] = true
		}
		for _, piece := range pieces(file, text) {
			found.add(dir, piece)
		}
	}
	return found
}

// pieces returns a file's declarations. It cuts a file that does not parse at the
// lines that start one, so that a missing brace does not hide all that follows.
func pieces(file, text string) (all []string) {
	if decls, err := gosource.Parse(file, text); err == nil {
		for _, d := range decls {
			all = append(all, d.Text)
		}
		return all
	}
	from := 0
	for _, at := range declStart.FindAllStringIndex(text, -1) {
		all, from = append(all, text[from:at[0]]), at[0]
	}
	return append(all, text[from:])
}

// parse returns as much of a declaration as parses, and the source that its positions are in.
func parse(decl string) (*ast.File, string) {
	source := "package p\n" + decl
	file, _ := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	return file, source
}

// add adds the signs of one declaration.
func (s signs) add(dir, decl string) {
	file, source := parse(decl)
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.FuncDecl:
			s.addFunction(dir, node, source)
		case *ast.TypeSpec:
			s.addFields(dir, node)
		case *ast.GenDecl:
			s.addConstants(dir, node)
		case *ast.KeyValueExpr:
			if _, isEntry := node.Key.(*ast.BasicLit); isEntry && int(node.End()) <= len(source) {
				s.addBody(dir, source[node.Pos()-1:node.End()-1])
			}
		case *ast.BasicLit:
			if text, err := strconv.Unquote(node.Value); err == nil && node.Kind == token.STRING {
				s[sign{word, dir, strings.ToLower(text)}] = true
			}
		}
	}
}

func (s signs) addFunction(dir string, fn *ast.FuncDecl, source string) {
	name := fn.Name.Name
	if fn.Recv.NumFields() > 0 {
		name = gosource.KeyOf("", fn).Name
	}
	if strings.Contains(source, `panic("TODO(chapter `) {
		s[sign{stub, dir, sharedName(name)}] = true
		return
	}
	s[sign{function, dir, sharedName(name)}] = true
	if fn.Body != nil && fn.Body.Lbrace.IsValid() {
		s.addBody(dir, source[fn.Body.Lbrace-1:])
	}
}

func (s signs) addBody(dir, code string) {
	exact, blurred := tokens(code)
	s[sign{body, dir, exact}], s[sign{outline, dir, blurred}] = true, true
}

func (s signs) addFields(dir string, spec *ast.TypeSpec) {
	fields, isStruct := spec.Type.(*ast.StructType)
	if !isStruct || !spec.Name.IsExported() {
		return
	}
	for _, f := range fields.Fields.List {
		for _, name := range f.Names {
			if name.IsExported() {
				s[sign{field, dir, spec.Name.Name + "." + name.Name}] = true
			}
		}
	}
}

func (s signs) addConstants(dir string, decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		if values, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.CONST {
			for _, name := range values.Names {
				s[sign{constant, dir, name.Name}] = true
			}
		}
	}
}

// sharedName leaves out a private receiver, for which a learner may have another name.
func sharedName(name string) string {
	if token.IsExported(name) {
		return name
	}
	return lastName(name)
}

func lastName(name string) string {
	return name[strings.LastIndex(name, ".")+1:]
}

// tokens returns code without comments and layout, with and without its identifiers.
func tokens(code string) (exact, blurred string) {
	var s scanner.Scanner
	var with, without strings.Builder
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), nil, 0)
	for _, tok, literal := s.Scan(); tok != token.EOF; _, tok, literal = s.Scan() {
		if tok == token.SEMICOLON {
			continue
		}
		with.WriteString(tok.String() + literal)
		if tok == token.IDENT {
			literal = ""
		}
		without.WriteString(tok.String() + literal)
	}
	return with.String(), without.String()
}

// signsOfDecl returns the signs of one of our declarations.
func signsOfDecl(d *gosource.Located) signs {
	found := signs{}
	found.add(d.Scope.Dir, d.Text)
	return found
}

// hasAny reports whether the two sets share a sign.
func (s signs) hasAny(others signs) bool {
	for other := range others {
		if s[other] {
			return true
		}
	}
	return false
}

// bodiesNotIn returns the signs of s that tell of a function's body, and that others lacks.
func (s signs) bodiesNotIn(others signs) signs {
	found := maps.Clone(s)
	maps.DeleteFunc(found, func(one sign, _ bool) bool { return (one.kind != body && one.kind != outline) || others[one] })
	return found
}

// switches returns the commands and flags that one of our declarations registers.
func switches(d *gosource.Located) (words []string) {
	for key := range d.Entries() {
		if name, err := strconv.Unquote(key); err == nil && d.Name == "table" {
			words = append(words, strings.ToUpper(name))
		}
	}
	for _, m := range flagLine.FindAllStringSubmatch(d.Text, -1) {
		words = append(words, "--"+m[1])
	}
	return words
}

// flagLine matches the definition of a flag, and captures its name.
var flagLine = regexp.MustCompile(`\bflags?\.(?:\w+Var\([^,]+, |\w*Func\()"([\w-]+)"`)

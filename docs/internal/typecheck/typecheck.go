// Package typecheck checks a module that is in memory, with its tests, and says
// which declarations are at fault and which use which.
package typecheck

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// Fault is a type error, and the declaration that it is in.
type Fault struct {
	gosource.Key
	Err types.Error
}

// Use is a mention of one declaration in another.
type Use struct {
	Of     gosource.Key
	Name   string // as it is written: the declared name, or one of a type's fields
	InBody bool   // it stands between the user's gosource.Braces
}

// Mention is a place where one of the module's names is declared or used, apart from local ones.
type Mention struct {
	Path   string
	Offset int
	Name   string
	Of     gosource.Key // the declaration that the name comes from
	Object types.Object // for an embedded field, its type
}

// Result is what a check found in the files that this system compiles.
type Result struct {
	Faults   []Fault
	Uses     map[gosource.Key][]Use // by the declaration that they stand in, in no order
	Mentions []Mention              // in no order
}

// checker holds a parsed module.
type checker struct {
	Result
	module                string
	fset                  *token.FileSet
	files                 map[string]*ast.File
	code, tests, external map[string][]*ast.File // by directory
	outside               *outside
}

// Check type-checks a module. dir is where its go.mod stands on disk, for the
// sake of relative replace directives, or "" if it stands nowhere.
func Check(t tree.Tree, dir string) (Result, error) {
	c := &checker{
		Result:   Result{Uses: map[gosource.Key][]Use{}},
		module:   gosource.ModulePath(t["go.mod"]),
		fset:     token.NewFileSet(),
		files:    map[string]*ast.File{},
		code:     map[string][]*ast.File{},
		tests:    map[string][]*ast.File{},
		external: map[string][]*ast.File{},
		outside:  outsideOf(t),
	}
	dirs, imports := map[string]bool{}, map[string]bool{}
	for _, file := range t.Paths() {
		if !gosource.IsGo(file) || !gosource.Compiles(file, t[file]) {
			continue
		}
		if err := c.parse(file, t[file]); err != nil {
			return Result{}, err
		}
		dirs[path.Dir(file)] = true
		for _, i := range gosource.Imports(t[file]) {
			if _, own := c.ownDir(i.Path); !own {
				imports[i.Path] = true
			}
		}
	}
	if err := c.outside.load(t, dir, slices.Sorted(maps.Keys(imports))); err != nil {
		return Result{}, err
	}
	for _, dir := range slices.Sorted(maps.Keys(dirs)) {
		imports := importsOf{c, packages{dir: nil}}
		imports.loaded[dir] = c.check(path.Join(c.module, dir), slices.Concat(c.code[dir], c.tests[dir]), imports)
		c.check(path.Join(c.module, dir)+"_test", c.external[dir], imports)
	}
	return c.Result, nil
}

func (c *checker) parse(name, text string) error {
	file, err := parser.ParseFile(c.fset, name, text, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	group := c.code
	if strings.HasSuffix(file.Name.Name, "_test") {
		group = c.external
	} else if tree.IsTest(name) {
		group = c.tests
	}
	group[path.Dir(name)] = append(group[path.Dir(name)], file)
	c.files[name] = file
	return nil
}

// ownDir returns the directory of one of the module's packages, or false.
func (c *checker) ownDir(importPath string) (string, bool) {
	if importPath == c.module {
		return ".", true
	}
	return strings.CutPrefix(importPath, c.module+"/")
}

// check records the faults and the uses in one package.
func (c *checker) check(importPath string, files []*ast.File, imports types.Importer) *types.Package {
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}, Defs: map[*ast.Ident]types.Object{}}
	config := types.Config{Importer: imports, FakeImportC: true, Error: c.recordFault}
	pkg, _ := config.Check(importPath, c.fset, files, info) // recordFault has the errors
	for ident, object := range info.Uses {
		if c.isShared(object) {
			c.recordUse(ident, object)
			c.recordMention(ident, object)
		}
	}
	for ident, object := range info.Defs {
		if object != nil && info.Uses[ident] == nil && c.isShared(object) {
			c.recordMention(ident, object)
		}
	}
	return pkg
}

func (c *checker) recordFault(err error) {
	typeErr, _ := errors.AsType[types.Error](err)
	if strings.HasPrefix(typeErr.Msg, "\t") {
		return // it only continues the error before it
	}
	key, _ := c.declAt(typeErr.Pos)
	c.Faults = append(c.Faults, Fault{key, typeErr})
}

// isShared reports whether an object is the module's own, and neither a local variable nor an import.
func (c *checker) isShared(object types.Object) bool {
	if v, ok := object.(*types.Var); object.Pkg() == nil || (ok && v.Kind() != types.PackageVar && !v.IsField()) {
		return false
	}
	_, isImport := object.(*types.PkgName)
	_, own := c.ownDir(strings.TrimSuffix(object.Pkg().Path(), "_test"))
	return own && !isImport
}

func (c *checker) recordMention(ident *ast.Ident, object types.Object) {
	if field, ok := object.(*types.Var); ok && field.Embedded() {
		embedded := field.Type()
		if pointer, ok := embedded.(*types.Pointer); ok {
			embedded = pointer.Elem()
		}
		if named, ok := embedded.(*types.Named); ok && c.isShared(named.Obj()) {
			object = named.Obj()
		}
	}
	at := c.fset.PositionFor(ident.Pos(), false)
	of, _ := c.declAt(object.Pos())
	c.Mentions = append(c.Mentions, Mention{at.Filename, at.Offset, ident.Name, of, object})
}

func (c *checker) recordUse(ident *ast.Ident, object types.Object) {
	user, decl := c.declAt(ident.Pos())
	used, _ := c.declAt(object.Pos())
	if used != user && used.Name != gosource.Head {
		opening, _, ok := gosource.Braces(decl)
		c.Uses[user] = append(c.Uses[user], Use{used, ident.Name, ok && ident.Pos() > opening})
	}
}

// declAt returns the declaration around pos. Outside any, the key is that of the file's head.
func (c *checker) declAt(pos token.Pos) (gosource.Key, ast.Decl) {
	name := c.fset.PositionFor(pos, false).Filename
	if file := c.files[name]; file != nil {
		for _, d := range file.Decls {
			if d.Pos() <= pos && pos < d.End() {
				return gosource.KeyOf(name, d), d
			}
		}
	}
	return gosource.Key{Path: name, Name: gosource.Head}, nil
}

// packages maps directories to packages. A nil one is still being checked.
type packages map[string]*types.Package

// importsOf imports packages for one check.
type importsOf struct {
	*checker
	loaded packages
}

func (i importsOf) Import(importPath string) (*types.Package, error) {
	dir, own := i.ownDir(importPath)
	if !own {
		return i.outside.Import(importPath)
	}
	pkg, met := i.loaded[dir]
	switch {
	case met && pkg == nil:
		return nil, errors.New("import cycle")
	case met:
		return pkg, nil
	case len(i.code[dir]) == 0:
		// An empty package puts the fault on each declaration that uses it.
		pkg = types.NewPackage(importPath, path.Base(importPath))
		pkg.MarkComplete()
	default:
		i.loaded[dir] = nil
		config := types.Config{Importer: i, FakeImportC: true, IgnoreFuncBodies: true, Error: func(error) {}}
		pkg, _ = config.Check(importPath, i.fset, i.code[dir], nil) // its own check reports its faults
	}
	i.loaded[dir] = pkg
	return pkg, nil
}

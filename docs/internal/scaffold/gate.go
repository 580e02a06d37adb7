package scaffold

import (
	_ "embed"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

//go:embed todo/todo.go
var todoSource string

const (
	todoPath = "internal/todo/todo.go"
	gateFile = "a_todo_test.go"
)

const gateTest = `package %s

import (
	"testing"

	"%s/internal/todo"
)

// This file's name sorts first, so this test runs before the others.
func TestNothingIsMissing(t *testing.T) {
	if err := todo.Gate(%s); err != nil {
		t.Fatal(err)
	}
}
`

const heldTest = `
// Without this test, the package would pass on only a part of its tests.
func TestNothingIsHeldBack(t *testing.T) {
	t.Fatal("some tests are held back: run course next %s again, which adds them or says what they need")
}
`

var (
	// uneditedGate matches the two templates, whatever fills their blanks.
	uneditedGate  = regexp.MustCompile("^" + withBlanks(gateTest) + "(" + withBlanks(heldTest) + ")?$")
	packageClause = regexp.MustCompile(`(?m)^package (\w+)`)
)

func withBlanks(template string) string {
	return strings.ReplaceAll(regexp.QuoteMeta(template), "%s", `[\w./~", -]+`)
}

// WithoutGates returns a module without the packages todo and watchdog, and the
// tests that import them. What the learner has edited or come to depend on stays.
func WithoutGates(files tree.Tree) tree.Tree {
	files = maps.Clone(files)
	maps.DeleteFunc(files, func(_, text string) bool {
		return uneditedGate.MatchString(text) || uneditedWatchdogImport.MatchString(text)
	})
	deleteUnused(files, todoPath, todoSource)
	deleteUnused(files, watchdogPath, watchdogSource)
	return files
}

// deleteUnused deletes a package of one file, unless it is edited or imported.
func deleteUnused(files tree.Tree, file, source string) {
	for _, text := range files {
		if strings.Contains(text, "/"+path.Dir(file)+`"`) {
			return
		}
	}
	if files[file] == source {
		delete(files, file)
	}
}

// gates returns package todo, and a test that calls it for each package that has
// a hole, needs a package with one, or has tests that are held back.
func (c *chapter) gates(files tree.Tree, held map[string]bool) tree.Tree {
	packages, hasHole := map[string]string{}, map[string]bool{}
	for file, text := range files {
		if m := packageClause.FindStringSubmatch(text); m != nil && tree.IsCode(file) && file != todoPath && gosource.Compiles(file, text) {
			packages[path.Dir(file)] = m[1]
			hasHole[path.Dir(file)] = hasHole[path.Dir(file)] || todoMark.MatchString(text)
		}
	}
	gates := tree.Tree{}
	for dir, name := range packages {
		args := []string{fmt.Sprintf("%q", wayToRoot(dir))}
		for _, need := range c.importedDirs(files, dir) {
			if hasHole[need] {
				args = append(args, fmt.Sprintf("%q", need))
			}
		}
		if !hasHole[dir] && len(args) == 1 && !held[dir] {
			continue
		}
		test := fmt.Sprintf(gateTest, name, c.module, strings.Join(args, ", "))
		if held[dir] {
			test += fmt.Sprintf(heldTest, fmt.Sprint(c.number))
		}
		gates[path.Join(dir, gateFile)], gates[todoPath] = test, todoSource
	}
	return gates
}

func wayToRoot(dir string) string {
	if dir == "." {
		return "."
	}
	return strings.Repeat("../", strings.Count(dir, "/")) + ".."
}

// importedDirs returns the directories that the package in dir imports, directly
// or not, in files or in the solution: a stub does not import all that it will need.
func (c *chapter) importedDirs(files tree.Tree, dir string) []string {
	found := map[string]bool{}
	for queue := []string{dir}; len(queue) > 0; queue = queue[1:] {
		for _, i := range append(importsIn(files, queue[0]), importsIn(c.after, queue[0])...) {
			if need, own := strings.CutPrefix(i.Path, c.module+"/"); own && !found[need] {
				found[need] = true
				queue = append(queue, need)
			}
		}
	}
	return slices.Sorted(maps.Keys(found))
}

func importsIn(files tree.Tree, dir string) (imports []gosource.Import) {
	for file, text := range files {
		if tree.IsCode(file) && path.Dir(file) == dir {
			imports = append(imports, gosource.Imports(text)...)
		}
	}
	return imports
}

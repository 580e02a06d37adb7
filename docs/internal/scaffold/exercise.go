package scaffold

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/tree"
)

// Exercise is a learner's module with the test of an exercise in it.
type Exercise struct {
	Files    tree.Tree
	Tests    []Item   // the exercise's test functions
	Packages []string // where they are, as arguments for go test
}

// AddExercise adds the test of chapter n's exercise to a learner's files, which
// were read from dir, along with any of our test helpers that it needs.
func AddExercise(root string, n int, files tree.Tree, dir string) (Exercise, error) {
	module, err := moduleOf(files)
	if err != nil {
		return Exercise{}, err
	}
	c, err := openChapter(root, n, module)
	if err != nil {
		return Exercise{}, err
	}
	l, err := c.meet(files, dir)
	if err != nil {
		return Exercise{}, err
	}
	if err := cmp.Or(verifyBuilds(l.Result), c.verifyFinishedBy(l)); err != nil {
		return Exercise{}, err
	}
	tests, err := c.solveExercise()
	if err != nil {
		return Exercise{}, err
	}
	for _, ours := range tests {
		if mine := l.decls.Find(ours); mine != nil && (mine.Shape() != ours.Shape() || !tree.IsTest(mine.Path)) {
			return Exercise{}, fmt.Errorf("the exercise's test needs the name %s, which %s uses for something else", ours.Name, mine.Path)
		}
	}
	return c.install(tests, l)
}

// solveExercise makes the exercise's answer and tests a part of the chapter's
// solution, and returns the declarations of those tests.
func (c *chapter) solveExercise() (gosource.Module, error) {
	answer, tests, err := c.lesson.Exercise()
	if err != nil {
		return nil, err
	}
	solved, err := tree.Step(c.root, c.number)
	if err != nil {
		return nil, err
	}
	if solved, err = patch.Apply(solved, slices.Concat(answer, tests)); err != nil {
		return nil, err
	}
	unsolved := c.now
	c.after = gosource.Renamed(solved, c.module)
	if c.now, err = gosource.ParseModule(c.after); err != nil {
		return nil, err
	}
	return c.now.Tests().Where(func(d *gosource.Located) bool { return unsolved.Find(d) == nil }), c.analyse()
}

func (c *chapter) install(tests gosource.Module, l *learner) (e Exercise, err error) {
	// Counting the answer as present keeps the search for helpers among the tests.
	added, err := c.additions(c.withNeeds(tests, slices.Concat(l.decls, c.now.Code())), l.files, l.decls, asItIs)
	if err != nil {
		return e, err
	}
	if e.Files, err = c.withAdditions(l.files, added); err != nil {
		return e, err
	}
	decls, err := gosource.ParseModule(e.Files)
	if err != nil {
		return e, err
	}
	packages := map[string]bool{}
	for _, d := range tests {
		if strings.HasPrefix(d.Name, "TestExercise") {
			e.Tests = append(e.Tests, Item{File: decls.Find(d).Path, Name: d.Name})
			packages[strings.TrimSuffix("./"+d.Scope.Dir, "/.")] = true
		}
	}
	if e.Tests == nil {
		return e, fmt.Errorf("chapter %d's exercise has no test", c.number)
	}
	e.Packages = slices.Sorted(maps.Keys(packages))
	return e, nil
}

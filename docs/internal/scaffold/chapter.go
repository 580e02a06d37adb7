package scaffold

import (
	"fmt"
	"go/token"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// chapter is a lesson's code, under the name of the learner's module.
type chapter struct {
	root, module  string
	number        int
	lesson        *book.Lesson
	before, after tree.Tree
	old, now      gosource.Module // the declarations of before and after
	named         map[string]bool
	given         map[gosource.Key]bool
	solved        typecheck.Result // of after; empty until analyse has run
}

func openChapter(root string, n int, module string) (c *chapter, err error) {
	if n < 1 || n > len(catalog.Chapters) {
		return nil, fmt.Errorf("there is no chapter %d", n)
	}
	c = &chapter{root: root, module: module, number: n, given: map[gosource.Key]bool{}}
	if c.lesson, err = book.Open(root, catalog.Chapters[n-1]); err != nil {
		return nil, err
	}
	if c.before, c.old, err = c.solution(n - 1); err != nil {
		return nil, err
	}
	if c.after, c.now, err = c.solution(n); err != nil {
		return nil, err
	}
	c.named = c.lesson.Named()
	given, err := c.lesson.Given()
	for path, file := range given {
		for _, d := range file {
			c.given[gosource.Key{Path: path, Name: d.Names[0]}] = true
		}
	}
	return c, err
}

// solution returns the module as chapter n leaves it.
func (c *chapter) solution(n int) (tree.Tree, gosource.Module, error) {
	files, err := tree.Step(c.root, n)
	if err != nil {
		return nil, nil, err
	}
	files = gosource.Renamed(files, c.module)
	decls, err := gosource.ParseModule(files)
	return files, decls, err
}

// analyse finds which of the solution's declarations use which.
func (c *chapter) analyse() error {
	result, err := typecheck.Check(c.after, "")
	if err == nil && len(result.Faults) > 0 {
		err = fmt.Errorf("chapter %d's solution does not compile: %w", c.number, result.Faults[0].Err)
	}
	c.solved = result
	return err
}

func (c *chapter) isNew(d *gosource.Located) bool {
	return c.old.Find(d) == nil
}

// isNamed reports whether a task names d. A task's names have no receivers, so
// a method of a new private type counts only if the type is named too.
func (c *chapter) isNamed(d *gosource.Located) bool {
	receiver, method, isMethod := strings.Cut(d.Name, ".")
	if !isMethod {
		return slices.ContainsFunc(d.Names, func(name string) bool { return c.named[name] })
	}
	return c.named[method] && (token.IsExported(receiver) || c.named[receiver] || !c.isNew(receiverOf(d)))
}

// receiverOf returns something by which to Find a method's type.
func receiverOf(method *gosource.Located) *gosource.Located {
	name, _, _ := strings.Cut(method.Name, ".")
	return &gosource.Located{Decl: gosource.Decl{Names: []string{name}}, Scope: method.Scope}
}

// tasks returns the new declarations that the chapter asks for by name.
func (c *chapter) tasks() gosource.Module {
	return c.now.Code().Where(func(d *gosource.Located) bool { return c.isNew(d) && c.isNamed(d) })
}

// leftToLearner reports whether the learner writes d's body. That is so for a
// function, or a table of functions, which is new or changed and not ready-made.
func (c *chapter) leftToLearner(d *gosource.Located) bool {
	old := c.old.Find(d)
	if c.given[d.Key] || tree.IsTest(d.Path) || (old != nil && old.Text == d.Text) {
		return false
	}
	body, hasBody := d.Body()
	if !hasBody || (!d.IsFunc() && !c.listsFunctions(d)) {
		return false
	}
	if old == nil {
		return true
	}
	oldBody, _ := old.Body()
	return !gosource.SameCode(gosource.Decl{Text: oldBody}, gosource.Decl{Text: body})
}

func (c *chapter) listsFunctions(d *gosource.Located) bool {
	return slices.ContainsFunc(c.solved.Uses[d.Key], func(use typecheck.Use) bool {
		return use.InBody && c.now.At(use.Of).IsFunc()
	})
}

// needs returns the uses that remain in d as the learner gets it.
func (c *chapter) needs(d *gosource.Located) []typecheck.Use {
	if !c.leftToLearner(d) {
		return c.solved.Uses[d.Key]
	}
	return slices.DeleteFunc(slices.Clone(c.solved.Uses[d.Key]), func(use typecheck.Use) bool { return use.InBody })
}

// offered returns the new code that a scaffold gets: what the tasks name, what
// is ready-made, and anything new that the tests use.
func (c *chapter) offered() gosource.Module {
	tested := map[gosource.Key]bool{}
	for _, test := range c.now.Tests() {
		for _, use := range c.solved.Uses[test.Key] {
			tested[use.Of] = true
		}
	}
	return c.now.Code().Where(func(d *gosource.Located) bool {
		return c.isNew(d) && (c.isNamed(d) || c.given[d.Key] || tested[d.Key])
	})
}

// withNeeds returns roots and all that they need, in the solution's order. It
// leaves out what is in have.
func (c *chapter) withNeeds(roots, have gosource.Module) gosource.Module {
	found := map[gosource.Key]bool{}
	for queue := slices.Clone(roots); len(queue) > 0; queue = queue[1:] {
		d := queue[0]
		if found[d.Key] || have.Find(d) != nil {
			continue
		}
		found[d.Key] = true
		for _, use := range c.needs(d) {
			queue = append(queue, c.now.At(use.Of))
		}
	}
	return c.now.Where(func(d *gosource.Located) bool { return found[d.Key] })
}

// Package skip adds the course's code for a chapter to a learner's own server.
//
// Nothing that the learner wrote is changed or removed. A new declaration of ours
// is added. Their struct gains our new fields, and their table our new entries. A
// declaration is replaced only if it is still ours, word for word.
//
// Our code may rely on a helper that they have under another name. The type checker
// finds those places, and each is given up in steps until the module compiles: first
// the body becomes a stub, and then the whole declaration is left out. What was
// given up is reported as an edit that is left to them.
package skip

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// Result is the learner's module with a chapter's code, and what is left to them.
type Result struct {
	Files tree.Tree
	Edits []Edit
}

// action is what is done with one of our declarations.
type action int

const (
	leave   action = iota // nothing
	add                   // it is added, or takes the place of a stub or of our older version
	stub                  // the same, but its body stands in a comment
	extend                // the learner's gains its new fields, constants or entries
	discard               // it is obsolete, and the learner's copy is still ours
)

// item is one of our declarations, and the learner's counterpart.
type item struct {
	old, now, mine *gosource.Located // each may be nil
	action         action
	reason         string // the type checker's, for giving something up
}

// isHelper reports whether the chapter does not touch the declaration, but only needs it.
func (it *item) isHelper() bool {
	return it.old != nil && it.now != nil && it.mine == nil
}

// version is a module, parsed and checked.
type version struct {
	files tree.Tree
	decls gosource.Module
	typecheck.Result
}

func newVersion(files tree.Tree, dir string) (v version, err error) {
	v.files = files
	decls, err := gosource.ParseModule(files)
	if err != nil {
		return v, err
	}
	v.decls = decls.Code()
	v.Result, err = typecheck.Check(files, dir)
	v.Faults = slices.DeleteFunc(v.Faults, func(f typecheck.Fault) bool { return tree.IsTest(f.Path) })
	return v, err
}

// graft is one run of Chapter.
type graft struct {
	chapter             int
	module, dir         string
	before, after, mine version
	items               []*item
}

// Chapter returns a learner's files, which were read from dir, with chapter n's code.
// They must compile. Their tests are left as they are.
func Chapter(root string, n int, files tree.Tree, dir string) (Result, error) {
	g := &graft{chapter: n, module: gosource.ModulePath(files["go.mod"]), dir: dir}
	solution := func(n int) (version, error) {
		files, err := tree.Step(root, n)
		if err != nil {
			return version{}, err
		}
		return newVersion(gosource.Renamed(files, g.module), "")
	}
	var errBefore, errAfter, errMine error
	g.before, errBefore = solution(n - 1)
	g.after, errAfter = solution(n)
	g.mine, errMine = newVersion(files, dir)
	if err := errors.Join(errBefore, errAfter, errMine); err != nil {
		return Result{}, err
	}
	if len(g.mine.Faults) > 0 {
		return Result{}, fmt.Errorf("it does not build: %w", g.mine.Faults[0].Err)
	}
	g.chooseActions()
	result, err := g.settle()
	if err != nil {
		return Result{}, err
	}
	return Result{result.files, g.edits(result)}, nil
}

// chooseActions starts from the most that could be done.
func (g *graft) chooseActions() {
	for _, now := range g.after.decls {
		it := &item{old: g.before.decls.Find(now), now: now, mine: g.mine.decls.Find(now)}
		switch {
		case it.mine == nil && it.old == nil:
			it.action = add
		case it.mine == nil && canBeCopied(now):
			it.action = add
		case it.mine == nil, sameText(it.mine, now):
		case g.isStub(it), isOutline(it), it.old != nil && sameText(it.mine, it.old):
			it.action = add
		case len(additions(it)) > 0:
			it.action = extend
		}
		g.items = append(g.items, it)
	}
	for _, old := range g.before.decls {
		if mine := g.mine.decls.Find(old); g.after.decls.Find(old) == nil && mine != nil && sameText(mine, old) {
			g.items = append(g.items, &item{old: old, mine: mine, action: discard})
		}
	}
}

// canBeCopied reports whether a helper from an earlier chapter can stand beside the
// learner's own version of it. A second type, or a second way through the loop, cannot.
func canBeCopied(d *gosource.Located) bool {
	receiver, _, isMethod := strings.Cut(d.Name, ".")
	isState := strings.HasPrefix(withoutComments(d.Text), "var ") || d.Shape() == "a type"
	return !isState && d.Scope.Dir != "." && d.Scope.Dir != "server" && (!isMethod || receiver == "call")
}

func sameText(a, b *gosource.Located) bool {
	return slices.Equal(strings.Fields(a.Sorted().Text), strings.Fields(b.Sorted().Text))
}

// settle gives up whatever does not compile, until the module does.
func (g *graft) settle() (version, error) {
	for {
		g.dropUnusedHelpers()
		files, err := g.write()
		if err != nil {
			return version{}, err
		}
		result, err := newVersion(files, g.dir)
		if err != nil || len(result.Faults) == 0 {
			return result, err
		}
		if !g.giveUp(result) {
			return result, fmt.Errorf("our code for chapter %d clashes with yours: %w", g.chapter, result.Faults[0].Err)
		}
	}
}

// dropUnusedHelpers leaves out the helpers that none of the chapter's added code uses.
func (g *graft) dropUnusedHelpers() {
	used := map[gosource.Key]bool{}
	queue := slices.DeleteFunc(slices.Clone(g.items), func(it *item) bool { return it.isHelper() || it.now == nil })
	for ; len(queue) > 0; queue = queue[1:] {
		if it := queue[0]; it.action != add && it.action != extend {
			continue
		}
		for _, use := range g.after.Uses[queue[0].now.Key] {
			if helper := g.itemOf(use.Of); helper != nil && helper.isHelper() && !used[use.Of] && g.brings(queue[0], use) {
				used[use.Of] = true
				queue = append(queue, helper)
			}
		}
	}
	for _, it := range g.items {
		if it.isHelper() && !used[it.now.Key] {
			it.action = leave
		}
	}
}

// brings reports whether a use stands in the part of an item that goes into the learner's module.
func (g *graft) brings(it *item, use typecheck.Use) bool {
	return it.action == add || slices.Contains(words(strings.Join(additions(it), " ")), use.Name)
}

func (g *graft) itemOf(ours gosource.Key) *item {
	i := slices.IndexFunc(g.items, func(it *item) bool { return it.now != nil && it.now.Key == ours })
	if i < 0 {
		return nil
	}
	return g.items[i]
}

// giveUp takes one step back for each fault, and reports whether it could.
func (g *graft) giveUp(result version) (changed bool) {
	done := map[*item]bool{}
	for _, fault := range result.Faults {
		for _, it := range g.culprits(result, fault) {
			if done[it] || it.action == leave {
				continue
			}
			done[it], changed = true, true
			if it.reason == "" {
				it.reason = fault.Err.Msg
			}
			if it.action == add && it.old == nil && it.now.IsFunc() {
				it.action = stub
			} else {
				it.action = leave
			}
		}
	}
	return changed
}

// culprits returns the item in which a fault stands. If that is the learner's own code,
// it returns the items that have changed something which that code uses.
func (g *graft) culprits(result version, fault typecheck.Fault) []*item {
	at := result.decls.At(fault.Key)
	if at == nil {
		return nil
	}
	var uses []typecheck.Use
	if mine := g.mine.decls.Find(at); mine != nil {
		uses = g.mine.Uses[mine.Key]
	}
	var used []*item
	for _, it := range g.items {
		if it.action != leave && it.now != nil && (gosource.Module{it.now}).Find(at) != nil {
			return []*item{it}
		}
		if it.mine != nil && slices.ContainsFunc(uses, func(u typecheck.Use) bool { return u.Of == it.mine.Key }) {
			used = append(used, it)
		}
	}
	named := slices.DeleteFunc(slices.Clone(used), func(it *item) bool {
		name := it.mine.Name[strings.LastIndex(it.mine.Name, ".")+1:]
		return it.action == leave || !slices.Contains(words(fault.Err.Msg), name)
	})
	if len(named) > 0 {
		return named
	}
	return used
}

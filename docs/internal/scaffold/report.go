package scaffold

import (
	"fmt"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// report describes a settled merge.
func (m *merge) report() (Plan, error) {
	p := Plan{Files: m.files, Unmet: m.unmet(), Removed: m.removed(), Kept: m.kept()}
	decls, err := gosource.ParseModule(m.files)
	for _, d := range decls.Code().Native().Where(unfinished) {
		p.Stubs = append(p.Stubs, Item{d.Path, d.Name, m.noteOnStub(d)})
	}
	for _, a := range m.added {
		if tree.IsTest(a.to) {
			p.Tests = append(p.Tests, Item{File: a.to, Name: a.from.Name})
		} else if !a.stub {
			p.Given = append(p.Given, Item{File: a.to, Name: a.from.Name})
		}
	}
	return p, err
}

// noteOnStub says so if a stub, which an earlier release may have written, is not what a task asks for.
func (m *merge) noteOnStub(stub *gosource.Located) string {
	if !strings.Contains(stub.Text, fmt.Sprintf(": %s %s in ", Write, stub.Name)) {
		return ""
	}
	ours := m.now.Find(stub)
	if ours == nil || !m.shared[identifierOf(stub)] {
		return "no task asks for it, so delete it unless your code needs it"
	}
	if first, _ := m.firstForm(ours); stub.Shape() != ours.Shape() && stub.Shape() != first.Shape() {
		return "the task asks for " + ours.Shape() + " under this name"
	}
	return ""
}

func (m *merge) removed() (items []Item) {
	for _, d := range m.gone {
		if m.now.Find(d) != nil {
			continue
		}
		item := Item{File: d.Path, Name: d.Name}
		if n := m.history.exercise(d); n > 0 {
			item.Note = fmt.Sprintf("chapter %d's exercise, which does not compile: %s", n, m.held[d].reason)
		}
		items = append(items, item)
	}
	return items
}

// kept returns what stays although the chapter would replace or remove it.
func (m *merge) kept() (items []Item) {
	for _, mine := range m.learner.decls.Native() {
		if note := m.whyKept(mine); note != "" {
			items = append(items, Item{mine.Path, mine.Name, note})
		}
	}
	return items
}

func (m *merge) whyKept(mine *gosource.Located) string {
	ours := m.now.Find(mine)
	switch {
	case !tree.IsTest(mine.Path):
		if ours != nil && m.isNew(ours) && m.isNamed(ours) && !unfinished(mine) && !m.begunBy(m.learner) {
			return "you have it already"
		}
	case m.pinned[mine.Key]:
		if !m.goes(mine) && m.history.exercise(mine) == 0 && (ours == nil || ours.Text != mine.Text) {
			return "it is obsolete, but a test of yours uses it"
		}
	case m.history.wrote(mine):
	case ours != nil:
		return "you have edited it; delete it to get ours"
	case m.history.named(mine):
		return "it is yours, so it stays; our test of that name is obsolete"
	case m.learner.wasBroken(mine.Key):
		return "this test of yours does not compile"
	}
	return ""
}

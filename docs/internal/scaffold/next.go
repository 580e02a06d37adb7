package scaffold

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// Item is a declaration that a Plan reports on.
type Item struct {
	File string // in the learner's module; empty if they have no such declaration
	Name string
	Note string
}

// Plan is a learner's module, made ready for a chapter, and what they should know about it.
type Plan struct {
	Files tree.Tree

	Stubs   []Item // to be written, including those of an earlier run
	Given   []Item // added whole: types, constants and ready-made code
	Tests   []Item // added, or brought up to date
	Removed []Item // tests of ours that are obsolete
	Kept    []Item // the learner's, where ours would have gone

	Unmet []Requirement // with all that is held back because it cannot compile yet
}

// Next prepares a learner's files, which were read from dir, for chapter n. It
// writes nothing. Their code is only ever added to, so the server behaves as
// before. It has to build, at least once the chapter's code is added.
func Next(root string, n int, files tree.Tree, dir string) (Plan, error) {
	module, err := moduleOf(files)
	if err != nil {
		return Plan{}, err
	}
	c, err := openChapter(root, n, module)
	if err != nil {
		return Plan{}, err
	}
	l, err := c.meet(WithoutGates(files), dir)
	if err != nil {
		return Plan{}, err
	}
	if err := c.verifyPlace(l); err != nil {
		return Plan{}, err
	}
	if err := c.analyse(); err != nil {
		return Plan{}, err
	}
	m, err := c.newMerge(l)
	if err != nil {
		return Plan{}, err
	}
	return m.plan()
}

func (m *merge) plan() (Plan, error) {
	wanted := m.handedOut()
	if clashes := m.clashes(wanted); clashes != nil {
		return Plan{}, fmt.Errorf("chapter %d needs names that you use for something else. Rename yours:%s", m.number, listed(clashes))
	}
	if err := m.settle(wanted); err != nil {
		return Plan{}, err
	}
	if err := verifyBuilds(m.checked); err != nil {
		return Plan{}, m.explainBuild(err)
	}
	m.updateTestData()
	if err := m.addGates(); err != nil {
		return Plan{}, err
	}
	return m.report()
}

// explainBuild adds to a build error what keeps us from adding the code that the learner's calls.
func (m *merge) explainBuild(err error) error {
	called := word.FindAllString(err.Error(), -1)
	for _, r := range m.unmet() {
		for _, item := range r.Held {
			if !tree.IsTest(item.File) && slices.Contains(called, item.Name[strings.LastIndex(item.Name, ".")+1:]) {
				err = fmt.Errorf("%w\nOur %s cannot be added yet. %s", err, item.Name, strings.Join(r.Explanation(), "\n  "))
			}
		}
	}
	return err
}

// clashes returns the learner's declarations that have the name of one of the
// chapter's new ones, but are plainly something else. Once they have begun the
// chapter, such a declaration is their work in progress.
func (m *merge) clashes(wanted gosource.Module) (found []string) {
	if m.begunBy(m.learner) {
		return nil
	}
	for _, ours := range wanted {
		mine := m.learner.decls.Find(ours)
		if mine == nil || !m.isNew(ours) || m.history.wrote(mine) {
			continue
		}
		first, _ := m.firstForm(ours)
		switch {
		case tree.IsTest(mine.Path) != tree.IsTest(ours.Path), strings.HasPrefix(ours.Name, "Test") && tree.IsTest(ours.Path) && mine.Path != ours.Path:
			found = append(found, fmt.Sprintf("%s in %s: the chapter has one in %s", mine.Name, mine.Path, ours.Path))
		case mine.Shape() != ours.Shape() && mine.Shape() != first.Shape():
			found = append(found, fmt.Sprintf("%s in %s: yours is %s, the chapter's is %s", mine.Name, mine.Path, mine.Shape(), ours.Shape()))
		}
	}
	return found
}

// updateTestData replaces the data files of our tests, except edited ones.
func (m *merge) updateTestData() {
	maps.DeleteFunc(m.files, func(path, text string) bool { return m.history.has(digest(path, text)) })
	for path, text := range m.after {
		if _, taken := m.files[path]; !taken && tree.IsTest(path) && !gosource.IsGo(path) {
			m.files[path] = text
		}
	}
}

// addGates adds the TODO gates, and makes sure that they break nothing.
func (m *merge) addGates() error {
	held := map[string]bool{}
	for d := range m.held {
		if slices.Contains(m.now, d) && tree.IsTest(d.Path) && m.learner.lacks(d, m.gone) {
			held[d.Scope.Dir] = true
		}
	}
	gates := m.gates(m.files, held)
	maps.DeleteFunc(gates, func(path, _ string) bool { return m.files[path] != "" })
	maps.Copy(m.files, gates)
	result, err := typecheck.Check(m.files, m.learner.dir)
	for _, fault := range result.Faults {
		if gates[fault.Path] != "" || (!m.learner.wasBroken(fault.Key) && !m.hidesEarlierFault(fault)) {
			return fmt.Errorf("the test that lists your TODOs clashes with your code:\n  %w", fault.Err)
		}
	}
	return err
}

// lacks reports whether the learner has no counterpart of d, once gone is removed.
func (l *learner) lacks(d *gosource.Located, gone gosource.Module) bool {
	mine := l.decls.Find(d)
	return mine == nil || slices.Contains(gone, mine)
}

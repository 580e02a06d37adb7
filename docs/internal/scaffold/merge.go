package scaffold

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
	"example.com/redigo/docs/internal/typecheck"
)

// merge works a chapter's stubs and tests into a learner's module.
type merge struct {
	*chapter
	*syllabus
	learner *learner
	history *history
	drafts  []book.Draft
	pinned  map[gosource.Key]bool // our tests' helpers that the learner's tests use
	held    map[*gosource.Located]hold

	// The outcome of the latest attempt.
	files   tree.Tree
	added   []addition
	gone    gosource.Module
	checked typecheck.Result
}

// hold says why a declaration of ours cannot compile yet.
type hold struct {
	reason string // the compiler's
	round  int    // what is held in a later round may only have needed what was held before
}

func (c *chapter) newMerge(l *learner) (m *merge, err error) {
	m = &merge{chapter: c, learner: l, pinned: map[gosource.Key]bool{}, held: map[*gosource.Located]hold{}}
	if m.syllabus, err = c.openSyllabus(); err != nil {
		return nil, err
	}
	if m.drafts, err = c.lesson.Drafts(); err != nil {
		return nil, err
	}
	if m.history, err = newHistory(c.root, m.lessons, c.module); err != nil {
		return nil, err
	}
	m.history.addRecorded(released)
	m.pinHelpers()
	return m, nil
}

func (m *merge) pinHelpers() {
	l, h := m.learner, m.history
	queue := l.decls.Tests().Where(func(d *gosource.Located) bool { return !h.wrote(d) })
	for ; len(queue) > 0; queue = queue[1:] {
		for _, use := range l.Uses[queue[0].Key] {
			if d := l.decls.At(use.Of); d != nil && h.wrote(d) && !m.pinned[d.Key] {
				m.pinned[d.Key] = true
				queue = append(queue, d)
			}
		}
	}
}

// handedOut returns all that the learner is to have of the chapter: what its tasks name, its
// tests and its ready-made code, and the earlier ready-made code that they lack for those or
// for a missing command.
func (m *merge) handedOut() gosource.Module {
	own := m.now.Native().Where(func(d *gosource.Located) bool {
		return tree.IsTest(d.Path) || m.given[d.Key] || (m.isNew(d) && m.isShared(d) && !m.fmtWouldCall(d))
	})
	missing := m.learner.missingCommands(commandsOf(m.old))
	handlers := m.readyMade.Where(func(d *gosource.Located) bool { return slices.Contains(missing, strings.ToLower(d.Name)) })
	needed := m.withNeeds(slices.Concat(own, handlers), m.learner.decls.Code())
	return m.now.Where(func(d *gosource.Located) bool {
		return slices.Contains(own, d) || (slices.Contains(needed, d) && slices.Contains(m.readyMade, d))
	})
}

// isShared reports whether a task names d, and for a method its type too.
func (m *merge) isShared(d *gosource.Located) bool {
	id := identifierOf(d)
	return m.isNamed(d) && (id.Owner == "" || m.shared[book.Identifier{Dir: id.Dir, Name: id.Owner}])
}

// fmtWouldCall reports whether d is a method that package fmt looks for, on a
// type that running code may already print. A stub for it would panic there.
func (m *merge) fmtWouldCall(d *gosource.Located) bool {
	_, method, _ := strings.Cut(d.Name, ".")
	return slices.Contains([]string{"String", "Error", "Format"}, method) && m.learner.decls.Find(receiverOf(d)) != nil
}

// settle holds back whatever of ours does not compile, and then whatever needed
// that, until the module is sound.
func (m *merge) settle(wanted gosource.Module) (err error) {
	for round := 0; ; round++ {
		if err := m.attempt(wanted); err != nil {
			return err
		}
		if m.checked, err = typecheck.Check(m.files, m.learner.dir); err != nil {
			return err
		}
		held := len(m.held)
		var caused []string
		for _, fault := range m.checked.Faults {
			if d := m.culprit(fault.Key); d != nil && !m.isHeld(d) {
				m.held[d] = hold{fault.Err.Msg, round}
			} else if !m.learner.wasBroken(fault.Key) && !m.hidesEarlierFault(fault) {
				caused = append(caused, fault.Err.Error())
			}
		}
		if len(m.held) > held {
			continue
		}
		if caused != nil && verifyBuilds(m.learner.Result) == nil {
			return fmt.Errorf("what chapter %d adds clashes with your code:%s", m.number, listed(caused))
		}
		return nil
	}
}

func (m *merge) isHeld(d *gosource.Located) bool {
	_, held := m.held[d]
	return held
}

// hidesEarlierFault reports whether fault is in a test of the learner's, in a
// package whose tests did not compile before either. One fault can mask another.
func (m *merge) hidesEarlierFault(fault typecheck.Fault) bool {
	d := m.learner.decls.At(fault.Key)
	return d != nil && tree.IsTest(d.Path) && slices.ContainsFunc(m.learner.Faults, func(earlier typecheck.Fault) bool {
		other := m.learner.decls.At(earlier.Key)
		return other != nil && other.Scope.Dir == d.Scope.Dir
	})
}

// culprit returns the declaration to hold back for a fault at key, or nil if
// the fault is in something that has to stay.
func (m *merge) culprit(key gosource.Key) *gosource.Located {
	if i := slices.IndexFunc(m.added, func(a addition) bool { return a.key() == key }); i >= 0 {
		return m.added[i].from
	}
	mine := m.learner.decls.At(key)
	if mine == nil || !m.history.wrote(mine) || m.pinned[key] {
		return nil
	}
	if ours := m.now.Find(mine); ours != nil {
		return ours
	}
	return mine // an exercise's test
}

// attempt builds the module with everything that is not held back.
func (m *merge) attempt(wanted gosource.Module) (err error) {
	m.gone = m.learner.decls.Native().Where(m.goes)
	have := m.learner.decls.Where(func(d *gosource.Located) bool { return !slices.Contains(m.gone, d) })
	wanted = wanted.Where(func(d *gosource.Located) bool { return have.Find(d) == nil && !m.isHeld(d) })
	if m.files, err = m.without(m.learner, m.gone, m.history); err != nil {
		return err
	}
	if m.added, err = m.additions(wanted, m.files, m.learner.decls, m.firstForm); err != nil {
		return err
	}
	m.files, err = m.withAdditions(m.files, m.added)
	return err
}

// goes reports whether one of the learner's declarations is test code of ours
// that is obsolete, has a new version, or is held back.
func (m *merge) goes(mine *gosource.Located) bool {
	if !m.history.wrote(mine) {
		return false
	}
	ours := m.now.Find(mine)
	outdated := ours != nil && withoutLayout(ours.Text) != withoutLayout(mine.Text)
	switch {
	case m.pinned[mine.Key]:
		return outdated && !m.isHeld(ours) && (ours.Shape() == mine.Shape() || m.learner.wasBroken(mine.Key))
	case ours == nil:
		return m.history.exercise(mine) == 0 || m.isHeld(mine)
	}
	return outdated || m.isHeld(ours)
}

// Package position works out from a learner's code where they are in the course.
//
// It keeps no record. A task is written if the code has the functions, commands and
// flags that the task asks for by name, or else the very code that the chapter shows.
// Many tasks only change what existing code does. Where a learner has designed that
// code, reading it cannot tell, and Try runs the task's own commands.
package position

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// State is what the code says about a task.
type State int

// The states of a task.
const (
	Unknown   State = iota // the code does not tell
	Lacking                // something that it asks for by name is missing, or a stub
	Unchanged              // the code that it changes is still ours from before it
	Failing                // its commands do not print what the chapter shows
	Behind                 // the code does not show it, but shows a later task
	Written                // which does not mean that it is right
)

// Progress is a task, and how far a learner is with it.
type Progress struct {
	*Task
	State State
	Names []string // what is Lacking or Unchanged
}

// Position is a learner's progress in one chapter.
type Position struct {
	*Chapter
	Begun    bool
	Progress []Progress
	TimedOut bool // Try ended before it had settled the next task

	files tree.Tree
	signs signs
}

// Course holds every chapter, in order.
type Course []*Chapter

// Open reads the course in root.
func Open(root string) (course Course, err error) {
	for _, chapter := range catalog.Chapters {
		c, err := openChapter(root, chapter)
		if err != nil {
			return nil, err
		}
		course = append(course, c)
	}
	return course, nil
}

// Locate returns the position in the last chapter that the learner has begun. If that
// is finished, and they have set up an earlier one since, it returns that one.
func (c Course) Locate(files tree.Tree) Position {
	var last Position
	for _, chapter := range slices.Backward(c) {
		p := chapter.Locate(files)
		unfinished := slices.ContainsFunc(p.Progress, func(t Progress) bool { return t.State == Lacking && !t.Optional })
		switch {
		case !last.Begun && p.Begun && unfinished, last.Begun && p.hasTODO() && unfinished:
			return p
		case !last.Begun:
			last = p
		}
	}
	return last
}

// LocateIn returns the position in a chapter, which the learner may have left behind.
func (c Course) LocateIn(chapter int, files tree.Tree) Position {
	p := c[chapter-1].Locate(files)
	p.markBehind(p.Begun && c.Locate(files).Number > chapter)
	return p
}

// Locate returns the position in this chapter, by its own tasks alone.
func (c *Chapter) Locate(files tree.Tree) Position {
	p := Position{Chapter: c, files: files, signs: signsOf(files)}
	written, tests := 0, 0
	for _, task := range c.tasks {
		progress := task.judge(p.signs)
		if progress.State == Written {
			written++
		}
		p.Progress = append(p.Progress, progress)
	}
	for name := range c.newTests {
		if p.signs[name] {
			tests++
		}
	}
	// A learner's own helper or test may have one of a later chapter's names by chance.
	p.Begun = p.hasTODO() || p.Progress[0].State == Written || 2*written > len(c.tasks) || 2*tests > len(c.newTests)
	p.markBehind(false)
	return p
}

func (p Position) hasTODO() bool {
	return p.signs[sign{todo, "", strconv.Itoa(p.Number)}]
}

// markBehind marks the doubtful tasks that stand before a written one, or all if the chapter is passed.
func (p Position) markBehind(passed bool) {
	for i, t := range slices.Backward(p.Progress) {
		passed = passed || t.State == Written
		if passed && t.State != Written && t.State != Lacking {
			p.Progress[i].State = Behind
		}
	}
}

func (t *Task) judge(has signs) Progress {
	var lacking, unchanged []string
	for _, n := range t.needs {
		if !has[n.sign] {
			lacking = append(lacking, n.name)
		}
	}
	pasted, redesigned := 0, false
	for _, ch := range t.changes {
		switch {
		case has[ch.stub]:
			if !slices.Contains(lacking, ch.stub.text) {
				lacking = append(lacking, ch.stub.text)
			}
		case has.hasAny(ch.now):
			pasted++
		case has.hasAny(ch.old):
			unchanged = append(unchanged, ch.decl.Name)
		case len(ch.old) > 0:
			redesigned = true
		}
	}
	// A field or a constant proves nothing, because `start` brings those whole.
	named := slices.ContainsFunc(t.needs, func(n need) bool { return n.kind != field && n.kind != constant })
	switch {
	case lacking != nil:
		return Progress{t, Lacking, lacking}
	case unchanged != nil && !redesigned:
		return Progress{t, Unchanged, unchanged}
	case named || (pasted > 0 && !redesigned):
		return Progress{t, Written, nil}
	}
	return Progress{t, Unknown, nil}
}

// Remaining returns the tasks that are left, in order. An optional one is
// not among them once the learner has gone past it.
func (p Position) Remaining() (left []Progress) {
	for i, t := range p.Progress {
		skipped := t.Optional && slices.ContainsFunc(p.Progress[i:], func(later Progress) bool { return later.State == Written })
		if t.State != Written && t.State != Behind && !skipped {
			left = append(left, t)
		}
	}
	return left
}

// Find returns the task with a label. For the number of a checkpoint that has
// several, it is the first that is not written, or else the first.
func (p Position) Find(label string) (Progress, error) {
	var labels []string
	for _, t := range p.Progress {
		labels = append(labels, t.Label)
	}
	for _, t := range slices.Concat(p.Remaining(), p.Progress) {
		if t.Label == label || strconv.Itoa(t.Checkpoint) == label {
			return t, nil
		}
	}
	return Progress{}, fmt.Errorf("chapter %d has no checkpoint %q: it has %s", p.Number, label, strings.Join(labels, ", "))
}

// NextFunction returns the one piece of our answer that helps most: the first function
// that the learner lacks, or else the first that they do not have as we do.
func (p Position) NextFunction(t Progress) *gosource.Located {
	for _, ch := range t.changes {
		if slices.Contains(t.Names, sharedName(ch.decl.Name)) || slices.Contains(t.Names, ch.decl.Name) {
			return ch.decl
		}
	}
	for _, ch := range t.changes {
		if !p.signs.hasAny(ch.now) && t.State != Lacking {
			return ch.decl
		}
	}
	for _, d := range t.Answer {
		if slices.ContainsFunc(switches(d), func(name string) bool { return slices.Contains(t.Names, name) }) {
			return d
		}
	}
	return t.Answer[0]
}

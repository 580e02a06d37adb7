package book

import (
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// Answer returns our code for a task, in the order shown. It leaves out tests,
// ready-made code, and the files that this system does not compile. Of the command
// table, an entries block gives only its own lines.
func (l *Lesson) Answer(task Task) (answer gosource.Module, err error) {
	for _, b := range task.Blocks {
		if !b.answers() {
			continue
		}
		s, err := l.snippet(b)
		if err != nil {
			return nil, err
		}
		if b.Kind == "entries" {
			empty := gosource.File{{Names: []string{tableName}, Text: "var " + tableName + " = map[string]command{\n}"}}
			if s.decls, err = new(edit).pasteEntries(empty, s.source, b.Args); err != nil {
				return nil, l.errorf(b, err.Error())
			}
		}
		for _, d := range s.decls {
			answer = append(answer, &gosource.Located{Decl: d, Key: gosource.Key{Path: s.path, Name: d.Names[0]}, Scope: gosource.ScopeOf(s.path, s.source)})
		}
	}
	return answer.Native(), nil
}

func (b Block) answers() bool {
	return b.pasted() && b.Kind != "given" && !b.showsTest()
}

// Run returns the block that tries a finished task: the first that runs the
// reader's code after our last snippet for it.
func (t Task) Run() (run Block, found bool) {
	for _, b := range t.Blocks {
		if b.answers() {
			found = false
		} else if b.runsReadersCode() && !found {
			run, found = b, true
		}
	}
	return run, found
}

// Modules returns the server as the chapter finds it, and as it leaves it.
func (l *Lesson) Modules() (before, after tree.Tree) {
	return l.before, l.after
}

// Part returns the heading of the part in which a task stands, or "".
func (p *Page) Part(task Task) (heading string) {
	for _, line := range p.Lines[:task.Line] {
		if m := partLine.FindStringSubmatch(line); m != nil {
			heading = m[1]
		}
	}
	return heading
}

// Named returns the Go names that the task mentions. A method stands there without its type.
func (t Task) Named() map[string]bool {
	return namesIn(t.Text)
}

package book

import (
	"cmp"
	"errors"
	"fmt"
	gobuild "go/build"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// maxStretch is how many lines of Go a chapter may show between two runs.
const maxStretch = 120

// systems are the values of GOOS for which the text has a path to follow.
var systems = []string{"linux", "darwin"}

// Verify reports where the chapter falls short: a part that it lacks, code that
// it shows by hand, or a declaration that a reader who types along would miss.
func (l *Lesson) Verify() error {
	f, edits, err := l.typeAlong(len(l.Blocks))
	if err != nil {
		return err
	}
	problems := []error{l.Page.Verify(), l.verifyComplete(f)}
	for _, system := range systems {
		problems = append(problems, l.verifyPace(edits, system))
	}
	for _, kind := range []string{"plan", "files", "checks", "solution", "transcript"} {
		if !slices.ContainsFunc(l.Blocks, func(b Block) bool { return b.Kind == kind }) {
			problems = append(problems, fmt.Errorf("%s: there is no %s block", l.Path, kind))
		}
	}
	return errors.Join(problems...)
}

// verifyPace reports each place where a reader on one system has pasted too much
// since they last ran something. Ready-made code is not there to be read, and does
// not count. Nor does a file for another system, which that reader skips.
func (l *Lesson) verifyPace(edits []edit, system string) error {
	var problems []error
	lines := 0
	for i, b := range l.Blocks {
		if b.pasted() && b.Kind != "given" && l.compiledOn(system, edits[i].path) {
			lines += strings.Count(edits[i].text(), "\n")
		}
		if !b.runsReadersCode() {
			continue
		}
		if lines > maxStretch {
			problems = append(problems, l.errorf(b, fmt.Sprintf("%d lines of Go stand before this run on %s; the limit is %d", lines, system, maxStretch)))
		}
		lines = 0
	}
	if lines > 0 {
		problems = append(problems, fmt.Errorf("%s: nothing runs the last %d lines of Go on %s", l.Path, lines, system))
	}
	return errors.Join(problems...)
}

// compiledOn reports whether a system builds the chapter's file at path. A file
// that only a draft has is judged by its name.
func (l *Lesson) compiledOn(system, path string) bool {
	target := gobuild.Default
	target.GOOS = system
	target.OpenFile = func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader(cmp.Or(l.after[path], "package draft"))), nil
	}
	match, err := target.MatchFile(filepath.Split(path))
	return match || err != nil
}

// verifyComplete compares the reader's folder with the chapter's solution.
func (l *Lesson) verifyComplete(f folder) error {
	var problems []error
	paths := slices.Concat(l.after.Paths(), slices.Collect(maps.Keys(f)))
	slices.Sort(paths)
	for _, path := range slices.Compact(paths) {
		if !tree.IsCode(path) {
			continue
		}
		want, err := gosource.Parse(path, l.after[path])
		problems = append(problems, err)
		for _, d := range want {
			if i := f[path].Index(d.Names...); i < 0 || !l.same(f[path][i], d) {
				problems = append(problems, fmt.Errorf("%s: no snippet shows %s %s", l.Path, path, d.Names[0]))
			}
		}
		for _, d := range f[path].Without(want) {
			problems = append(problems, fmt.Errorf("%s: nothing says to delete %s %s", l.Path, path, d.Names[0]))
		}
	}
	return errors.Join(problems...)
}

// same reports whether a declaration of the reader's is the solution's. In part
// two the comments must agree too, which shows when a fix has missed a later copy.
func (l *Lesson) same(typed, want gosource.Decl) bool {
	switch {
	case want.Names[0] == tableName && len(entries(want.Text)) > 0:
		return sameTable(typed, want)
	case l.IsStep() || want.Names[0] == gosource.Head:
		return gosource.SameCode(typed, want)
	}
	return typed.Text == want.Text
}

// talksToServer finds a line of a transcript that uses redis-cli or nc.
var talksToServer = regexp.MustCompile(`(?m)^\$ .*\b(redis-cli|nc)\b|^127\.0\.0\.1:\d+\S*> `)

// Verify reports code blocks that nothing keeps true.
func (p *Page) Verify() error {
	var problems []error
	for _, b := range p.Blocks {
		text := strings.Join(p.Body(b), "\n")
		switch {
		case b.Kind != "fence":
		case b.Args[0] == "go":
			problems = append(problems, p.errorf(b, "Go code must come from a snippet directive"))
		case talksToServer.MatchString(text):
			problems = append(problems, p.errorf(b, "this transcript needs a directive, so that it is replayed"))
		}
	}
	return errors.Join(problems...)
}

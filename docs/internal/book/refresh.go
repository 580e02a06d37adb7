package book

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/tree"
)

// Refresh returns the chapter with every generated block written anew.
func (l *Lesson) Refresh() (string, error) {
	_, edits, err := l.typeAlong(len(l.Blocks))
	if err != nil {
		return "", err
	}
	var lines []string
	done := 0
	for i, b := range l.Blocks {
		if !b.generated() {
			continue
		}
		body, err := l.generate(b, edits[i])
		if err != nil {
			return "", err
		}
		lines = append(append(lines, l.Lines[done:b.From]...), "", body, "")
		done = b.To
	}
	return strings.Join(append(lines, l.Lines[done:]...), "\n"), nil
}

// generate returns the body of a block. If the block is pasted, e is its edit.
func (l *Lesson) generate(b Block, e edit) (string, error) {
	switch b.Kind {
	case "plan":
		return l.plan(b)
	case "files":
		return l.fileTable(), nil
	case "final":
		return l.fromFinal(b)
	case "lab":
		return l.labResult(b)
	case "checks":
		return checkList(l.Number), nil
	case "solution":
		return l.solutionDiff()
	case "given":
		return "<details><summary>Ready-made code for <code>" + e.path + "</code></summary>\n\n" + e.String() + "\n\n</details>", nil
	}
	return e.String(), nil
}

// fromFinal returns the declarations of the full server that a block names.
func (l *Lesson) fromFinal(b Block) (string, error) {
	if len(b.Args) < 2 {
		return "", l.errorf(b, "a final block needs a path and names")
	}
	path := "final/" + b.Args[0]
	text, err := os.ReadFile(filepath.Join(l.root, path))
	if err != nil {
		return "", l.errorf(b, err.Error())
	}
	shown, err := pick(path, string(text), b.Args[1:])
	if err != nil {
		return "", l.errorf(b, err.Error())
	}
	return fmt.Sprintf("**[`%s`](%s%[1]s)**\n\n```go\n%[3]s```", path, l.toRoot(), shown), nil
}

// labResult returns the chart and the table that a lab last wrote.
func (l *Lesson) labResult(b Block) (string, error) {
	if len(b.Args) != 1 {
		return "", l.errorf(b, "a lab block needs the lab's name")
	}
	name := "docs/charts/" + b.Args[0]
	table, err := os.ReadFile(filepath.Join(l.root, name+".txt"))
	chart := fmt.Sprintf("![The %s lab's chart; the table below has its figures](%s%s.svg)", b.Args[0], l.toRoot(), name)
	return chart + "\n\n" + strings.TrimSpace(string(table)), err
}

// toRoot returns the way from the chapter to the repository's root.
func (l *Lesson) toRoot() string {
	return strings.Repeat("../", strings.Count(l.Text, "/"))
}

// mention returns a file's name, as a link to the chapter's copy of it. A file
// that the chapter removes links to the last copy that there was.
func (l *Lesson) mention(path string) string {
	owner := l.Chapter
	for owner.Number > 1 && !l.holds(owner, path) {
		owner = catalog.Chapters[owner.Number-2]
	}
	if owner == l.Chapter && l.IsStep() {
		return fmt.Sprintf("[`%s`](%[1]s)", path)
	}
	return fmt.Sprintf("[`%s`](%s%s/%[1]s)", path, l.toRoot(), owner.Code)
}

// holds reports whether a chapter's folder has a file.
func (l *Lesson) holds(c catalog.Chapter, path string) bool {
	_, err := os.Stat(filepath.Join(l.root, c.Code, path))
	return err == nil
}

// fileTable lists every file in which the step differs from the one before.
func (l *Lesson) fileTable() string {
	paths := slices.Concat(l.before.Paths(), l.after.Paths())
	slices.Sort(paths)
	cells := map[string][]string{}
	for _, path := range slices.Compact(paths) {
		cell := change(l.before[path], l.after[path])
		if tree.IsTest(path) {
			cell += " tests"
		}
		cells[cell] = append(cells[cell], l.mention(path))
	}
	table := "| | Code | Tests |\n|---|---|---|"
	for _, kind := range []string{"New", "Changed", "Removed"} {
		if code, tests := cells[kind], cells[kind+" tests"]; code != nil || tests != nil {
			table += fmt.Sprintf("\n| %s | %s | %s |", kind, strings.Join(code, ", "), strings.Join(tests, ", "))
		}
	}
	return table
}

func change(before, after string) string {
	switch {
	case before == after:
		return "Same"
	case before == "":
		return "New"
	case after == "":
		return "Removed"
	}
	return "Changed"
}

func checkList(chapter int) string {
	var items []string
	for _, c := range check.Introduced(chapter) {
		items = append(items, "- **"+c.Name+".** "+c.Claim)
	}
	return fmt.Sprintf("<details><summary>The %d checks that this chapter adds</summary>\n\n%s\n\n</details>", len(items), strings.Join(items, "\n"))
}

// Exercise returns the two halves of the chapter's exercise.
func (l *Lesson) Exercise() (solution, tests []patch.File, err error) {
	text, err := os.ReadFile(filepath.Join(l.root, l.Chapter.Exercise()))
	for _, f := range patch.Parse(string(text)) {
		if tree.IsTest(f.Path) {
			tests = append(tests, f)
		} else {
			solution = append(solution, f)
		}
	}
	return solution, tests, err
}

func (l *Lesson) solutionDiff() (string, error) {
	solution, _, err := l.Exercise()
	var parts []string
	for _, f := range solution {
		var hunks []string
		for _, hunk := range f.Hunks {
			hunks = append(hunks, strings.Join(hunk, "\n"))
		}
		parts = append(parts, "**`"+f.Path+"`**\n\n```diff\n"+strings.Join(hunks, "\n@@\n")+"\n```")
	}
	return strings.Join(parts, "\n\n"), err
}

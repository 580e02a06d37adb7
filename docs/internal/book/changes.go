package book

import (
	"slices"
	"strings"

	"example.com/redigo/docs/internal/diff"
	"example.com/redigo/docs/internal/gosource"
)

// contextLines is how many unchanged lines stand on each side of a change.
const contextLines = 2

// changedLines returns what a reader must change in a declaration that they have, as
// a diff without line numbers. It returns "" if that would save too little to be
// worth it: a whole declaration can be pasted, and a diff cannot.
func changedLines(old, now gosource.Decl) string {
	const leastSaved = 6
	var lines []diff.Line
	oldLines, next := slices.Collect(strings.Lines(old.Text+"\n")), 0
	keep := func(upTo int) {
		for ; next < upTo; next++ {
			lines = append(lines, diff.Line{Kind: diff.Kept, Text: oldLines[next]})
		}
	}
	for _, hunk := range diff.Lines(old.Text+"\n", now.Text+"\n") {
		keep(hunk.OldStart)
		for _, line := range hunk.Lines {
			lines = append(lines, line)
			if line.Kind != diff.Added {
				next++
			}
		}
	}
	keep(len(oldLines))

	signature := slices.IndexFunc(lines, func(l diff.Line) bool { return !strings.HasPrefix(l.Text, "//") })
	var shown []string
	for i, line := range lines {
		around := lines[max(i-contextLines, 0):min(i+contextLines+1, len(lines))]
		if i == signature || slices.ContainsFunc(around, func(l diff.Line) bool { return l.Kind != diff.Kept }) {
			shown = append(shown, strings.TrimRight(string(line.Kind)+line.Text, " \n")+"\n")
		} else if i > signature && shown[len(shown)-1] != elision {
			shown = append(shown, elision)
		}
	}
	whole := strings.Count(now.Text, "\n") + 1
	if len(shown) > whole-leastSaved || len(shown) > whole*2/3 {
		return ""
	}
	return strings.Join(shown, "")
}

const elision = " \t...\n"

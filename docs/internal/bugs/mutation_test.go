package bugs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/internal/patch"
)

// mutation is a mistake that a chapter warns about. It is a file in
// testdata/NN/, or a planted bug: these lines, and then a diff against the
// solution of chapter NN.
//
//	Row: the first cell of a row in the chapter's symptom table
//	Check: the name of the check that must fail first
//	Section: the heading that the hint must link to ("3: Heading" in chapter 3)
//	Hint: a part of the hint
//
// Row may be repeated, and is left out if only the prose warns of the mistake.
// Check is repeated if timing decides which of several fails first, and is left
// out if the server must fail to build or to start.
// A line "Retry: the reason" lets the checker try again after a miss.
// A mistake that cannot be seen from outside has only these lines:
//
//	Row: the first cell
//	Unseen: the reason
type mutation struct {
	name    string
	chapter int
	planted bool
	rows    []string
	unseen  string
	retry   string
	checks  []string
	section check.Section
	hint    string
	diff    []patch.File
}

// mutationsOf returns a chapter's mutations and planted bugs.
func mutationsOf(t *testing.T, chapter int) []mutation {
	own, err := filepath.Glob(fmt.Sprintf("testdata/%02d/*.patch", chapter))
	require.NoError(t, err)
	planted, err := filepath.Glob("patches/*.patch")
	require.NoError(t, err)

	var all []mutation
	for _, file := range slices.Concat(own, planted) {
		text := readText(t, file)
		if slices.Contains(own, file) || field(text, "Step") == strconv.Itoa(chapter) {
			all = append(all, parseMutation(strings.TrimSuffix(filepath.Base(file), ".patch"), chapter, text))
		}
	}
	return all
}

func parseMutation(name string, chapter int, text string) mutation {
	return mutation{
		name:    name,
		chapter: chapter,
		planted: field(text, "Symptom") != "",
		rows:    fields(text, "Row"),
		unseen:  field(text, "Unseen"),
		retry:   field(text, "Retry"),
		checks:  fields(text, "Check"),
		section: parseSection(chapter, field(text, "Section")),
		hint:    field(text, "Hint"),
		diff:    patch.Parse(text),
	}
}

// parseSection reads "3: Heading", or a bare heading of the given chapter.
func parseSection(chapter int, text string) check.Section {
	if text == "" {
		return check.Section{}
	}
	number, heading, _ := strings.Cut(text, ": ")
	if n, err := strconv.Atoi(number); err == nil {
		return check.Section{Chapter: n, Heading: heading}
	}
	return check.Section{Chapter: chapter, Heading: text}
}

// fields returns the rest of each line that starts with name and a colon.
func fields(text, name string) []string {
	var values []string
	for line := range strings.Lines(text) {
		if value, ok := strings.CutPrefix(line, name+": "); ok {
			values = append(values, strings.TrimSpace(value))
		}
	}
	return values
}

// field is fields for a line that stands once at most.
func field(text, name string) string {
	return strings.Join(fields(text, name), "\n")
}

// symptoms returns the first cell of each row in a chapter's symptom tables.
func symptoms(markdown string) []string {
	var cells []string
	inTable := false
	for line := range strings.Lines(markdown) {
		row, isRow := strings.CutPrefix(line, "| ")
		switch {
		case strings.HasPrefix(line, "| Symptom | Likely cause |"):
			inTable = true
		case !strings.HasPrefix(line, "|"):
			inTable = false
		case inTable && isRow && !strings.HasPrefix(row, "---"):
			cell, _, _ := strings.Cut(row, " | ")
			cells = append(cells, strings.TrimSpace(cell))
		}
	}
	return cells
}

func readText(t *testing.T, file string) string {
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

package scaffold

import (
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/tree"
)

// released is what Fingerprints returned for the course's earlier releases.
//
//go:embed released.txt
var released string

// history is all the test code that the course has handed out. It tells our tests
// from the learner's, so no record is kept in their folder.
type history struct {
	module string
	// prints has the fingerprint of each declaration, of its name, of each comment between
	// declarations and of each data file. The value is the chapter whose exercise has it, or 0.
	prints map[string]int
}

// newHistory returns the test code of some lessons, for a module of the given name.
func newHistory(root string, lessons []*book.Lesson, module string) (*history, error) {
	h := &history{module, map[string]int{}}
	seen := tree.Tree{}
	for _, lesson := range lessons {
		solution, err := tree.Step(root, lesson.Number)
		if err != nil {
			return nil, err
		}
		for file, text := range solution {
			if seen[file] != text {
				h.add(file, text, 0)
			}
		}
		seen = solution
		drafts, err := lesson.Drafts()
		if err != nil {
			return nil, err
		}
		for _, draft := range drafts {
			h.add(draft.Path, draft.Source, 0)
		}
		tests, err := exerciseTests(lesson)
		if err != nil {
			return nil, err
		}
		for file, text := range tests {
			h.add(file, text, lesson.Number)
		}
	}
	return h, nil
}

// Fingerprints returns the lines by which a later release recognises the tests of the
// course at root. Each starts with the chapter whose exercise they belong to, or 0.
func Fingerprints(root string) (string, error) {
	lessons, err := openLessons(root, len(catalog.Chapters))
	if err != nil {
		return "", err
	}
	h, err := newHistory(root, lessons, tree.Module)
	if err != nil {
		return "", err
	}
	byExercise := make([][]string, len(lessons)+1)
	for _, fingerprint := range slices.Sorted(maps.Keys(h.prints)) {
		exercise := h.prints[fingerprint]
		byExercise[exercise] = append(byExercise[exercise], fingerprint)
	}
	var text strings.Builder
	for exercise, prints := range byExercise {
		for line := range slices.Chunk(prints, 12) {
			fmt.Fprintln(&text, exercise, strings.Join(line, " "))
		}
	}
	return text.String(), nil
}

// addRecorded adds what Fingerprints returned. What is known already stays as it is.
func (h *history) addRecorded(lines string) {
	for line := range strings.Lines(lines) {
		first, prints, _ := strings.Cut(line, " ")
		exercise, _ := strconv.Atoi(first) // Fingerprints wrote it
		for fingerprint := range strings.FieldsSeq(prints) {
			if _, known := h.prints[fingerprint]; !known {
				h.prints[fingerprint] = exercise
			}
		}
	}
}

// add records a file if it is a test. exercise is the chapter whose exercise it tests, or 0.
func (h *history) add(file, text string, exercise int) {
	if !tree.IsTest(file) {
		return
	}
	if !gosource.IsGo(file) {
		h.prints[digest(file, text)] = 0
		return
	}
	decls, _ := gosource.Parse(file, text) // a file that does not parse has nothing to recognise
	for _, d := range decls.Without(gosource.File{{Names: []string{gosource.Head}}}) {
		text = gosource.Cut(text, d)
		h.prints[h.fingerprint(path.Dir(file), d.Text)] = exercise
		if exercise == 0 {
			h.prints[h.fingerprint(path.Dir(file), d.Names[0])] = 0
		}
	}
	for _, comment := range comments(text) {
		h.prints[h.fingerprint("", comment)] = 0
	}
}

// fingerprint ignores layout and the module's name, but not comments: those are a learner's work too.
func (h *history) fingerprint(dir, text string) string {
	text = strings.ReplaceAll(text, `"`+h.module+"/", `"`+tree.Module+"/")
	return digest(dir, withoutLayout(text))
}

func withoutLayout(text string) string {
	return strings.Join(strings.Fields(text), " ")
}

func digest(place, text string) string {
	sum := sha256.Sum256([]byte(place + " " + text))
	return hex.EncodeToString(sum[:5])
}

func (h *history) has(fingerprint string) bool {
	_, ok := h.prints[fingerprint]
	return ok
}

func (h *history) wrote(d *gosource.Located) bool {
	return tree.IsTest(d.Path) && h.has(h.fingerprint(d.Scope.Dir, d.Text))
}

// named reports whether one of our tests has had d's name.
func (h *history) named(d *gosource.Located) bool {
	return h.has(h.fingerprint(d.Scope.Dir, d.Name))
}

// exercise returns the chapter whose exercise d tests, or 0.
func (h *history) exercise(d *gosource.Located) int {
	return h.prints[h.fingerprint(d.Scope.Dir, d.Text)]
}

// wroteComments reports whether every comment in a file without declarations is one of ours.
func (h *history) wroteComments(text string) bool {
	return !slices.ContainsFunc(comments(text), func(line string) bool { return !h.has(h.fingerprint("", line)) })
}

func comments(text string) []string {
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
		return !strings.Contains(line, "//") && !strings.Contains(line, "/*")
	})
}

// exerciseTests returns the test files that a chapter's exercise adds.
func exerciseTests(lesson *book.Lesson) (tree.Tree, error) {
	_, tests, err := lesson.Exercise()
	if err != nil {
		return nil, err
	}
	return patch.Apply(tree.Tree{}, tests)
}

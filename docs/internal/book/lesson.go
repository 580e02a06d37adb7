package book

import (
	"regexp"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// Lesson is a chapter's text beside its code.
type Lesson struct {
	catalog.Chapter
	*Page
	root          string
	before, after tree.Tree // the server as the chapter finds it, and as it leaves it
}

// Open reads a chapter and the code that it teaches.
func Open(root string, chapter catalog.Chapter) (l *Lesson, err error) {
	l = &Lesson{Chapter: chapter, root: root}
	if l.Page, err = ReadPage(root, chapter.Text); err != nil {
		return nil, err
	}
	if l.before, err = tree.Step(root, chapter.Number-1); err != nil {
		return nil, err
	}
	l.after, err = tree.Step(root, chapter.Number)
	return l, err
}

// Checkpoints returns the number of the last checkpoint that has a block.
func (l *Lesson) Checkpoints() int {
	if len(l.Blocks) == 0 {
		return 0
	}
	return l.Blocks[len(l.Blocks)-1].Checkpoint
}

// declaredName matches a code span that is a name or a signature, such as
// `zadd`, `Set.Len() int` or `func (s *Set) Len() int`, and captures the last name.
var declaredName = regexp.MustCompile(`^(?:func |type )?(?:\([^)]*\) )?(?:\w+\.)*(\w+)(?:$|[(\[])`)

// Named returns the Go names that the chapter's tasks mention. A method stands
// there without its type. A task is a block quote.
func (l *Lesson) Named() map[string]bool {
	var tasks []string
	for _, line := range l.prose {
		if text, quoted := strings.CutPrefix(line, ">"); quoted {
			tasks = append(tasks, strings.TrimSpace(text))
		}
	}
	return namesIn(strings.Join(tasks, " "))
}

// namesIn returns the Go names in the code spans of some Markdown.
func namesIn(text string) map[string]bool {
	named := map[string]bool{}
	for i, span := range strings.Split(strings.ReplaceAll(text, "\n", " "), "`") {
		if m := declaredName.FindStringSubmatch(span); m != nil && i%2 == 1 {
			named[m[1]] = true
		}
	}
	return named
}

// Given returns the declarations that the chapter hands over ready-made, by path.
func (l *Lesson) Given() (map[string]gosource.File, error) {
	given := map[string]gosource.File{}
	for _, b := range l.Blocks {
		if b.Kind != "given" {
			continue
		}
		s, err := l.snippet(b)
		if err != nil {
			return nil, err
		}
		given[s.path] = append(given[s.path], s.decls...)
	}
	return given, nil
}

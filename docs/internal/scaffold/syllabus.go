package scaffold

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
)

// syllabus is what the course has asked for and handed over, up to a chapter.
type syllabus struct {
	lessons      []*book.Lesson
	solutions    []tree.Tree       // by chapter number
	vocabularies []book.Vocabulary // by chapter number
	shared       book.Vocabulary   // the last of them
	readyMade    gosource.Module   // as the chapter's solution has it
}

func openLessons(root string, n int) (lessons []*book.Lesson, err error) {
	lessons = make([]*book.Lesson, n)
	for i := range lessons {
		if lessons[i], err = book.Open(root, catalog.Chapters[i]); err != nil {
			return nil, err
		}
	}
	return lessons, nil
}

func (c *chapter) openSyllabus() (s *syllabus, err error) {
	s = &syllabus{solutions: make([]tree.Tree, c.number+1)}
	if s.lessons, err = openLessons(c.root, c.number); err != nil {
		return nil, err
	}
	if s.vocabularies, err = book.Vocabularies(c.root, c.number); err != nil {
		return nil, err
	}
	s.shared = s.vocabularies[c.number]
	for _, lesson := range s.lessons {
		if s.solutions[lesson.Number], err = tree.Step(c.root, lesson.Number); err != nil {
			return nil, err
		}
		given, err := lesson.Given()
		if err != nil {
			return nil, err
		}
		s.readyMade = append(s.readyMade, c.now.Where(func(d *gosource.Located) bool { return given[d.Path].Index(d.Names...) >= 0 })...)
	}
	return s, nil
}

// TaskStep is a step of a task. Its Text is empty if no task asks for the thing in question.
type TaskStep struct {
	Chapter, Checkpoint int
	Number              int // 0 for the task's opening
	Text                string
	optional            bool
}

func (s TaskStep) String() string {
	where := fmt.Sprintf("Chapter %d, checkpoint %d", s.Chapter, s.Checkpoint)
	if s.Number > 0 {
		where += fmt.Sprint(", step ", s.Number)
	}
	return where
}

var optionalTask = regexp.MustCompile(`(?i)\boptional\b`)

// bestStep returns the first step of a chapter among those with the highest score above 0.
func bestStep(lesson *book.Lesson, score func(task book.Task, step string) int) (best TaskStep) {
	highest := 0
	for _, task := range lesson.Tasks() {
		steps := task.Steps()
		for i, step := range steps {
			if points := score(task, step); points > highest && task.Checkpoint > 0 {
				highest = points
				best = TaskStep{lesson.Number, task.Checkpoint, i, step, optionalTask.MatchString(task.Heading + " " + steps[0])}
			}
		}
	}
	return best
}

// stepThatAdds returns the step that first asks for an identifier.
func (s *syllabus) stepThatAdds(id book.Identifier) TaskStep {
	first := slices.IndexFunc(s.vocabularies, func(v book.Vocabulary) bool { return v[id] })
	return bestStep(s.lessons[first-1], func(task book.Task, step string) int { return naming(id, task, step) })
}

// stepThatShapes returns the step that gives a function its signature, or a field its
// type, in the last chapter that changes it.
func (s *syllabus) stepThatShapes(id book.Identifier) TaskStep {
	n := len(s.lessons)
	for n > 1 && declaredAs(s.solutions[n], id) == declaredAs(s.solutions[n-1], id) {
		n--
	}
	signatures := 0
	step := bestStep(s.lessons[n-1], func(task book.Task, step string) int {
		if strings.Contains(strings.Join(book.Spans(step, id.Name), " "), id.String()+"(") {
			signatures++ // a later signature replaces an earlier one, and beats any mention
			return 10 + signatures
		}
		return naming(id, task, step)
	})
	return cmp.Or(step, s.stepThatAdds(id))
}

// declaredAs returns a function's signature or a field's type in a solution, or "".
func declaredAs(solution tree.Tree, id book.Identifier) string {
	for file, text := range solution {
		if path.Dir(file) != id.Dir || !tree.IsCode(file) {
			continue
		}
		decls, _ := gosource.Parse(file, text) // a solution parses
		if i := decls.Index(id.String()); i >= 0 {
			return decls[i].Shape()
		}
		if i := decls.Index(id.Owner); i >= 0 && id.IsField {
			return fieldType(decls[i], id.Name)
		}
	}
	return ""
}

// naming scores how surely a step names this identifier, and not another of the same name.
func naming(id book.Identifier, task book.Task, step string) (points int) {
	spans := strings.Join(book.Spans(step, id.Name), " ")
	if spans == "" {
		return 0
	}
	for _, clue := range []bool{
		true,
		strings.Contains(spans, "("),
		strings.Contains(task.Text, id.Dir+"/"),
		id.Owner != "" && strings.Contains(step, id.Owner),
		id.Owner != "" && strings.Contains(spans, id.String()),
	} {
		if clue {
			points++
		}
	}
	return points
}

// stepThatAsksFor returns the first step that speaks of a command, such as "incr", in the chapter that adds it.
func (s *syllabus) stepThatAsksFor(command string) TaskStep {
	first := slices.IndexFunc(s.solutions, func(t tree.Tree) bool { return strings.Contains(t[tablePath], `"`+command+`"`) })
	span := regexp.MustCompile("(?i)`" + regexp.QuoteMeta(command) + "[` (]")
	return bestStep(s.lessons[first-1], func(_ book.Task, step string) int { return len(span.FindString(step)) })
}

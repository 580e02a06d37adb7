package position

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
)

// Chapter is a lesson, and the signs by which its tasks show in a learner's code.
type Chapter struct {
	*book.Lesson
	tasks    []*Task
	newTests signs
}

// Task is a task of a checkpoint. The exercise is not one.
type Task struct {
	book.Task
	Label    string          // its checkpoint, and a letter if that has several tasks: "3", "4b"
	Optional bool            // the chapter says that it may be left out
	Answer   gosource.Module // our code for it

	needs   []need
	changes []change
}

// need is something that a task asks for by name, so that every learner has it afterwards.
type need struct {
	sign
	name string // as the learner is told
}

// change is a function that our answer adds or edits.
type change struct {
	decl     *gosource.Located
	old, now signs // the bodies that it has only before the task, and only from then on
	stub     sign  // zero if a stub of it may outlast the task
}

var optional = regexp.MustCompile(`(?i)\(optional\)|[,:.] optional\b|\*optional\b`)

func openChapter(root string, chapter catalog.Chapter) (*Chapter, error) {
	lesson, err := book.Open(root, chapter)
	if err != nil {
		return nil, err
	}
	c := &Chapter{Lesson: lesson}
	for _, task := range lesson.Tasks() {
		answer, err := lesson.Answer(task)
		if err != nil {
			return nil, err
		}
		if len(answer) > 0 {
			first, _, _ := strings.Cut(task.Text, "\n")
			marked := optional.MatchString(lesson.Part(task) + task.Heading + first)
			c.tasks = append(c.tasks, &Task{Task: task, Optional: marked, Answer: answer})
		}
	}
	label(c.tasks)
	return c, c.findSigns()
}

func label(tasks []*Task) {
	for _, task := range tasks {
		task.Label = strings.TrimSuffix(strings.Fields(task.Heading + " 0 0")[1], ":")
		others := slices.DeleteFunc(slices.Clone(tasks), func(t *Task) bool { return t.Checkpoint != task.Checkpoint })
		if len(others) > 1 {
			task.Label += string(rune('a' + slices.Index(others, task)))
		}
	}
}

// findSigns follows our code through the chapter, and notes what each task is the first to bring.
func (c *Chapter) findSigns() error {
	before, after := c.Code()
	seen, final := signsOf(before), signsOf(after)
	c.newTests = maps.Clone(final)
	maps.DeleteFunc(c.newTests, func(s sign, _ bool) bool { return s.kind != test || seen[s] })
	given, err := c.Given()
	if err != nil {
		return err
	}
	for path, file := range given {
		for _, d := range file {
			maps.Copy(seen, signsOfDecl(&gosource.Located{Decl: d, Scope: gosource.ScopeOf(path, after[path])}))
		}
	}
	versions, named := map[gosource.Key]signs{}, map[string]bool{}
	for i, task := range c.tasks {
		maps.Copy(named, task.Named())
		task.findNeeds(named, func(s sign) bool { return final[s] && !seen[s] })
		for _, d := range task.Answer {
			if !d.IsFunc() || slices.ContainsFunc(task.changes, func(ch change) bool { return ch.decl.Key == d.Key }) {
				continue
			}
			if versions[d.Key] == nil {
				versions[d.Key] = signsIn(before[d.Path], d)
			}
			if ch := changeOf(d, versions[d.Key], seen, c.tasks[i:]); len(ch.now) > 0 {
				task.changes = append(task.changes, ch)
			}
		}
		for _, d := range task.Answer {
			maps.Copy(seen, signsOfDecl(d))
			if d.IsFunc() {
				maps.Copy(versions[d.Key], signsOfDecl(d))
			}
		}
	}
	return nil
}

// signsIn returns the signs of d's namesake in one of our files. They are none if it has none.
func signsIn(text string, d *gosource.Located) signs {
	found := signs{}
	file, _ := gosource.Parse(d.Path, text) // our code parses
	if i := file.Index(d.Name); i >= 0 {
		found.add(d.Scope.Dir, file[i].Text)
	}
	return found
}

// findNeeds notes the functions, fields, commands and flags that the task is the first to ask for.
func (t *Task) findNeeds(named map[string]bool, isNew func(sign) bool) {
	for _, d := range t.Answer {
		var needs []need
		for s := range signsOfDecl(d) {
			if (s.kind == function || s.kind == field) && named[lastName(s.text)] {
				needs = append(needs, need{s, s.text})
			}
		}
		for _, name := range switches(d) {
			needs = append(needs, need{sign{word, d.Scope.Dir, strings.ToLower(strings.TrimPrefix(name, "--"))}, name})
		}
		slices.SortFunc(needs, func(a, b need) int { return strings.Compare(a.name, b.name) })
		for _, n := range needs {
			if isNew(n.sign) && !slices.Contains(t.needs, n) {
				t.needs = append(t.needs, n)
			}
		}
	}
}

// changeOf describes what the first of the remaining tasks does to a function. earlier
// has the signs of its versions so far, and seen those of all our code so far.
func changeOf(d *gosource.Located, earlier, seen signs, remaining []*Task) change {
	var last *gosource.Located // a task may show a draft, and then mend it
	later, comesBack := signs{}, false
	for i, task := range remaining {
		for _, version := range task.Answer.Where(func(other *gosource.Located) bool { return other.Key == d.Key }) {
			if comesBack = i > 0; !comesBack {
				last, later = version, signs{}
			}
			maps.Copy(later, signsOfDecl(version))
		}
	}
	ch := change{decl: last, old: earlier.bodiesNotIn(later), now: later.bodiesNotIn(seen)}
	if len(earlier) > 0 || !comesBack {
		ch.stub = sign{stub, d.Scope.Dir, sharedName(d.Name)}
	}
	return ch
}

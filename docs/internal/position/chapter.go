package position

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/tree"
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
		task.Label = strconv.Itoa(task.Checkpoint)
		others := slices.DeleteFunc(slices.Clone(tasks), func(t *Task) bool { return t.Checkpoint != task.Checkpoint })
		if len(others) > 1 {
			task.Label += string(rune('a' + slices.Index(others, task)))
		}
	}
}

// findSigns follows our code through the chapter, and notes what each task is the first to bring.
func (c *Chapter) findSigns() error {
	before, after := c.Modules()
	seen, final := signsOf(before), signsOf(after)
	c.newTests = maps.Clone(final)
	maps.DeleteFunc(c.newTests, func(s sign, _ bool) bool { return s.kind != test || seen[s] })
	given, err := c.Given()
	if err != nil {
		return err
	}
	for name, file := range given {
		for _, d := range file {
			maps.Copy(seen, signsOfDecl(&gosource.Located{Decl: d, Scope: gosource.ScopeOf(name, after[name])}))
		}
	}
	versions := map[sign]signs{}
	for i, task := range c.tasks {
		task.findNeeds(func(s sign) bool { return final[s] && !seen[s] })
		for _, d := range task.Answer {
			if versions[idOf(d)] == nil {
				versions[idOf(d)] = signsIn(before, d)
			}
		}
		for _, d := range task.telling() {
			if ch := changeOf(d, versions[idOf(d)], seen, c.tasks[i:]); len(ch.now) > 0 {
				task.changes = append(task.changes, ch)
			}
		}
		for _, d := range task.Answer {
			maps.Copy(seen, signsOfDecl(d))
			maps.Copy(versions[idOf(d)], signsOfDecl(d))
		}
	}
	return nil
}

// telling returns the functions of the answer, each once. A task without any changes a table.
func (t *Task) telling() (functions gosource.Module) {
	for _, d := range t.Answer {
		if d.IsFunc() && functions.Find(d) == nil {
			functions = append(functions, d)
		}
	}
	if functions == nil {
		return t.Answer
	}
	return functions
}

// idOf identifies one of our declarations, which a task may move to another file.
func idOf(d *gosource.Located) sign {
	return sign{function, d.Scope.Dir, d.Name}
}

// signsIn returns the signs of d's namesake in one of our modules. They are none if it has none.
func signsIn(module tree.Tree, d *gosource.Located) signs {
	found := signs{}
	for name, text := range module {
		if !tree.IsCode(name) || path.Dir(name) != d.Scope.Dir || !strings.Contains(text, " "+lastName(d.Name)) || !gosource.Compiles(name, text) {
			continue
		}
		file, _ := gosource.Parse(name, text) // our code parses
		if i := file.Index(d.Name); i >= 0 {
			found.add(d.Scope.Dir, file[i].Text)
		}
	}
	return found
}

// findNeeds notes the functions, fields, constants, commands and flags that the task is the first to ask for.
func (t *Task) findNeeds(isNew func(sign) bool) {
	for _, d := range t.Answer {
		var needs []need
		for s := range signsOfDecl(d) {
			if (s.kind == function || s.kind == field || s.kind == constant) && t.asksFor(s.text) {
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

// asksFor reports whether the task names a function, a field or a constant, and its type if it has an exported one.
func (t *Task) asksFor(name string) bool {
	owner, _, _ := strings.Cut(name, ".")
	return t.Named()[lastName(name)] && regexp.MustCompile("`[^` ]*\\b"+owner+`\b`).MatchString(t.Text)
}

// changeOf describes what the first of the remaining tasks does to a function. earlier
// has the signs of its versions so far, and seen those of all our code so far.
func changeOf(d *gosource.Located, earlier, seen signs, remaining []*Task) change {
	var last *gosource.Located // a task may show a draft, and then mend it
	later, comesBack := signs{}, false
	for i, task := range remaining {
		for _, version := range task.Answer.Where(func(other *gosource.Located) bool { return idOf(other) == idOf(d) }) {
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

// before returns our code as it stands before the task with index i, or after the last.
func (c *Chapter) before(i int) (tree.Tree, error) {
	if i == len(c.tasks) {
		return c.TypeAlong(len(c.Blocks))
	}
	return c.TypeAlong(slices.IndexFunc(c.Blocks, func(b book.Block) bool { return b.From > c.tasks[i].Line }))
}

// CheckpointCode returns the declarations that a checkpoint's tasks add or change, as it leaves them.
func (c *Chapter) CheckpointCode(checkpoint int) (gosource.Module, error) {
	var shown gosource.Module
	end := 0
	for i, task := range c.tasks {
		if task.Checkpoint == checkpoint {
			shown, end = append(shown, task.Answer...), i+1
		}
	}
	files, err := c.before(end)
	if err != nil {
		return nil, err
	}
	all, err := gosource.ParseModule(files)
	return all.Where(func(d *gosource.Located) bool { return shown.Find(d) != nil }), err
}

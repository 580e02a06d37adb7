package book

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The marks around our snippets and their walk-throughs. A reader who writes the
// chapter alone never sees what stands between them.
const (
	OurCodeMark    = "<!-- our code -->"
	OurCodeEndMark = "<!-- end of our code -->"
)

// hintSummaries open a task's hints, in order. The last step of help is our code.
var hintSummaries = []string{"<details><summary>Hint 1: the idea</summary>", "<details><summary>Hint 2: an outline</summary>"}

// Task is a block quote that starts with "**Task", and what belongs to it.
type Task struct {
	Checkpoint int
	Heading    string   // of the checkpoint
	Line       int      // the index of its first line
	Text       string   // as Markdown, without the marks of the quote
	Hints      []string // as Markdown: the idea, and then an outline
	Blocks     []Block  // from it to the next task or checkpoint: our code, and what to run
}

// Tasks returns the page's tasks, in order.
func (p *Page) Tasks() (tasks []Task) {
	heading := ""
	for i, line := range p.Lines {
		if checkpointLine.MatchString(line) {
			heading = headingLine.FindStringSubmatch(line)[1]
		}
		if strings.HasPrefix(line, "> **Task") {
			tasks = append(tasks, p.taskAt(i, heading))
		}
	}
	for _, b := range p.Blocks {
		for i, task := range slices.Backward(tasks) {
			if task.Line < b.From {
				if task.Checkpoint == b.Checkpoint && b.Kind != "fence" && !p.headingBetween(task.Line, b.From) {
					tasks[i].Blocks = append(task.Blocks, b)
				}
				break
			}
		}
	}
	return tasks
}

// headingBetween reports whether a section of the chapter begins between two lines.
func (p *Page) headingBetween(from, to int) bool {
	return slices.ContainsFunc(p.Lines[from:to], func(line string) bool { return strings.HasPrefix(line, "## ") })
}

func (p *Page) taskAt(first int, heading string) Task {
	task := Task{Heading: heading, Line: first}
	_, _ = fmt.Sscanf(heading, "Checkpoint %d", &task.Checkpoint) // it stays 0 before the first
	var text []string
	rest := p.Lines[first:]
	for ; len(rest) > 0 && strings.HasPrefix(rest[0], ">"); rest = rest[1:] {
		text = append(text, strings.TrimPrefix(strings.TrimPrefix(rest[0], ">"), " "))
	}
	task.Text = strings.Join(text, "\n")
	for _, summary := range hintSummaries {
		end := slices.Index(rest, "</details>")
		if end < 2 || rest[0] != "" || rest[1] != summary {
			break
		}
		task.Hints = append(task.Hints, strings.TrimSpace(strings.Join(rest[2:end], "\n")))
		rest = rest[end+1:]
	}
	return task
}

// WithoutOurCode returns the page as a reader sees it who writes everything alone.
func (p *Page) WithoutOurCode() string {
	var lines []string
	for i, hidden := range p.ourCode() {
		if !hidden {
			lines = append(lines, p.Lines[i])
		}
	}
	return strings.Join(lines, "\n")
}

// ourCode reports for each line whether it is one of the two marks, or stands between them.
func (p *Page) ourCode() []bool {
	hidden, inside := make([]bool, len(p.Lines)), false
	for i, line := range p.Lines {
		inside = inside || line == OurCodeMark
		hidden[i] = inside
		inside = inside && line != OurCodeEndMark
	}
	return hidden
}

// verifyTasks reports what keeps a chapter from serving a reader who hides our code.
func (p *Page) verifyTasks() error {
	var problems []error
	complain := func(line int, message string) {
		problems = append(problems, fmt.Errorf("%s:%d: %s", p.Path, line+1, message))
	}
	hidden, tasks := p.ourCode(), p.Tasks()
	for _, task := range tasks {
		if len(task.Hints) != len(hintSummaries) {
			complain(task.Line, "a task needs its two hints right below it")
		}
	}
	for i, line := range p.Lines {
		if hidden[i] && (strings.HasPrefix(line, "> **Task") || strings.HasPrefix(line, "##")) {
			complain(i, "a task or a heading stands inside "+OurCodeMark)
		}
	}
	for _, b := range p.Blocks {
		answers := b.pasted() && b.Kind != "given"
		hasTask := slices.ContainsFunc(tasks, func(t Task) bool {
			return slices.ContainsFunc(t.Blocks, func(its Block) bool { return its.From == b.From })
		})
		switch {
		case answers && b.showsTest():
		case answers && !hidden[b.From]:
			complain(b.From-1, "a snippet must stand inside "+OurCodeMark)
		case answers && !hasTask:
			complain(b.From-1, "no task in this checkpoint asks for this snippet")
		case hidden[b.From] && (b.Kind == "given" || b.runsReadersCode()):
			complain(b.From-1, "every reader needs this block, so it must stand outside "+OurCodeMark)
		}
	}
	return errors.Join(problems...)
}

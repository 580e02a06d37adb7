package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"example.com/redigo/docs/internal/book"
	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/position"
)

var statusCommand = command{
	name:    "status",
	usage:   "DIR [--watch]",
	summary: "Say where you are in the course, and what to do next.",
	help: `
It prints your chapter and its checkpoints, the next task, and the command to run
after it. It keeps no record, and changes nothing in DIR: it reads your code.

A task counts as written once you have the functions, commands and flags that it
names, or the code that the chapter shows. Only "check" says whether it is right.
Where a task leaves the design to you, status runs the task's commands on a
copy, for a few seconds at most. If those do not settle it, it says "cannot tell".

  --watch  look again whenever you save a file, until Ctrl-C

Example:
  go run ./docs/course status ../myredis --watch`,
	run: func(args []string) error { return runStatus(os.Stdout, args) },
}

// trialTime is how long the commands of a task may take, when status runs them.
const trialTime = 5 * time.Second

func runStatus(out io.Writer, args []string) error {
	flags := flag.NewFlagSet("status", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	follow := flags.Bool("watch", false, "")
	words, err := parseMixed(flags, args)
	if err != nil || len(words) != 1 || words[0] == "" {
		return errUsage
	}
	l, err := openLearner(words[0])
	if err != nil {
		return err
	}
	ctx, stop := outliveSignals()
	defer stop()
	once := func() error {
		p, err := l.locate(ctx, 0)
		if err == nil {
			statusPrinter{out, l, p}.print()
		}
		return err
	}
	if *follow {
		return watch(ctx, l.dir, out, once)
	}
	return verdict(once())
}

type statusPrinter struct {
	out io.Writer
	learner
	place
}

func (s statusPrinter) print() {
	if !s.Begun {
		fmt.Fprintf(s.out, "There is no server of this course in %s yet. To begin:\n\n  %s\n", s.dir, s.command("next 1"))
		return
	}
	fmt.Fprintf(s.out, "Chapter %d of %d: %s\n", s.Number, len(catalog.Chapters), s.Title)
	left := s.Remaining()
	s.checkpoints(left)
	if s.buildErrors != "" {
		fmt.Fprintf(s.out, "\nYour code does not build:\n\n%s\n", indented(s.buildErrors))
	}
	if left == nil {
		fmt.Fprint(s.out, "\nNo task is left. ")
		s.chapterEnd()
		return
	}
	s.task(left[0])
	if left[0].State != position.Lacking || left[0].Optional {
		s.wayPast(left[1:])
	}
}

var stateWords = map[position.State]string{
	position.Unknown:   "cannot tell",
	position.Lacking:   "to do",
	position.Unchanged: "to do",
	position.Failing:   "to do",
	position.Behind:    "gone past",
	position.Written:   "written",
}

// checkpoints prints a line for each task, under the headings of the parts.
func (s statusPrinter) checkpoints(left []position.Progress) {
	part := ""
	for i, t := range s.Progress {
		if heading := s.Part(t.Task.Task); heading != part || i == 0 {
			part = heading
			fmt.Fprintln(s.out, strings.TrimRight("\n"+part, "\n"))
		}
		mark := " "
		if left != nil && left[0].Task == t.Task {
			mark = ">"
		}
		fmt.Fprintf(s.out, "%s %-12s %s\n", mark, stateWords[t.State], taskTitle(t.Task))
	}
}

func (s statusPrinter) task(t position.Progress) {
	fmt.Fprintf(s.out, "\n%s\n%s:%d\n\n%s\n\n", taskTitle(t.Task), filepath.Join(s.root, s.Text), t.Line+1, indented(t.Text))
	switch names := strings.Join(t.Names, ", "); t.State {
	case position.Lacking:
		fmt.Fprintf(s.out, "Still to write: %s.\n", names)
	case position.Unchanged:
		fmt.Fprintf(s.out, "Still as before this task: %s.\n", names)
	case position.Failing:
		fmt.Fprintln(s.out, "With your code, the commands below do not print what the chapter shows.")
	default:
		fmt.Fprintln(s.out, s.doubt())
	}
	if run, found := t.Run(); found {
		fmt.Fprintf(s.out, "\n%s\n\n%s\n", s.whereToRun(run), indented(strings.Join(s.Body(run), "\n")))
	} else {
		fmt.Fprintf(s.out, "\nWhen it is written, run this again:\n\n  %s\n", s.command("status"))
	}
	fmt.Fprintf(s.out, "\nFor a hint:\n\n  %s\n", s.command("hint"))
}

// doubt says why the state of the next task is unknown.
func (s statusPrinter) doubt() string {
	if s.TimedOut {
		return fmt.Sprintf("This task may be done. Trying your code took more than %v, so status cannot tell.", trialTime)
	}
	return "This task leaves the design to you, so status cannot tell from your code whether it is done."
}

func (s statusPrinter) whereToRun(run book.Block) string {
	if run.Kind == "transcript" {
		start := strings.Join(append([]string{"go run ."}, run.Args[1:]...), " ")
		return fmt.Sprintf("To try it, start your server in %s with %q. In another terminal:", s.dir, start)
	}
	return fmt.Sprintf("To try it, in %s:", s.dir)
}

// wayPast says how to go on from a task that may be done already, or may be left out.
func (s statusPrinter) wayPast(later []position.Progress) {
	if len(later) == 0 {
		fmt.Fprint(s.out, "\nThat is the last task. ")
		s.chapterEnd()
		return
	}
	fmt.Fprintf(s.out, "\nIf you are past it, go on at line %d, with %s\n", later[0].Line+1, taskTitle(later[0].Task))
}

func (s statusPrinter) chapterEnd() {
	fmt.Fprintf(s.out, "To see whether your server is right:\n\n  %s\n", s.command(fmt.Sprint("check ", s.Number)))
	following := "check all"
	if s.Number < len(catalog.Chapters) {
		following = fmt.Sprint("next ", s.Number+1)
	}
	fmt.Fprintf(s.out, "\nWhen that passes:\n\n  %s\n", s.command(following))
}

// taskTitle is the heading of a task's checkpoint, with the task's label for its number.
func taskTitle(t *position.Task) string {
	_, name, _ := strings.Cut(t.Heading, ":")
	return "Checkpoint " + t.Label + ":" + name
}

func indented(text string) string {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, strings.TrimRight("  "+line, " "))
	}
	return strings.Join(lines, "\n")
}

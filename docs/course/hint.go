package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/position"
)

var hintCommand = command{
	name:    "hint",
	usage:   "DIR [[CHAPTER.]CHECKPOINT] [--step 1|2|3]",
	summary: "Get help with the task at hand, one step at a time.",
	help: `
Step 1 is the idea, and step 2 an outline in words. Step 3 is our code for one
function: the first of the task that you lack. Each step prints the command for
the next. Once that function is written, step 3 shows the one after it.

The task is the one that "status" shows. For another, add its checkpoint: 3 for
checkpoint 3 of your chapter, 3b for its second task, or 14.3 in chapter 14.

Examples:
  go run ./docs/course hint ../myredis
  go run ./docs/course hint ../myredis 5.3b --step 2`,
	run: func(args []string) error { return verdict(runHint(os.Stdout, args)) },
}

// codeStep is the last step of help.
const codeStep = 3

type hintRequest struct {
	dir, label    string // no label means the task at hand
	chapter, step int    // chapter 0 is the learner's
}

func parseHint(args []string) (req hintRequest, err error) {
	flags := flag.NewFlagSet("hint", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.IntVar(&req.step, "step", 1, "")
	words, err := parseMixed(flags, args)
	if err != nil || len(words) == 0 || len(words) > 2 || words[0] == "" || req.step < 1 || req.step > codeStep {
		return req, errUsage
	}
	req.dir, req.label = words[0], strings.Join(words[1:], "")
	number, label, hasChapter := strings.Cut(req.label, ".")
	if !hasChapter {
		return req, nil
	}
	chapter, err := catalog.Find(number)
	req.chapter, req.label = chapter.Number, label
	return req, err
}

func runHint(out io.Writer, args []string) error {
	req, err := parseHint(args)
	if err != nil {
		return err
	}
	l, err := openLearner(req.dir)
	if err != nil {
		return err
	}
	ctx, stop := outliveSignals()
	defer stop()
	p, err := l.locate(ctx, req.chapter)
	if err != nil {
		return err
	}
	if req.label == "" {
		left := p.Remaining()
		if left == nil {
			fmt.Fprintf(out, "No task of chapter %d is left. The checker explains what fails:\n\n  %s\n", p.Number, l.command(fmt.Sprint("check ", p.Number)))
			return nil
		}
		req.label = left[0].Label
	}
	task, err := p.Find(req.label)
	if err == nil {
		l.printHint(out, p, task, req.step)
	}
	return err
}

func (l learner) printHint(out io.Writer, p place, task position.Progress, step int) {
	fmt.Fprintf(out, "Chapter %d, %s\n\n", p.Number, taskTitle(task.Task))
	if step == codeStep {
		d := p.NextFunction(task)
		fmt.Fprintf(out, "Step 3 of 3: our %s, in %s\n\n%s\n", d.Name, d.Path, d.Text)
		fmt.Fprintf(out, "\nIt may use helpers of ours, where you have your own. To see one:\n\n  %s NAME\n", l.command(fmt.Sprint("diff ", p.Number)))
		return
	}
	hint := "This task has none."
	if step <= len(task.Hints) {
		hint = task.Hints[step-1]
	}
	names := []string{"the idea", "an outline", "our code for one function"}
	fmt.Fprintf(out, "Step %d of 3: %s\n\n%s\n", step, names[step-1], indented(hint))
	fmt.Fprintf(out, "\nFor %s:\n\n  %s %d.%s --step %d\n", names[step], l.command("hint"), p.Number, task.Label, step+1)
}

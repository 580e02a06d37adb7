package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/diff"
	"example.com/redigo/docs/internal/tree"
)

var diffCommand = command{
	name:    "diff",
	usage:   "N [DIR [NAME | --all]] [--tests]",
	summary: "Show what chapter N changes, or how your code differs from its solution.",
	help: `
Without DIR, it lists the files that chapter N changes, then prints a unified diff
from the chapter before.

With DIR, it compares your code with the solution, declaration by declaration. Their
order, their comments, and the names of your files and your module do not count.
Lines with - are yours, and lines with + are ours.

While a task of chapter N is left, it compares only the code of the checkpoint that
you are at, as that checkpoint leaves it. NAME picks one declaration of the solution
instead: a function, a type, a constant, Type.Method or just the method's name.

Both show the solution: if you mean to write the chapter yourself, look afterwards.

  --all    compare everything
  --tests  include the tests

Colour is used only on a terminal, and never if NO_COLOR is set.

Examples:
  go run ./docs/course diff 5 | less
  go run ./docs/course diff 5 ../myredis
  go run ./docs/course diff 5 ../myredis Store.Expire`,
	run: func(args []string) error { return diffPrinter{os.Stdout, wantsColour(os.Stdout)}.run(args) },
}

// The ANSI codes of the styles in a diff.
const bold, red, green, cyan = "1", "31", "32", "36"

type diffPrinter struct {
	out    io.Writer
	colour bool
}

func (p diffPrinter) run(args []string) error {
	tests := slices.Contains(args, "--tests")
	args = slices.DeleteFunc(args, func(arg string) bool { return arg == "--tests" })
	if len(args) >= 2 {
		return p.compare(args, tests)
	}
	if len(args) != 1 {
		return errUsage
	}
	chapter, err := catalog.Find(args[0])
	if err != nil {
		return err
	}
	root, err := catalog.Root()
	if err != nil {
		return err
	}
	files, err := diff.Step(root, chapter.Number)
	if err != nil {
		return err
	}
	all := len(files)
	files = slices.DeleteFunc(files, func(f diff.File) bool { return !tests && tree.IsTest(f.Path) })
	if err := p.summary(chapter, files, all-len(files)); err != nil {
		return err
	}
	for _, file := range files {
		p.file(file)
	}
	return nil
}

func (p diffPrinter) summary(chapter catalog.Chapter, files []diff.File, hidden int) error {
	table := tabwriter.NewWriter(p.out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Chapter %d: %s\n\n", chapter.Number, chapter.Title)
	for _, f := range files {
		fmt.Fprintf(table, "%s\t%s\t+%d\t-%d\n", f.Status, f.Path, f.Count(diff.Added), f.Count(diff.Removed))
	}
	if hidden > 0 {
		fmt.Fprintf(table, "\nTest files left out: %d. Add --tests to see them.\n", hidden)
	}
	return table.Flush()
}

func (p diffPrinter) file(f diff.File) {
	from, to := "a/"+f.Path, "b/"+f.Path
	switch f.Status {
	case diff.New:
		from = "/dev/null"
	case diff.Deleted:
		to = "/dev/null"
	}
	fmt.Fprintln(p.out)
	p.line(bold, "--- "+from)
	p.line(bold, "+++ "+to)
	p.hunks(f.Hunks)
}

func (p diffPrinter) hunks(hunks []diff.Hunk) {
	styles := map[diff.Kind]string{diff.Removed: red, diff.Added: green}
	for _, hunk := range hunks {
		p.line(cyan, hunk.Header())
		for _, line := range hunk.Lines {
			text, ended := strings.CutSuffix(line.Text, "\n")
			p.line(styles[line.Kind], string(line.Kind)+text)
			if !ended {
				p.line("", `\ No newline at end of file`)
			}
		}
	}
}

// line prints text in a style, which is an ANSI code or "" for none.
func (p diffPrinter) line(style, text string) {
	if p.colour && style != "" {
		text = "\x1b[" + style + "m" + text + "\x1b[0m"
	}
	fmt.Fprintln(p.out, text)
}

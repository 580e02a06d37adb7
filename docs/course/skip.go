package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/folder"
	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/skip"
)

var skipCommand = command{
	name:    "skip",
	usage:   "N[-M] DIR",
	summary: "Pass over chapter N: add our code for it to your own server.",
	help: `
DIR holds your server as chapter N-1 left it. It gets the chapter's new code and
its tests. Your structs gain the new fields, and your table the new commands.

A function of yours is replaced only if it is ours, word for word. Where the chapter
changes any other, or our code needs a helper that you have under another name, the
edit is left to you, and shown. Run skip N again to see which edits remain.

With N-M, it goes through those chapters, and stops at the first that leaves an edit.

Example, for a reader who has written chapter 14 and wants replication next:
  go run ./docs/course skip 15-16 ../myredis`,
	run: func(args []string) error { return runSkip(os.Stdout, args) },
}

func runSkip(out io.Writer, args []string) error {
	if len(args) != 2 {
		return errUsage
	}
	from, to, isRange := strings.Cut(args[0], "-")
	if !isRange {
		to = from
	}
	t, err := parseTarget([]string{from, args[1]})
	if err != nil {
		return err
	}
	last, err := catalog.Find(to)
	if err != nil || last.Number < t.Number {
		return errors.Join(errUsage, err)
	}
	for {
		edits, err := skipChapter(t)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s has our code for chapter %d, %q.\n", t.dir, t.Number, t.Title)
		if len(edits) > 0 || t.Number == last.Number {
			printEdits(out, t, edits)
			break
		}
		t.Chapter = catalog.Chapters[t.Number]
	}
	if t.Number < len(catalog.Chapters) {
		fmt.Fprintf(out, "\nThen go on with:\n\n  go run ./docs/course %s %s\n", commandFor(t.Number+1, last.Number), shellWord(t.dir))
	}
	return nil
}

// commandFor returns the command that begins chapter n, for a reader who skips all up to last.
func commandFor(n, last int) string {
	switch {
	case n < last:
		return fmt.Sprintf("skip %d-%d", n, last)
	case n == last:
		return fmt.Sprint("skip ", n)
	}
	return fmt.Sprint("next ", n)
}

// skipChapter changes the learner's directory, and returns the edits that are left.
func skipChapter(t target) ([]skip.Edit, error) {
	files, err := t.read()
	if err != nil {
		return nil, err
	}
	// The first Next makes sure that this chapter is due. The second brings the tests
	// that need its code.
	plan, err := scaffold.Next(t.root, t.Number, files, t.dir)
	if err != nil {
		return nil, t.untouched(err)
	}
	result, err := skip.Chapter(t.root, t.Number, scaffold.WithoutGates(plan.Files), t.dir)
	if err != nil {
		return nil, t.untouched(err)
	}
	if plan, err = scaffold.Next(t.root, t.Number, result.Files, t.dir); err != nil {
		return nil, t.untouched(err)
	}
	return result.Edits, folder.Update(t.dir, files, scaffold.WithWatchdog(plan.Files))
}

func printEdits(out io.Writer, t target, edits []skip.Edit) {
	for i, edit := range edits {
		fmt.Fprintf(out, "\nEdit %d of %d. ", i+1, len(edits))
		printEdit(out, edit)
	}
	if len(edits) == 0 {
		fmt.Fprintln(out, "No edit is left to you. To make sure, run:")
	} else {
		fmt.Fprintln(out, "\nAn edit that you have made in another way may still be listed. This decides:")
	}
	fmt.Fprintf(out, "\n  go run ./docs/course check %d %s\n", t.Number, shellWord(t.dir))
}

func printEdit(out io.Writer, edit skip.Edit) {
	if edit.Dir == "." {
		edit.Dir = "package main"
	}
	switch {
	case edit.Kind == skip.Adapt:
		fmt.Fprintf(out, "Fill the stub %s, in %s. Our code stands in its comment.\n", edit.Name, edit.File)
	case edit.Kind == skip.Write:
		fmt.Fprintf(out, "Add this to %s, with your own names in it.\n", edit.Dir)
	case edit.File != "":
		fmt.Fprintf(out, "Change your %s, in %s, as ours changes.\n", edit.Name, edit.File)
	default:
		fmt.Fprintf(out, "In %s, change the code that does the job of our %s.\n", edit.Dir, edit.Name)
	}
	if edit.About != "" && edit.Kind != skip.Adapt {
		fmt.Fprintf(out, "  Ours: %s\n", edit.About)
	}
	if edit.Reason != "" && edit.Kind != skip.Change {
		fmt.Fprintf(out, "  As it is, it does not compile with yours: %s\n", strings.Join(strings.Fields(edit.Reason), " "))
	}
	for i, hunk := range edit.Hunks {
		if i > 0 {
			fmt.Fprintln(out, "     ...")
		}
		for _, line := range hunk.Lines {
			fmt.Fprintf(out, "    %c%s", line.Kind, line.Text)
		}
	}
}

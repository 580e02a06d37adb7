package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/folder"
	"example.com/redigo/docs/internal/scaffold"
)

var nextCommand = command{
	name:    "next",
	usage:   "N DIR",
	summary: "Get your own folder ready for chapter N.",
	help: `
DIR holds your server as chapter N-1 left it. For chapter 1 it may be new or empty.
It gets the chapter's tests, its types and ready-made code, and a stub for each new
function that a task names. Tests of ours that are obsolete go. Your server still
builds, and does what it did before. The code that you have to change is listed.

Nothing that you wrote or edited is overwritten or deleted. If you use one of the
chapter's names for something else, it says so and changes nothing.

A stub or test that cannot compile until you have changed your code is held back.
Run the same command again to bring it in. You can do so whenever your code builds.

Example:
  go run ./docs/course next 3 ../myredis`,
	run: func(args []string) error { return runNext(os.Stdout, args) },
}

func runNext(out io.Writer, args []string) error {
	t, err := parseTarget(args)
	if err != nil {
		return err
	}
	files, err := t.read()
	if err != nil {
		return err
	}
	plan, err := scaffold.Next(t.root, t.Number, files, t.dir)
	if err != nil {
		return t.untouched(err)
	}
	plan.Files = scaffold.WithWatchdog(plan.Files)
	if err := folder.Update(t.dir, files, plan.Files); err != nil {
		return err
	}
	if maps.Equal(files, plan.Files) {
		fmt.Fprintf(out, "%s was ready for chapter %d already. Nothing changed.\n", t.dir, t.Number)
	} else {
		fmt.Fprintf(out, "%s is ready for chapter %d, %q.\n", t.dir, t.Number, t.Title)
	}
	if files["go.mod"] != plan.Files["go.mod"] {
		fmt.Fprintln(out, "Its go.mod now has the modules and the Go version that the chapter needs.")
	}
	printPlan(out, t, plan)
	printNextSteps(out, t)
	return nil
}

func printPlan(out io.Writer, t target, plan scaffold.Plan) {
	printFiles(out, "Tests added or updated", plan.Tests)
	printItems(out, "Obsolete tests of ours, removed", plan.Removed)
	printItems(out, "Left as you have it", plan.Kept)
	printItems(out, "New types, constants and ready-made code", plan.Given)
	printItems(out, "Stubs for you to write", plan.Stubs)
	printItems(out, "Code for you to change, unless you have already", plan.Changes)
	if len(plan.Held) == 0 {
		return
	}
	// The first reason in each file is enough: the others mostly follow from it.
	held := slices.CompactFunc(slices.Clone(plan.Held), func(a, b scaffold.Item) bool { return a.File == b.File })
	for i, first := range held {
		others := len(inFile(plan.Held, first.File)) - 1
		if others > 0 {
			held[i].Name += fmt.Sprintf(" and %d more", others)
		}
	}
	printItems(out, "Held back until your code has changed", held)
	fmt.Fprintf(out, "\nTo bring those in, run this again after each checkpoint:\n\n  go run ./docs/course next %d %s\n", t.Number, shellWord(t.dir))
}

func inFile(items []scaffold.Item, file string) []scaffold.Item {
	return slices.DeleteFunc(slices.Clone(items), func(item scaffold.Item) bool { return item.File != file })
}

func filesOf(items []scaffold.Item) []string {
	files := map[string]bool{}
	for _, item := range items {
		files[item.File] = true
	}
	return slices.Sorted(maps.Keys(files))
}

func printFiles(out io.Writer, title string, items []scaffold.Item) {
	if len(items) > 0 {
		fmt.Fprintf(out, "\n%s:\n  %s\n", title, strings.Join(filesOf(items), "\n  "))
	}
}

// printItems prints a line for each file, and one more for each item with a note.
func printItems(out io.Writer, title string, items []scaffold.Item) {
	if len(items) > 0 {
		fmt.Fprintf(out, "\n%s:\n", title)
	}
	for _, file := range filesOf(items) {
		var names, notes []string
		for _, item := range inFile(items, file) {
			if item.Note == "" {
				names = append(names, item.Name)
			} else {
				notes = append(notes, fmt.Sprintf("      %s: %s\n", item.Name, strings.Join(strings.Fields(item.Note), " ")))
			}
		}
		line := cmp.Or(file, "your own version of these, whatever its name") + ": " + strings.Join(names, ", ")
		fmt.Fprintf(out, "  %s\n%s", strings.TrimSpace(line), strings.Join(notes, ""))
	}
}

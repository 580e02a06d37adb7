package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/folder"
	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/tree"
)

var nextCommand = command{
	name:    "next",
	usage:   "N DIR",
	summary: "Get your own folder ready for chapter N.",
	help: `
DIR holds your server as chapter N-1 left it. For chapter 1 it may be new or empty.
It gets the chapter's tests and ready-made code, the new types that its tasks name,
and a stub for each new function that they name. Tests of ours that are obsolete go.
Your server still builds, and does what it did before.

Nothing that you wrote or edited is overwritten or deleted. If you use one of the
chapter's names for something else, it says so and changes nothing.

What cannot compile until you have changed your code is held back, with the step of
the task that it waits for. Run the same command again to bring it in.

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
	printUnmet(out, t, plan.Unmet)
}

// printUnmet prints each requirement that the learner's code does not meet, and what waits for it.
func printUnmet(out io.Writer, t target, unmet []scaffold.Requirement) {
	title, anyHeld := "", false
	for _, r := range unmet {
		if next := titleOf(r, t.Number); next != title {
			title = next
			fmt.Fprintf(out, "\n%s:\n", title)
		}
		fmt.Fprintf(out, "\n  %s\n", strings.Join(r.Explanation(), "\n  "))
		if len(r.Held) > 0 {
			anyHeld = true
			fmt.Fprintf(out, "  Held back until then: %s\n", summary(r.Held))
		}
	}
	if anyHeld {
		fmt.Fprintf(out, "\nOnce you have done one of those, bring in what waited for it:\n\n  go run ./docs/course next %d %s\n", t.Number, shellWord(t.dir))
	}
}

func titleOf(r scaffold.Requirement, chapter int) string {
	switch {
	case r.Text == "":
		return "Where your code and ours do not fit (course diff compares them)"
	case r.Chapter < chapter:
		return "What earlier chapters ask for, and your code lacks"
	}
	return "Code for you to change in this chapter"
}

// summary names the code among some items, and counts the files of tests.
func summary(items []scaffold.Item) string {
	var parts, tests []string
	for _, file := range filesOf(items) {
		if tree.IsTest(file) {
			tests = append(tests, file)
			continue
		}
		for _, item := range inFile(items, file) {
			parts = append(parts, item.Name)
		}
	}
	if len(tests) > 2 {
		parts = append(parts, fmt.Sprintf("tests in %s and %d more files", tests[0], len(tests)-1))
	} else if tests != nil {
		parts = append(parts, "tests in "+strings.Join(tests, " and "))
	}
	return strings.Join(parts, ", ")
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
		line := file + ": " + strings.Join(names, ", ")
		fmt.Fprintf(out, "  %s\n%s", strings.TrimSpace(line), strings.Join(notes, ""))
	}
}

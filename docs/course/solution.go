package main

import (
	"fmt"
	"io"
	"os"
	"strconv"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/patch"
	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/tree"
)

var solutionCommand = command{
	name:    "solution",
	usage:   "N|PROJECT DIR",
	summary: "Write out the finished server of chapter N.",
	help: `
DIR must be new or empty: nothing is ever overwritten. It gets the module myredis
as chapter N leaves it, with its tests. You can go on from there with next.
With a project's name in place of N, it gets our answer to that project.

Example:
  go run ./docs/course solution 9 ../solution-9`,
	run: func(args []string) error { return runSolution(os.Stdout, args) },
}

func runSolution(out io.Writer, args []string) error {
	if len(args) != 2 {
		return errUsage
	}
	project, isProject := catalog.FindProject(args[0])
	if isProject {
		args = []string{strconv.Itoa(len(catalog.Chapters)), args[1]}
	}
	t, err := parseTarget(args)
	if err != nil {
		return err
	}
	what := fmt.Sprintf("chapter %d, %q,", t.Number, t.Title)
	files, err := tree.Step(t.root, t.Number)
	if isProject {
		what = fmt.Sprintf("the project %q", project.Title)
		files, err = patch.Answer(t.root, project)
	}
	if err != nil {
		return err
	}
	if err := scaffold.WithWatchdog(files).Write(t.dir); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s holds the server as %s leaves it. To test it:\n\n", t.dir, what)
	printGoCommand(out, t.dir, "go test ./...")
	return nil
}

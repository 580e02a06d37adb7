package main

import (
	"fmt"
	"io"
	"os"

	"example.com/redigo/docs/internal/scaffold"
	"example.com/redigo/docs/internal/tree"
)

var solutionCommand = command{
	name:    "solution",
	usage:   "N DIR",
	summary: "Write out the finished server of chapter N.",
	help: `
DIR must be new or empty: nothing is ever overwritten. It gets the module myredis
as chapter N leaves it, with its tests. You can go on from there with next.

Example:
  go run ./docs/course solution 9 ../solution-9`,
	run: func(args []string) error { return runSolution(os.Stdout, args) },
}

func runSolution(out io.Writer, args []string) error {
	t, err := parseTarget(args)
	if err != nil {
		return err
	}
	files, err := tree.Step(t.root, t.Number)
	if err != nil {
		return err
	}
	if err := scaffold.WithWatchdog(files).Write(t.dir); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s holds the server as chapter %d, %q, leaves it. To test it:\n\n", t.dir, t.Number, t.Title)
	printGoCommand(out, t.dir, "go test ./...")
	return nil
}

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"example.com/redigo/docs/internal/gosource"
	"example.com/redigo/docs/internal/scaffold"
)

var startCommand = command{
	name:    "start",
	usage:   "N DIR",
	summary: "Set up a new module for chapter N, on the course's code.",
	help: `
Use it to join the course at chapter N. To go on with your own code, use next.

DIR must be new or empty: nothing is ever overwritten. It gets the module myredis,
with the code of the chapter before, and chapter N's types, constants and tests.
What the chapter teaches is left as holes, each marked with a TODO:

  write    a new function that a task names. It has its doc comment, and panics.
  update   a function or table that changes. It has its old body.
  rewrite  the same, but the old body no longer compiles, so it is in a comment.

While a package has TODOs, go test lists them instead of running its tests. To
try a test earlier, name it with -run.

Example:
  go run ./docs/course start 3 ../myredis-3`,
	run: func(args []string) error { return runStart(os.Stdout, args) },
}

func runStart(out io.Writer, args []string) error {
	t, err := parseTarget(args)
	if err != nil {
		return err
	}
	s, err := scaffold.Step(t.root, t.Number)
	if err != nil {
		return err
	}
	if err := scaffold.WithWatchdog(s.Files).Write(t.dir); err != nil {
		return err
	}
	fmt.Fprintf(out, "Chapter %d, %q, is set up in %s. Its holes:\n", t.Number, t.Title, t.dir)
	printHoles(out, s)
	printNextSteps(out, t)
	return nil
}

func printHoles(out io.Writer, s scaffold.Scaffold) {
	for i, hole := range s.Holes {
		if i == 0 || hole.File != s.Holes[i-1].File {
			note := ""
			if !gosource.Compiles(hole.File, s.Files[hole.File]) {
				note = " (optional: it is for another operating system)"
			}
			fmt.Fprintf(out, "\n  %s%s\n", hole.File, note)
		}
		fmt.Fprintf(out, "    %-8s %s\n", hole.Kind, hole.Name)
	}
}

func printNextSteps(out io.Writer, t target) {
	fmt.Fprintf(out, "\nRead %s. To see what is missing, and then to test it:\n\n", filepath.Join(t.root, t.Text))
	printGoCommand(out, t.dir, "go test ./...")
	fmt.Fprintf(out, "\nWhen the tests pass, check your server from outside:\n\n  cd %s\n  go run ./docs/course check %d %s\n",
		shellWord(t.root), t.Number, shellWord(t.dir))
}

// printGoCommand prints the lines that run a go command in dir.
func printGoCommand(out io.Writer, dir, command string) {
	if !inWorkspace(dir) {
		fmt.Fprintf(out, "  cd %s\n  %s\n", shellWord(dir), command)
		return
	}
	fmt.Fprintf(out, "  cd %s\n  GOWORK=off %s\n\n", shellWord(dir), command)
	fmt.Fprint(out, "That folder is inside a Go workspace, so each go command there needs GOWORK=off.\n")
}

// inWorkspace reports whether the go command would use a go.work file in dir.
func inWorkspace(dir string) bool {
	cmd := exec.Command("go", "env", "GOWORK")
	cmd.Dir = dir
	out, err := cmd.Output()
	return err == nil && filepath.IsAbs(string(out))
}

var plainShellWord = regexp.MustCompile(`^[\w./-]+$`)

// shellWord quotes s, if need be, so that it can be pasted into a shell.
func shellWord(s string) string {
	if plainShellWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

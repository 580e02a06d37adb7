// Course is the learner's companion: it lists the chapters, gets your folder
// ready for each, and checks your server from outside.
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// command is one subcommand. Its file declares it.
type command struct {
	name    string
	usage   string // the arguments
	summary string
	help    string // what --help adds to the above
	run     func(args []string) error
}

var commands = []command{
	listCommand,
	nextCommand,
	statusCommand,
	hintCommand,
	skipCommand,
	checkCommand,
	chaosCommand,
	diffCommand,
	exerciseCommand,
	startCommand,
	solutionCommand,
	bugCommand,
	benchCommand,
	labCommand,
	carryCommand,
	refreshCommand,
	slipsCommand,
}

var (
	// errUsage makes main print the command's help.
	errUsage = errors.New("wrong arguments")
	// errFailed ends the program with status 1, when it has said why already.
	errFailed = errors.New("failed")
)

func main() {
	os.Exit(run(os.Args[1:]))
}

// run returns the exit status: 0 for success, 1 for failure, 2 for misuse.
func run(args []string) int {
	if strconv.IntSize < 64 { // the servers keep 64-bit counts in an int
		fmt.Fprintln(os.Stderr, "course: this is a 32-bit build, and the course needs a 64-bit system")
		return 1
	}
	if len(args) == 0 || asksForHelp(args[0]) {
		fmt.Print(overview())
		return 0
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == args[0] })
	if i < 0 {
		fmt.Fprintf(os.Stderr, "course: there is no command %q\n\n%s", args[0], overview())
		return 2
	}
	c := commands[i]
	if slices.ContainsFunc(args[1:], asksForHelp) {
		fmt.Print(c.manual())
		return 0
	}
	switch err := c.run(args[1:]); {
	case err == nil:
		return 0
	case errors.Is(err, errUsage):
		fmt.Fprintf(os.Stderr, "course: %v\n\n%s", err, c.manual())
		return 2
	case !errors.Is(err, errFailed):
		fmt.Fprintln(os.Stderr, "course:", err)
	}
	return 1
}

func asksForHelp(arg string) bool {
	return arg == "--help" || arg == "-help" || arg == "-h" || arg == "help"
}

func overview() string {
	text := "Usage: go run ./docs/course COMMAND [ARGUMENTS]\n\n"
	for _, c := range commands {
		text += fmt.Sprintf("  %-8s %s\n", c.name, c.summary)
	}
	return text + "\nAdd --help to a command for its arguments and examples.\n"
}

func (c command) manual() string {
	return strings.TrimSpace(fmt.Sprintf("Usage: go run ./docs/course %s\n\n%s\n\n%s",
		strings.TrimSpace(c.name+" "+c.usage), c.summary, strings.TrimSpace(c.help))) + "\n"
}

package check

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// sourceLine is a line of the learner's code.
type sourceLine struct {
	file   string // within their module
	number int
	text   string
	caller *sourceLine // the next of their lines on the stack, or nil
}

var (
	crashStart = regexp.MustCompile(`(?m)^(panic|fatal error): `)
	stackFrame = regexp.MustCompile(`(?m)^\t(.+\.go):(\d+)`)
	moduleLine = regexp.MustCompile(`(?m)^module\s+"?([^\s"]+)`)

	activeGoroutine = regexp.MustCompile(`(?m)^goroutine .*\[(running|runnable|syscall)`)
)

// crashIn returns a Go program's output from its panic or fatal error on, or ""
// if there is none.
func crashIn(output string) string {
	at := crashStart.FindStringIndex(output)
	if at == nil {
		return ""
	}
	return output[at[0]:]
}

// crashSite returns the line of the module in dir at which a server crashed, or
// nil if its output shows none.
func crashSite(output, dir string) *sourceLine {
	return innermostLine(crashIn(output), dir)
}

// innermostLine returns the first frame of a stack trace that lies in the module
// in dir, with its nearest callers, or nil if there is none.
func innermostLine(stack, dir string) *sourceLine {
	const shown = 3
	var lines []*sourceLine
	roots := moduleRoots(dir)
	for _, frame := range stackFrame.FindAllStringSubmatch(stack, -1) {
		number, _ := strconv.Atoi(frame[2]) // too many digits give a line that no file has
		if line := readLine(dir, within(roots, frame[1]), number); line != nil {
			lines = append(lines, line)
		}
	}
	var innermost *sourceLine
	for _, line := range slices.Backward(lines[:min(len(lines), shown)]) {
		line.caller, innermost = innermost, line
	}
	return innermost
}

// within returns path without the root that it starts with, or "" if it has none.
func within(roots []string, path string) string {
	for _, root := range roots {
		if file, ok := strings.CutPrefix(path, root+"/"); ok {
			return file
		}
	}
	return ""
}

// moduleRoots returns the names that a stack trace may give to dir: its path,
// with or without symbolic links, or under -trimpath the name of its module.
func moduleRoots(dir string) []string {
	var roots []string
	if path, err := filepath.Abs(dir); err == nil {
		roots = append(roots, path)
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			roots = append(roots, resolved)
		}
	}
	goMod, _ := os.ReadFile(filepath.Join(dir, "go.mod")) // with --cmd there may be none
	if name := moduleLine.FindSubmatch(goMod); name != nil {
		roots = append(roots, string(name[1]))
	}
	return roots
}

func readLine(dir, file string, number int) *sourceLine {
	if !filepath.IsLocal(file) {
		return nil
	}
	source, err := os.ReadFile(filepath.Join(dir, file))
	lines := strings.Split(string(source), "\n")
	if err != nil || number < 1 || number > len(lines) {
		return nil
	}
	return &sourceLine{file: file, number: number, text: strings.TrimSpace(lines[number-1])}
}

// Package watchdog stops a test that would never end, and says where your code is
// stuck. Without it, go test waits for ten minutes.
//
// Each a_watchdog_test.go imports it, so it is no part of your server. To turn it
// off, run go test -timeout 0. It is off in a debugger too.
package watchdog

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// What one test may use. A loop is judged by CPU time, so a busy machine does
// not make a right test fail. The wait is longer than the tests' own timeouts,
// which give better messages.
const (
	maxCPU    = 5 * time.Second
	maxWait   = 30 * time.Second
	maxMemory = 1 << 30
	tick      = 200 * time.Millisecond
)

func init() {
	if slices.ContainsFunc(os.Args, setsTimeout) && !slices.ContainsFunc(os.Args, measures) {
		// Allocated before any test starts, because some tests measure allocations.
		go watch(make([]byte, 1<<20))
	}
}

// setsTimeout reports whether arg is the time limit that go test passes on.
func setsTimeout(arg string) bool {
	return strings.HasPrefix(arg, "-test.timeout=") && !strings.HasPrefix(arg, "-test.timeout=0")
}

// measures reports whether arg asks for a run that is meant to be long.
func measures(arg string) bool {
	return strings.HasPrefix(arg, "-test.bench=") || strings.HasPrefix(arg, "-test.fuzz=")
}

func watch(buf []byte) {
	var running string
	var cpuAtStart, waited time.Duration
	for range time.Tick(tick) {
		stacks := strings.Split(string(buf[:runtime.Stack(buf, true)]), "\n\n")[1:] // the first is ours
		if now := runningTests(stacks); now != running {
			running, cpuAtStart, waited = now, cpuTime(), 0
		}
		waited += tick
		switch {
		case heapSize() > maxMemory:
			stop(stacks, fmt.Sprintf("has taken %d GB of memory. Look for a loop that appends and never ends.", maxMemory>>30))
		case cpuTime()-cpuAtStart > maxCPU:
			stop(stacks, fmt.Sprintf("has computed for %v. Look for a loop that never ends.", maxCPU))
		case waited > maxWait:
			stop(stacks, fmt.Sprintf("has not ended in %v. Look for a call that blocks, or a loop that never ends.", maxWait))
		}
	}
}

var testName = regexp.MustCompile(`\.((?:Test|Example|Fuzz)\w*)[.(]`)

// runningTests returns a text that changes whenever a test, a subtest or an
// example starts or ends.
func runningTests(stacks []string) (tests string) {
	for _, stack := range stacks {
		if strings.Contains(stack, "\ntesting.tRunner(") || strings.Contains(stack, "\ntesting.runExample(") {
			goroutine, _, _ := strings.Cut(stack, "[")
			tests += goroutine + testName.FindString(stack)
		}
	}
	return tests
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail for this process
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func heapSize() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// stop ends the tests. It writes to standard error, because an example's
// standard output is captured.
func stop(stacks []string, problem string) {
	test := "A test"
	if name := testName.FindStringSubmatch(strings.Join(stacks, "\n")); name != nil {
		test = name[1]
	}
	fmt.Fprintf(os.Stderr, "--- FAIL: %s %s\n", test, problem)
	for _, stack := range stacks {
		if calls := ownCalls(stack); len(calls) > 0 {
			header, _, _ := strings.Cut(stack, "\n")
			fmt.Fprintf(os.Stderr, "    %s\n        in %s\n", header, strings.Join(calls, "\n        called by "))
		}
	}
	fmt.Fprintln(os.Stderr, "    If the test is meant to take this much, run go test -timeout 0.")
	os.Exit(1)
}

var frame = regexp.MustCompile(`(?m)^(?:\S*/)?(\S+)\(.*\)\n\t(.+:\d+)`)

// ownCalls returns the innermost calls of a stack that are in this module.
func ownCalls(stack string) (calls []string) {
	const shown = 5
	_, thisFile, _, _ := runtime.Caller(0)
	root, _, _ := strings.Cut(thisFile, "internal/watchdog/")
	for _, match := range frame.FindAllStringSubmatch(stack, -1) {
		if place, own := strings.CutPrefix(match[2], root); own && len(calls) < shown {
			calls = append(calls, match[1]+" at "+place)
		}
	}
	return calls
}

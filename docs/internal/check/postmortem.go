package check

import (
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"time"
)

// After a failure, the server's process is evidence too: it may have crashed,
// be stuck, or spin.

var (
	nilMap = mistakeInGo(
		"A map is nil, so it cannot be written to. Make it where the value that holds it is created.")
	nilPointer = mistakeInGo(
		"A pointer or a function is nil at that line. It was never set, or a caller passed on a nil that stands for something missing.")
	badIndex = mistakeInGo(
		"An index or a length at that line is out of range. The panic's first line gives the numbers. In Go, % of a negative number is negative.")
	endlessRecursion = mistakeInGo(
		"A function calls itself without end, directly or through others.")
	endlessLoop = mistakeInGo(
		"A loop at that line, or in a function that calls it, never ends. Check that each pass changes what the loop's condition tests.")
	returnsEarly = newHint(1, "The end of the stream",
		"Serve, or main, returns after one client. The checker's first connection only tests the port, so the server must go on accepting in a loop.")
	notWatched = newHint(2, "Clients come and go",
		"The loop never hears of the client. Add the listener and each accepted descriptor to the poller, and keep the client in the map under that descriptor.")
	ignoresEvent = newHint(2, "Watch for room",
		"The poller reports an event again and again, and the loop does nothing with it. With epoll, Modify replaces the whole event, so it must set Fd as Add does. Otherwise the event comes back with descriptor 0.")
)

// testify adds to a failure what became of the process, and what it printed.
func (s *server) testify(f *Failure) {
	if !s.owned() || f.outputOf != "" {
		return
	}
	s.disturbed = true // so that nobody waits for it to delete keys
	// A dying process closes its sockets a moment before it is seen to exit.
	exited := s.process.ExitsWithin(300 * time.Millisecond)
	f.addOutput(s.process.Output(), s.opts.Dir)
	switch {
	case exited:
		state := s.process.Wait()
		f.Problem += fmt.Sprintf(" The server has exited (%v).", state)
		f.Hint = causeOfExit(s.process.Output(), state.Success(), f)
	case f.timedOut:
		s.explainSilence(f)
	}
}

// causeOfExit returns the hint that a server's last output points to, or else
// the one that the check suspects.
func causeOfExit(output string, clean bool, f *Failure) Hint {
	crash, _, _ := strings.Cut(crashIn(output), "\n")
	outOfRange := strings.Contains(crash, "out of range")
	switch {
	case strings.Contains(output, "interrupted system call"):
		return certain(failsOnEINTR)
	case crash == "" && f.Check.hint.chapter() == 1 && clean:
		return anyOf(returnsEarly, diesWithClient)
	case crash == "" && f.Check.hint.chapter() == 1:
		return diesWithClient
	case strings.Contains(crash, "nil map"):
		return certain(nilMap)
	case strings.Contains(crash, "nil pointer"):
		return anyOf(nilPointer, f.Hint)
	case strings.Contains(crash, "stack overflow"):
		return endlessRecursion
	case strings.Contains(crash, "interface conversion"):
		return bareAssertion
	case outOfRange && f.crashedAt != nil && strings.Contains(f.crashedAt.text, "c.args["):
		return indexesPastArgs
	case outOfRange:
		return anyOf(badIndex, f.Hint)
	}
	return f.Hint
}

// explainSilence finds out whether a server that kept a client waiting is stuck,
// and where. It may end the server to do so.
func (s *server) explainSilence(f *Failure) {
	if f.Check.hint.chapter() == 1 {
		return // its server is meant to keep other clients waiting
	}
	busy := s.spins()
	if s.answers() {
		if busy {
			f.Problem += " The server answers a new client, but it never comes to rest."
			f.Hint = anyOf(ignoresEvent, f.Hint)
		}
		return
	}
	f.Problem += " A new client gets no answer either."
	stack := s.activeStack()
	inPoller := strings.Contains(stack, "unix.EpollWait(") || strings.Contains(stack, "unix.Kevent(")
	switch {
	case inPoller && busy:
		f.Hint = anyOf(ignoresEvent, f.Hint)
	case inPoller:
		f.Problem += " The server is asleep in the poller."
		f.Hint = anyOf(notWatched, f.Hint)
	case busy:
		f.Problem += " The server keeps computing."
		f.stuckAt, f.Hint = innermostLine(stack, s.opts.Dir), anyOf(endlessLoop, f.Hint)
	default:
		f.stuckAt = innermostLine(stack, s.opts.Dir)
	}
}

// spins reports whether the server uses more CPU time than an idle one may.
func (s *server) spins() bool {
	before, err := s.process.CPUTime()
	time.Sleep(idleWindow)
	after, _ := s.process.CPUTime() // after an error it is 0, which shows no spin
	return err == nil && after-before > idleLimit
}

// answers reports whether a new client gets any bytes back, as it would from an
// echo server too.
func (s *server) answers() bool {
	c, err := net.DialTimeout("tcp", s.addr, s.patience)
	if err != nil {
		return false
	}
	defer c.Close()
	_ = c.SetDeadline(time.Now().Add(s.patience / 2)) // a failure of these two shows in the read
	_, _ = io.WriteString(c, request("PING"))
	_, err = c.Read(make([]byte, 1))
	return err == nil
}

// activeStack ends a Go server with SIGQUIT, which makes it print its stacks. It
// returns that of a goroutine that was computing or in a system call, or "".
func (s *server) activeStack() string {
	if s.opts.Command != "" || !s.process.Stop(syscall.SIGQUIT, s.patience) {
		return ""
	}
	_, dump, _ := strings.Cut(s.process.Output(), "SIGQUIT: quit")
	for stack := range strings.SplitSeq(dump, "\n\n") {
		if activeGoroutine.MatchString(stack) && innermostLine(stack, s.opts.Dir) != nil {
			return stack
		}
	}
	return ""
}

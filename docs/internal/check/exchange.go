package check

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// exchange is a request that has been sent, and awaits its reply.
type exchange struct {
	c       *conn
	sent    string
	command []string // sent, before it was encoded
	how     string   // how it was sent, if that matters
	clues   []clue

	receivedBefore int  // bytes that had arrived on c when the request was sent
	answeredEarly  bool // the reply starts among those
}

// clue is a wrong reply that gives its cause away.
type clue struct {
	start string // of the reply; empty for no reply at all
	hint  Hint
}

// ifGot blames hint for a wrong reply that starts so, or with "" for no reply at
// all. The first that fits counts.
func (x exchange) ifGot(start string, hint Hint) exchange {
	x.clues = append(slices.Clip(x.clues), clue{start, hint})
	return x
}

func (c clue) fits(got string) bool {
	if c.start == "" {
		return got == ""
	}
	return strings.HasPrefix(got, c.start)
}

// as says how the request was sent, for the report.
func (x exchange) as(format string, args ...any) exchange {
	x.how = fmt.Sprintf(format, args...)
	return x
}

// is reads the next reply, and ends the check unless it is the one wanted.
func (x exchange) is(w want) reply {
	var got reply
	var err error
	x.answeredEarly = x.c.received-x.c.in.Buffered() < x.receivedBefore
	if w.accepts == nil {
		got.raw, err = x.c.readExactly(w.start)
	} else {
		got, err = readReply(x.c.in)
	}
	if err != nil || !strings.HasPrefix(got.raw, w.start) || (w.accepts != nil && !w.accepts(got)) {
		x.fail(w, got.raw, err)
	}
	x.c.t.remember(event{sent: x.sent, command: x.command, received: got.raw})
	return got
}

// isQuiet requires that the server neither answer nor hang up for a while.
func (x exchange) isQuiet(d time.Duration) {
	if got, err := x.c.peek(d); got != "" {
		x.unwanted("nothing yet", got, "The reply came too early.")
	} else if !errors.Is(err, os.ErrDeadlineExceeded) {
		x.unwanted("nothing yet", "", "The server closed the connection.")
	}
}

// isClosed requires that the server close the connection, and send no more.
func (x exchange) isClosed() {
	const end = "the end of the stream"
	if got, err := x.c.peek(x.c.t.patience); got != "" {
		x.unwanted(end, got, "The server sent more than it owed.")
	} else if errors.Is(err, os.ErrDeadlineExceeded) {
		x.unwanted(end, "", fmt.Sprintf("The connection was still open after %v.", x.c.t.patience))
	}
}

// unwanted ends the check where no bytes at all were expected.
func (x exchange) unwanted(expected, got, problem string) {
	wrongAt := 0
	if got == "" {
		wrongAt = unmarked
	}
	x.c.t.fail(x.failure(problem, comparison{want{about: expected}, got, wrongAt}))
}

// fail ends the check on a wrong reply. err is what cut it short, if anything.
func (x exchange) fail(w want, got string, err error) {
	t, same := x.c.t, commonPrefix(w.start, got)
	problem, wrongAt := "The reply is not the one expected.", unmarked
	switch {
	case same < min(len(w.start), len(got)):
		wrongAt = same
	case errors.Is(err, errNotRESP):
		problem = "The reply cannot be read."
	case errors.Is(err, os.ErrDeadlineExceeded):
		problem, wrongAt = fmt.Sprintf("The server sent %s, then nothing for %v.", size(len(got)), t.patience), len(got)
		if got == "" {
			problem = fmt.Sprintf("The server did not answer within %v.", t.patience)
		}
	case err != nil:
		problem, wrongAt = "The server closed the connection before the reply was complete.", len(got)
	}
	if err == nil || errors.Is(err, errNotRESP) {
		got += x.c.drain()
	}
	if first, err := firstReply(got); err == nil && x.hasFollowers() && len(first.raw) > wrongAt {
		got = first.raw
	}
	d := x.diagnose(w, got, err)
	t.suspect(d.hint)
	f := x.failure(strings.TrimSpace(problem+" "+d.seen), comparison{w, got, wrongAt})
	f.timedOut = errors.Is(err, os.ErrDeadlineExceeded)
	t.fail(f)
}

// hasFollowers reports whether replies to other requests may come behind x's.
func (x exchange) hasFollowers() bool {
	return x.sent != "" && (x.command == nil || x.sent != x.c.lastSent)
}

func (x exchange) failure(problem string, c comparison) Failure {
	return Failure{Problem: problem, sent: x.sent, command: x.command, how: x.how, comparison: &c}
}

// readExactly reads until it has want, or has a byte that differs. It then
// returns what follows that byte too, as far as it has arrived.
func (c *conn) readExactly(want string) (string, error) {
	for n := 0; n < len(want); {
		if _, err := c.in.Peek(1); err != nil {
			return want[:n], err
		}
		arrived, _ := c.in.Peek(c.in.Buffered())
		part := arrived[:min(len(arrived), len(want)-n)]
		if string(part) != want[n:n+len(part)] {
			got := want[:n] + string(arrived)
			_, _ = c.in.Discard(len(arrived)) // it is buffered, so this cannot fail
			return got, nil
		}
		_, _ = c.in.Discard(len(part)) // it is buffered, so this cannot fail
		n += len(part)
	}
	return want, nil
}

// commonPrefix returns the number of bytes with which a and b both start.
func commonPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

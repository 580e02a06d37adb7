package check

import (
	"fmt"
	"net"
	"strings"
	"time"

	"example.com/redigo/docs/internal/process"
)

// The command line, in chapters 1, 5 and 13.

var (
	badMain = newHint(1, "Checkpoint 3: A program that you can run",
		"main must refuse an argument that is not a flag, and a port that is taken. In both cases it says why, and exits with status 1.")
	badBind = newHint(1, "Checkpoint 1: Open a port",
		"The server must listen on the address that --bind names, which may be IPv4 or IPv6, and log the address that it really got.")
	badExpirySetting = newHint(5, "A timer in the loop",
		"Each setting needs its flag, and Listen must refuse a value outside the range in the task's table.")
)

var mainChecks = []Check{
	{
		"Bad command lines", "With an argument that is not a flag, or a port that is taken or out of range, the server exits with an error that names it.",
		badMain, func(t *session) {
			t.needOwnProcess()
			_, port, _ := net.SplitHostPort(t.server.addr)
			t.requireRefusal(port, "--port", port)
			t.requireRefusal("99999", "--port", "99999")
			t.requireRefusal("stray", "--port", "0", "stray")
		},
	},
	{
		"The address", "The server logs `listening on` and its address. With `--bind ::1`, it listens there, if this machine has that address.",
		badBind, func(t *session) {
			t.needOwnProcess()
			t.requireAnnouncement()
			listener, err := net.Listen("tcp", "[::1]:0")
			if err != nil {
				return
			}
			listener.Close()
			t.server.disturbed = true
			t.server.process.Kill()
			t.server.addr = listener.Addr().String()
			err = t.server.startOnSamePort(t.ctx, []string{"--bind", "::1"})
			if failure := asFailure(err); failure != nil {
				t.fail(*failure)
			}
			t.must(err)
			echoes.roundTrip(t.dial())
			t.requireAnnouncement()
		},
	},
}

var expirySettings = Check{
	"Settings out of range", "With `--expire-sample`, `--expire-threshold` or `--expire-interval` outside its range, the server exits with an error that names the setting.",
	badExpirySetting, func(t *session) {
		t.requireBadSettings("expire-sample 0", "expire-sample 10001", "expire-threshold 0", "expire-threshold 101", "expire-interval 0s", "expire-interval 25h")
	},
}

var evictionSettings = Check{
	"The settings", "Without a limit, no policy evicts. With a negative `--maxkeys` or an unknown `--maxmemory-policy`, the server exits with an error that names the setting.",
	noLimitFlags, func(t *session) {
		t.requireBadSettings("maxkeys -1", "maxmemory-policy sometimes")
		t.suspect(evictsWrongCount)
		c := dialCache(t, 0, "allkeys-lru")
		c.say("SET $k v").is(okay)
		c.say("GET $k").is(bulk("v"))
	},
}

func (t *session) requireAnnouncement() {
	line := "listening on " + t.server.addr
	t.await("The server has not logged: "+line, func() bool { return strings.Contains(t.server.process.Output(), line) })
}

// requireBadSettings requires a refusal of each setting, which is a name and a value.
func (t *session) requireBadSettings(settings ...string) {
	t.needOwnProcess()
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, " ")
		t.requireRefusal(name, "--port", "0", "--"+name, value)
	}
}

// requireRefusal starts a second server, which must fail with these words in its output.
func (t *session) requireRefusal(words string, flags ...string) {
	cmd, limit := t.server.command(flags)
	p, err := process.Start(cmd)
	t.must(err)
	defer p.Kill()
	for end := time.Now().Add(limit); !p.ExitsWithin(20*time.Millisecond) && time.Now().Before(end); {
		t.must(t.ctx.Err())
	}
	output, problem := p.Output(), ""
	switch {
	case !p.ExitsWithin(time.Millisecond):
		problem = "kept running"
	case p.Wait().Success():
		problem = "exited with status 0"
	case strings.Contains(output, "panic: "):
		problem = "panicked"
	case strings.Contains(output, "flag provided but not defined"):
		problem = "does not know that flag"
	case !strings.Contains(output, words):
		problem = fmt.Sprintf("failed without naming %q", words)
	default:
		return
	}
	problem = fmt.Sprintf("The server must refuse %s, but it %s.", strings.Join(flags, " "), problem)
	t.fail(Failure{Problem: problem, outputOf: "The server", output: lastLines(output)})
}

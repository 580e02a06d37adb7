package check

import (
	"context"
	"crypto/rand"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// session is one check in progress. Its methods, and those of its connections,
// end the check when something is wrong, so only the check's own goroutine may
// call them.
type session struct {
	*runner
	hint       Hint
	conns      []*conn
	usedKeys   map[string]bool
	history    []event
	skipReason string
}

// abort is the panic that ends a check early. A nil err is a skip.
type abort struct{ err error }

// attempt runs f, and returns the error that ended it.
func (t *session) attempt(f func(*session)) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case abort:
			err = r.err
		default:
			panic(r)
		}
	}()
	f(t)
	return nil
}

// must ends the check if err is not nil.
func (t *session) must(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// suspect names the likely mistake, should anything fail from here on.
func (t *session) suspect(hint Hint) {
	t.hint = hint
}

// fail ends the check with f, to which it adds the hint and the history.
func (t *session) fail(f Failure) {
	f.Hint, f.history = t.hint, t.history
	t.must(&f)
}

// skip ends a check that cannot be made on this server.
func (t *session) skip(reason string) {
	t.skipReason = reason
	panic(abort{})
}

// sleep lets time pass, in which nothing is sent.
func (t *session) sleep(d time.Duration) {
	select {
	case <-time.After(d):
		t.remember(event{note: "(a pause of " + d.String() + ")"})
	case <-t.ctx.Done():
		t.must(t.ctx.Err())
	}
}

// remember keeps the last few events for a failure to show.
func (t *session) remember(e event) {
	const kept = 4
	t.history = append(t.history[max(len(t.history)-kept+1, 0):], e)
}

// key returns a key that is this run's alone. It is deleted after the check.
func (t *session) key(name string) string {
	if t.usedKeys == nil {
		t.usedKeys = map[string]bool{}
	}
	t.usedKeys[t.prefix+name] = true
	return t.prefix + name
}

// keys returns n keys, as key does.
func (t *session) keys(name string, n int) []string {
	keys := make([]string, n)
	for i := range keys {
		keys[i] = t.key(name + strconv.Itoa(i))
	}
	return keys
}

// hangUp closes the check's connections.
func (t *session) hangUp() {
	for _, c := range t.conns {
		c.close()
	}
	t.conns = nil
}

// cleanUp closes the check's connections and deletes its keys, also after a
// failure or an interrupt. A server that is about to be replaced is left as it is.
func (t *session) cleanUp() {
	t.hangUp()
	if len(t.usedKeys) == 0 || t.server.disturbed {
		return
	}
	err := t.detached().attempt(func(cleaner *session) {
		defer cleaner.hangUp()
		c := cleaner.dial()
		for keys := range slices.Chunk(slices.Collect(maps.Keys(t.usedKeys)), 500) {
			c.ask("DEL", keys...).is(anyInteger)
		}
	})
	if err != nil && !t.server.owned() {
		t.report.note("Could not delete the keys that start with " + t.prefix)
	}
}

// detached returns a new session that an interrupt does not end.
func (t *session) detached() *session {
	r := *t.runner
	r.ctx = context.WithoutCancel(r.ctx)
	return &session{runner: &r}
}

// needProcess skips the check unless the checker started the server.
func (t *session) needProcess() {
	if !t.server.owned() {
		t.skip("it restarts the server, which --addr does not allow")
	}
}

// stop sends the server a signal, and waits for it to exit. SIGKILL is a crash.
func (t *session) stop(signal syscall.Signal) {
	t.needProcess()
	t.server.disturbed = true
	if !t.server.process.Stop(signal, t.patience) {
		t.fail(Failure{Problem: "The server was still running " + t.patience.String() + " after the signal: " + signal.String() + "."})
	}
	t.hangUp()
	t.remember(event{note: "(the server is " + signal.String() + ")"})
}

// restart kills the server if it is running, and starts it with extra flags.
// Old connections are closed. The next check gets a server without the flags.
func (t *session) restart(flags ...string) {
	t.needProcess()
	t.server.disturbed = true
	t.server.process.Kill()
	t.hangUp()
	t.must(t.server.start(t.ctx, flags))
	t.awaitLoading()
	t.remember(event{note: strings.TrimSpace("(a restart "+strings.Join(flags, " ")) + ")"})
}

// awaitLoading waits for a server that, like Redis, listens before it has read
// its files, and answers -LOADING meanwhile.
func (t *session) awaitLoading() {
	c, history := t.dial(), t.history
	for end := time.Now().Add(t.patience); time.Now().Before(end); t.sleep(10 * time.Millisecond) {
		if !strings.HasPrefix(c.ask("PING").is(anything).raw, "-LOADING") {
			break
		}
	}
	c.close()
	t.history = history
}

// tempDir returns an empty folder for the server's files. It lasts for the run.
func (t *session) tempDir() string {
	t.needProcess()
	dir, err := os.MkdirTemp(t.server.temp, "data")
	t.must(err)
	return dir
}

// word returns a short random text, so that no answer can be canned.
func word() string {
	return strings.ToLower(rand.Text()[:8])
}

// noise returns n random bytes.
func noise(n int) string {
	b := make([]byte, n)
	_, _ = rand.Read(b) // it never fails
	return string(b)
}

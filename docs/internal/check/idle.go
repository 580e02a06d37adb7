package check

import (
	"fmt"
	"time"
)

// An idle server may use idleLimit of CPU time in idleWindow: 3% of a core.
// That leaves room for Redis's ten wake-ups a second, and for Go's runtime
// while it returns memory to the system.
const (
	idleWindow = 600 * time.Millisecond
	idleLimit  = 18 * time.Millisecond
)

// needOwnProcess skips a check that watches or signals the server's process,
// unless the checker started it.
func (t *session) needOwnProcess() {
	if !t.server.owned() {
		t.skip("it needs the server's process, which --addr does not give")
	}
}

// requireIdle requires that the server come to rest while nothing is sent. One
// quiet window is enough, since earlier work may still be finishing.
func (t *session) requireIdle() {
	var used time.Duration
	for end := time.Now().Add(t.patience); time.Now().Before(end); {
		before := t.cpuTime()
		history := t.history
		t.sleep(idleWindow)
		t.history = history
		used = t.cpuTime() - before
		if used <= idleLimit {
			return
		}
	}
	t.fail(Failure{Problem: fmt.Sprintf("With nothing to do, the server used %v of CPU time in %v.", used.Round(time.Millisecond), idleWindow)})
}

// cpuTime returns the CPU time that the server's processes have used so far.
func (t *session) cpuTime() time.Duration {
	used, err := t.server.process.CPUTime()
	if err != nil {
		t.skip("the server's CPU time cannot be read: " + err.Error())
	}
	return used
}

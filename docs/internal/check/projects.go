package check

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/chaos"
)

var (
	badHash = newHint(6, "Check it",
		"A hash follows the same rules as a set: look the key up, refuse another type, change the value, and save it.")
	syncsForEachClient = newHint(14, "Sync before the reply",
		"The log is synced between one client's requests and the next client's. Run the requests of all ready clients first, and reply afterwards.")
	syncPausesLoop = newHint(17, "Checkpoint 5: A little at a time",
		"The snapshot for a replica is made in one turn of the loop. Make a little of it in each turn.")
)

// The targets that the projects' pages state.
const (
	mostSyncsPerWrite = 0.1
	keysInFullSync    = 500_000
)

var projectChecks = map[string][]Check{
	"hashes": {
		{"The commands", "`HSET`, `HGET`, `HDEL`, `HLEN` and `HGETALL` give the replies of the specification.", badHash, hashCommands},
		randomRounds(chaos.HashProject, 28, "Hashes among everything else",
			"Under random commands and faults, hashes expire, are evicted and watched, and come back from the log, a snapshot and a replica."),
	},
	"group-commit": {
		{"Fifty writers", "Fifty clients without pipelines cost at most 0.1 fsyncs per write.", syncsForEachClient, sharesSyncs},
	},
	"full-sync": {
		{"No pause", "During a full sync of 500,000 keys, no client waits for more than a quarter of its time, and each write reaches the replica once.", syncPausesLoop, syncsWithoutPause},
		{"Several at once", "Replicas that ask during a `BGSAVE` or another sync get a whole snapshot, also if one hangs up.", syncLosesWrites, overlappingSyncs},
	},
}

// RunProject is Run for a project.
func RunProject(ctx context.Context, project catalog.Project, opts Options) error {
	return runWith(ctx, opts, func(r *runner) error {
		r.report.heading(project.Title)
		if err := r.runAll(projectChecks[project.Name]); err != nil {
			return err
		}
		for _, n := range project.Rechecks {
			if err := r.runChapter(n); err != nil {
				return err
			}
		}
		if r.skipped > 0 {
			return fmt.Errorf("%d of the project's checks could not be made", r.skipped)
		}
		fmt.Fprintf(r.report.out, "\n%s\n", r.report.paint(green, fmt.Sprintf("The project passes: %d checks.", r.passed)))
		return nil
	})
}

func hashCommands(t *session) {
	c := t.dial()
	c.say("HSET $h a 1 b 2 a 3").is(integer(2))
	c.say("HSET $h b 4").is(integer(0))
	c.say("HGET $h a").is(bulk("3"))
	c.each(null, "HGET $h c", "HGET $missing a")
	c.say("TYPE $h").is(status("hash"))
	c.each(arityError, "HSET $h c", "HSET $h c 1 d", "HGET $h", "HDEL $h", "HLEN", "HGETALL")
	c.say("HLEN $h").is(integer(2))
	c.say("HDEL $h a a c").is(integer(1))
	c.say("HGETALL $h").is(bulksInOrder("b", "4"))
	t.dialRESP3().say("HGETALL $h").is(exactly("%1\r\n$1\r\nb\r\n$1\r\n4\r\n"))
	c.say("HDEL $h b").is(integer(1))
	c.each(integer(0), "EXISTS $h", "HLEN $h", "HDEL $h b")
	c.say("SET $text v").is(okay)
	c.each(wrongType, "HSET $text a 1", "HGET $text a", "HDEL $text a", "HLEN $text", "HGETALL $text")
}

func sharesSyncs(t *session) {
	t.needProcess()
	subject, err := t.server.examine(t.ctx)
	t.must(t.server.explain(err))
	if !subject.Recorded {
		t.skip("fsyncs cannot be counted: " + t.server.unrecorded)
	}
	writes, syncs, err := subject.CountSyncs(t.ctx, 50)
	t.must(t.server.explain(err))
	t.report.note(fmt.Sprintf("%d writes took %d fsyncs: %.2f per write", writes, syncs, float64(syncs)/float64(writes)))
	if syncs == 0 || float64(syncs) > mostSyncsPerWrite*float64(writes) {
		t.fail(Failure{Problem: fmt.Sprintf("Under --appendfsync always, %d writes of 50 clients took %d fsyncs.", writes, syncs)})
	}
}

// startFilled restarts the server with many strings, and returns a client.
func startFilled(t *session, keys int) *conn {
	const batch = 10_000
	c := startEmpty(t)
	c.wait *= 5 // a large store can stall a busy machine
	for first := 0; first < keys; first += batch {
		var requests strings.Builder
		for i := range batch {
			requests.WriteString(request("SET", "key:"+strconv.Itoa(first+i), "old"))
		}
		x, _ := c.stream(requests.String())
		x.is(exactly(strings.Repeat("+OK\r\n", batch)))
	}
	t.history = nil
	return c
}

// syncsWithoutPause tries a few times, because a busy machine can stall any server once.
func syncsWithoutPause(t *session) {
	c := startFilled(t, keysInFullSync)
	var longest, whole time.Duration
	for range 3 {
		t.suspect(syncLosesWrites)
		if longest, whole = timeFullSync(c); longest <= whole/4 {
			return
		}
	}
	t.suspect(syncPausesLoop)
	t.fail(Failure{Problem: fmt.Sprintf("The snapshot began to arrive after %v, and another client waited %v for one reply.",
		whole.Round(time.Millisecond), longest.Round(time.Millisecond))})
}

// timeFullSync keeps overwriting keys until a new replica's snapshot begins to arrive. It
// returns the longest wait for one reply, and the whole time.
func timeFullSync(c *conn) (longest, whole time.Duration) {
	t, value := c.t, word()
	r := greetPrimary(t)
	defer r.close()
	r.wait = c.wait
	psync, start := r.ask("PSYNC", "?", "-1"), time.Now()
	var written []string
	for begun := false; !begun && time.Since(start) < 10*c.wait; {
		key, sent := "key:"+strconv.Itoa(len(written)), time.Now()
		c.ask("SET", key, value).is(okay)
		longest, written = max(longest, time.Since(sent)), append(written, key)
		next, _ := r.peek(time.Millisecond)
		if r.id == "" && strings.Trim(next, "\n") != "" {
			r.expectFullSync(psync)
		} else if strings.HasPrefix(next, "\n") {
			_, _ = r.in.Discard(1) // it is buffered, so this cannot fail
		} else {
			begun = next != ""
		}
	}
	whole = time.Since(start)

	copies := map[string]int{}
	snapshot := stringsOfSnapshot(t, r.readSnapshot())
	for _, command := range r.catchUp(c) {
		copies[command[min(1, len(command)-1)]]++
	}
	for _, key := range written {
		if snapshot[key] == value {
			copies[key]++
		}
		if copies[key] != 1 {
			t.fail(Failure{Problem: fmt.Sprintf("%s was set once during the sync, but the snapshot and the stream together hold that write %d times.", key, copies[key])})
		}
	}
	requireKeys(t, snapshot, keysInFullSync)
	return longest, whole
}

func requireKeys(t *session, snapshot map[string]string, wanted int) {
	if len(snapshot) < wanted {
		t.fail(Failure{Problem: fmt.Sprintf("The server has %d keys, but the snapshot holds %d.", wanted, len(snapshot))})
	}
}

func overlappingSyncs(t *session) {
	const keys = 100_000
	c := startFilled(t, keys)
	replicas := []*playedReplica{greetPrimary(t), greetPrimary(t), greetPrimary(t)}
	c.ask("BGSAVE").is(want{"+", "a simple string", anything.accepts})
	first := replicas[0].ask("PSYNC", "?", "-1")
	replicas[1].ask("PSYNC", "?", "-1")
	replicas[0].expectFullSync(first)
	replicas[1].close()
	last := replicas[2].ask("PSYNC", "?", "-1")
	late := []string{"SET", "late", word()}
	c.ask(late[0], late[1:]...).is(okay)
	for _, r := range []*playedReplica{replicas[0], replicas[2]} {
		if r.id == "" {
			r.expectFullSync(last)
		}
		snapshot := stringsOfSnapshot(t, r.readSnapshot())
		requireKeys(t, snapshot, keys)
		streamed := slices.ContainsFunc(r.catchUp(c), func(command []string) bool { return slices.Equal(command, late) })
		if _, saved := snapshot["late"]; saved == streamed {
			t.fail(Failure{Problem: "A write during the syncs must be in a replica's snapshot or in its stream, and not in both."})
		}
	}
}

package check

// The other checks are examples, each written for a known mistake. These check
// properties under random commands and faults, with package chaos, so they also
// catch the mistakes that nobody has thought of.

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/chaos"
	"example.com/redigo/docs/internal/disk"
	"example.com/redigo/docs/internal/tree"
)

// propertyChecks end the chapters from 13 on. Their seeds are fixed, so that a verdict repeats.
var propertyChecks = map[int]Check{
	13: randomRounds(13, 24, "Random commands at the limit",
		"Under random commands of all chapters so far, every reply is right, every type of key is evicted in its turn, `DBSIZE` and `INFO` count right, and the server comes to rest."),
	14: randomRounds(14, 16, "Random commands and crashes",
		"Under random commands of all chapters so far, with expiry, eviction and rewrites, what was acknowledged survives a kill, a full disk, a failed sync and a power cut, as the policy promises."),
	15: randomRounds(15, 15, "Random transactions and waiters",
		"With random transactions, watchers, waiters and subscribers among the other commands, every reply is right, and after a crash a transaction is whole or absent."),
	16: randomRounds(16, 15, "Random stream commands",
		"Under random commands, streams and their groups give the right replies, expire and are evicted like other keys, and come back the same after a rewrite or a crash."),
	17: randomRounds(17, 10, "Random saves and crashes",
		"Under random commands, a snapshot holds every key as it was at the `SAVE` or `BGSAVE`, a crash, a full disk or a power cut leaves a whole snapshot, and a server with a log loads only that."),
	18: randomRounds(18, 10, "Random faults of a pair",
		"Under random commands, with a link that lags or is cut, restarts, rewrites and promotions, a replica equals its primary, refuses every write, and has all that `WAIT` has confirmed."),
}

func randomRounds(chapter, rounds int, name, claim string) Check {
	return Check{name, claim, generalHints[chapter], func(t *session) {
		t.needProcess()
		subject, err := t.server.examine(t.ctx)
		if err == nil {
			_, err = subject.Run(t.ctx, chaos.Plan{Seed: 1, Rounds: rounds, Chapter: chapter})
		}
		t.must(t.server.explain(err))
		if chapter == 14 && t.server.unrecorded != "" {
			t.report.note(t.server.notTested())
		}
	}}
}

// examine returns the server as package chaos needs it.
func (s *server) examine(ctx context.Context) (subject *chaos.Subject, err error) {
	if s.subject != nil {
		return s.subject, nil
	}
	binary := filepath.Join(s.temp, "recorded")
	if s.unrecorded = s.buildRecorded(binary); s.unrecorded != "" {
		binary = s.binary()
	}
	target := chaos.Target{Recorded: s.unrecorded == "", Temp: s.temp, Patience: s.patience}
	_, target.StartTime = s.command(nil)
	target.Command = func(dir string, flags []string) *exec.Cmd {
		if s.opts.Command != "" {
			cmd, _ := s.command(flags)
			return cmd
		}
		cmd := exec.Command(binary, flags...)
		cmd.Dir = dir
		return cmd
	}
	if subject, err = chaos.Examine(ctx, target); err == nil {
		s.subject = subject
	}
	return subject, err
}

// buildRecorded builds the server with package disk's recorder. It returns why it cannot, or "".
func (s *server) buildRecorded(binary string) string {
	if s.opts.Command != "" {
		return "with --cmd, the checker does not build the server"
	}
	overlay, err := disk.Overlay(s.opts.Dir, s.temp)
	if err != nil {
		return err.Error()
	}
	out, err := tree.Go(s.opts.Dir, "build", "-buildmode=exe", "-overlay", overlay, "-o", binary, ".").CombinedOutput()
	if err != nil {
		lines := strings.Split(strings.TrimSpace(string(out)), "\n")
		return "the server does not build with the checker's stand-in for os.File: " + printable(lines[len(lines)-1])
	}
	return ""
}

func (s *server) notTested() string {
	return "Power cuts and a failing disk were not tested: " + s.unrecorded + "."
}

// explain turns a failure of package chaos into one that has a hint, and passes other errors on.
func (s *server) explain(err error) error {
	broken, ok := errors.AsType[*chaos.Failure](err)
	if !ok {
		return err
	}
	f := &Failure{Problem: broken.Problem, Hint: hintFor(broken), Round: broken, outputOf: "The server"}
	if broken.Output != "" {
		f.addOutput(broken.Output, s.opts.Dir)
	}
	return f
}

// Chaos plays a plan's rounds on a server, and reports as Run does.
func Chaos(ctx context.Context, plan chaos.Plan, opts Options) error {
	return runWith(ctx, opts, func(r *runner) error {
		r.server.process.Kill() // each round starts its own
		subject, err := r.server.examine(ctx)
		if err != nil {
			return r.server.explain(err)
		}
		r.report.heading(fmt.Sprintf("Seeds %d to %d, with the commands of chapters %s",
			plan.Seed, plan.Seed+uint64(plan.Rounds)-1, spans(subject.Chapters())))
		if r.server.unrecorded != "" && subject.HasFiles() {
			r.report.note(r.server.notTested())
		}
		plan.Progress = func(tally chaos.Tally) {
			if tally.Rounds%20 == 0 && tally.Rounds < plan.Rounds {
				fmt.Fprintf(r.report.out, "  %s    %d of %d rounds so far\n", r.report.paint(green, "ok"), tally.Rounds, plan.Rounds)
			}
		}
		tally, err := subject.Run(ctx, plan)
		if err != nil {
			err = r.server.explain(err)
			if f := asFailure(err); f != nil {
				f.Check = Check{Name: fmt.Sprint("Seed ", f.Round.Script.Seed), Claim: string(f.Round.Property)}
			}
			return err
		}
		return r.report.withstood(tally)
	})
}

// spans writes numbers as "4 to 9, 14".
func spans(numbers []int) string {
	var parts []string
	for i, n := range numbers {
		switch follows := i > 0 && numbers[i-1] == n-1; {
		case !follows:
			parts = append(parts, fmt.Sprint(n))
		case !slices.Contains(numbers, n+1):
			parts[len(parts)-1] += fmt.Sprint(" to ", n)
		}
	}
	return strings.Join(parts, ", ")
}

func (r report) withstood(tally chaos.Tally) error {
	fmt.Fprintln(r.out)
	r.row("commands", fmt.Sprint(tally.Commands))
	label := "faults"
	for _, fault := range chaos.Faults {
		if n := tally.Faults[fault]; n > 0 {
			r.row(label, fmt.Sprint(n, " ", fault))
			label = ""
		}
	}
	if tally.Undecided > 0 {
		return fmt.Errorf("%d of %d rounds could not be judged, because the server or the machine stalled for more than a second", tally.Undecided, tally.Rounds)
	}
	fmt.Fprintf(r.out, "\n%s\n", r.paint(green, fmt.Sprintf("Your server has withstood %d of %[1]d rounds.", tally.Rounds)))
	return nil
}

// steps prints a failed round so that a person can replay it.
func (r report) steps(f *chaos.Failure) {
	const most = 40
	events := f.Events[max(len(f.Events)-most, 0):]
	if len(events) == 0 {
		return
	}
	fmt.Fprintln(r.out)
	if flags := f.Script.Setup.Flags(); flags != nil {
		r.row("flags", strings.Join(flags, " "))
	}
	if f.Script.Setup.Replicated {
		r.row("servers", "a primary, and a replica whose client is R")
	}
	if f.Script.Setup.RESP3 {
		r.row("client B", "HELLO 3")
	}
	if len(events) < len(f.Events) {
		r.row("", fmt.Sprintf("(%d earlier steps)", len(f.Events)-len(events)))
	}
	for i, e := range events {
		if e.Args != nil {
			text := chaos.Spell(e.Args)
			if e.Reply != "" {
				text += "  ->  " + e.Reply
			}
			r.row("client "+string(e.Client), printable(text))
		}
		switch {
		case e.Fault != "":
			r.row("", "("+e.Story()+")")
		case e.Delivery == chaos.Split:
			r.row("", "(that is sent in two writes)")
		case e.Delivery == chaos.Together && i+1 < len(events) && events[i+1].Args != nil:
			r.row("", "(that is sent together with the next)")
		}
	}
}

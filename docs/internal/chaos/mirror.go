package chaos

import (
	"fmt"
	"slices"
	"strconv"

	"example.com/redigo/docs/internal/resp"
)

// mirror is how the reference follows one command that the server has run.
type mirror struct {
	commands [][]string
	// judge gets the replies to those. It returns what the server should have
	// answered, or "" if its reply is right.
	judge func(replies []resp.Reply) string
}

// isChoice reports whether the server may choose the command's effect.
func (s Step) isChoice() bool {
	return s.is(picks) || (s.Name() == "XADD" && s.Args[2] == "*") || (s.Name() == "XCLAIM" && s.Args[4] != "0")
}

// mirrorOf returns the mirror of a step, given the server's reply. Most commands are
// just repeated. Where the server made a choice, the reference is told which.
func mirrorOf(step Step, got resp.Reply) mirror {
	args := slices.Clone(step.Args)
	switch {
	case step.is(picks):
		return mirrorPicks(step, got)
	case step.Name() == "SCAN" && item(got, 0).Text != "0" && len(got.Items) == 2:
		return mirror{nil, func([]resp.Reply) string { return "" }} // COUNT is only a hint
	case !step.isChoice() || isError(got):
	case step.Name() == "XADD":
		args[2] = got.Text
	case len(got.Items) > 0: // a restart may change how long an entry has been idle
		args[4] = "0"
	default:
		args[4] = strconv.FormatInt(farDate, 10)
	}
	return mirror{[][]string{args}, func(replies []resp.Reply) string {
		if agrees(step, got, replies[0]) {
			return ""
		}
		if show(got) == show(replies[0]) {
			return fmt.Sprintf("%.60q, not %.60q", replies[0].Raw, got.Raw)
		}
		return show(replies[0])
	}}
}

// mirrorPicks checks the members that SPOP or SRANDMEMBER has drawn.
func mirrorPicks(step Step, got resp.Reply) mirror {
	key, count, picked := step.Args[1], 1, texts(got.Items)
	if len(step.Args) == 3 {
		count, _ = strconv.Atoi(step.Args[2]) // the patterns have only numbers there
	} else if got.Kind == '$' && !got.Null() {
		picked = []string{got.Text}
	}
	commands := [][]string{{"SMEMBERS", key}}
	if step.is(writes) && len(picked) > 0 {
		commands = append(commands, append([]string{"SREM", key}, picked...))
	}
	return mirror{commands, func(replies []resp.Reply) string {
		if isError(replies[0]) {
			if agrees(step, got, replies[0]) {
				return ""
			}
			return show(replies[0])
		}
		members := texts(replies[0].Items)
		wanted, repeats := min(count, len(members)), count < 0
		if repeats {
			wanted = -count * min(len(members), 1)
		}
		foreign := slices.ContainsFunc(picked, func(m string) bool { return !slices.Contains(members, m) })
		distinct := len(slices.Compact(slices.Sorted(slices.Values(picked)))) == len(picked)
		if isError(got) || len(picked) != wanted || foreign || (!distinct && !repeats) {
			return fmt.Sprintf("%d of %s", wanted, show(replies[0]))
		}
		return ""
	}}
}

// requireRight ends the round if a judge has named a better reply.
func (r *round) requireRight(step Step, got resp.Reply, better string) {
	if better == "" {
		return
	}
	failure := &Failure{Property: RightReply}
	failure.Problem = fmt.Sprintf("%s was answered with %s. The right reply is %s.", Spell(step.Args), show(got), better)
	if keys := step.keys; len(keys) == 1 {
		failure.Key = keys[0]
	}
	if step.spec != nil {
		failure.Command, failure.Chapter = step.Name(), step.spec.chapter
	}
	r.check(failure)
}

// compare requires that the server's reply agree with one that the reference has given already.
func (r *round) compare(step Step, got, want resp.Reply) {
	if !agrees(step, got, want) {
		r.requireRight(step, got, show(want))
	}
}

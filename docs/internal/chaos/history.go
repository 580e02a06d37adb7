package chaos

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// moment is the reference's data after a change.
type moment struct {
	data contents
	// loose lists the keys that went through other states on the way here, as when a
	// push serves a waiter. A crash on the way may leave anything in those keys.
	loose   []string
	cause   []exchange
	evicted bool
}

// history is the moments of a round, and what the server has promised about them.
type history struct {
	moments   []moment
	durable   int   // the latest moment that a power cut must keep, under everysec and no
	saved     []int // without a log: the moment of the last sure snapshot, and of those begun since
	working   bool  // a save or a rewrite may be under way, or may have failed
	lastBegun int   // the moment of the latest BGSAVE
}

func (h *history) latest() int {
	return len(h.moments) - 1
}

func (h *history) remember(m moment) {
	h.moments = append(h.moments, m)
}

// since returns the moments from one on.
func (h *history) since(first int) (moments []int) {
	for i := first; i < len(h.moments); i++ {
		moments = append(moments, i)
	}
	return moments
}

// record adds the reference's present data to the history.
func (r *round) record(m moment) {
	m.data = r.ref.save()
	if m.loose != nil || !maps.Equal(m.data, r.moments[r.latest()].data) {
		r.remember(m)
	}
}

// changedKeys returns the keys that commands have named, or that have changed since the latest moment.
func (r *round) changedKeys(ran []exchange) []string {
	before, now := r.moments[r.latest()].data, r.ref.save()
	return slices.DeleteFunc(slices.Clone(allKeys), func(key string) bool {
		named := slices.ContainsFunc(ran, func(e exchange) bool { return slices.Contains(e.step.keys, key) })
		return before[key] == now[key] && !named
	})
}

// stateAt returns what a server would show now, if it held the data of a moment.
func (r *round) stateAt(i int, how depth) State {
	r.scratch.load(r.moments[i].data)
	return r.observe(r.scratch.conn, how)
}

// match looks among some moments for one that a server's state equals. It returns that
// moment, and the keys that it had to leave out because the server stopped on the way there.
func (r *round) match(seen State, candidates []int, how depth) (found int, loose []string, ok bool) {
	for _, i := range slices.Backward(candidates) {
		if differences(seen, r.stateAt(i, how), nil) == nil {
			return i, nil, true
		}
	}
	for _, i := range slices.Backward(candidates[1:]) {
		if loose := r.moments[i].loose; loose != nil && differences(seen, r.stateAt(i, how), loose) == nil {
			return i, loose, true
		}
	}
	return 0, nil, false
}

// mismatch ends the round, because a server's state equals none of the candidates.
// where tells of the fault, as in "after a power cut".
func (r *round) mismatch(property Property, where string, seen State, candidates []int, how depth) {
	nearest, fewest := 0, len(allKeys)+1
	for _, i := range candidates {
		if n := len(differences(seen, r.stateAt(i, how), nil)); n < fewest {
			nearest, fewest = i, n
		}
	}
	want := r.stateAt(nearest, how)
	key := differences(seen, want, nil)[0]
	words, fact := contrast(key, want[key], seen[key])
	failure := &Failure{Property: property, Key: key, Seen: seen, Wanted: want}
	failure.Problem = capital(where) + ", " + words + "."
	if blamed := r.blame(key, fact, nearest, how); blamed != 0 {
		failure.Problem = fmt.Sprintf("%s; %s, %s.", r.moments[blamed].deed(key), where, words)
	}
	if last := candidates[len(candidates)-1]; property == Survives && r.isPartOf(last, seen, candidates, how) {
		failure.Property = Atomic
		failure.Problem = capital(where) + ", a transaction is there only in part: " + words + "."
	}
	r.check(failure)
}

// isPartOf reports whether a moment is an unacknowledged transaction, and the server is
// right about all keys but the transaction's.
func (r *round) isPartOf(i int, seen State, candidates []int, how depth) bool {
	var keys []string
	for _, e := range r.moments[i].cause {
		keys = append(keys, e.step.keys...)
	}
	return len(candidates) == 2 && len(r.moments[i].cause) > 2 && differences(seen, r.stateAt(i, how), keys) == nil
}

// blame returns the latest moment, up to the given one, at which a key gained or lost a fact.
func (r *round) blame(key, fact string, i int, how depth) int {
	has := func(i int) bool { return slices.Contains(r.stateAt(i, how)[key], fact) }
	for now := has(i); i > 0; i-- {
		if m := r.moments[i]; m.data[key] != r.moments[i-1].data[key] && has(i-1) != now {
			if m.cause == nil {
				return 0
			}
			return i
		}
	}
	return 0
}

// deed says what happened to a key at this moment.
func (m moment) deed(key string) string {
	for _, e := range slices.Backward(m.cause) {
		if e.step.is(writes) && slices.Contains(e.step.keys, key) {
			return Spell(e.step.Args) + " was acknowledged"
		}
	}
	last := Spell(m.cause[len(m.cause)-1].step.Args)
	if m.evicted {
		return last + " evicted " + quote(key)
	}
	return "A write to " + quote(key) + " was acknowledged together with " + last
}

// inspect requires that the primary hold the reference's data.
func (r *round) inspect() {
	r.letTimePass(true)
	r.finishSlowReader()
	if r.clients[subscriber] != nil {
		r.askSubscriber(Step{Args: []string{"PING"}})
	}
	r.disconnectAll(true)
	r.adopt(RightData, "when all keys are read", []int{r.latest()})
}

// adopt requires that the primary hold the data of one of the candidates, and has the
// reference go on from there. No client may be connected.
func (r *round) adopt(property Property, where string, candidates []int) {
	scanned := r.scan()
	seen := r.observe(r.primary.control, thoroughly)
	found, loose, ok := r.match(seen, candidates, thoroughly)
	if !ok {
		r.mismatch(property, where, seen, candidates, thoroughly)
	}
	r.ref.load(r.moments[found].data)
	r.remember(moment{data: r.ref.save(), loose: loose})
	if property != RightData { // the server has just started from its files, or been promoted
		r.durable, r.saved = r.latest(), []int{r.latest()}
	}

	// The look itself has written, and keys in an unknown state have to go.
	r.observe(r.ref.conn, thoroughly)
	for _, key := range loose {
		r.primary.control.ask("DEL", key)
		r.ref.ask("DEL", key)
	}
	changed := append(r.changedKeys(nil), loose...)
	if len(changed) > 0 {
		r.record(moment{loose: changed})
	}
	r.forgetUses()
	r.requireCounts(where, scanned, slices.Sorted(maps.Keys(seen)))
}

// scan returns the keys that a whole SCAN finds, in order.
func (r *round) scan() (keys []string) {
	const mostPages = 10_000
	for cursor, pages := "0", 0; r.subject.commands["SCAN"] && pages < mostPages; pages++ {
		reply := r.primary.control.ask("SCAN", cursor, "COUNT", "4")
		keys = append(keys, texts(item(reply, 1).Items)...)
		if cursor = item(reply, 0).Text; cursor == "0" || cursor == "" {
			break
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(keys)))
}

// requireCounts checks SCAN, DBSIZE and INFO, each of which could have an index of its own.
func (r *round) requireCounts(where string, scanned, existed []string) {
	if r.subject.commands["SCAN"] && !slices.Equal(scanned, existed) {
		r.failf(RightData, "%s, SCAN gives %q, but the keys are %q.", capital(where), scanned, existed)
	}
	data, expiring := r.moments[r.latest()].data, 0
	for _, value := range data {
		if value.deadline != 0 {
			expiring++
		}
	}
	if size := r.primary.control.ask("DBSIZE"); int(integer(size)) != len(data) {
		r.failf(RightData, "%s, DBSIZE gives %s, but there are %d keys.", capital(where), show(size), len(data))
	}
	if !r.subject.commands["INFO"] {
		return
	}
	line := r.primary.info("keyspace", "db0")
	if strings.Contains(line, "expires=") && !strings.Contains(line+",", fmt.Sprintf("expires=%d,", expiring)) {
		r.failf(RightData, "%s, INFO says %s, but the number of keys with a deadline is %d.", capital(where), quote(line), expiring)
	}
}

// disconnectAll closes every client. If the server stays up, it has noticed the waiters' end.
func (r *round) disconnectAll(serverIsUp bool) {
	if serverIsUp {
		r.dismissWaiters()
	}
	for name := range r.clients {
		r.disconnect(name)
	}
	if r.slow != nil {
		r.slow.close()
		r.slow = nil
	}
}

func capital(text string) string {
	return strings.ToUpper(text[:1]) + text[1:]
}

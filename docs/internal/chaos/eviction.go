package chaos

import (
	"fmt"
	"slices"
)

// recency is what is known about the order in which keys were last used. Servers
// differ on some commands, so each key has two times.
type recency struct {
	tick              int
	surely, perhaps   map[string]int
	unknownUntilAfter int // a restart or an inspection has used the keys in some order
}

func (u *recency) forgetUses() {
	u.tick++
	u.surely, u.perhaps, u.unknownUntilAfter = map[string]int{}, map[string]int{}, u.tick
}

// mention notes that a command may have used its keys.
func (u *recency) mention(step Step) {
	if u.surely == nil {
		u.forgetUses()
	}
	u.tick++
	for _, key := range step.keys {
		if !slices.Contains([]string{"EXISTS", "TYPE", "TTL", "PTTL"}, step.Name()) {
			u.perhaps[key] = u.tick
		}
	}
}

// use notes a command that has run.
func (u *recency) use(e exchange) {
	u.mention(e.step)
	spec := e.step.spec
	if spec != nil && !e.step.is(maybeUse) && !isError(e.reply) && e.step.keys != nil && slices.Contains(keysOf[spec.family], e.step.keys[0]) {
		u.surely[e.step.keys[0]] = u.tick
	}
}

// usedLater reports whether a was certainly used after b.
func (u *recency) usedLater(a, b string) bool {
	return u.surely[a] > max(u.perhaps[b], u.unknownUntilAfter)
}

func (r *round) evictable(value stored) bool {
	return r.setup.Policy == "allkeys-lru" || (r.setup.Policy == "volatile-lru" && value.deadline != 0)
}

// mayRefuse reports whether the server is full, and has no key that it may evict.
func (r *round) mayRefuse(step Step) bool {
	data := r.moments[r.latest()].data
	for _, value := range data {
		if r.evictable(value) {
			return false
		}
	}
	r.mention(step)
	return r.setup.Policy != "" && step.is(writes) && len(data) >= r.setup.MaxKeys
}

// followEviction finds out which keys the server has evicted, checks that choice, and
// deletes them in the reference. It reports whether there were any.
func (r *round) followEviction(ran []exchange, woke bool) bool {
	if r.setup.Policy == "" {
		return false
	}
	var questions [][]string
	for _, key := range allKeys {
		questions = append(questions, []string{"EXISTS", key}) // which is no use of the key
	}
	data := r.ref.save()
	var kept, victims []string
	for i, reply := range r.primary.control.askAll(questions) {
		if _, wanted := data[allKeys[i]]; wanted && reply.Text == "1" {
			kept = append(kept, allKeys[i])
		} else if wanted {
			victims = append(victims, allKeys[i])
		}
	}
	for _, e := range ran {
		r.use(e)
	}
	if len(kept) > r.setup.MaxKeys {
		r.failf(EvictsRightly, "The server holds %d keys, although its limit is %d.", len(kept), r.setup.MaxKeys)
	}
	for _, victim := range victims {
		// A transaction or a waiter may delete a key again, after room was made for it.
		r.judgeVictim(victim, kept, data, woke || len(ran) > 1)
		r.ref.ask("DEL", victim)
	}
	r.settleWaiters()
	return victims != nil
}

func (r *round) judgeVictim(victim string, kept []string, data contents, hadMore bool) {
	fail := func(why string) {
		r.check(&Failure{Property: EvictsRightly, Problem: quote(victim) + " is gone, although " + why + "."})
	}
	switch {
	case len(kept) < r.setup.MaxKeys && !hadMore:
		fail(fmt.Sprintf("there was room for it under the limit of %d keys", r.setup.MaxKeys))
	case !r.evictable(data[victim]):
		fail("the policy " + r.setup.Policy + " does not allow its eviction")
	}
	for _, key := range kept {
		if r.evictable(data[key]) && r.usedLater(victim, key) {
			fail(quote(key) + " has not been used for longer")
		}
	}
}

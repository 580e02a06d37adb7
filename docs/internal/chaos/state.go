package chaos

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/resp"
)

// State is what clients can find out about the keys. Each key that exists has a
// sorted list of facts, which complete the sentence "the key has ...".
type State map[string][]string

// depth says how far a look at the keys may go.
type depth bool

const (
	// gently changes nothing, so it works on a replica too.
	gently depth = false
	// thoroughly also empties each list and reads each group to its end, since the
	// course has no other way to see into them. Two servers that gave the same
	// answers hold the same data afterwards.
	thoroughly depth = true
)

// observe asks a server, or the reference, about every key.
func (r *round) observe(c *conn, how depth) State {
	var commands [][]string
	for _, key := range allKeys {
		commands = append(commands, []string{r.typeCommand(), key}, []string{"PTTL", key})
	}
	replies := c.askAll(commands)
	state := State{}
	for i, key := range allKeys {
		kind := replies[2*i].Text
		if kind == "none" || kind == "0" {
			continue
		}
		o := observer{c: c, key: key, how: how}
		o.value(kind)
		o.deadline(integer(replies[2*i+1]))
		slices.Sort(o.facts)
		state[key] = o.facts
	}
	return state
}

// typeCommand is TYPE. A server that lacks it has only strings.
func (r *round) typeCommand() string {
	if r.subject.commands["TYPE"] {
		return "TYPE"
	}
	return "EXISTS"
}

// observer collects the facts about one key.
type observer struct {
	c     *conn
	key   string
	how   depth
	facts []string
}

func (o *observer) note(format string, args ...any) {
	o.facts = append(o.facts, fmt.Sprintf(format, args...))
}

func (o *observer) value(kind string) {
	switch kind {
	case "string", "1":
		o.note("the value %s", show(o.c.ask("GET", o.key)))
	case "set":
		for _, member := range o.c.ask("SMEMBERS", o.key).Items {
			o.note("%s", quote(member.Text))
		}
	case "hash":
		for pair := range slices.Chunk(o.c.ask("HGETALL", o.key).Items, 2) {
			o.note("the field %s with the value %s", quote(pair[0].Text), quote(pair[len(pair)-1].Text))
		}
	case "zset":
		o.sortedSet()
	case "list":
		o.list()
	case "stream":
		o.stream()
	case "MBbloom--":
		o.filter()
	case "CMSk-TYPE":
		o.sketch()
	}
	if len(o.facts) == 0 {
		o.note("the type %s", quote(kind))
	}
}

// deadline notes which of the script's lifetimes the key has. They lie so far apart
// that rounding removes the time that the round has taken.
func (o *observer) deadline(left int64) {
	nearest := func(ms int64) int64 { return (ms + lifetimeStep/2) / lifetimeStep * lifetimeStep }
	switch end := o.c.r.clock.Load() + left; {
	case left < 0:
	case nearest(left) == 0:
		o.note("a short lifetime")
	case end > farDate-lifetimeStep:
		o.note("the deadline %d", nearest(end))
	default:
		o.note("a lifetime of about %d s", nearest(left)/1000)
	}
}

func (o *observer) sortedSet() {
	for pair := range slices.Chunk(o.c.ask("ZRANGE", o.key, "0", "-1", "WITHSCORES").Items, 2) {
		text := pair[len(pair)-1].Text
		if score, err := strconv.ParseFloat(text, 64); err == nil {
			text = strconv.FormatFloat(score, 'f', -1, 64)
		}
		o.note("%s with the score %s", quote(pair[0].Text), quote(text))
	}
}

func (o *observer) list() {
	const longest = 2000 // far more than a script pushes
	length := integer(o.c.ask("LLEN", o.key))
	if o.how == gently {
		o.note("the length %d", length)
		return
	}
	pops := slices.Repeat([][]string{{"LPOP", o.key}}, int(min(max(length, 0), longest)))
	for i, element := range o.c.askAll(pops) {
		o.note("%s at index %d", quote(element.Text), i)
	}
}

func (o *observer) stream() {
	for _, entry := range o.c.ask("XRANGE", o.key, "-", "+").Items {
		o.note("the entry %s", show(entry))
	}
	if o.how == gently || !o.c.r.subject.commands["XREADGROUP"] {
		return
	}
	for _, group := range groups {
		read := func(consumer, id string) resp.Reply {
			return o.c.ask("XREADGROUP", "GROUP", group, consumer, "STREAMS", o.key, id)
		}
		if isError(read(consumers[0], "0")) {
			continue
		}
		o.note("the group %s", group)
		for _, consumer := range consumers {
			for _, id := range entryIDs(read(consumer, "0")) {
				o.note("%s pending for %s in the group %s", id, consumer, group)
			}
		}
		for _, id := range entryIDs(read(consumers[0], ">")) {
			o.note("%s still to be delivered in the group %s", id, group)
		}
	}
}

// entryIDs returns the IDs in a RESP2 reply of XREADGROUP on one stream.
func entryIDs(reply resp.Reply) (ids []string) {
	for _, entry := range item(item(reply, 0), 1).Items {
		ids = append(ids, quote(item(entry, 0).Text))
	}
	return ids
}

func (o *observer) filter() {
	for i, found := range o.c.ask(slices.Concat([]string{"BF.MEXISTS", o.key}, items)...).Items {
		if found.Text == "1" && i < len(items) {
			o.note("%s", items[i])
		}
	}
	if o.c.r.subject.commands["BF.INFO"] {
		o.note("the count %d", integer(o.c.ask("BF.CARD", o.key)))
		o.note("the capacity %d", integer(item(o.c.ask("BF.INFO", o.key, "CAPACITY"), 0)))
	}
}

func (o *observer) sketch() {
	for i, count := range o.c.ask(slices.Concat([]string{"CMS.QUERY", o.key}, items)...).Items {
		if count.Text != "0" && i < len(items) {
			o.note("%s with the count %d", items[i], integer(count))
		}
	}
	if o.c.r.subject.commands["CMS.INFO"] {
		info := o.c.ask("CMS.INFO", o.key)
		o.note("%d by %d counters", integer(item(info, 1)), integer(item(info, 3)))
		o.note("the total %d", integer(item(info, 5)))
	}
}

// differences returns the keys on which two states disagree, apart from the ignored ones.
func differences(a, b State, ignored []string) (keys []string) {
	for _, key := range allKeys {
		if !slices.Equal(a[key], b[key]) && !slices.Contains(ignored, key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// contrast says how a key's facts differ from the wanted ones. It also returns the
// first fact that is on one side only.
func contrast(key string, want, got []string) (words, fact string) {
	without := func(facts, others []string) []string {
		return slices.DeleteFunc(slices.Clone(facts), func(f string) bool { return slices.Contains(others, f) })
	}
	key = quote(key)
	missing, extra := without(want, got), without(got, want)
	switch {
	case got == nil:
		return key + " is missing, which should have " + enumerate(want), want[0]
	case want == nil:
		return key + " should be gone, but has " + enumerate(got), got[0]
	case len(missing) == 0 && len(extra) == 0:
		return key + " has an element twice", ""
	case len(extra) == 0:
		return key + " lacks " + enumerate(missing), missing[0]
	case len(missing) == 0:
		return key + " should not have " + enumerate(extra), extra[0]
	}
	return key + " has " + enumerate(extra) + ", in place of " + enumerate(missing), missing[0]
}

func enumerate(facts []string) string {
	const most = 3
	if len(facts) > most {
		facts = append(slices.Clone(facts[:most]), fmt.Sprint(len(facts)-most, " more"))
	}
	if len(facts) == 1 {
		return facts[0]
	}
	return strings.Join(facts[:len(facts)-1], ", ") + " and " + facts[len(facts)-1]
}

package check

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

// Chapter 6.

var (
	badMembers = newHint(6, "Adding and reading members",
		"A set holds each member once. SADD and SREM count only the members that they really added or removed. A missing key reads as an empty set.")
	keyAsMember = newHint(6, "Adding and reading members",
		"The key is added as a member. c.args[0] is the key, and the members are c.args[1:].")
	badType = newHint(6, "Typed values",
		"A command must check the value's type before it changes anything. Only SET without GET replaces a value of any type.")
	bareAssertion = newHint(6, "Typed values",
		"A type assertion panics on a value of another type. Write it with a second result, value, ok := ..., and reply WRONGTYPE if ok is false.")
	setNotSaved = newHint(6, "Adding and reading members",
		"The new set is never stored. A missing key reads as an empty set that is not in the store yet, so SADD must end with SaveSet.")
	setLosesDeadline = newHint(6, "A changed set keeps its deadline",
		"A change to a set stores a fresh Entry, which has no deadline. The deadline belongs to the key: SaveSet must start from the old entry.")
	emptySetSurvives = newHint(6, "An empty set does not exist",
		"An empty set is left in the store. When the last member is removed, delete the key. SREM and SPOP must both end with SaveSet. Store nothing for a command that only reads.")
	badPick = newHint(6, "Fair random picks",
		"Without a count, the reply is one member or null. With a count, the reply is always an array. Members may repeat only if the count is negative. SPOP removes its picks, and SRANDMEMBER does not.")
	unfairPick = newHint(6, "Fair random picks",
		"Some members are picked more often than others. That happens if the pick comes from range over a map. In both Random and Sample, pick a random index into the slice.")
	badAlgebra = newHint(6, "Combining sets",
		"Read a missing key as an empty set. Check the type of every key, even after a missing one. SDIFF keeps the members of the first set that are in no other set.")
	changesOperand = newHint(6, "Combining sets",
		"The result is built inside one of the stored sets. Build it in a new one.")
)

var setChecks = []Check{
	{
		"Members", "`SADD` and `SREM` count the members that they add and remove. `SCARD`, `SISMEMBER` and `SMEMBERS` show what is left. A missing key reads as an empty set.",
		badMembers, func(t *session) {
			c, key, m := t.dial(), t.key("s"), words(4)
			c.ask("SCARD", key).is(integer(0))
			c.ask("SMEMBERS", key).is(members())
			c.ask("SADD", key, m[0], m[1], m[0]).ifGot(integer(3).start, anyOf(badMembers, keyAsMember)).is(integer(2))
			c.ask("SCARD", key).ifGot(integer(0).start, setNotSaved).is(integer(2))
			c.ask("SADD", key, m[1], m[2], m[3]).is(integer(2))
			c.ask("SREM", key, m[0], word(), m[0]).is(integer(1))
			c.ask("SMEMBERS", key).is(members(m[1:]...))
			c.ask("SREM", key, m[3]).is(integer(1))
			c.ask("SMEMBERS", key).is(members(m[1], m[2]))
			c.ask("SCARD", key).is(integer(2))
			c.ask("SISMEMBER", key, m[1]).is(integer(1))
			c.ask("SISMEMBER", key, m[0]).is(integer(0))
		},
	},
	{
		"Types", "`TYPE` gives `string`, `set` or `none`. A set command on a string gets `-WRONGTYPE` and changes nothing. On a set, `GET` fails in the same way, and so does `SET` with the `GET` option. A plain `SET` replaces a set.",
		badType, types,
	},
	{
		"Random members", "`SRANDMEMBER` and `SPOP` give one member, or null for a missing key. With a count, they give an array of up to that many different members. Only `SPOP` removes them. With a count of -n, `SRANDMEMBER` gives exactly n picks, and `SPOP` gives an error.",
		badPick, randomMembers,
	},
	{
		"No empty sets", "A key does not exist after `SREM` or `SPOP` has taken its last member. `SADD` is the only set command that creates a key.",
		emptySetSurvives, func(t *session) {
			c, key, member := t.dial(), t.key("s"), word()
			c.ask("SADD", key, member).is(integer(1))
			c.ask("SREM", key, member).is(integer(1))
			c.ask("EXISTS", key).is(integer(0))
			c.ask("SADD", key, member).is(integer(1))
			c.ask("SPOP", key).is(bulk(member))
			c.ask("EXISTS", key).is(integer(0))
			c.ask("SREM", key, member).is(integer(0))
			c.ask("SPOP", key).is(null)
			c.ask("SCARD", key).is(integer(0))
			c.ask("EXISTS", key).is(integer(0))
		},
	},
	{
		"Sets and deadlines", "`SADD` and `SREM` keep a set's deadline. Once the set has expired, `SADD` starts a new set without a deadline.",
		setLosesDeadline, func(t *session) {
			c, key, m := t.dial(), t.key("s"), words(3)
			c.ask("SADD", key, m[0]).is(integer(1))
			c.ask("EXPIRE", key, "500").is(integer(1))
			c.ask("SADD", key, m[1]).is(integer(1))
			c.ask("SREM", key, m[0]).is(integer(1))
			c.ask("TTL", key).is(between(500-slack, 500))
			c.ask("PEXPIRE", key, "5").is(integer(1))
			t.sleep(10 * time.Millisecond)
			t.suspect(expiryOnlyOnGet)
			c.ask("SADD", key, m[2]).is(integer(1))
			c.ask("SMEMBERS", key).is(members(m[2]))
			c.ask("TTL", key).is(integer(-1))
		},
	},
	{
		"Fair picks", "In 2,000 picks from five members, each member comes up 270 to 530 times. This holds for `SRANDMEMBER`, for `SPOP`, and for `SRANDMEMBER` with a negative count.",
		unfairPick, func(t *session) {
			fairPicks(t, "SRANDMEMBER")
			fairPicks(t, "SPOP")
			fairRepeats(t)
		},
	},
	{
		"SINTER, SUNION and SDIFF", "`SINTER`, `SUNION` and `SDIFF` combine sets without changing them. They read a missing key as an empty set, and reply `-WRONGTYPE` if any key holds a string.",
		badAlgebra, algebra,
	},
}

func words(n int) []string {
	all := make([]string, n)
	for i := range all {
		all[i] = word()
	}
	return all
}

// newSet returns a key that holds these members.
func newSet(c *conn, name string, all ...string) string {
	key := c.t.key(name)
	c.ask("SADD", append([]string{key}, all...)...).is(integer(len(all)))
	return key
}

func types(t *session) {
	c, text, value := t.dial(), t.key("text"), word()
	set := newSet(c, "s", value)
	c.ask("SET", text, value).is(okay)
	c.ask("TYPE", text).is(status("string"))
	c.ask("TYPE", set).is(status("set"))
	c.ask("TYPE", t.key("missing")).is(status("none"))
	for _, name := range []string{"SADD", "SREM", "SISMEMBER"} {
		c.ask(name, text, value).is(wrongType)
	}
	for _, name := range []string{"SCARD", "SMEMBERS", "SPOP", "SRANDMEMBER"} {
		c.ask(name, text).is(wrongType)
	}
	c.ask("GET", text).is(bulk(value))
	c.ask("GET", set).is(wrongType)
	c.ask("SET", set, value, "GET").is(wrongType)
	c.ask("SMEMBERS", set).is(members(value))
	c.ask("SET", set, value).is(okay)
	c.ask("GET", set).is(bulk(value))
}

func randomMembers(t *session) {
	c, m, missing := t.dial(), words(6), t.key("missing")
	key := newSet(c, "s", m...)
	c.ask("SRANDMEMBER", key).is(oneOf(m))
	c.ask("SRANDMEMBER", key, "1").is(distinct(1, m))
	for range 5 {
		c.ask("SRANDMEMBER", key, "5").is(distinct(5, m))
	}
	c.ask("SRANDMEMBER", key, "-9").is(picks(9, m))
	c.ask("SRANDMEMBER", key, "9").is(members(m...))
	c.ask("SPOP", key, "-1").is(errorWith("ERR"))
	without := func(gone ...string) []string {
		return slices.DeleteFunc(m, func(member string) bool { return slices.Contains(gone, member) })
	}
	m = without(c.ask("SPOP", key).is(oneOf(m)).text)
	m = without(c.ask("SPOP", key, "1").is(distinct(1, m)).texts()...)
	m = without(c.ask("SPOP", key, "2").is(distinct(2, m)).texts()...)
	c.ask("SMEMBERS", key).is(members(m...))
	c.ask("SPOP", key, "9").is(members(m...))
	for _, name := range []string{"SRANDMEMBER", "SPOP"} {
		c.ask(name, missing).is(null)
		c.ask(name, missing, "2").is(members())
	}
}

// A member may come up seven standard deviations more or less often than the
// average. A fair server exceeds that less than once in a billion runs.
const fairDraws, fewestWins, mostWins = 2000, 270, 530

// raffleMembers returns five members. They are numbers because Redis's picks
// are exactly uniform only for those.
func raffleMembers() []string {
	base := rand.IntN(1000)
	var m []string
	for i := range 5 {
		m = append(m, strconv.Itoa(base+i))
	}
	return m
}

// fairPicks draws from a new set each time.
func fairPicks(t *session, name string) {
	c, key, m := t.dial(), t.key(name), raffleMembers()
	round := [][]string{{"DEL", key}, append([]string{"SADD", key}, m...), {name, key}}
	var winners []string
	member := oneOf(m)
	for x := range slices.Chunk(c.pipeline(slices.Repeat(round, fairDraws)), len(round)) {
		x[0].is(anyInteger)
		x[1].is(integer(len(m)))
		winners = append(winners, x[2].is(member).text)
	}
	requireFair(t, name, m, winners)
}

// fairRepeats makes all its draws with one negative count.
func fairRepeats(t *session) {
	c, m := t.dial(), raffleMembers()
	key := newSet(c, "repeats", m...)
	winners := c.ask("SRANDMEMBER", key, strconv.Itoa(-fairDraws)).is(picks(fairDraws, m)).texts()
	requireFair(t, "SRANDMEMBER with a negative count", m, winners)
}

func requireFair(t *session, picker string, m, winners []string) {
	counts := make([]int, len(m))
	for _, winner := range winners {
		counts[slices.Index(m, winner)]++
	}
	if slices.Min(counts) < fewestWins || slices.Max(counts) > mostWins {
		t.fail(Failure{Problem: fmt.Sprintf("%s picked the members %v this often: %v.", picker, m, counts)})
	}
}

func algebra(t *session) {
	c, m, missing, text := t.dial(), words(5), t.key("missing"), t.key("text")
	a, b, third := newSet(c, "a", m[:3]...), newSet(c, "b", m[1:4]...), newSet(c, "c", m[2:]...)
	combines := func(result want, name string, keys ...string) {
		t.suspect(badAlgebra)
		c.ask(name, keys...).is(result)
		t.suspect(changesOperand)
		c.ask("SMEMBERS", a).is(members(m[:3]...))
		c.ask("SMEMBERS", b).is(members(m[1:4]...))
		c.ask("SMEMBERS", third).is(members(m[2:]...))
	}
	combines(members(m[1], m[2]), "SINTER", a, b)
	combines(members(m[2]), "SINTER", a, b, third)
	combines(members(), "SINTER", a, missing)
	combines(members(m...), "SUNION", a, missing, third)
	combines(members(m[0]), "SDIFF", a, missing, b)
	combines(members(m[4]), "SDIFF", third, a, b)
	combines(members(), "SDIFF", missing, a)
	c.ask("SET", text, word()).is(okay)
	for _, name := range []string{"SINTER", "SUNION", "SDIFF"} {
		combines(wrongType, name, missing, a, text)
	}
}

package check

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// The edges of chapters 7 and 8.

var (
	trustsHash = newHint(8, "Checkpoint 1: A table with eight buckets",
		"A key was found that nobody stored. Different keys can have the same 32-bit hash, so compare the keys too.")
	neverShrinks = newHint(8, "Checkpoint 5: Shrink the table",
		"Check that Delete halves the buckets, but never below eight, and that the table still works when it is empty.")
)

var clientEdges = []Check{
	{
		"Bad names and arguments", "Each subcommand of `CLIENT` refuses a wrong argument count. `CLIENT SETNAME` and `HELLO` refuse a name with a byte outside `!` to `~`, and `HELLO` refuses any option but `SETNAME name`. An empty name reads as null.",
		badClientInfo, func(t *session) {
			c, refusal := t.dial(), errorWith("ERR")
			c.say("CLIENT SETNAME !SetName~").is(okay)
			c.each(refusal, "CLIENT", "CLIENT ID x", "CLIENT GETNAME x", "CLIENT INFO x", "CLIENT SETNAME a b",
				"CLIENT SETINFO LIB-NAME", "CLIENT SETINFO LIB-NAME a b", "CLIENT NOPE", "CLIENT NOPE a", "CLIENT NOPE LIB-NAME a")
			t.suspect(unprintableName)
			c.each(refusal, "CLIENT SETNAME \x7f", "CLIENT SETNAME café", "HELLO 3 SETNAME café")
			t.suspect(hastyHello)
			c.each(refusal, "HELLO 3 SETNAME", "HELLO 3 NOPE a", "HELLO 3 SETNAME !SetName~ b")
			c.say("GET $missing").is(null)
			t.suspect(badSession)
			c.say("CLIENT GETNAME").is(bulk("!SetName~"))
			c.ask("CLIENT", "SETNAME", "").is(okay)
			c.say("CLIENT GETNAME").is(null)
			t.suspect(badInfo)
			c.say("INFO nosuchsection").is(bulk(""))
		},
	},
}

var scanEdges = []Check{
	{
		"SCAN's options", "Options come in any order and letter case, and a pattern may spell an option. An option without a value, a `COUNT` that is no integer, and a missing cursor each get their error.",
		badScanOption, func(t *session) {
			c := t.dial()
			c.each(scanPage, "SCAN 0 count 5 match count", "SCAN 0 Match match Count 5")
			c.each(syntaxError, "SCAN 0 MATCH", "SCAN 0 COUNT 5 COUNT", "SCAN 0 COUNT -1")
			c.each(notInteger, "SCAN 0 COUNT many")
			c.each(arityError, "SCAN")
		},
	},
	{
		"Patterns", "`MATCH` follows the ready-made `glob.Match`: it minds letter case, and knows `[abc]`, `[^abc]` and `\\`. No pattern is an error.",
		badScanPattern, scanPatterns,
	},
	{
		"Keys with the same hash", "With 50,000 keys stored, `EXISTS` finds none of a million others, although about ten of them share a 32-bit hash with a stored key.",
		trustsHash, keysWithTheSameHash,
	},
	{
		"An empty table", "The table still works after its only key has been added and deleted 100 times.",
		neverShrinks, func(t *session) {
			c := t.dial()
			for range 100 {
				c.say("SET $k v").is(okay)
				c.say("DEL $k").is(integer(1))
			}
		},
	},
}

func scanPatterns(t *session) {
	c, names := t.dial(), []string{"a", "b", "c", "A", "-", "*", "]", `\`, "ab", "abab"}
	keysOf := func(names []string) (keys []string) {
		for _, name := range names {
			keys = append(keys, t.key(name))
		}
		return keys
	}
	fillKeys(c, keysOf(names))
	for _, match := range [][2]string{
		{"A", "A"},
		{"a**", "a ab abab"},
		{"*ab", "ab abab"},
		{"a?", "ab"},
		{"[ac]", "a c"},
		{"[cAa]", "a c A"},
		{"[a-b]", "a b"},
		{"[^a-c]", `A - * ] \`},
		{"[b]b", ""},
		{"[a]b", "ab"},
		{`\*`, "*"},
		{`[\]a]`, "] a"},
		{`\`, `\`},
	} {
		requireMatches(c, match[0], "1000", keysOf(strings.Fields(match[1]))...)
	}
	for _, unfinished := range []string{"[", "[a", "[a-", `[\`, "[^"} {
		scanToEnd(c, nil, "MATCH", t.prefix+unfinished, "COUNT", "1000")
	}
}

// keysWithTheSameHash expects stored × absent / 2³² collisions, which is 11.6. So a
// table that compares only hashes passes once in 100,000 runs.
func keysWithTheSameHash(t *session) {
	const stored, absent, batch = 50_000, 1_000_000, 1000
	name := func() string { return strconv.FormatUint(rand.Uint64(), 36) }
	c, keys := t.dial(), make([]string, stored)
	for i := range keys {
		keys[i] = t.key(name())
	}
	fillKeys(c, keys)
	others := make([]string, batch)
	for range absent / batch {
		for i := range others {
			others[i] = t.prefix + "-" + name()
		}
		if c.ask("EXISTS", others...).is(anyInteger).number() == 0 {
			continue
		}
		for _, key := range others {
			c.ask("EXISTS", key).as("for a key that was never stored").is(integer(0))
		}
		t.fail(Failure{Problem: fmt.Sprintf("EXISTS counted some of %d keys that were never stored.", batch)})
	}
}

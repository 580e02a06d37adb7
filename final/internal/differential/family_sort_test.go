package differential

import (
	"slices"
	"strings"
)

func init() {
	lists := []string{"sort1", "sort2"}
	key := either(oneOf(lists...), anyKey)
	pattern := oneOf("weight*", "weight*", "fields*->f", "fields*->", "*", "*->a", "#", "nosort", "weight*\x00", "#\x00")
	query := repeat(0, 4, either(
		keyword("ASC", "DESC"), keyword("ALPHA"), keyword("ALPHA"),
		seq(keyword("BY"), pattern), seq(keyword("GET"), pattern),
		seq(keyword("LIMIT"), integer(-1, 4), integer(-1, 4)),
	))
	weight := mostly(between(-2, 5), oneOf("", " 1", "1 ", " ", "1.5", "1e2", "-inf", "nan", "0x10", "1e999", "2\x00x", "b"))
	word := oneOf("", "ohmytext", "mynewtext", "abcabcab", "bacbacba", "aabbaabb", "textmyoh")
	wordKey := keyFrom([]string{"word1", "word2"})

	register(family{
		keys: lists,
		rows: []row{
			{name: "RPUSH", args: seq(oneOf(lists...), repeat(1, 6, mostly(between(0, 3), weight)))},
			{name: "MSET", args: repeat(1, 3, prefixed("weight", between(0, 3)), weight)},
			{name: "HSET", args: seq(prefixed("fields", between(0, 3)), oneOf("f"), weight)},
			{name: "SORT", args: seq(key, query, maybe(keyword("STORE"), key)), weight: 30, compare: sorted},
			{name: "SORT_RO", args: seq(key, query), weight: 15, compare: sorted},

			{name: "MSET", args: seq(oneOf("word1"), word, oneOf("word2"), word), weight: 5},
			{name: "LCS", args: seq(wordKey, wordKey, options(keyword("LEN", "IDX", "WITHMATCHLEN"), keyword("IDX"), seq(keyword("MINMATCHLEN"), integer(-1, 3))))},
		},
	})
}

// clearErrno works around Redis's SORT, which reads errno without clearing it. Any
// earlier overflow then fails it, as does a tiny score when it first unpacks a
// sorted set. So have it unpack the key, and then parse a score, which clears errno.
func clearErrno(p *pair, key string) {
	p.redis.Do("SORT_RO", key, "BY", "nosort")
	p.redis.Do("ZADD", "no such key", "XX", "1.5", "member")
}

// sorted judges SORT. Where Redis leaves the order to its hash table, its unstable
// partial sort or its locale, it compares a plain numeric SORT_RO instead.
func sorted(p *pair, cmd []string) reply {
	if len(cmd) < 2 {
		return exact(p, cmd)
	}
	clearErrno(p, cmd[1])
	has := func(word string) bool {
		return slices.ContainsFunc(cmd[2:], func(arg string) bool { return strings.EqualFold(arg, word) })
	}
	kind := p.same("TYPE", cmd[1]).Text
	unsortedSet := kind == "set" && has("BY") && !has("STORE")
	unstableTies := has("ALPHA") && has("BY") && (kind != "list" || has("LIMIT"))
	collatesZeros := has("ALPHA") && !has("STORE") && strings.Contains(p.redis.Do("SORT_RO", cmd[1], "BY", "nosort", "GET", "#", "GET", "weight*", "GET", "fields*->f", "GET", "*", "GET", "*->a").Raw, "\x00")
	if unsortedSet || unstableTies || collatesZeros {
		return p.same("SORT_RO", cmd[1])
	}
	return exact(p, cmd)
}

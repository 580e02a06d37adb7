package check

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"time"
)

// Chapter 13.

var (
	noLimitFlags = newHint(13, "A limit and a policy",
		"The server must take the flags --maxkeys and --maxmemory-policy, and validate must know all three policies.")
	noKeyLimit = newHint(13, "Refuse before the command runs",
		"A full server refuses a command only if its key is missing. HasRoomFor must be true for a key that exists.")
	unguardedCommand = newHint(13, "Refuse before the command runs",
		"Every command that can create a key needs the flag denyOOM, in the command table.")
	refusesInsteadOfEvicting = newHint(13, "Evict after the command",
		"Under allkeys-lru a full store still takes a new key. Put must add keys to the list, and HasRoomFor must be true if the list has one.")
	evictsWrongCount = newHint(13, "Evict after the command",
		"Evict only while there are more keys than the limit. Replacing a value needs no room.")
	evictsTooEarly = newHint(13, "Evict after the command",
		"A command that stores nothing must evict nothing. Evict after the handler, when you can count the keys.")
	deletedKeyInList = newHint(13, "Evict after the command",
		"The store's remove must take the key out of the list too. Otherwise Evict picks the same key forever.")
	wrongVictim = anyOf(
		newHint(13, "A read is a use",
			"A use does not move the key. Every read or write of a key must make it the newest in the list. Both Lookup and Put call touch."),
		mistakeInGo("The list's own order is wrong, or Oldest takes the wrong end. To find out, run go test ./internal/lru."))
	peekCountsAsUse = newHint(13, "Looking is not using",
		"EXISTS, TYPE, TTL, PTTL and SCAN must find keys with Peek. Lookup moves a key in the list.")
	expiryCountsAsUse = newHint(13, "The server looks too",
		"Active expiry must check keys with Peek. With Lookup in expireRound, each key that it checks becomes the newest.")
	wrongVolatileVictim = newHint(13, "Only volatile keys enter the list",
		"Under volatile-lru, the list holds only keys that have a deadline now. Let touch remove a key that has none.")
)

var evictionChecks = []Check{
	{
		"A full server", "With `--maxkeys` and no policy, a full server answers `-OOM` to a `SET` or `SADD` of a new key, still reads and changes the keys that it has, takes a new one after a `DEL`, and lets no other command pass the limit.",
		noKeyLimit, refusesNewKeys,
	},
	{
		"The limit holds", "Under `allkeys-lru`, each new key beyond the limit evicts one key, the oldest, while replacing a value or a `SET` with a syntax error evicts none.",
		evictsWrongCount, keepsTheLimit,
	},
	{
		"Exact order", "Through 500 random `GET`, `SET`, `SADD`, `SCARD` and `DEL` commands, `allkeys-lru` always evicts the key that was read or written longest ago.",
		wrongVictim, evictsInExactOrder,
	},
	{
		"Looking is not using", "`EXISTS`, `TYPE`, `TTL` and `PTTL` do not save a key from eviction, and `SCAN` does not change the order.",
		peekCountsAsUse, func(t *session) {
			c := dialCache(t, 2, "allkeys-lru")
			for _, name := range []string{"EXISTS", "TYPE", "TTL", "PTTL"} {
				keys := t.keys(word(), 3)
				c.ask("SET", keys[0], word()).is(okay)
				c.ask("SET", keys[1], word()).is(okay)
				c.ask(name, keys[0]).is(anything)
				c.ask("SET", keys[2], word()).is(okay)
				c.ask("GET", keys[0]).is(null)
			}
			scanKeepsTheOrder(t)
		},
	},
	{
		"Active expiry is not using", "An unused key with a deadline is still the first to be evicted after active expiry has checked it.",
		expiryCountsAsUse, func(t *session) {
			c, keys := dialCache(t, 2, "allkeys-lru"), t.keys("k", 3)
			c.ask("SET", keys[0], word(), "EX", "500").is(okay)
			c.ask("SET", keys[1], word()).is(okay)
			t.sleep(300 * time.Millisecond)
			c.ask("PING").is(pong) // even a stalled server now gets to its timer
			c.ask("SET", keys[2], word()).is(okay)
			c.ask("EXISTS", keys[0]).as("for the least recently used key, which should be gone").is(integer(0))
		},
	},
	{
		"Only keys with a deadline", "`volatile-lru` evicts the least recently used of the keys that have a deadline, follows `EXPIRE` and `PERSIST`, and answers `-OOM` to a new key when none has one.",
		wrongVolatileVictim, evictsOnlyVolatile,
	},
}

// restartWithHint is restart, but blames the check's hint if the server does not come up.
func restartWithHint(t *session, flags ...string) {
	err := t.attempt(func(t *session) { t.restart(flags...) })
	if failure := asFailure(err); failure != nil {
		t.fail(*failure)
	}
	t.must(err)
	if t.skipReason != "" {
		t.skip(t.skipReason)
	}
}

// dialCache connects to an empty server that holds at most limit keys.
func dialCache(t *session, limit int, policy string) *conn {
	hint := t.hint
	t.suspect(noLimitFlags)
	restartWithHint(t, "--maxkeys", strconv.Itoa(limit), "--maxmemory-policy", policy)
	t.suspect(hint)
	return t.dial()
}

func refusesNewKeys(t *session) {
	limit := 3 + rand.IntN(5)
	t.suspect(noLimitFlags)
	restartWithHint(t, "--maxkeys", strconv.Itoa(limit))
	t.suspect(noKeyLimit)
	c, keys, extra, value := t.dial(), t.keys("k", limit-1), t.key("extra"), word()
	set := newSet(c, "s", word())
	for _, key := range keys {
		c.ask("SET", key, word()).is(okay)
	}
	t.suspect(unguardedCommand)
	c.ask("SET", extra, value).is(errorWith("OOM"))
	c.ask("SADD", extra, value).is(errorWith("OOM"))
	for _, args := range [][]string{
		{"ZADD", "1", value},
		{"ZINCRBY", "1", value},
		{"GEOADD", "1", "1", value},
		{"BF.ADD", value},
		{"BF.MADD", value},
		{"BF.RESERVE", "0.01", "10"},
		{"CMS.INITBYDIM", "10", "2"},
		{"CMS.INITBYPROB", "0.1", "0.1"},
	} {
		c.ask(args[0], append([]string{extra}, args[1:]...)...).is(anything) // the server may lack the command
		c.ask("EXISTS", extra).is(integer(0))
	}
	t.suspect(noKeyLimit)
	c.ask("SET", keys[0], value).is(okay)
	c.ask("GET", keys[0]).is(bulk(value))
	c.ask("SADD", set, value).is(integer(1))
	c.ask("DEL", keys[1]).is(integer(1))
	c.ask("SET", extra, value).is(okay)
	c.ask("DBSIZE").is(integer(limit))
}

func keepsTheLimit(t *session) {
	limit := 3 + rand.IntN(5)
	c, keys := dialCache(t, limit, "allkeys-lru"), t.keys("k", limit+5)
	for i, key := range keys {
		t.suspect(refusesInsteadOfEvicting)
		if i > limit { // one eviction has worked
			t.suspect(deletedKeyInList)
		}
		c.ask("SET", key, word()).is(okay)
		t.suspect(evictsWrongCount)
		c.ask("SET", key, word()).is(okay)
		c.ask("DBSIZE").is(integer(min(i+1, limit)))
	}
	t.suspect(evictsTooEarly)
	c.ask("SET", t.key("refused"), word(), word()).is(syntaxError)
	c.ask("DBSIZE").is(integer(limit))
	t.suspect(wrongVictim)
	c.ask("EXISTS", keys[5:]...).is(integer(limit))
}

// scanKeepsTheOrder also passes on a server that has no SCAN.
func scanKeepsTheOrder(t *session) {
	const limit = 12
	c, old := dialCache(t, limit, "allkeys-lru"), t.keys("old", limit)
	for _, key := range old {
		c.ask("SET", key, word()).is(okay)
	}
	c.ask("SCAN", "0", "COUNT", "1000").is(anything)
	for i, key := range t.keys("new", limit) {
		c.ask("SET", key, word()).is(okay)
		c.ask("EXISTS", old[i]).as("for the least recently used key before a SCAN, which should be gone").is(integer(0))
	}
}

// evictsInExactOrder compares the server with a slice, least recently used
// first. Asking for a key that should be gone cannot disturb the order.
func evictsInExactOrder(t *session) {
	const limit, commands = 8, 500
	c, value := dialCache(t, limit, "allkeys-lru"), word()
	texts, sets := t.keys("text", limit), t.keys("set", limit)
	keys := slices.Concat(texts, sets)
	var order []string
	for range commands {
		key := keys[rand.IntN(len(keys))]
		isSet, held := slices.Contains(sets, key), slices.Contains(order, key)
		order = slices.DeleteFunc(order, func(other string) bool { return other == key })
		switch choice := rand.IntN(10); {
		case held && choice == 0:
			c.ask("DEL", key).is(integer(1))
			continue
		case held && choice < 6 && isSet:
			c.ask("SCARD", key).is(anyInteger)
		case held && choice < 6:
			c.ask("GET", key).is(bulk(value))
		case isSet:
			c.ask("SADD", key, word()).is(integer(1))
		default:
			c.ask("SET", key, value).is(okay)
		}
		if order = append(order, key); len(order) > limit {
			c.ask("EXISTS", order[0]).as("for the least recently used key, which should be gone").is(integer(0))
			order = order[1:]
		}
	}
	c.ask("DBSIZE").is(integer(len(order)))
}

func evictsOnlyVolatile(t *session) {
	c, old, fresh, value := dialCache(t, 5, "volatile-lru"), t.keys("old", 5), t.keys("new", 4), word()
	c.ask("SET", old[0], value).is(okay)
	c.ask("SET", old[1], value).is(okay)
	for _, key := range old[2:] {
		c.ask("SET", key, value, "EX", "500").is(okay)
	}
	c.ask("PERSIST", old[2]).is(integer(1))
	c.ask("GET", old[3]).is(bulk(value))
	c.ask("EXPIRE", old[1], "400").is(integer(1))
	for i, victim := range []string{old[4], old[3], old[1]} {
		c.ask("SET", fresh[i], value).is(okay)
		c.ask("EXISTS", victim).is(integer(0))
	}
	c.ask("SET", fresh[3], value).is(errorWith("OOM"))
	c.ask("EXISTS", old[0], old[2], fresh[0], fresh[1], fresh[2]).is(integer(5))
}

package differential

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

var laterStreams = []string{"x1", "x2"}

// spaced gives the words of a text as they are.
func spaced(text string) arg {
	return func(*rand.Rand) []string { return strings.Fields(text) }
}

// listOf gives a count, and so many items.
func listOf(item ...arg) arg {
	return func(rng *rand.Rand) []string {
		n := 1 + rng.IntN(3)
		return append([]string{strconv.Itoa(n)}, repeat(n, n, item...)(rng)...)
	}
}

// laterWrites generates the writes that Redis 8.8 or Valkey 9.1 has beyond Redis 7.0
// and that leave only ordinary data, and some old ones that give them data to work on.
func laterWrites() []arg {
	return append(laterKeyWrites(), laterStreamWrites()...)
}

func laterKeyWrites() []arg {
	var (
		str, text    = oneOf("s1", "s2", "s3"), oneOf("7", "7", "12", "some longer text")
		hash, field  = oneOf("h1", "h2"), oneOf("a", "b", "c", "fields")
		zset, member = oneOf("z1", "z2", "set"), oneOf("a", "b", "c", "d", "e")
		fields       = seq(oneOf("FIELDS"), listOf(field))
		point        = seq(between(-170, 170), between(-60, 60))
		polygon      = seq(spaced("BYPOLYGON 4"), repeat(4, 4, between(-80, 80), between(-60, 60)))

		digest  = oneOf("06eed105b82285fa", "0000000000000000") // of "7", and of nothing here
		compare = either(seq(oneOf("IFEQ", "IFNE"), text), seq(oneOf("IFDEQ", "IFDNE"), digest))
		future  = either(seq(oneOf("EX", "PX"), oneOf("9000000")), spaced("EXAT 7000000000"), spaced("PXAT 7000000000001"))
		past    = either(seq(oneOf("EXAT", "PXAT"), oneOf("1")), seq(oneOf("EX", "PX"), oneOf("0")))
	)
	return []arg{
		seq(oneOf("SET"), str, text, maybe(compare), maybe(oneOf("GET")), maybe(either(future, oneOf("KEEPTTL")))),
		seq(oneOf("DELEX"), str, maybe(compare)),
		seq(oneOf("DELIFEQ"), str, text),
		seq(oneOf("MSETEX"), listOf(str, text), maybe(oneOf("NX", "XX")), maybe(mostly(either(future, oneOf("KEEPTTL")), past))),
		seq(oneOf("INCREX"), oneOf("n"), maybe(oneOf("BYINT", "BYFLOAT"), between(-9, 9)), maybe(spaced("SATURATE LBOUND -20 UBOUND 20")),
			maybe(either(oneOf("PERSIST"), seq(future, maybe(oneOf("ENX")))))),
		seq(oneOf("BITOP"), mostly(oneOf("DIFF", "DIFF1", "ANDOR", "ONE"), oneOf("AND", "OR", "XOR", "NOT")),
			oneOf("bits", "s3"), repeat(1, 4, either(str, oneOf("bits")))),

		seq(oneOf("HSET"), hash, repeat(1, 4, field, text)),
		seq(oneOf("HINCRBYFLOAT"), hash, field, oneOf("0.5")),
		seq(oneOf("HSETEX"), hash, maybe(oneOf("NX", "XX")), maybe(oneOf("FNX", "FXX")), maybe(either(past, oneOf("KEEPTTL"))), oneOf("FIELDS"), listOf(field, text)),
		seq(oneOf("HSETEX"), hash, oneOf("FIELDS"), listOf(field, text), maybe(oneOf("FNX", "KEEPTTL"))),
		seq(oneOf("HGETDEL", "HPERSIST"), hash, fields),
		seq(oneOf("HGETEX"), hash, maybe(either(past, oneOf("PERSIST"))), fields),
		seq(oneOf("HEXPIRE", "HPEXPIRE", "HEXPIREAT", "HPEXPIREAT"), hash, oneOf("0"), maybe(oneOf("NX", "XX", "GT", "LT")), fields),

		seq(oneOf("ZADD"), oneOf("z1", "z2"), between(-5, 5), member),
		seq(spaced("SADD set"), member),
		seq(oneOf("ZUNIONSTORE", "ZINTERSTORE"), oneOf("z2", "z3"), oneOf("2"), zset, zset,
			maybe(oneOf("WEIGHTS"), repeat(2, 2, oneOf("2", "-0.5", "inf"))), oneOf("AGGREGATE"), mostly(oneOf("COUNT"), oneOf("MAX"))),
		seq(spaced("GEOADD places"), point, between(1, 50)),
		seq(oneOf("GEOSEARCHSTORE"), oneOf("found1", "found2"), oneOf("places"),
			mostly(polygon, spaced("FROMLONLAT 0 0 BYRADIUS 5000 km")), maybe(oneOf("COUNT"), between(1, 5))),

		seq(oneOf("PFADD"), prefixed("hll", between(1, 20)), member),
		seq(oneOf("PFDEBUG"), oneOf("TODENSE"), prefixed("hll", between(1, 20))),
		seq(oneOf("FUNCTION", "SCRIPT"), oneOf("FLUSH"), maybe(oneOf("ASYNC", "SYNC"))),
	}
}

// laterStreamWrites leaves out the forms after which Redis's own replicas differ from
// it: MINID ~ with ACKED, and an XDELEX DELREF that finds no entry.
func laterStreamWrites() []arg {
	newest := 1
	nextID := func(*rand.Rand) []string {
		newest++
		return []string{strconv.Itoa(newest)}
	}
	recentID := func(rng *rand.Rand) []string { return between(int64(max(newest-20, 1)), int64(newest))(rng) }
	var (
		key, group, consumer = oneOf(laterStreams...), oneOf("g1", "g2"), oneOf("c1", "c2")
		ids                  = seq(oneOf("IDS"), listOf(recentID))
		policy               = maybe(oneOf("KEEPREF", "DELREF", "ACKED"))
		trim                 = either(
			seq(policy, oneOf("MAXLEN"), maybe(oneOf("=", "~")), between(5, 40)),
			seq(oneOf("MINID"), recentID, policy),
		)
		add      = seq(oneOf("XADD"), key, mostly(policy, trim), nextID, spaced("f v"))
		producer = oneOf("p1", "p2")
	)
	deleteWithRefs := func(rng *rand.Rand) []string {
		const script = "if #redis.call('xrange', KEYS[1], ARGV[1], ARGV[1]) > 0 then " +
			"redis.pcall('xdelex', KEYS[1], ARGV[3], 'ids', 2, ARGV[1], ARGV[2]) end"
		return seq(oneOf("EVAL"), oneOf(script), oneOf("1"), key, recentID, recentID, oneOf("DELREF"))(rng)
	}
	return []arg{
		add, add, add,
		seq(oneOf("XTRIM"), key, trim),
		seq(spaced("XGROUP CREATE"), key, group, spaced("0 MKSTREAM")),
		seq(spaced("XREADGROUP GROUP"), group, consumer, oneOf("COUNT"), between(1, 9), maybe(spaced("CLAIM 0")), oneOf("STREAMS"), key, oneOf(">")),
		seq(oneOf("XACK"), key, group, repeat(1, 5, recentID)),
		seq(oneOf("XAUTOCLAIM"), key, group, consumer, oneOf("0"), recentID, spaced("COUNT 2")),
		seq(oneOf("XDELEX"), key, maybe(oneOf("KEEPREF", "ACKED")), ids),
		deleteWithRefs,
		seq(oneOf("XACKDEL"), key, group, policy, ids),
		seq(oneOf("XNACK"), key, group, oneOf("SILENT", "FAIL"), ids, maybe(oneOf("RETRYCOUNT"), between(0, 5)), maybe(oneOf("FORCE"))),
		seq(spaced("XNACK x2"), group, oneOf("FATAL"), ids, maybe(spaced("RETRYCOUNT 3"))),

		seq(spaced("XADD once"), either(seq(oneOf("IDMP"), producer, between(1, 20)), seq(oneOf("IDMPAUTO"), producer)), spaced("* f"), between(1, 20)),
		seq(spaced("XCFGSET once"), oneOf("IDMP-DURATION", "IDMP-MAXSIZE"), between(50, 51)),
		spaced("XADD marked 1 f v"),
		seq(spaced("XIDMPRECORD marked"), producer, between(1, 20), oneOf("1-0")),
	}
}

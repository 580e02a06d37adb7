package check

import "math"

// The edges of chapters 11 and 12.

var (
	bloomBadExpansion = newHint(11, "Checkpoint 6: A filter that may not grow",
		"After the capacity comes nothing, or NONSCALING, or EXPANSION and a number from 1 to 32768. Refuse anything else before you store the filter.")
	bloomBadInfo = newHint(11, "Checkpoint 5: Grow",
		"Compare BF.INFO and the limit on layers with their task. A handler must return each error at once, before it replies.")
	bloomBadSize = newHint(11, "Checkpoint 2: Choose the size",
		"A layer has capacity × hashes / ln 2 bits, and SIZE counts the bytes of all layers. Only a filter that may grow gets extra hashes.")
	countMinEdge = newHint(12, "Checkpoint 2: The commands",
		"Compare the handler with its task. It must return each error at once, before it replies or changes anything.")
	countMinTotalWraps = newHint(12, "A counter must not wrap",
		"The total stops at the largest int64, in Add and in Merge.")
)

var bloomEdges = []Check{
	{
		"A reservation's options", "`BF.RESERVE` takes its options in any letter case. It refuses an unknown or incomplete one, an expansion outside 1 to 32768, and a key of another type. An item may spell an option. Each new command refuses too few arguments.",
		bloomBadExpansion, bloomOptions,
	},
	{
		"BF.INFO", "`SIZE` is close to the bytes that the chapter's formula gives, and rises with each layer. A missing key or an unknown field gets an error, and a string gets `-WRONGTYPE`.",
		bloomBadInfo, bloomInfo,
	},
	{
		"Too many layers", "A filter with 1,024 full layers refuses a new item.",
		bloomBadInfo, func(t *session) {
			c := t.dial()
			c.say("BF.RESERVE $f 0.000001 1 EXPANSION 1").is(okay)
			c.ask("BF.MADD", append([]string{t.key("f")}, words(1100)...)...).is(want{"*", "an array that ends in an error", func(r reply) bool {
				return len(r.items) > 0 && r.items[len(r.items)-1].kind == '-'
			}})
			c.say("BF.INFO $f FILTERS").is(sketchIntegers(1024))
		},
	},
}

func bloomOptions(t *session) {
	c := t.dial()
	c.each(errorWith("ERR"),
		"BF.RESERVE $f 0.01 10 EXPANSION", "BF.RESERVE $f 0.01 10 EXPANSION -1", "BF.RESERVE $f 0.01 10 EXPANSION 0",
		"BF.RESERVE $f 0.01 10 EXPANSION 32769", "BF.RESERVE $f 0.01 10 EXPANSION twice",
		"BF.RESERVE $f 0.01 10 NOPE", "BF.RESERVE $f 0.01 10 NOPE 2", "BF.RESERVE $f 0.01 10 NONSCALING 2",
		"BF.RESERVE $f 0.01 10 EXPANSION 2 NOPE", "BF.RESERVE $f 0.01 99999999999999999999")
	c.say("EXISTS $f").is(integer(0))
	c.each(okay, "BF.RESERVE $f 0.01 10 expansion 32768", "BF.RESERVE $fixed 0.01 10 NonScaling", "SET $text v")
	t.suspect(bloomBadKey)
	c.each(wrongType, "BF.RESERVE $text 0.01 10")
	c.say("BF.MEXISTS $text a b").is(sketchIntegers(0, 0))
	c.say("BF.MADD $new nonscaling").is(sketchIntegers(1))
	c.say("BF.EXISTS $new nonscaling").is(integer(1))
	t.suspect(badArity)
	c.requireArities(map[string]int{"BF.ADD": 3, "BF.EXISTS": 3, "BF.MADD": -3, "BF.MEXISTS": -3, "BF.CARD": 2, "BF.RESERVE": -4})
}

func bloomInfo(t *session) {
	c := t.dial()
	c.each(okay, "SET $text v", "BF.RESERVE $fixed 0.01 100000 NONSCALING", "BF.RESERVE $f 0.01 1000")
	c.each(errorWith(""), "BF.INFO $missing SIZE", "BF.INFO $f NOPE", "BF.INFO")
	c.each(wrongType, "BF.INFO $text SIZE")
	t.suspect(bloomBadSize)
	size := func(key string, low, high int) int {
		fits := between(low, high)
		return c.ask("BF.INFO", key, "size").is(want{"*1\r\n:", "an array of " + fits.about, func(r reply) bool {
			return fits.accepts(r.items[0])
		}}).items[0].number()
	}
	size(t.key("fixed"), 115_000, 135_000) // 7 hashes need 126,240 bytes, and 8 need 144,272
	first := size(t.key("f"), 1000, 2500)
	bloomFill(c, t.key("f"), 1500)
	size(t.key("f"), 5*first/2, 5*first)
}

var countMinEdges = []Check{
	{
		"More bad arguments", "More than 1,024 rows, a tiny epsilon, and a `CMS.MERGE` whose keys, depths or weights do not fit get `-CMS:`. A string gets `-WRONGTYPE` from `CMS.MERGE`. Each new command refuses a wrong argument count.",
		countMinEdge, countMinArguments,
	},
	{
		"The total", "The total that `CMS.INFO` shows stops at the largest `int64`.",
		countMinTotalWraps, func(t *session) {
			c := t.dial()
			key := countMinNew(c, "s", 10)
			c.each(exactly("*1\r\n-CMS: INCRBY overflow\r\n"), "CMS.INCRBY $s a 9223372036854775807", "CMS.INCRBY $s a 9223372036854775807")
			c.ask("CMS.INFO", key).is(countMinInfo(10, 5, math.MaxInt))
		},
	},
}

func countMinArguments(t *session) {
	c, refusal := t.dial(), errorWith("CMS:")
	c.each(okay, "SET $text v", "CMS.INITBYDIM $s 10 5", "CMS.INITBYDIM $shallow 10 4", "CMS.MERGE $s 1 $s weights 0")
	c.each(refusal, "CMS.INITBYDIM $new 1 1025", "CMS.INITBYDIM $new 5 1.5", "CMS.INITBYDIM $new 99999999999999999999 1",
		"CMS.INITBYPROB $new 1e-300 0.1", "CMS.INITBYPROB $s 0.1 0.1")
	t.suspect(countMinBadMerge)
	c.each(refusal, "CMS.MERGE $s 1 $shallow", "CMS.MERGE $shallow 1 $s", "CMS.MERGE $s one $s", "CMS.MERGE $s -1 $s", "CMS.MERGE $s 0 WEIGHTS",
		"CMS.MERGE $s 1 $s NOPE 1", "CMS.MERGE $s 1 $s WEIGHTS heavy", "CMS.MERGE $s 1 $s WEIGHTS 1 1")
	c.each(wrongType, "CMS.MERGE $text 1 $s", "CMS.MERGE $s 1 $text")
	t.suspect(badArity)
	c.requireArities(map[string]int{"CMS.INITBYDIM": 4, "CMS.INITBYPROB": 4, "CMS.INFO": 2, "CMS.INCRBY": -4, "CMS.QUERY": -3, "CMS.MERGE": -4})
}

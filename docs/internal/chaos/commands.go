package chaos

import "strings"

// spec is one form of a command that the course teaches.
type spec struct {
	chapter int
	family  family
	traits  trait
	// pattern is the request. A word such as <key> is drawn by the generator, and
	// a|b is either word.
	pattern string
}

func (s *spec) name() string {
	name, _, _ := strings.Cut(s.pattern, " ")
	return name
}

// family is the kind of key that a command is meant for.
type family string

const (
	anyKey   family = "any"
	noKey    family = "none"
	strs     family = "strings"
	sets     family = "sets"
	zsets    family = "sorted sets"
	places   family = "places"
	filters  family = "filters"
	sketches family = "sketches"
	lists    family = "lists"
	streams  family = "streams"
	hashes   family = "hashes"
)

// keysOf gives each family a few keys, so that commands often meet. Now and then a
// command goes to another family's key.
var keysOf = map[family][]string{
	strs:     {"motto", "note", ""},
	sets:     {"basket", "pantry", oddKey},
	zsets:    {"board"},
	places:   {"map"},
	filters:  {"voters"},
	sketches: {"hits", "visits"},
	lists:    {"queue", "line"},
	streams:  {"jobs", autoStream},
	hashes:   {"visits", "note"}, // few servers have them, so they share their keys
}

// autoStream is the stream whose IDs the server chooses. The other's are in the script.
const autoStream = "feed"

// oddKey is as good a name as any, and so is the empty one.
const oddKey = "a b\r\n"

var (
	allKeys   = append(strings.Fields("motto note basket pantry board map voters hits visits queue line jobs feed"), "", oddKey)
	items     = strings.Fields("tea milk rice salt figs oats eggs kale")
	groups    = []string{"mail", "print"}
	consumers = []string{"w1", "w2"}
)

// trait is something that the comparison must know about a command.
type trait int

const (
	writes    trait = 1 << iota
	creates         // it can create its key
	unordered       // its reply's elements may come in any order
	numbers         // its reply has floats, which may be spelled differently
	lifetime        // its reply is the time that is left
	picks           // its reply is members drawn at random
	blocks          // it may wait for ever
	timesOut        // it waits for a moment at most
	vague           // servers differ on whether it breaks a WATCH
	maybeUse        // servers differ on whether it counts as use for LRU
	admin           // it is for the server alone: the reference has no files and no replica
	control         // it steers a transaction
	blind           // its reply and its effect do not depend on what the key held
	byStory         // only a story draws it
)

// HashProject stands for the project that adds hashes, where a chapter's number is needed.
const HashProject = 19

var specs = []*spec{
	{4, strs, 0, "GET <key>"},
	{4, strs, writes | creates | blind, "SET <key> <value>"},
	{4, strs, writes | maybeUse, "SET <key> <value> NX|XX"},
	{4, strs, writes, "SET <key> <value> GET"},
	{4, strs, writes, "SET <key> <value> EX <seconds>"},
	{4, strs, writes | maybeUse, "SET <key> <value> px <millis> nx|xx"},
	{4, strs, writes, "SET <key> <value> KEEPTTL"},
	{5, strs, writes | byStory, "SET <key> <value> PX <short>"},
	{14, strs, writes, "SET <key> <value> PXAT <date>"},
	{7, strs, writes, "INCR <key>"},

	{4, anyKey, writes, "DEL <key>"},
	{4, anyKey, writes, "DEL <key> <any>"},
	{4, anyKey, 0, "EXISTS <key> <any>"},
	{6, anyKey, 0, "TYPE <key>"},
	{4, anyKey, lifetime, "TTL <key>"},
	{4, anyKey, lifetime, "PTTL <key>"},
	{5, anyKey, writes, "EXPIRE <key> <seconds>"},
	{5, anyKey, writes, "PEXPIRE <key> <millis>"},
	{5, anyKey, writes, "EXPIRE <key> <seconds>|<seconds>|0 NX|XX|GT|LT"},
	{5, anyKey, writes, "PEXPIRE <key> <millis>|0|-1"},
	{5, anyKey, writes | byStory, "PEXPIRE <key> <short>"},
	{5, anyKey, writes, "PERSIST <key>"},
	{14, anyKey, writes, "PEXPIREAT <key> <date>|<date>|1"},

	{3, noKey, 0, "PING"},
	{3, noKey, 0, "ECHO <value>"},
	{4, noKey, 0, "DBSIZE"},
	{7, noKey, 0, "CLIENT SETNAME <item>"},
	{7, noKey, 0, "CLIENT GETNAME"},
	{8, noKey, unordered, "SCAN 0 MATCH *|*a*|[b-m]*|n?te COUNT 1000"},

	{6, sets, writes | creates, "SADD <key> <item>"},
	{6, sets, writes | creates, "SADD <key> <item> <value> <item>"},
	{6, sets, writes, "SREM <key> <item> <item>"},
	{6, sets, writes | picks, "SPOP <key>"},
	{6, sets, writes | picks | maybeUse, "SPOP <key> 0|1|2|9"},
	{6, sets, picks, "SRANDMEMBER <key>"},
	{6, sets, picks | maybeUse, "SRANDMEMBER <key> -3|0|2|9"},
	{6, sets, 0, "SCARD <key>"},
	{6, sets, 0, "SISMEMBER <key> <item>"},
	{6, sets, unordered, "SMEMBERS <key>"},
	{6, sets, unordered | maybeUse, "SINTER <key> <peer>"},
	{6, sets, unordered | maybeUse, "SUNION <key> <peer>"},
	{6, sets, unordered | maybeUse, "SDIFF <key> <peer>"},

	{9, zsets, writes | creates, "ZADD <key> <score> <item>"},
	{9, zsets, writes | creates, "ZADD <key> <score> <item> <score> <item> <score> <value>"},
	{9, zsets, writes | numbers, "ZINCRBY <key> <score> <item>"},
	{9, zsets, writes, "ZREM <key> <item> <item>"},
	{9, zsets, numbers, "ZSCORE <key> <item>"},
	{9, zsets, 0, "ZCARD <key>"},
	{9, zsets, 0, "ZRANK <key> <item>"},
	{9, zsets, maybeUse, "ZCOUNT <key> <bound> <bound>"},
	{9, zsets, numbers, "ZRANGE <key> <index> <index> WITHSCORES"},
	{9, zsets, maybeUse, "ZRANGE <key> <bound> <bound> BYSCORE"},

	{10, places, writes | creates, "GEOADD <key> <place> <item>"},
	{10, places, writes | creates, "GEOADD <key> <place> <item> <place> <item>"},
	{10, places, numbers, "GEOPOS <key> <item> <item>"},
	{10, places, numbers, "GEODIST <key> <item> <item> m|km"},
	{10, places, unordered | numbers, "GEOSEARCH <key> FROMLONLAT <place> BYRADIUS 50|700|9000 km WITHDIST"},

	// The filters and sketches are so roomy that any fair hash gives exact answers.
	{11, filters, writes | creates | vague, "BF.RESERVE <key> 0.000000001 3 EXPANSION 2|3"},
	{11, filters, writes | creates | vague, "BF.RESERVE <key> 0.000000001 2|4 NONSCALING"},
	{11, filters, writes | vague, "BF.ADD <key> <item>"},
	{11, filters, writes | vague, "BF.MADD <key> <item> <item>"},
	{11, filters, writes | vague, "BF.MADD <key> <item> <item> <item> <item> <item>"},
	{11, filters, 0, "BF.EXISTS <key> <item>"},
	{11, filters, 0, "BF.MEXISTS <key> <item> <item>"},
	{11, filters, 0, "BF.CARD <key>"},
	{11, filters, 0, "BF.INFO <key> CAPACITY|FILTERS"},

	{12, sketches, writes | creates, "CMS.INITBYDIM <key> 200 5"},
	{12, sketches, writes, "CMS.INITBYPROB <key> 0.01 0.01"},
	{12, sketches, writes | vague, "CMS.INCRBY <key> <item> 1|7|300"},
	{12, sketches, writes | vague, "CMS.INCRBY <key> <item> 0|2 <item> 0|1|1|4294967295"},
	{12, sketches, writes | vague | maybeUse, "CMS.MERGE <key> 2 <key> <peer> WEIGHTS 0|1 1"},
	{12, sketches, 0, "CMS.QUERY <key> <item> <item>"},
	{12, sketches, 0, "CMS.INFO <key>"},

	{15, lists, writes | creates, "RPUSH <key> <item> <value>"},
	{15, lists, writes | creates, "LPUSH <key> <item>"},
	{15, lists, writes | creates, "LPUSH <key> <item> <item> <item>"},
	{15, lists, writes, "LPOP <key>"},
	{15, lists, 0, "LLEN <key>"},
	{15, lists, 0, "LRANGE <key> <index> <index>"}, // if the learner has added it
	{15, lists, writes | timesOut | maybeUse, "BLPOP <key> <peer> 0.002"},
	{15, lists, writes | blocks | maybeUse | byStory, "BLPOP <key> 0"},
	{15, lists, writes | blocks | maybeUse | byStory, "BLPOP <peer> <key> 0"},

	{15, noKey, control | byStory, "MULTI"},
	{15, noKey, control | byStory, "EXEC"},
	{15, noKey, control | byStory, "DISCARD"},
	{15, anyKey, control | byStory, "WATCH <key>"},
	{15, noKey, byStory, "UNWATCH"},
	{15, noKey, byStory, "SUBSCRIBE news|sport"},
	{15, noKey, byStory, "UNSUBSCRIBE news|sport"},
	{15, noKey, 0, "PUBLISH news|sport <value>"},

	{16, streams, writes | creates, "XADD <key> <newid> <item> <value>"},
	{16, streams, writes | creates, "XADD <key> <newid> <item> 1 <item> 2"},
	{16, streams, 0, "XLEN <key>"},
	{16, streams, 0, "XRANGE <key> -|<id> +|<id> COUNT 1|3|99"},
	{16, streams, maybeUse, "XREAD COUNT 2 STREAMS <key> 0|<id>"},
	{16, streams, writes | vague | maybeUse, "XGROUP CREATE <key> <group> 0|$|<id>"},
	{16, streams, writes | creates | vague | maybeUse, "XGROUP CREATE <key> <group> 0|0|$ MKSTREAM"},
	{16, streams, writes | vague, "XREADGROUP GROUP <group> <consumer> COUNT 1|2 STREAMS <key> >"},
	{16, streams, writes | vague, "XREADGROUP GROUP <group> <consumer> STREAMS <key> >|>|0"},
	{16, streams, writes | vague, "XACK <key> <group> <id>"},
	{16, streams, writes | vague, "XCLAIM <key> <group> <consumer> 0|1|1 <id>"},
	{16, streams, timesOut | maybeUse, "XREAD BLOCK 2 STREAMS <key> $"},
	{16, streams, blocks | maybeUse | byStory, "XREAD BLOCK 0 STREAMS <key> $"},
	{16, streams, writes | blocks | vague | maybeUse | byStory, "XREADGROUP GROUP <group> <consumer> COUNT 1 BLOCK 0 STREAMS <key> >"},

	{HashProject, hashes, writes | creates, "HSET <key> <item> <value>"},
	{HashProject, hashes, writes | creates, "HSET <key> <item> <value> <value> <item>"},
	{HashProject, hashes, writes, "HDEL <key> <item> <item>"},
	{HashProject, hashes, 0, "HGET <key> <item>"},
	{HashProject, hashes, 0, "HLEN <key>"},
	{HashProject, hashes, unordered, "HGETALL <key>"},

	{14, noKey, admin | byStory, "BGREWRITEAOF"},
	{17, noKey, admin | byStory, "SAVE"},
	{17, noKey, admin | byStory, "BGSAVE"},
	{18, noKey, admin | byStory, "WAIT 1 5"},
}

package bench

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

const (
	value  = "abcdefghijklmnopqrstuvwxyz012345" // 32 bytes
	getKey = "GET key:__rand_int__"
	setKey = "SET key:__rand_int__ " + value

	logged = "--appendonly yes --appendfsync "
	// With no rewrite, each server's log is the same commands.
	neverRewritten = logged + "everysec --auto-aof-rewrite-percentage 0"
)

// group is rows that share one fresh set of servers. They run in order, so a row
// that changes the data goes after those that it would disturb.
type group struct {
	flags    string // for every server, such as "--dir . --appendonly yes"
	ownFlags string // for ours alone, since Redis would refuse them
	data     dataset
	rows     []row
	optional bool // runs only when Options.Only is given, and matches
}

// ourFlags returns all the flags of the server that is measured.
func (g group) ourFlags() []string {
	return strings.Fields(g.flags + " " + g.ownFlags)
}

// row is one line of the table.
type row interface {
	// heading returns the row's name and unit.
	heading(o Options) Result
	// needs returns examples of the commands that it sends.
	needs() []string
	// measure adds the samples to r.
	measure(p *panel, r *Result) error
}

var groups = []group{
	{data: stringKeys, rows: []row{
		rate{name: "GET", pipeline: 64, command: getKey, guard: sameKeys},
		rate{name: "SET", pipeline: 64, command: setKey, guard: sameKeys},
		rate{name: "GET", pipeline: 16, command: getKey, guard: sameKeys},
		rate{name: "SET", pipeline: 16, command: setKey, guard: sameKeys},
		rate{name: "GET", pipeline: 1, command: getKey, guard: sameKeys},
		rate{name: "SET", pipeline: 1, command: setKey, guard: sameKeys},
		rate{name: "SET with EX", pipeline: 16, command: setKey + " EX 86400", guard: sameKeys},
		rate{name: "SADD", pipeline: 16, command: "SADD added m:__rand_int__", guard: grows("SCARD", "added")},
		rate{name: "SPOP", pipeline: 16, command: "SPOP popped", guard: drains("SCARD", "SADD", "popped")},
	}},
	{data: stringKeys, ownFlags: "--io-busy-poll 0", rows: []row{
		rate{name: "GET without busy polling", pipeline: 1, command: getKey, guard: sameKeys},
	}},
	largeValues("4 KB", 4<<10),
	largeValues("100 KB", 100<<10),
	largeValues("1 MB", 1<<20),
	{data: counters, rows: []row{
		rate{name: "INCR", pipeline: 16, command: "INCR counter:__rand_int__", guard: sameKeys},
	}},
	{data: ranking, rows: []row{
		rate{name: "ZRANK", pipeline: 16, command: "ZRANK z m:__rand_int__", guard: sameLength("ZCARD z")},
		rate{name: "ZRANGE of 10 by rank", pipeline: 16, command: "ZRANGE z 5000 5009", guard: sameLength("ZCARD z")},
		rate{name: "ZRANGE of 10 by score", pipeline: 16, command: "ZRANGE z __rand_int__ +inf BYSCORE LIMIT 0 10", guard: sameLength("ZCARD z")},
		rate{name: "ZADD", pipeline: 16, command: "ZADD z __rand_int__ m:__rand_int__", guard: sameLength("ZCARD z")},
	}},
	{data: fields, rows: []row{
		rate{name: "HSET", pipeline: 16, command: "HSET h f:__rand_int__ " + value, guard: sameLength("HLEN h")},
	}},
	{data: elements, rows: []row{
		rate{name: "LRANGE_100", pipeline: 16, command: "LRANGE l 0 99", guard: sameLength("LLEN l")},
		rate{name: "LPUSH", pipeline: 16, command: "LPUSH pushed " + value, guard: grows("LLEN", "pushed")},
		rate{name: "LPOP", pipeline: 16, command: "LPOP popped", guard: drains("LLEN", "LPUSH", "popped")},
	}},
	{data: places, rows: []row{
		rate{name: "GEOSEARCH", pipeline: 16, command: "GEOSEARCH z FROMMEMBER m:__rand_int__ BYRADIUS 2 km ASC", guard: sameLength("ZCARD z")},
	}},
	{data: entries, rows: []row{
		rate{name: "XRANGE of 10", pipeline: 16, command: "XRANGE s __rand_int__ + COUNT 10", guard: sameLength("XLEN s")},
		rate{name: "XADD", pipeline: 16, command: "XADD s * f " + value, guard: appends("s")},
	}},
	{rows: []row{lockRelease()}},
	{data: stringKeys, flags: "--maxmemory 100gb --maxmemory-policy allkeys-lru", rows: []row{
		rate{name: "GET under allkeys-lru", pipeline: 16, command: getKey, guard: sameKeys},
	}},
	{data: stringKeys, flags: logged + "everysec", rows: []row{
		rate{name: "SET under everysec", pipeline: 16, command: setKey, guard: sameKeys},
	}},
	{data: stringKeys, flags: logged + "always", rows: []row{
		rate{name: "SET under always", pipeline: 16, command: setKey, guard: sameKeys},
	}},
	{data: stringKeys, flags: neverRewritten, rows: []row{replay{neverRewritten}, rewrite{}}},
	{data: stringKeys, flags: snapshotFlags, rows: []row{saveTime{}, loadTime{}, saveMemory{}}},
	{data: stringKeys, rows: []row{
		syncTime{},
		replicated{rate{name: "SET with a replica", pipeline: 16, command: setKey, guard: sameKeys}},
	}},

	{data: stringKeys, rows: []row{memory{name: "the loaded keys"}}},
	{data: smallSets, rows: []row{memory{name: "100,000 sets of 5"}}},
	{data: smallHashes, rows: []row{memory{name: "100,000 hashes of 5"}}},
	{data: ranking, rows: []row{memory{name: "a sorted set"}}},
	{data: entries, rows: []row{memory{name: "a stream"}}},
	{rows: []row{idle{}}},

	{optional: true, rows: []row{churn{"allkeys-lru"}}},
	{optional: true, rows: []row{churn{"allkeys-random"}}},
	{optional: true, rows: []row{pauses{}}},
}

// In a data set, %012d is how redis-benchmark spells __rand_int__.
var (
	stringKeys  = dataset{command: format("SET key:%012d " + value)}
	counters    = dataset{command: format("SET counter:%012d 0")}
	smallSets   = dataset{size: 100_000, command: format("SADD set:%012d red green blue black m%[1]d")}
	ranking     = dataset{command: format("ZADD z %d m:%012[1]d")}
	fields      = dataset{command: format("HSET h f:%012d " + value)}
	elements    = dataset{command: func(int) string { return "RPUSH l " + value }}
	smallHashes = dataset{size: 100_000, command: format("HSET user:%012d name ada city london age 36 plan free id %[1]d")}
	places      = dataset{command: place}
	entries     = dataset{ordered: true, command: format("XADD s %d-1 f " + value)}
)

func format(layout string) func(int) string {
	return func(i int) string { return fmt.Sprintf(layout, i) }
}

// place scatters members over ten degrees by ten. Among a million, a circle of
// 2 km holds about fourteen.
func place(i int) string {
	rng := rand.New(rand.NewPCG(uint64(i), 0))
	return fmt.Sprintf("GEOADD z %.6f %.6f m:%012d", 10*rng.Float64(), 40+10*rng.Float64(), i)
}

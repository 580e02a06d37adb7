package differential

import (
	"crypto/sha1"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
)

// The language is compared in package script. These scripts are about commands.
var scripts = []string{
	"return {KEYS, ARGV}",
	"return redis.call('get', KEYS[1])",
	"return redis.pcall('incrby', KEYS[1], ARGV[1])",
	"redis.setresp(3) return {redis.call('get', KEYS[1]), redis.call('exists', unpack(KEYS))}",
	"if redis.call('get', KEYS[1]) == ARGV[1] then return redis.call('del', KEYS[1]) else return 0 end",
	"redis.call('set', KEYS[1], #ARGV / 3) return redis.call('lpush', KEYS[1], 'half done')",
	"for _, v in ipairs(ARGV) do redis.call('rpush', KEYS[1], v) end return redis.call('lrange', KEYS[1], 0, -1)",
	"return redis.call('blpop', KEYS[1], 0)",
	"redis.call('select', 1) return redis.call('append', KEYS[1], 'x')",
	"#!lua\nreturn redis.call('del', KEYS[1])",
	"#!lua flags=no-writes\nreturn {redis.call('type', KEYS[1]), redis.pcall('del', KEYS[1])}",
	"#!lua flags=bogus\nreturn 1",
	"return 1 +",
}

func init() {
	keys := []string{"script1", "script2"}
	source := oneOf(scripts...)
	sha := mostly(scriptSHA, text)
	inputs := seq(counted(repeat(0, 2, keyFrom(keys))), repeat(0, 2, value))

	register(family{
		keys: keys,
		rows: []row{
			{name: "EVAL", args: seq(source, inputs), avoid: unknownSource(1), weight: 20},
			{name: "EVAL_RO", args: seq(source, inputs), avoid: unknownSource(1), weight: 5},
			{name: "EVALSHA", args: seq(sha, inputs)},
			{name: "EVALSHA_RO", args: seq(sha, inputs), weight: 5},
			{name: "SCRIPT LOAD", args: source, avoid: unknownSource(2), weight: 5},
			{name: "SCRIPT EXISTS", args: repeat(1, 3, sha), weight: 5},
			{name: "SCRIPT FLUSH", args: maybe(keyword("SYNC", "ASYNC")), weight: 1},
			{name: "SCRIPT KILL", weight: 1},
		},
	})
}

func scriptSHA(rng *rand.Rand) []string {
	sum := sha1.Sum([]byte(pick(rng, scripts)))
	return keyword(strings.ToUpper(hex.EncodeToString(sum[:])))(rng)
}

// unknownSource avoids a command with junk at index i, because syntax errors are worded differently.
func unknownSource(i int) func(cmd []string) bool {
	return func(cmd []string) bool { return i < len(cmd) && !slices.Contains(scripts, cmd[i]) }
}

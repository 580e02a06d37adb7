package server_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"myredis/server"
)

const logRewritten = "+Background append only file rewriting started"

// logConfig returns settings with a paused clock, and a log in an empty directory.
func logConfig(t *testing.T) (server.Config, *atomic.Int64) {
	cfg, clock := pausedConfig()
	cfg.AppendOnly, cfg.AppendFsync, cfg.Dir = "yes", "no", t.TempDir()
	return cfg, clock
}

func logContents(t *testing.T, cfg server.Config) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(cfg.Dir, "appendonly.aof"))
	require.NoError(t, err)
	return string(data)
}

// logRestart starts a second server on a copy of the log. The copy holds just
// what a kill at this moment would leave.
func logRestart(t *testing.T, cfg *server.Config) *conn {
	t.Helper()
	contents := logContents(t, *cfg)
	cfg.Dir = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(cfg.Dir, "appendonly.aof"), []byte(contents), 0o600))
	return dial(t, start(t, *cfg))
}

// logAsk sends an inline command, and returns the lines of its reply.
func logAsk(c *conn, command string) (lines []string) {
	c.t.Helper()
	c.send(command + "\r\n")
	require.NoError(c.t, c.SetReadDeadline(time.Now().Add(patience)))
	for missing := 1; missing > 0; missing-- {
		line, err := c.in.ReadString('\n')
		require.NoError(c.t, err, command)
		n, _ := strconv.Atoi(strings.TrimSpace(line[1:]))
		if line[0] == '*' {
			missing += max(n, 0)
		} else if line[0] == '$' && n >= 0 {
			data := make([]byte, n+2)
			_, err = io.ReadFull(c.in, data)
			require.NoError(c.t, err, command)
			line = string(data)
		}
		lines = append(lines, strings.TrimSpace(line))
	}
	return lines
}

func TestLogCommands(t *testing.T) {
	play(t, map[string]script{
		"PEXPIREAT": {
			{send: "PEXPIREAT k 1700000005000", want: ":0"},
			{send: "SET k v", want: ok},
			{send: "PEXPIREAT k soon", want: notInteger},
			{send: "PEXPIREAT k 1700000005000", want: ":1"},
			{send: "PTTL k", want: ":5000"},
			{send: "PEXPIREAT k 0", want: ":1"},
			{send: "EXISTS k", want: ":0"},
		},
		"PXAT": {
			{send: "SET k v PXAT 1700000005000", want: ok},
			{send: "PTTL k", want: ":5000"},
			{send: "SET k v PXAT 1 EX 1", want: syntax},
			{send: "SET k v PXAT 0", want: "-ERR invalid expire time in 'set' command"},
			{send: "SET k v PXAT 1", want: ok},
			{send: "GET k", want: null},
		},
	})
}

func TestLogRefusesABadEncoding(t *testing.T) {
	c := dial(t, start(t, server.DefaultConfig()))
	c.do("SET k v", ok)
	assert.Regexp(t, "^-ERR", logAsk(c, "BF.LOAD k junk")[0])
	assert.Regexp(t, "^-ERR", logAsk(c, "CMS.LOAD k junk")[0])
	c.do("TYPE k", "+string")
}

func TestLogIsOffByDefault(t *testing.T) {
	cfg := server.DefaultConfig()
	cfg.Dir = t.TempDir()
	c := dial(t, start(t, cfg))
	c.do("SET k v", ok)
	assert.Regexp(t, "^-ERR", logAsk(c, "BGREWRITEAOF")[0])
	assert.NoFileExists(t, filepath.Join(cfg.Dir, "appendonly.aof"))
}

func TestLogSkipsWhatChangesNothing(t *testing.T) {
	cfg, _ := logConfig(t)
	c := dial(t, start(t, cfg))
	for _, command := range []string{"SET k v", "SADD s a", "ZADD z 1 a", "BF.ADD f a"} {
		logAsk(c, command)
	}
	before := logContents(t, cfg)
	for _, command := range []string{
		"GET k", "SET k w NX", "DEL none", "PERSIST k", "EXPIRE none 5", "SADD k a",
		"SADD s a", "SREM s b", "SPOP s 0", "SPOP none", "ZADD z 1 a", "ZREM z b", "BF.ADD f a",
	} {
		logAsk(c, command)
		require.Equal(t, before, logContents(t, cfg), "%s changed nothing", command)
	}
}

func TestLogRewritesValuesOfSeveralChunks(t *testing.T) {
	cfg, _ := logConfig(t)
	c := dial(t, start(t, cfg))
	c.do("BF.RESERVE f 0.01 1000000", ok)
	c.do("BF.ADD f a", ":1")
	c.do("CMS.INITBYDIM s 100000 4", ok)
	c.do("CMS.INCRBY s a 7", "*1\r\n:7")
	c.do("BGREWRITEAOF", logRewritten)
	c = logRestart(t, &cfg)
	c.do("BF.EXISTS f a", ":1")
	c.do("CMS.QUERY s a", "*1\r\n:7")
}

// logKeys is how many keys the random commands use.
const logKeys = 12

// logRandomCommand returns a command of any type. Each type has a home among
// the keys, so that most commands succeed.
func logRandomCommand(rng *rand.Rand) string {
	types := [][]string{
		{"SET KEY ITEM", "SET KEY ITEM PX NUM", "SET KEY ITEM KEEPTTL", "SET KEY ITEM NX GET", "GET KEY"},
		{"SADD KEY ITEM ITEM ITEM", "SADD KEY ITEM", "SREM KEY ITEM", "SPOP KEY", "SPOP KEY 2"},
		{"ZADD KEY 0.NUM ITEM -inf ITEM", "ZINCRBY KEY 1e-NUM ITEM", "ZREM KEY ITEM", "GEOADD KEY 2.NUM 48 ITEM"},
		{"BF.RESERVE KEY 0.1 2", "BF.RESERVE KEY 0.1 2 NONSCALING", "BF.ADD KEY ITEM", "BF.MADD KEY ITEM ITEM ITEM"},
		{"CMS.INITBYDIM KEY 4 2", "CMS.INCRBY KEY ITEM NUM", "CMS.MERGE KEY 2 KEY k4"},
		{"DEL KEY", "PEXPIRE KEY NUM", "PEXPIRE KEY NUM GT", "PERSIST KEY", "PEXPIREAT KEY NUM"},
	}
	key := rng.IntN(logKeys)
	choices := types[key%5]
	if rng.IntN(3) == 0 {
		choices = types[min(rng.IntN(30), 5)]
	}
	command := strings.ReplaceAll(choices[rng.IntN(len(choices))], "KEY", fmt.Sprint("k", key))
	command = strings.ReplaceAll(command, "NUM", strconv.Itoa(1+rng.IntN(200)))
	for strings.Contains(command, "ITEM") {
		command = strings.Replace(command, "ITEM", string(rune('a'+rng.IntN(8))), 1)
	}
	return command
}

// logDescribe returns all that a client can learn about the keys.
func logDescribe(c *conn) (facts []string) {
	const items = "a b c d e f g h"
	for key := range logKeys {
		for _, query := range []string{
			"TYPE KEY", "PTTL KEY", "GET KEY", "SMEMBERS KEY", "ZRANGE KEY 0 -1 WITHSCORES",
			"BF.MEXISTS KEY " + items, "BF.CARD KEY", "BF.INFO KEY CAPACITY", "CMS.QUERY KEY " + items, "CMS.INFO KEY",
		} {
			query = strings.Replace(query, "KEY", fmt.Sprint("k", key), 1)
			reply := logAsk(c, query)
			if strings.HasPrefix(query, "SMEMBERS") {
				slices.Sort(reply)
			}
			facts = append(facts, fmt.Sprint(query, " ", reply))
		}
	}
	return facts
}

// logLastUses returns the last few rewrites, and commands on the key of a fact.
func logLastUses(sent []string, fact string) (uses []string) {
	key := strings.Fields(fact)[1]
	for _, command := range sent {
		if command == "BGREWRITEAOF" || slices.Contains(strings.Fields(command), key) {
			uses = append(uses, command)
		}
	}
	return uses[max(len(uses)-8, 0):]
}

func TestLogKeepsEverythingThroughRestartsAndRewrites(t *testing.T) {
	for policy, maxKeys := range map[string]int{"noeviction": 10, "allkeys-lru": 9, "volatile-lru": 9} {
		t.Run(policy, func(t *testing.T) {
			const seed = 14
			rng := rand.New(rand.NewPCG(seed, 2))
			var sent []string
			cfg, clock := logConfig(t)
			cfg.Policy, cfg.MaxKeys = policy, maxKeys
			c := dial(t, start(t, cfg))
			for round := range 20 {
				for range 100 {
					clock.Add(rng.Int64N(5))
					command := logRandomCommand(rng)
					logAsk(c, command)
					sent = append(sent, command)
					if rng.IntN(150) == 0 {
						c.do("BGREWRITEAOF", logRewritten)
						sent = append(sent, "BGREWRITEAOF")
					}
				}
				clock.Add(rng.Int64N(100)) // the server is down for a while
				restarted := logRestart(t, &cfg)
				before, after := logDescribe(c), logDescribe(restarted)
				for i := range before {
					if before[i] != after[i] {
						t.Fatalf("seed %d, restart %d:\nbefore: %s\n after: %s\nthe key's last commands: %q",
							seed, round+1, before[i], after[i], logLastUses(sent, before[i]))
					}
				}
				c = restarted
			}
		})
	}
}

package differential

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/redigo/internal/servertest"
)

const (
	backlogSize = 1 << 20
	longestLife = 30 // in milliseconds, of a key that expires during the test

	// The ballast makes a snapshot long enough to be written in several slices.
	ballastKeys  = 100
	ballastValue = 3600 // random bytes, which no compression makes fewer
	ballastSize  = ballastKeys * ballastValue
)

var (
	ballastKey = prefixed("ballast:", between(0, ballastKeys-1))
	shortLife  = between(1, longestLife)

	// clusterCommand adds to the rows what matters to a replica: keys that expire, several
	// databases, scripts that write by chance, and writes to what a snapshot has yet to reach.
	clusterCommand = either(
		seq(oneOf("PEXPIRE"), anyKey, shortLife),
		seq(oneOf("GETEX"), anyKey, oneOf("PX"), shortLife),
		seq(oneOf("SET"), anyKey, value, oneOf("PX"), shortLife),
		seq(oneOf("SELECT"), oneOf("0", "0", "1", "15")),
		seq(oneOf("APPEND"), ballastKey, value),
		seq(oneOf("MOVE"), ballastKey, oneOf("0", "1")),
		seq(oneOf("PUBLISH"), text, text),
		seq(oneOf("EVAL"), oneOf(chanceScripts...), oneOf("2"), anyKey, anyKey, either(oneOf("0", "900000000"), shortLife)),
		seq(oneOf("XADD"), oneOf("x:auto"), oneOf("MAXLEN"), oneOf("~", "="), between(0, 150), oneOf("*"), value, value),
	)
	chanceScripts = []string{
		"redis.call('set', KEYS[1], redis.call('time')[2]) return redis.call('sadd', KEYS[2], math.random(9))",
		"return redis.call('rpush', KEYS[2], redis.call('spop', KEYS[1]) or 'none')",
		"return redis.call('restore', KEYS[2], ARGV[1], redis.call('dump', KEYS[1]) or '', 'replace')",
	}

	// waits are served by the other commands, or soon give up.
	waits = []string{
		"BLPOP l1 l2 l3 0.002", "BLMOVE l1 l2 LEFT RIGHT 0.002", "BLMPOP 0.002 2 l2 l3 RIGHT COUNT 2",
		"BZPOPMIN z1 z2 z3 0.002", "BZMPOP 0.002 2 z1 z2 MAX COUNT 2", "XREADGROUP GROUP g1 ann BLOCK 2 STREAMS x1 >",
	}
)

// ballastNames are the keys that the command setBallast sets.
var ballastNames, setBallast = func() (names, mset []string) {
	noise, raw := rand.NewChaCha8([32]byte{}), make([]byte, ballastValue)
	mset = []string{"MSET"}
	for i := range ballastKeys {
		_, _ = noise.Read(raw) // it cannot fail
		names = append(names, "ballast:"+strconv.Itoa(i))
		mset = append(mset, names[i], string(raw))
	}
	return names, mset
}()

// addBallast writes at least ballastSize bytes to the primary.
func (c *cluster) addBallast() { c.primary.must(setBallast...) }

// dropBallast spares the comparisons that follow.
func (c *cluster) dropBallast() { c.inEveryDatabase("DEL", ballastNames) }

func (c *cluster) inEveryDatabase(name string, keys []string) {
	var commands [][]string
	for db := range databases {
		commands = append(commands, []string{"SELECT", strconv.Itoa(db)}, slices.Concat([]string{name}, keys))
	}
	pipeline(c.primary.Client, append(commands, []string{"SELECT", "0"})...)
}

// batch returns a few random commands for the primary.
func (c *cluster) batch() [][]string {
	extras := []arg{clusterCommand, clusterCommand}
	if c.allRedigo() {
		extras = append(extras, sketchCommand)
	}
	batch := randomWrites(c.rng, extras...)
	for range 4 { // or a stream would seldom live long enough to get groups
		batch = append(batch, anyStreamCommand(c.rng))
	}
	if c.primary.program != runsRedigo {
		c.redisHasWritten = true
		batch = slices.DeleteFunc(batch, replicatedLoosely)
	}
	if c.hasNewerPeer {
		batch = slices.DeleteFunc(batch, variesByRelease)
	}
	return batch
}

// variesByRelease spots what Redis 7.0 takes as it is, and a later release does not. Redis 8
// never lets a group have read more entries than were added, and Valkey 9 refuses a score in hexadecimal.
func variesByRelease(cmd []string) bool {
	return slices.ContainsFunc(cmd, func(word string) bool {
		word = strings.ToLower(word)
		return word == "entriesread" || word == "entriesadded" || strings.Contains(word, "0x")
	})
}

func anyStreamCommand(rng *rand.Rand) []string {
	_, cmd := streamCommand(rng)
	return cmd
}

// replicatedLoosely spots the commands after which Redis differs even from a replica
// that is Redis too.
func replicatedLoosely(cmd []string) bool {
	if strings.EqualFold(cmd[0], "XREADGROUP") {
		return readsHistory(cmd) // which counts as a delivery on the primary alone
	}
	return loggedLoosely(cmd)
}

func readsHistory(cmd []string) bool {
	keysAndIDs := cmd[1+slices.IndexFunc(cmd, func(word string) bool { return strings.EqualFold(word, "STREAMS") }):]
	return slices.ContainsFunc(keysAndIDs[len(keysAndIDs)/2:], func(id string) bool { return id != ">" })
}

// churn sends n batches to the primary, while another client waits for what they bring.
func (c *cluster) churn(n int) {
	waiter := servertest.Dial(c.t, c.primary.Addr)
	defer waiter.Conn.Close()
	waiter.Send(pick(c.rng, waits) + "\r\n")
	for range n {
		pipeline(c.primary.Client, c.batch()...)
	}
	waiter.Read()
	c.lastWrite = time.Now()
	c.meddle()
}

// meddle sends random commands to a replica, where they must change nothing. Redis is
// spared, because PFCOUNT changes a value's bytes even on its replicas.
func (c *cluster) meddle() {
	n := pick(c.rng, c.nodes)
	if n.upstream != nil && n.running && n.program == runsRedigo {
		commands := c.batch()
		for _, key := range table.keys { // on a primary, this could expire a key or cache a count
			commands = append(commands, []string{"PFCOUNT", key})
		}
		pipeline(n.Client, commands...)
	}
}

// churnUntil keeps the primary busy until something has happened. The number of
// commands depends on timing, so they do not draw on the cluster's own random numbers.
func (c *cluster) churnUntil(what string, done func() bool) {
	c.t.Helper()
	own := c.rng
	defer func() { c.rng = own }()
	c.rng = rand.New(rand.NewPCG(own.Uint64(), 0))
	c.await(what, func() bool {
		c.churn(2)
		return done()
	})
}

// killBusyPrimary kills the primary while it has commands to run.
func (c *cluster) killBusyPrimary() {
	var raw strings.Builder
	for range 30 {
		for _, cmd := range c.batch() {
			raw.WriteString(servertest.Encode(cmd...))
		}
	}
	c.primary.Send(raw.String())
	time.Sleep(time.Duration(c.rng.IntN(3000)) * time.Microsecond)
	c.kill(c.primary)
	c.lastWrite = time.Now()
}

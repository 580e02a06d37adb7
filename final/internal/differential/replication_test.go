package differential

import (
	"cmp"
	"flag"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

var (
	rounds     = flag.Int("rounds", 1, "number of times that each cluster meets each fault")
	batches    = flag.Int("batches", 15, "number of batches of commands after each fault")
	everything = flag.Bool("all", servertest.Thorough(), "run clusters with every release, not only that on PATH, and give the reference every fault")
	control    = flag.Bool("control", false, "also run clusters of Redis alone, to tell whether a failure is the test's own")
)

// A fault is something that happens to a cluster whose replicas have caught up.
type fault struct {
	name   string
	happen func(*cluster)
}

var faults = []fault{
	{"cuts in the stream", cutStream},
	{"a cut in the handshake", cutHandshake},
	{"a cut in the snapshot", cutSnapshot},
	{"an outage longer than the backlog", outrunBacklog},
	{"a replica is killed", killReplica},
	{"a replica is killed during a full sync", killSyncingReplica},
	{"a replica restarts from its log", restartFromLog},
	{"the primary is killed", killPrimary},
	{"the primary evicts", evict},
	{"redis-cli --rdb", fetchSnapshot},
}

// fewFaults keeps the test short. A round with a release other than the reference draws
// only so many, and without -all so does a round with the reference.
const fewFaults = 3

// promotions come last in a round, so that every fault meets the pairing that a cluster is named for.
var promotions = []fault{{"a switchover", switchOver}, {"a failover", failOver}}

func shuffled(rng *rand.Rand, all []fault) []fault {
	all = slices.Clone(all)
	rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

// TestReplicasEqualTheirPrimary takes each cluster through all the faults in a random
// order, under random commands. After each fault, every replica must equal the primary.
func TestReplicasEqualTheirPrimary(t *testing.T) {
	// The clusters mostly wait, so they all run at once. t.Parallel would allow one to a core.
	var running sync.WaitGroup
	defer running.Wait()
	start := func(name string, peer servertest.Peer, programs [4]program) {
		running.Go(func() { t.Run(name, func(t *testing.T) { runFaults(t, peer, programs) }) })
	}
	start("Redigo follows Redigo", servertest.Peer{}, [4]program{runsRedigo, runsRedigo, runsRedigo, runsRedigo})
	peers := servertest.Peers(t)
	if !*everything {
		peers = peers[:1]
	}
	for _, peer := range peers {
		for name, programs := range clustersWith(peer) {
			start(peer.String()+": "+name, peer, programs)
		}
	}
}

// clustersWith returns the mixed clusters for one release, by name.
func clustersWith(peer servertest.Peer) map[string][4]program {
	if !peer.AtLeast(7, 0) {
		return nil // it cannot read our snapshots, so it can only lead: see the tests of package server
	}
	clusters := map[string][4]program{
		"Redis follows Redigo": {runsRedigo, runsRedis, runsRedis, runsRedigo},
		"Redigo follows Redis": {runsRedis, runsRedigo, runsRedigo, runsRedis},
	}
	if *everything && peer.Version == redisVersion { // once is enough for the other framing of a snapshot
		clusters["Redigo follows Redis via disk"] = [4]program{runsRedisOnDisk, runsRedigo, runsRedisOnDisk, runsRedigo}
	}
	if *control {
		clusters["control"] = [4]program{runsRedis, runsRedis, runsRedis, runsRedis}
		clusters["control via disk"] = [4]program{runsRedisOnDisk, runsRedisOnDisk, runsRedisOnDisk, runsRedisOnDisk}
	}
	return clusters
}

func runFaults(t *testing.T, peer servertest.Peer, programs [4]program) {
	c := startCluster(t, seed(), peer, programs)
	c.requireEqual()
	for range *rounds {
		chosen := shuffled(c.rng, faults)
		if c.hasNewerPeer || (!*everything && !c.allRedigo()) {
			chosen = chosen[:fewFaults]
		}
		for _, f := range slices.Concat(chosen, shuffled(c.rng, promotions)) {
			c.note("%s, with %s as the primary", f.name, c.primary.name)
			f.happen(c)
			c.persist()
			c.churn(*batches)
			c.requireEqual()
			c.dropBallast()
			c.catchUp()
		}
		if c.redisHasWritten && c.primary.program == runsRedigo { // compare strictly again
			c.primary.must("FLUSHALL")
			c.catchUp()
			c.redisHasWritten = false
		}
	}
	require.Greater(t, c.compared, ballastKeys)
}

// persist has a node start a rewrite or a background save. It may refuse, if it is busy with another.
func (c *cluster) persist() {
	n, cmd := pick(c.rng, c.nodes), pick(c.rng, []string{"BGREWRITEAOF", "BGSAVE"})
	c.note("%s on %s: %v", cmd, n.name, n.Do(cmd))
}

// cut cuts the replica's link after so many more bytes, and leaves it cut.
func (c *cluster) cut(n *node, bytes int) {
	c.note("cut the link of %s after %d bytes", n.name, bytes)
	n.link.pass(bytes)
	c.churnUntil("the link is cut", n.link.isCut)
}

func cutStream(c *cluster) {
	for _, n := range c.replicas() {
		before := countSyncs(c.nodes)
		c.cut(n, 1+c.rng.IntN(2000))
		c.churn(3)
		c.cut(n, longestHandshake+c.rng.IntN(500)) // now in what comes from the backlog
		c.churn(3)
		// The replica hears of this deadline only once it has passed, and must keep the key.
		c.primary.must("EVAL", "redis.call('set', KEYS[1], 'v', 'px', 1) redis.call('persist', KEYS[1])", "1", "spared for "+n.name)
		time.Sleep(3 * time.Millisecond)
		n.link.pass(uncut)
		c.requireResumed(2, before)
	}
}

// A primary's part of the handshake is +PONG, the answers to REPLCONF, and a line with its 40-digit ID.
const (
	shortestHandshake = 69
	longestHandshake  = 150
)

func cutHandshake(c *cluster) {
	n, before := pick(c.rng, c.replicas()), countSyncs(c.nodes)
	c.cut(n, 1)
	c.cut(n, 1+c.rng.IntN(shortestHandshake-1))
	n.link.pass(uncut)
	c.requireResumed(1, before)
}

// estrange gives a replica a history and a key of its own, so that it needs a full sync.
func (c *cluster) estrange(n *node) (upstream *node) {
	c.addBallast()
	c.settle()
	upstream = n.upstream
	n.promote()
	n.must("SET", "stray", "key")
	return upstream
}

// cutSnapshot also requires that the broken sync leave the replica its old data.
func cutSnapshot(c *cluster) {
	n, bytes := pick(c.rng, c.replicas()), longestHandshake+c.rng.IntN(ballastSize>>c.rng.IntN(12))
	upstream := c.estrange(n)
	old := c.contents(n.Addr)
	c.note("cut the snapshot for %s after %d bytes", n.name, bytes)
	n.follow(upstream, bytes)
	c.await("the link is cut", n.link.isCut) // no commands meanwhile, as a FLUSHALL would shorten the snapshot
	c.churn(5)
	c.requireHolds(n.name, n.Addr, old)
	c.persist()
	n.link.pass(uncut)
	c.churnUntil("the replica is in sync", n.linkIsUp)
}

// outrunBacklog has all the primary's own replicas ask for a full sync at once.
func outrunBacklog(c *cluster) {
	followers, before := c.followers(c.primary), c.primary.number("stats", "sync_full")
	for _, n := range followers {
		c.cut(n, 1+c.rng.IntN(500))
	}
	for range backlogSize/ballastSize + 1 {
		c.addBallast()
	}
	c.persist()
	for _, n := range followers {
		n.link.pass(uncut)
	}
	for _, n := range followers {
		c.churnUntil("the replica is in sync", n.linkIsUp)
	}
	require.GreaterOrEqual(c.t, c.primary.number("stats", "sync_full"), before+len(followers))
}

func killReplica(c *cluster) {
	n := pick(c.rng, c.replicas())
	c.persist()
	c.churn(5)
	c.kill(n)
	c.churn(5)
	c.restart(n)
}

func killSyncingReplica(c *cluster) {
	n := pick(c.rng, c.replicas())
	n.follow(c.estrange(n), uncut)
	c.churn(c.rng.IntN(20))
	c.kill(n)
	c.restart(n)
}

// restartFromLog kills a replica whose log has been through a full sync. Before it
// hears from anyone, it must hold what it held.
func restartFromLog(c *cluster) {
	candidates := c.those(func(n *node) bool { return n != c.primary && n.logged && n.program == runsRedigo })
	if len(candidates) == 0 {
		return
	}
	n := pick(c.rng, candidates)
	n.follow(c.estrange(n), uncut)
	c.churnUntil("the replica is in sync", n.linkIsUp)
	n.must("CONFIG", "SET", "appendfsync", "always") // so that a read waits until the log is complete
	c.churn(20)
	c.settle()
	want := c.contents(n.Addr)
	c.kill(n)
	n.link = newLink(c.t, n.upstream.Addr, 0)
	c.restart(n)
	c.requireHolds(n.name, n.Addr, want)
	n.link.pass(uncut)
}

// killPrimary brings the primary back with what its files hold, which may be less than its replicas have.
func killPrimary(c *cluster) {
	c.addBallast()
	c.persist()
	c.killBusyPrimary()
	c.restart(c.primary)
}

// evict gives every node a limit on memory. The replicas' is the lowest, but they must
// remove only what the primary does.
func evict(c *cluster) {
	c.addBallast()
	c.settle()
	before := c.primary.number("stats", "evicted_keys")
	for _, n := range c.replicas() {
		n.must("CONFIG", "SET", "maxmemory-policy", "allkeys-random", "maxmemory", "1")
	}
	c.primary.must("CONFIG", "SET", "maxmemory-policy", pick(c.rng, []string{"allkeys-lru", "allkeys-lfu", "allkeys-random"}))
	limit := c.primary.number("memory", "used_memory")
	c.await("the primary evicts", func() bool { // Redis does not count all that it uses
		limit -= ballastSize / 8
		c.primary.must("CONFIG", "SET", "maxmemory", strconv.Itoa(max(limit, 1)))
		return c.primary.number("stats", "evicted_keys") > before
	})
	c.churn(10)
	c.primary.must("CONFIG", "SET", "maxmemory", "0")
	c.catchUp()
	for _, n := range c.nodes {
		n.must("CONFIG", "SET", "maxmemory-policy", "noeviction", "maxmemory", "0")
	}
}

// handOver promotes heir, and has the primary's other replicas follow it.
func (c *cluster) handOver(heir *node) {
	c.note("promote %s", heir.name)
	heir.promote()
	for _, n := range c.followers(c.primary) {
		n.follow(heir, uncut)
	}
	c.primary = heir
}

// switchOver swaps the roles of the primary and a replica. Nobody needs a full sync.
func switchOver(c *cluster) {
	old, before := c.primary, countSyncs(c.nodes)
	c.handOver(pick(c.rng, c.followers(old)))
	c.churn(5)
	old.follow(c.primary, uncut)
	c.requireResumed(len(c.replicas()), before)
}

// failOver kills the primary and promotes the replica that has got furthest. The others
// resume. The old primary then comes back at the end of a chain.
func failOver(c *cluster) {
	old, survivors := c.primary, c.replicas()
	before := countSyncs(survivors)
	c.killBusyPrimary()
	for _, n := range c.followers(old) {
		c.await(n.name+" misses the primary", func() bool { return !n.linkIsUp() })
	}
	c.handOver(slices.MaxFunc(c.followers(old), func(a, b *node) int {
		return cmp.Compare(a.number("replication", "master_repl_offset"), b.number("replication", "master_repl_offset"))
	}))
	c.nodes = survivors
	defer func() { c.nodes = append(c.nodes, old) }()
	c.churn(5)
	c.requireResumed(len(c.replicas()), before)

	upstream := pick(c.rng, c.replicas())
	old.start()
	old.follow(upstream, uncut)
}

// fetchSnapshot has redis-cli fetch a snapshot from any node, and starts a server from it.
func fetchSnapshot(c *cluster) {
	n, dir := pick(c.rng, c.nodes), c.t.TempDir()
	cli, err := exec.LookPath(n.peer.Program("redis-cli"))
	if err != nil && c.allRedigo() {
		return // this cluster needs no outside program, and the others report the lack
	}
	require.NoError(c.t, err)
	out, err := exec.CommandContext(c.t.Context(), cli, "-u", "redis://"+n.Addr, "--rdb", filepath.Join(dir, "dump.rdb")).CombinedOutput()
	require.NoError(c.t, err, "%s", out)

	reader := &node{t: c.t, program: pick(c.rng, c.nodes).program, peer: n.peer, dir: dir}
	reader.start()
	defer reader.Kill()
	c.requireHolds("the snapshot of "+n.name, reader.Addr, c.contents(n.Addr))
}

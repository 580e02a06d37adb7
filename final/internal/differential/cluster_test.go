package differential

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

// A cluster is a primary and its replicas, some of which follow other replicas.
type cluster struct {
	t       *testing.T
	rng     *rand.Rand
	nodes   []*node
	primary *node

	hasNewerPeer    bool // its Redis is a later release than the reference
	redisHasWritten bool // some of the data has come from a primary that was Redis

	lastWrite time.Time
	story     []string // what has been done to it, for a failure's report
	compared  int      // how many keys have been compared
}

// startCluster starts a primary, two replicas, and a replica of the first replica.
// Every other node has a log.
func startCluster(t *testing.T, seed uint64, peer servertest.Peer, programs [4]program) *cluster {
	c := &cluster{t: t, rng: rand.New(rand.NewPCG(seed, 11))}
	c.hasNewerPeer = peer.Version != "" && peer.Version != redisVersion
	t.Cleanup(func() { c.report(seed) })
	logged := c.rng.IntN(2)
	for i, p := range programs {
		n := &node{t: t, name: fmt.Sprintf("node %d (%s)", i, p), program: p, peer: peer, dir: t.TempDir(), logged: i%2 == logged}
		n.start()
		c.nodes = append(c.nodes, n)
	}
	c.primary = c.nodes[0]
	c.addBallast()
	c.churn(20)
	c.nodes[1].follow(c.primary, uncut)
	c.nodes[2].follow(c.primary, uncut)
	c.churnUntil("the first replica is in sync", c.nodes[1].linkIsUp)
	c.nodes[3].follow(c.nodes[1], uncut)
	return c
}

func (c *cluster) note(format string, args ...any) {
	c.story = append(c.story, time.Now().Format("05.000 ")+fmt.Sprintf(format, args...))
}

func (c *cluster) report(seed uint64) {
	if !c.t.Failed() {
		return
	}
	for _, n := range c.nodes {
		lines := slices.Collect(strings.Lines(n.Output()))
		c.t.Logf("%s, appendonly %s, printed last:\n%s", n.name, yesOrNo(n.logged), strings.Join(lines[max(0, len(lines)-15):], ""))
	}
	c.t.Logf("with -seed %d -rounds %d -batches %d -all=%t:\n%s", seed, *rounds, *batches, *everything, strings.Join(c.story, "\n"))
}

func (c *cluster) those(match func(*node) bool) []*node {
	return slices.DeleteFunc(slices.Clone(c.nodes), func(n *node) bool { return !match(n) })
}

func (c *cluster) replicas() []*node {
	return c.those(func(n *node) bool { return n != c.primary })
}

func (c *cluster) followers(of *node) []*node {
	return c.those(func(n *node) bool { return n.upstream == of })
}

// kill is kill -9. The links to the node stay cut until it is restarted.
func (c *cluster) kill(n *node) {
	c.note("kill %s", n.name)
	n.Kill()
	n.running = false
	for _, follower := range c.followers(n) {
		follower.link.pass(0)
	}
}

func (c *cluster) restart(n *node) {
	n.start()
	for _, follower := range c.followers(n) {
		follower.link.retarget(n.Addr)
		follower.link.pass(uncut)
	}
}

// await polls on the test's own goroutine, where a client may fail the test.
func (c *cluster) await(what string, done func() bool) {
	c.t.Helper()
	start := time.Now()
	for !done() {
		waited := time.Since(start)
		require.Less(c.t, waited, 30*time.Second, "waited in vain until %s", what)
		time.Sleep(time.Millisecond + waited/10)
	}
}

// catchUp waits until every replica has applied all that the primary has done.
func (c *cluster) catchUp() {
	c.t.Helper()
	for _, n := range c.replicas() {
		c.await(n.name+" has caught up", func() bool { return n.linkIsUp() && n.position() == c.primary.position() })
	}
}

// settle waits until the data has stopped changing, and has reached every replica.
func (c *cluster) settle() {
	c.t.Helper()
	time.Sleep(time.Until(c.lastWrite.Add(2 * longestLife * time.Millisecond)))
	c.inEveryDatabase("EXISTS", table.keys) // looking at a key removes it, if it has expired
	c.catchUp()
}

// requireEqual requires that every replica come to equal the primary.
func (c *cluster) requireEqual() {
	c.t.Helper()
	c.settle()
	want := c.contents(c.primary.Addr)
	for _, n := range c.replicas() {
		c.requireHolds(n.name, n.Addr, want)
		require.Equal(c.t, c.primary.keyCounts(), n.keyCounts(), "%s hides keys that the primary has removed", n.name)
	}
}

func (c *cluster) requireHolds(name, addr string, want map[string]string) {
	c.t.Helper()
	got := c.contents(addr)
	for _, key := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
		if want[key] != got[key] {
			from := max(0, commonPrefix(want[key], got[key])-150)
			c.t.Fatalf("%s differs at the key %q, shown from byte %d\nwant: %.400q\n got: %.400q", name, key, from, want[key][from:], got[key][from:])
		}
	}
	c.compared += len(want)
}

func commonPrefix(a, b string) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// contents describes every key, and of a stream also its groups and pending entries.
func (c *cluster) contents(addr string) map[string]string {
	all, client := contents(c.t, addr), servertest.Dial(c.t, addr)
	defer client.Conn.Close()
	for name, description := range all {
		if strings.HasPrefix(description, "stream") {
			db, key, _ := strings.Cut(name, " ")
			info := pipeline(client, []string{"SELECT", db}, []string{"XINFO", "STREAM", key, "FULL", "COUNT", "0"})[1]
			if c.hasNewerPeer {
				info = withoutNewerFields(info)
			}
			if c.redisHasWritten {
				info = replicatedByRedis(info)
			}
			all[name] += masked(info, true)
		}
	}
	return all
}

// newerFields are those that later releases have added to XINFO, and lag, which they estimate otherwise.
var newerFields = strings.Fields("lag active-time nacked-count idmp-duration idmp-maxsize pids-tracked iids-tracked iids-added iids-duplicates")

// withoutNewerFields returns what a reply of XINFO has in common in all releases.
func withoutNewerFields(r reply) reply {
	if len(r.Elems) == 0 {
		return r
	}
	kept := reply{Kind: r.Kind}
	for i := 0; i < len(r.Elems); i++ {
		if slices.Contains(newerFields, r.Elems[i].Text) {
			i++ // its value goes too
		} else {
			kept.Elems = append(kept.Elems, withoutNewerFields(r.Elems[i]))
		}
	}
	kept.Raw = fmt.Sprintf("*%d\r\n", len(kept.Elems))
	return kept
}

// replicatedByRedis returns a reply of XINFO without what Redis 7.0 does not pass on to
// its replicas: the counts of entries read, and consumers that have nothing pending.
func replicatedByRedis(r reply) reply {
	kept := reply{Raw: r.Raw, Text: r.Text}
	if r.Kind == servertest.Array {
		kept.Raw = "*" // without the length, which may change
	}
	for i, e := range r.Elems {
		isCount := i > 0 && (r.Elems[i-1].Text == "entries-read" || r.Elems[i-1].Text == "lag")
		_, isConsumer := e.Fields()["seen-time"]
		if !isCount && (!isConsumer || e.Fields()["pel-count"].Int > 0) {
			kept.Elems = append(kept.Elems, replicatedByRedis(e))
		}
	}
	return kept
}

func (c *cluster) allRedigo() bool {
	return !slices.ContainsFunc(c.nodes, func(n *node) bool { return n.program != runsRedigo })
}

// syncs is how many synchronizations of each kind have been served.
type syncs struct{ full, partial int }

func countSyncs(nodes []*node) (sum syncs) {
	for _, n := range nodes {
		sum.full += n.number("stats", "sync_full")
		sum.partial += n.number("stats", "sync_partial_ok")
	}
	return sum
}

// requireResumed requires that since before, at least n replicas have resumed from
// a backlog and none has needed a snapshot.
func (c *cluster) requireResumed(n int, before syncs) {
	c.t.Helper()
	c.catchUp()
	after := countSyncs(c.nodes)
	require.Equal(c.t, before.full, after.full, "sync_full")
	require.GreaterOrEqual(c.t, after.partial, before.partial+n, "sync_partial_ok")
}

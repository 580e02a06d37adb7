package clients

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/bench"
	"example.com/redigo/docs/internal/testenv"
)

// groupName is what the example's Sentinels call the three servers.
const groupName = "redigo"

// TestSentinel runs the example in docs/examples/failover, and kills its primary.
func TestSentinel(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	sentinel := bench.Program{testenv.Need(t, "redis-sentinel")}
	program := serverProgram(t)
	ports := quietPorts(t, 6)
	old := startNode(t, program, "primary.conf", ports[0], ports[0])
	var replicas, sentinels []*node
	for _, port := range ports[1:3] {
		replicas = append(replicas, startNode(t, program, "replica.conf", port, old.port))
	}
	for _, replica := range replicas {
		replica.awaitFollowing(old) // or the Sentinels would hear of it only 10 s later
	}
	for _, port := range ports[3:] {
		sentinels = append(sentinels, startNode(t, sentinel, "sentinel.conf", port, old.port))
	}
	for _, s := range sentinels {
		s.awaitWatching()
	}

	writers := startWriters(t, sentinels)
	writers.await("writes reach both replicas", 2)
	old.kill()
	promoted, other := awaitPromotion(t, sentinels, replicas)
	other.awaitFollowing(promoted)
	writers.await("the client carries on, with the one replica that is left", 1)

	old.start()
	old.awaitFollowing(promoted)
	writers.await("writes reach two replicas again", 2)
	confirmed := writers.stop()
	for _, n := range []*node{promoted, other, old} {
		n.requireKeys(confirmed)
	}

	assert.NotContains(t, promoted.file(), "replicaof")
	assert.Contains(t, promoted.file(), "# Any replica may become the primary")
	for _, n := range []*node{other, old} {
		assert.Contains(t, n.file(), "\nreplicaof 127.0.0.1 "+promoted.port+"\n")
	}
	old.kill()
	old.start()
	assert.Contains(t, old.info("replication"), "role:slave", "its file says so, before any Sentinel does")
}

// serverProgram builds final, since only a process can be killed.
func serverProgram(t *testing.T) bench.Program {
	if *onRedis {
		return bench.Redis
	}
	program, err := bench.Build(t.Context(), filepath.Join(testenv.Root(t), "final"), t.TempDir())
	require.NoError(t, err)
	return program
}

// quietPorts returns free ports below those that the kernel hands out. So no other
// test's connection takes one while its server is down.
func quietPorts(t *testing.T, n int) (ports []string) {
	const first, count = 20_000, 6000
	for range 100 {
		port := strconv.Itoa(first + rand.IntN(count))
		listener, err := net.Listen("tcp", "127.0.0.1:"+port)
		if err != nil {
			continue
		}
		defer listener.Close()
		ports = append(ports, port)
		if len(ports) == n {
			return ports
		}
	}
	t.Fatal("too few ports are free")
	return nil
}

// eventually waits until check passes.
func eventually(t *testing.T, what string, check func(*assert.CollectT)) {
	t.Helper()
	require.EventuallyWithT(t, check, patience, 50*time.Millisecond, what)
}

// node is a server or a Sentinel, with its own directory and copy of an example file.
type node struct {
	t          *testing.T
	program    bench.Program
	port, conf string
	client     *redis.Client
	kill       func() // sends SIGKILL, and waits for the end
}

func startNode(t *testing.T, program bench.Program, example, port, primaryPort string) *node {
	text, err := os.ReadFile(filepath.Join("../examples/failover", example))
	require.NoError(t, err)
	n := &node{t: t, program: program, port: port, conf: filepath.Join(t.TempDir(), example)}
	require.NoError(t, os.WriteFile(n.conf, []byte(strings.ReplaceAll(string(text), "7001", primaryPort)), 0o600))
	n.client = redigo{addr: n.addr()}.connect(t, redis.Options{})
	n.start()
	return n
}

func (n *node) addr() string { return "127.0.0.1:" + n.port }

// start runs the program from its file, and waits until it answers.
func (n *node) start() {
	args := slices.Concat([]string{n.conf, "--port", n.port, "--dir", filepath.Dir(n.conf)}, n.program[1:])
	cmd := exec.CommandContext(n.t.Context(), n.program[0], args...)
	var log strings.Builder
	cmd.Stdout, cmd.Stderr = &log, &log
	require.NoError(n.t, cmd.Start())
	kill := sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait() // it reports the signal
	})
	n.kill = kill
	n.t.Cleanup(func() {
		kill()
		if n.t.Failed() {
			n.t.Logf("%s printed:\n%s", cmd, &log)
		}
	})
	eventually(n.t, "it starts", func(t *assert.CollectT) {
		assert.NoError(t, n.client.Ping(n.t.Context()).Err())
	})
}

func (n *node) file() string {
	text, err := os.ReadFile(n.conf)
	require.NoError(n.t, err)
	return string(text)
}

// info returns a section of INFO, or "" if the node does not answer.
func (n *node) info(section string) string {
	return n.client.Info(n.t.Context(), section).Val()
}

func (n *node) awaitFollowing(primary *node) {
	n.t.Helper()
	eventually(n.t, n.port+" follows "+primary.port, func(t *assert.CollectT) {
		assert.Contains(t, n.info("replication"), "master_port:"+primary.port+"\r\nmaster_link_status:up")
		assert.Contains(t, primary.info("replication"), "port="+n.port+",state=online")
	})
}

// awaitWatching waits until a Sentinel knows both replicas and both other Sentinels.
//
// A Sentinel that has gone 2 s without the CPU distrusts its clock, and does nothing
// for 30 s. That is its TILT mode. A busy test machine must not set it off.
func (n *node) awaitWatching() {
	n.t.Helper()
	eventually(n.t, "the Sentinel knows everyone", func(t *assert.CollectT) {
		err := n.client.Do(n.t.Context(), "SENTINEL", "DEBUG", "tilt-trigger", 600_000, "tilt-period", 1).Err()
		if !redis.HasErrorPrefix(err, "Unknown subcommand") { // Redis 6 has no such setting
			assert.NoError(t, err)
		}
		assert.Regexp(t, "status=ok,.*,slaves=2,sentinels=3", n.info("sentinel"))
	})
}

// awaitPromotion waits until all Sentinels name the same one of two replicas as the primary.
func awaitPromotion(t *testing.T, sentinels, replicas []*node) (promoted, other *node) {
	t.Helper()
	eventually(t, "a replica is promoted", func(t *assert.CollectT) {
		promoted, other = replicas[0], replicas[1]
		if strings.Contains(other.info("replication"), "role:master") {
			promoted, other = other, promoted
		}
		for _, s := range sentinels {
			assert.Contains(t, s.info("sentinel"), "address="+promoted.addr()+",")
		}
	})
	return promoted, other
}

// requireKeys checks that each key holds its own name. It need not wait: WAIT has.
func (n *node) requireKeys(keys []string) {
	n.t.Helper()
	for batch := range slices.Chunk(keys, 1000) {
		values, err := n.client.MGet(n.t.Context(), batch...).Result()
		require.NoError(n.t, err)
		for i, key := range batch {
			require.Equal(n.t, key, values[i], "a confirmed write is missing on port %s", n.port)
		}
	}
}

// writers write new keys through one failover client, each followed by WAIT 2.
type writers struct {
	t      *testing.T
	client *redis.Client
	cancel context.CancelFunc
	group  sync.WaitGroup

	mu      sync.Mutex
	reached map[int64][]string // the keys, by the number of replicas that WAIT reported
}

func startWriters(t *testing.T, sentinels []*node) *writers {
	options := redis.FailoverOptions{MasterName: groupName}
	for _, s := range sentinels {
		options.SentinelAddrs = append(options.SentinelAddrs, s.addr())
	}
	ctx, cancel := context.WithCancel(t.Context())
	w := &writers{t: t, client: redis.NewFailoverClient(&options), cancel: cancel, reached: map[int64][]string{}}
	for id := range 8 {
		w.group.Go(func() {
			for i := 0; i < 100_000 && ctx.Err() == nil; i++ {
				w.write(ctx, fmt.Sprintf("key:%d:%d", id, i))
				time.Sleep(2 * time.Millisecond) // leaves some CPU to the other tests
			}
		})
	}
	t.Cleanup(func() {
		w.group.Wait() // the test's context is done by then
		w.client.Close()
	})
	return w
}

// write uses a pipeline, so that WAIT goes to the same server on the same connection.
// Errors are expected while there is no primary.
func (w *writers) write(ctx context.Context, key string) {
	pipe := w.client.Pipeline()
	pipe.Set(ctx, key, key, 0)
	wait := pipe.Do(ctx, "WAIT", 2, 100)
	if _, err := pipe.Exec(ctx); err != nil {
		return
	}
	replicas, err := wait.Int64()
	assert.NoError(w.t, err)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.reached[replicas] = append(w.reached[replicas], key)
}

// keys returns the keys that have reached this many replicas.
func (w *writers) keys(replicas int64) []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.reached[replicas])
}

// await waits for 100 more writes that reach this many replicas.
func (w *writers) await(what string, replicas int64) {
	w.t.Helper()
	want := len(w.keys(replicas)) + 100
	eventually(w.t, what, func(t *assert.CollectT) {
		assert.GreaterOrEqual(t, len(w.keys(replicas)), want)
	})
}

// stop ends the writing, and returns the keys that WAIT 2 has confirmed.
func (w *writers) stop() []string {
	w.cancel()
	w.group.Wait()
	return w.keys(2)
}

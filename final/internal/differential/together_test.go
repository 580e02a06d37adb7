package differential

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

// Each scene is the commands from which several clients draw. One key, channel
// or pattern at a time keeps out what Redis leaves to the order of a hash table.
var scenes = map[string][]string{
	"transactions": {
		"MULTI", "MULTI", "EXEC", "EXEC", "EXEC", "DISCARD", "WATCH a", "WATCH a b", "UNWATCH", "EXEC now", "NOSUCH", "GET",
		"GET a", "SET a 1", "SET b x NX", "INCR a", "INCR b", "DEL a", "SADD b m", "SREM b n", "PERSIST a", "RENAME a b",
		"EXPIRE a 0", "SELECT 1", "SELECT 0", "MOVE a 1", "FLUSHDB", "SWAPDB 0 1", "RESET",
	},
	"blocking": {
		"BLPOP a 0", "BRPOP a b a 0", "BLMOVE a b LEFT RIGHT 0", "BRPOPLPUSH b a 0", "BLMPOP 0 1 b LEFT COUNT 2", "BZPOPMIN a 0", "BZMPOP 0 1 b MAX",
		"LPUSH a 1", "RPUSH a 2 3", "RPUSH b 4", "ZADD a 1 m", "ZADD b 1 m 2 n", "SET b s", "DEL a b", "DEL b", "RENAME a b", "LRANGE a 0 -1",
		"LRANGE b 0 -1", "MULTI", "EXEC", "EXEC", "EXEC",
	},
	"shards": {
		"SSUBSCRIBE a", "SSUBSCRIBE a b", "SUNSUBSCRIBE a", "SUNSUBSCRIBE b a", "SUBSCRIBE a", "UNSUBSCRIBE", "PSUBSCRIBE a*", "PUNSUBSCRIBE",
		"SPUBLISH a m", "SPUBLISH b m", "PUBLISH a m", "PUBSUB SHARDNUMSUB a b", "PUBSUB NUMSUB a", "PUBSUB SHARDCHANNELS a",
		"PUBSUB SHARDCHANNELS a b", "PING", "GET a", "RESET",
	},
	"pubsub": {
		"SUBSCRIBE a", "SUBSCRIBE a b", "UNSUBSCRIBE a", "UNSUBSCRIBE b a", "PSUBSCRIBE a*", "PUNSUBSCRIBE", "PUBLISH a m", "PUBLISH b m", "PUBLISH ab m",
		"PUBSUB NUMSUB a b", "PUBSUB NUMPAT", "PUBSUB CHANNELS a", "PUBSUB CHANNELS a b", "PING", "PING x", "GET a", "HELLO 3 SETNAME", "RESET",
	},
}

// crowd is several clients of one server, and one more that only looks on.
type crowd struct {
	clients  []*servertest.Client
	onlooker *servertest.Client
	ids      []string
	asked    int
}

// TestClientsTogether lets several clients take turns with random commands, and
// compares all that each of them receives.
func TestClientsTogether(t *testing.T) {
	t.Parallel()
	for name, scene := range scenes {
		for _, protocol := range []string{"2", "3"} {
			t.Run(name+"/RESP"+protocol, func(t *testing.T) {
				redis, ours := gather(t, startReference(t), protocol), gather(t, startServer(t), protocol)
				rng := rand.New(rand.NewPCG(seed(), 0))
				var history []string
				for range *commands / 12 {
					i, command := rng.IntN(len(redis.clients)), pick(rng, scene)
					if redis.blocked(i) || (i == 0 && command[0] == 'B') { // somebody must be left to push
						continue
					}
					history = append(history[max(len(history)-historySize, 0):], fmt.Sprint(i, ": ", command))
					require.Equal(t, redis.act(t, i, command), ours.act(t, i, command), strings.Join(history, "\n"))
				}
			})
		}
	}
}

func gather(t *testing.T, addr, protocol string) *crowd {
	c := &crowd{onlooker: servertest.Dial(t, addr)}
	for range 4 {
		client := servertest.Dial(t, addr)
		c.ids = append(c.ids, fmt.Sprint(client.Do("HELLO", protocol).Fields()["id"].Int))
		c.clients = append(c.clients, client)
	}
	return c
}

func (c *crowd) blocked(i int) bool {
	return strings.Contains(c.onlooker.Do("CLIENT", "LIST", "ID", c.ids[i]).Text, "flags=b")
}

// act sends one client's command, and returns what each client has received by
// the time that the server is done with it.
func (c *crowd) act(t *testing.T, i int, command string) (received []string) {
	request := servertest.Encode(strings.Fields(command)...)
	read := c.bytesRead() + len(request)
	c.clients[i].Send(request)
	for end := time.Now().Add(20 * time.Second); c.bytesRead() < read; {
		require.True(t, time.Now().Before(end), "the server did not read %q", command)
	}
	c.bytesRead() // by this reply, the server has written all the earlier ones
	for _, client := range c.clients {
		received = append(received, client.Arrived())
	}
	return received
}

// bytesRead returns how much the server has read, less the questions that this asks.
func (c *crowd) bytesRead() (n int) {
	c.asked += len(servertest.Encode("INFO", "stats"))
	_, rest, _ := strings.Cut(c.onlooker.Do("INFO", "stats").Text, "total_net_input_bytes:")
	_, _ = fmt.Sscan(rest, &n)
	return n - c.asked
}

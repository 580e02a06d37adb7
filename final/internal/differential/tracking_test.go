package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

// The commands of this file change what a connection receives, so they cannot
// stand among the other random commands.

// TestTrackingAgainstRedis has two connections read, write and change their
// tracking at random. After each command, both must have received what they
// receive from Redis.
func TestTrackingAgainstRedis(t *testing.T) {
	redis, ours := startReference(t), startServer(t)
	var clients [2][2]*servertest.Client
	for i := range clients {
		for j, addr := range []string{redis, ours} {
			clients[i][j] = servertest.Dial(t, addr)
			clients[i][j].Do("HELLO", "3")
		}
	}
	random := rand.New(rand.NewPCG(1, 2))
	var history []string
	for range *commands / 4 {
		sender := random.IntN(2)
		request := trackingRequests[random.IntN(len(trackingRequests))]
		history = append(history, fmt.Sprint(sender, ": ", request))
		for _, c := range clients[sender] {
			c.Send(request + "\n")
		}
		for _, pair := range [][2]*servertest.Client{clients[sender], clients[1-sender]} {
			require.Equal(t, received(pair[0]), received(pair[1]), strings.Join(history[max(len(history)-25, 0):], "\n"))
		}
	}
}

// A line that turns tracking off also changes every key. Otherwise Redis would still
// have the connection down as a reader, and tell it so once it tracks again.
var trackingRequests = []string{
	"CLIENT TRACKING OFF\nMSET a 1 ab 1 b 1", "CLIENT TRACKING OFF\nMSET a 1 ab 1 b 1",
	"CLIENT TRACKING ON", "CLIENT TRACKING ON NOLOOP", "CLIENT TRACKING ON OPTIN", "CLIENT TRACKING ON OPTOUT",
	"CLIENT TRACKING ON BCAST PREFIX a", "CLIENT TRACKING ON BCAST PREFIX b NOLOOP", "CLIENT TRACKING ON BCAST PREFIX ab",
	"CLIENT TRACKING ON PREFIX a", "CLIENT TRACKING ON BCAST OPTIN", "CLIENT TRACKING ON OPTIN OPTOUT",
	"CLIENT TRACKING ON REDIRECT 9999", "CLIENT TRACKING ON REDIRECT", "CLIENT TRACKING MAYBE",
	"CLIENT CACHING YES\nGET a", "CLIENT CACHING NO\nGET a", "CLIENT CACHING YES\nCLIENT TRACKINGINFO\nMULTI\nGET a\nGET b\nEXEC",
	"CLIENT CACHING x", "CLIENT TRACKINGINFO", "CLIENT GETREDIR",
	"GET a", "GET ab", "MGET a b", "EXISTS b", "TTL a", `EVAL "return redis.call('get','b')" 1 b`,
	"SET a 1", "SET ab 2", "INCR b", "DEL a", "DEL b", "SETNX a 3", "MULTI\nGET a\nSET a 2\nEXEC", "FLUSHALL",
	"CLIENT REPLY SKIP\nGET a\nGET b", "CLIENT REPLY OFF\nSET a 5\nNOSUCH\nCLIENT REPLY SKIP\nCLIENT REPLY ON", "CLIENT REPLY x",
	"CLIENT UNBLOCK 9999", "CLIENT UNBLOCK x", "CLIENT UNBLOCK 1 x", "CLIENT UNBLOCK 1 ERROR x",
	"CLIENT PAUSE x", "CLIENT PAUSE -1", "CLIENT PAUSE 0 x", "CLIENT PAUSE 0 ALL x", "CLIENT UNPAUSE",
}

// received returns the replies that c is owed in order, and then its invalidated
// keys, sorted. Redis sends broadcasts at the end of its loop's turn, so it takes
// two round trips to be sure of them.
func received(c *servertest.Client) []string {
	var replies, stale []string
	for range 2 {
		c.Send("ECHO end\n")
		for reply := c.Read(); reply.Text != "end"; reply = c.Read() {
			switch {
			case reply.Kind != servertest.Push:
				replies = append(replies, reply.Raw)
			case reply.Elems[1].Nil:
				stale = append(stale, "all keys")
			default:
				stale = append(stale, reply.Elems[1].Strings()...)
			}
		}
	}
	slices.Sort(stale)
	return append(replies, stale...)
}

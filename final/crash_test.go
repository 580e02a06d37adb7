package main

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
)

// counter is a client's count, which it keeps in a string and in a list's length.
type counter struct {
	name         string
	acknowledged atomic.Int64
}

// raise counts up, a transaction at a time, until the server dies.
func (n *counter) raise(t *testing.T, c *servertest.Client) {
	for {
		var reply servertest.Reply
		var err error
		for _, command := range [][]string{{"MULTI"}, {"INCR", n.name}, {"RPUSH", n.name + ":list", "x"}, {"EXEC"}} {
			reply, err = c.TryDo(command...)
			if err != nil {
				return
			}
		}
		want := strconv.FormatInt(n.acknowledged.Add(1), 10)
		if !assert.Equal(t, []string{want, want}, reply.Strings()) {
			return
		}
	}
}

// check requires every acknowledged transaction, and the one in flight whole or not at all.
func (n *counter) check(t *testing.T, c *servertest.Client) {
	count, _ := strconv.ParseInt(c.Do("GET", n.name).Text, 10, 64)
	require.Equal(t, count, c.Do("LLEN", n.name+":list").Int, "half a transaction")
	require.Contains(t, []int64{0, 1}, count-n.acknowledged.Swap(count))
}

// A kill leaves the kernel's cache intact, so this cannot show a missing sync.
// The server's tests with a stalled disk do.
func TestKillLosesNoAcknowledgedWrite(t *testing.T) {
	const kills, ballast = 12, 3000
	dir := t.TempDir()
	rewriting := func() bool {
		_, err := os.Stat(filepath.Join(dir, aof.FileName+".rewrite"))
		return err == nil
	}
	counters := []*counter{{name: "a"}, {name: "b"}, {name: "c"}, {name: "d"}}
	for round, midRewrite := 0, 0; ; round++ {
		c := runIn(t, dir, "--appendonly", "yes", "--appendfsync", "always")
		if round == 0 {
			fill := []string{"MSET"}
			for i := range ballast {
				fill = append(fill, "ballast:"+strconv.Itoa(i), strings.Repeat("x", 100))
			}
			require.Equal(t, "OK", c.Do(fill...).Text)
		}
		require.Len(t, c.Do("KEYS", "ballast:*").Elems, ballast)
		require.False(t, rewriting(), "an unfinished rewrite is removed")
		for _, n := range counters {
			n.check(t, c.Client)
		}
		if round >= kills && midRewrite >= 2 {
			return
		}
		require.Less(t, round, 10*kills, "too few kills fell in a rewrite")

		var load sync.WaitGroup
		before := counters[0].acknowledged.Load()
		for _, n := range counters {
			writer := servertest.Dial(t, c.Addr)
			load.Go(func() { n.raise(t, writer) })
		}
		if round%3 > 0 {
			load.Go(func() {
				var err error
				for err == nil {
					_, err = c.TryDo("BGREWRITEAOF")
				}
			})
		}
		assert.Eventually(t, func() bool { return counters[0].acknowledged.Load() > before }, 20*time.Second, time.Millisecond)
		time.Sleep(rand.N(80 * time.Millisecond))
		c.Kill()
		require.Equal(t, -1, c.Wait(), "it ended before it was killed")
		load.Wait()
		if rewriting() {
			midRewrite++
		}
	}
}

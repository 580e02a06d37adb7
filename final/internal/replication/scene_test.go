package replication

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
)

const megabyte = 1 << 20

// sourceScene is a primary whose loop, clock and peers a test plays.
type sourceScene struct {
	*Source
	t     *testing.T
	now   int64
	peers []*peer
}

// playSource runs a scenario on a primary with some megabytes of data.
func playSource(t *testing.T, name string, megabytes int, scenario func(*testing.T, *sourceScene)) {
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			s := &sourceScene{t: t, now: second}
			cfg, data := config.Default(), store.New(func() int64 { return s.now })
			cfg.Dir, cfg.ReplTimeout = t.TempDir(), 10
			s.Source = NewSource(&cfg, data, snapshot.New(data), func() {})
			defer s.Close()
			s.fill(megabytes, 'a')
			scenario(t, s)
		})
	})
}

// fill sets the same keys each time, behind the stream's back.
func (s *sourceScene) fill(megabytes int, letter byte) {
	s.data.Writing = true
	value := bytes.Repeat([]byte{letter}, megabyte/128)
	for i := range megabytes * 128 {
		key := []byte(strconv.Itoa(i))
		s.data.DB(0).Delete(key)
		s.data.DB(0).PutString(key, value, store.NoDeadline)
	}
}

// write adds n bytes and a little to the stream, in small commands.
func (s *sourceScene) write(n int) {
	for range n / 1024 {
		s.Append(0, "SET", [][]byte{[]byte("k"), make([]byte, 1024)})
		s.Flush()
	}
}

// settle turns the loop for as long as it would not sleep.
func (s *sourceScene) settle() {
	isDue := func(at int64) bool { return at != 0 && at <= s.now }
	for busy := true; busy; {
		s.data.Tick()
		s.Advance()
		s.snapshots.Advance()
		for _, p := range s.peers {
			p.read()
		}
		synctest.Wait()
		busy = isDue(s.Due()) || isDue(s.snapshots.Due())
	}
}

// pass lets seconds go by, in each of which the peers read, and may speak.
func (s *sourceScene) pass(seconds int, speak func()) {
	for range seconds {
		s.now += second
		for _, p := range s.peers {
			p.quota = p.speed
		}
		s.settle()
		speak()
		s.TakeAcks()
	}
}

func silence() {}

// The speeds of peers, in bytes a second.
const (
	stalledPeer = 0
	fastPeer    = math.MaxInt
)

// peer is a replica, and the far end of its connection.
type peer struct {
	*Replica
	out          resp.Output
	speed, quota int
	received     bytes.Buffer
	peakUnsent   int
	finished     bool
	droppedFor   string
}

func (p *peer) Output() *resp.Output { return &p.out }
func (p *peer) Unsent() int          { return p.out.Len() }
func (p *peer) Finish()              { p.finished = true }
func (p *peer) Drop(reason string)   { p.droppedFor = reason }

func (p *peer) read() {
	p.peakUnsent = max(p.peakUnsent, p.out.Len())
	for p.quota > 0 && p.out.Len() > 0 {
		n, _ := p.received.Write(p.out.Next()[:min(p.quota, len(p.out.Next()))])
		p.out.Discard(n)
		p.quota -= n
	}
}

// fromScratch is what a replica with no data sends after PSYNC.
var fromScratch = Position{ID: "?", Offset: -1}

// connect adds a peer that has sent REPLCONF with options, and then asked for the stream.
func (s *sourceScene) connect(speed int, from Position, options string) *peer {
	p := &peer{speed: speed, quota: speed}
	p.Replica = &Replica{Conn: p}
	for words := bytes.Fields([]byte(options)); len(words) > 0; words = words[2:] {
		require.NoError(s.t, p.SetOption(words[0], words[1]))
	}
	require.NoError(s.t, s.Add(p.Replica, from))
	p.out.Limit = s.OutputLimit().Hard
	s.peers = append(s.peers, p)
	return p
}

// requireSnapshot requires that p has had the data as it first was, and returns what came after.
func (s *sourceScene) requireSnapshot(p *peer) (stream string) {
	require.Empty(s.t, p.droppedFor)
	_, rest, _ := bytes.Cut(p.received.Bytes(), []byte("$"))
	header, rest, _ := bytes.Cut(rest, []byte("\r\n"))
	in, copied := bufio.NewReader(bytes.NewReader(rest)), store.New(s.data.Now)
	_, err := rdb.Load(in, copied, rdb.LoadOptions{})
	require.NoError(s.t, err)
	require.Equal(s.t, s.data.DB(0).Len(), copied.DB(0).Len())
	require.False(s.t, bytes.Contains(rest, bytes.Repeat([]byte("z"), 100)), "a later value")
	after, _ := io.ReadAll(in)
	mark, marked := strings.CutPrefix(string(header), "EOF:")
	if !marked {
		require.Equal(s.t, fmt.Sprint(len(rest)-len(after)), string(header))
		return string(after)
	}
	require.True(s.t, bytes.HasPrefix(after, []byte(mark)))
	return string(after[len(mark):])
}

// otherSink stands for a save or a rewrite.
type otherSink struct{ done bool }

func (*otherSink) Begin() rdb.Meta { return rdb.Meta{} }
func (*otherSink) Ready(bool) bool { return true }
func (*otherSink) Write([]byte)    {}
func (o *otherSink) End(err error) { o.done = err == nil }

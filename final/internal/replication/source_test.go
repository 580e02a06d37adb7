package replication

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/config"
)

// syncKinds are the ways to ask for a full sync.
var syncKinds = map[string]struct {
	from    Position
	options string
}{
	"replica":     {fromScratch, "capa eof"},
	"old replica": {fromScratch, ""},
	"tool":        {Position{}, "capa eof rdb-only 1"},
	"old tool":    {Position{}, ""},
}

func TestStalledPeerHoldsUpNobodyAndTimesOut(t *testing.T) {
	for name, kind := range syncKinds {
		for size, megabytes := range map[string]int{"empty": 0, "large": 5} {
			playSource(t, name+", "+size, megabytes, func(t *testing.T, s *sourceScene) {
				p, save := s.connect(stalledPeer, kind.from, kind.options), &otherSink{}
				s.settle()
				s.snapshots.Request("save", save)
				s.settle()
				assert.True(t, save.done)
				assert.Less(t, p.peakUnsent, leeway+window)

				chatter := func() { p.Heard = s.now; s.Ack(p.Replica, s.Offset) }
				s.pass(10, chatter)
				assert.Empty(t, p.droppedFor)
				s.pass(2, chatter)
				assert.Contains(t, p.droppedFor, "repl-timeout")
				s.settle()
				assert.Empty(t, s.syncs)
			})
		}
	}
}

func TestSlowPeerGetsItsSnapshotWhateverItsOutputLimit(t *testing.T) {
	for name, kind := range syncKinds {
		playSource(t, name, 5, func(t *testing.T, s *sourceScene) {
			s.cfg.BacklogSize, s.cfg.ReplicaOutput = 1024, config.OutputLimit{Hard: 100 << 10}
			p := s.connect(megabyte/8, kind.from, kind.options)
			s.settle()
			s.write(2048)
			s.snapshots.Request("save", &otherSink{})
			s.pass(43, func() { s.Ack(p.Replica, 0) })
			assert.Equal(t, p.snapshotOnly, p.finished)
			assert.Equal(t, !p.snapshotOnly, strings.Count(s.requireSnapshot(p), "SET") == 2)
		})
	}
}

func TestPeersDoNotWaitForEachOther(t *testing.T) {
	playSource(t, "one snapshot", 6, func(t *testing.T, s *sourceScene) {
		s.connect(stalledPeer, fromScratch, "capa eof")
		slow, fast := s.connect(megabyte, fromScratch, "capa eof"), s.connect(fastPeer, fromScratch, "capa eof")
		s.settle()
		s.requireSnapshot(fast)
		s.pass(6, silence)
		s.requireSnapshot(slow)
	})
	playSource(t, "a latecomer", 6, func(_ *testing.T, s *sourceScene) {
		s.connect(stalledPeer, fromScratch, "capa eof")
		s.settle()
		late := s.connect(fastPeer, fromScratch, "capa eof")
		s.settle()
		s.requireSnapshot(late)
	})
}

func TestWritersDoNotWaitForASlowPeer(t *testing.T) {
	playSource(t, "every key changes", 20, func(t *testing.T, s *sourceScene) {
		p := s.connect(megabyte, fromScratch, "capa eof")
		s.settle()
		s.fill(20, 'z')
		require.True(t, s.snapshots.Lags())
		s.settle()
		assert.False(t, s.snapshots.Busy())
		s.pass(20, silence)
		s.requireSnapshot(p)
		assert.Less(t, p.peakUnsent, leeway+window)
	})
}

func TestSpillFile(t *testing.T) {
	playSource(t, "its failure drops only those who need it", 6, func(t *testing.T, s *sourceScene) {
		s.cfg.Dir = filepath.Join(s.cfg.Dir, "missing")
		stalled, fast := s.connect(stalledPeer, fromScratch, "capa eof"), s.connect(fastPeer, fromScratch, "capa eof")
		s.settle()
		assert.Contains(t, stalled.droppedFor, "needs a temporary file")
		s.requireSnapshot(fast)
	})
	playSource(t, "it has no name, and clears leftovers", 0, func(t *testing.T, s *sourceScene) {
		require.NoError(t, os.WriteFile(filepath.Join(s.cfg.Dir, spillPrefix+"1"), nil, 0o600))
		s.connect(stalledPeer, Position{}, "")
		s.settle()
		files, err := os.ReadDir(s.cfg.Dir)
		require.NoError(t, err)
		assert.Empty(t, files)
	})
}

func TestSignsOfLifeAfterTheSnapshot(t *testing.T) {
	for _, options := range []string{"capa eof", ""} {
		for last, acks := range map[string]int{"an empty line": 0, "an ack": 20} {
			playSource(t, options+" until "+last, 0, func(t *testing.T, s *sourceScene) {
				s.cfg.ReplPingPeriod = 1 // what we send is no sign
				p := s.connect(fastPeer, fromScratch, options)
				s.pass(20, func() { p.Heard = s.now })
				s.pass(acks, func() { s.Ack(p.Replica, 0) })
				s.pass(10, silence)
				assert.Empty(t, p.droppedFor)
				s.pass(1, silence)
				assert.Contains(t, p.droppedFor, "repl-timeout")
			})
		}
	}
}

func TestOutputLimitAndBacklog(t *testing.T) {
	playSource(t, "a gap over the limit", 0, func(t *testing.T, s *sourceScene) {
		s.cfg.ReplicaOutput = config.OutputLimit{Hard: 1024, Soft: 512, Seconds: 1}
		s.Started = true
		s.write(megabyte * 3 / 2)
		p := s.connect(stalledPeer, Position{s.ID, s.Offset - megabyte*9/10}, "")
		s.settle()
		assert.Equal(t, len("+CONTINUE\r\n")+megabyte*9/10, p.Unsent())
		assert.Less(t, p.Unsent(), s.OutputLimit().Soft)
	})
	playSource(t, "the stream behind a snapshot", 2, func(t *testing.T, s *sourceScene) {
		s.cfg.ReplicaOutput.Hard = 2 * megabyte
		p := s.connect(stalledPeer, fromScratch, "capa eof")
		s.settle()
		s.write(megabyte)
		assert.Empty(t, p.droppedFor)
		s.write(2 * megabyte)
		assert.Contains(t, p.droppedFor, "client-output-buffer-limit")
		s.settle()
		assert.False(t, s.snapshots.Busy())
	})
}

func TestAnnouncedAddressStaysText(t *testing.T) {
	for host, ok := range map[string]bool{
		"10.0.0.7": true, "fe80::1%eth0": true, "replica.example": true, strings.Repeat("a", 255): true,
		strings.Repeat("a", 256): false, "": false, "a\r\nrole:slave": false, "a,port=1": false, "a b": false, "\xff": false,
	} {
		r := Replica{Host: "real"}
		assert.Equal(t, ok, r.SetOption([]byte("IP-address"), []byte(host)) == nil, host)
		assert.Equal(t, ok, r.Host == host, host)
	}
}

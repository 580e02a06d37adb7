package follower

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/servertest"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
)

var someID = strings.Repeat("a", 40)

// scene is a follower, the Server and Session that it runs in, and the primary that a
// test plays. Its data starts with the key "old". The test's goroutine is the loop.
type scene struct {
	*Follower
	t        *testing.T
	listener net.Listener
	woken    chan struct{}

	diskErr, obstacle, dropErr error
	inUse, inTransaction       bool
	stored                     int64
	applied                    []string
	log                        Spool
}

func newScene(t *testing.T) *scene {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	s := &scene{t: t, listener: listener, woken: make(chan struct{}, 1), stored: 1000}
	cfg, data := config.Default(), storeOf("old")
	cfg.Log, cfg.ReplicaOf = slog.New(slog.DiscardHandler), strings.Replace(listener.Addr().String(), ":", " ", 1)
	cfg.Dir = t.TempDir()
	s.Follower = New(s, &cfg, data, replication.NewSource(&cfg, data, snapshot.New(data), s.Wake), new(sync.WaitGroup))
	t.Cleanup(func() {
		s.Close()
		s.links.Wait()
		listener.Close()
	})
	return s
}

func storeOf(key string) *store.Store {
	data := store.New(func() int64 { return 1 })
	data.DB(0).PutString([]byte(key), []byte("v"), store.NoDeadline)
	return data
}

func (s *scene) Wake() {
	select {
	case s.woken <- struct{}{}:
	default:
	}
}

func (s *scene) DiskError() error            { return s.diskErr }
func (s *scene) Obstacle() error             { return s.obstacle }
func (s *scene) LogProgress() (int64, int64) { return int64(len(s.applied)), s.stored }
func (s *scene) NewLog() Spool               { return s.log }
func (s *scene) DataIsInUse() bool           { return s.inUse }
func (s *scene) Adopt(fresh *store.Store)    { s.data.Adopt(fresh) }

func (s *scene) DropData(Spool) error {
	if s.dropErr == nil {
		s.data.DB(0).Flush()
	}
	return s.dropErr
}

func (s *scene) OpenSession(_, _ netip.AddrPort, _ int) Session { return session{s} }

type session struct{ *scene }

func (session) Prepare([][][]byte)    {}
func (session) DB() int               { return 0 }
func (session) Killed() bool          { return false }
func (s session) InTransaction() bool { return s.inTransaction }
func (s session) Close()              { s.inTransaction = false }

func (s session) Apply(args [][]byte) error {
	require.False(s.t, s.MatchesStream(), "a snapshot of this instant must name no offset")
	name := string(args[0])
	if name == "BAD" {
		return errors.New("unknown command")
	}
	s.inTransaction = name == "MULTI" || (s.inTransaction && name != "EXEC")
	s.applied = append(s.applied, name)
	return nil
}

// until runs the loop until done.
func (s *scene) until(done func() bool) {
	s.t.Helper()
	for deadline := time.After(time.Minute); !done(); s.Advance() {
		if s.Ready() {
			continue
		}
		select {
		case <-s.woken:
		case <-deadline:
			s.t.Fatalf("stuck in state %d, after the error %v", s.state, s.lastError)
		}
	}
}

func (s *scene) reach(state State) {
	s.t.Helper()
	s.until(func() bool { return s.state == state })
}

func (s *scene) keys() (keys []string) {
	for key := range s.data.DB(0).All() {
		keys = append(keys, string(key))
	}
	return keys
}

// peer is the primary's end of one link.
type peer struct {
	net.Conn
	in        *bufio.Reader
	handshake []string
}

// answer takes the next link through its handshake, and replies to its PSYNC.
func (s *scene) answer(reply string) *peer {
	conn, err := s.listener.Accept()
	require.NoError(s.t, err)
	s.t.Cleanup(func() { conn.Close() })
	for p := (&peer{Conn: conn, in: bufio.NewReader(conn)}); ; fmt.Fprint(conn, "+OK\r\n") {
		p.handshake = append(p.handshake, p.read(s.t))
		if strings.HasPrefix(p.psync(), "PSYNC") {
			fmt.Fprint(conn, reply)
			return p
		}
	}
}

func (p *peer) psync() string { return p.handshake[len(p.handshake)-1] }

// read returns the next request, and passes over empty lines.
func (p *peer) read(t *testing.T) string {
	for next, _ := p.in.Peek(1); string(next) == "\n"; next, _ = p.in.Peek(1) {
		_, _ = p.in.Discard(1)
	}
	request, err := servertest.ReadReply(p.in)
	require.NoError(t, err)
	return strings.Join(request.Strings(), " ")
}

// stream brings a new follower to Streaming, at the offset 100.
func (s *scene) stream() *peer {
	s.Follow()
	p := s.answer(fullSyncs()[0])
	s.reach(Streaming)
	return p
}

// fullSyncs returns an answer to PSYNC in both framings. Its snapshot holds the key "new".
func fullSyncs() []string {
	var file bytes.Buffer
	_ = rdb.Save(&file, storeOf("new"), rdb.Meta{StreamDB: 3}) // a buffer cannot fail
	return []string{withLength(file.String()), fmt.Sprintf("+FULLRESYNC %s 100\r\n\n$EOF:%[1]s\r\n%s%[1]s", someID, &file)}
}

func withLength(file string) string {
	return fmt.Sprintf("\n+FULLRESYNC %s 100\r\n\n\n$%d\r\n%s", someID, len(file), file)
}

// slowSpool is read back with the errors that a test sends it.
type slowSpool struct {
	Spool
	reads chan error
}

func (s slowSpool) Base() *io.SectionReader { return io.NewSectionReader(s, 0, 1<<20) }

func (s slowSpool) ReadAt(p []byte, offset int64) (int, error) {
	if err := <-s.reads; err != nil {
		return 0, err
	}
	return s.Spool.Base().ReadAt(p, offset)
}

func (s *scene) slowDisk() chan<- error {
	reads := make(chan error)
	spool, err := newTempSpool(s.cfg.Dir)
	require.NoError(s.t, err)
	s.log = slowSpool{spool, reads}
	return reads
}

package follower

import (
	"bufio"
	"context"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/store"
)

// The link to a primary.
//
// Resolving a name, connecting and loading a snapshot all take long, and the event
// loop must never wait. So a goroutine does them, with ordinary blocking calls. It
// never touches the server's data. The stream is handed over as plain bytes, and the
// loop runs them.

const (
	// readSize is the most that one read takes from the primary.
	readSize = 128 << 10
	// maxUpdates bounds what waits for the loop. Beyond it, the link stops reading.
	maxUpdates = 16
)

// linkOptions say where to connect, and what to ask for.
type linkOptions struct {
	addr     string // host:port
	password string
	ownIP    string // "" leaves it to the primary
	ownPort  int
	from     replication.Position // the zero Position asks for a full sync
	delay    time.Duration        // before connecting
	timeout  time.Duration        // for which the primary may be silent

	tempDir string
	newLog  func() Spool
	wake    func() // tells the loop that there is an update
}

// update is one thing that a link hands to the loop. Exactly one of its fields is set,
// and they come in this order. The first two are for a full sync.
type update struct {
	receiving bool
	received  *received
	up        *up
	stream    []byte
	err       error // why the link has ended
}

// up is how a link has come up.
type up struct {
	id          string       // of the stream
	data        *store.Store // nil after a partial resync
	peer, local netip.AddrPort
}

// link is one connection to a primary.
type link struct {
	options linkOptions
	updates chan update
	spare   chan []byte // buffers that the loop has finished with
	cancel  context.CancelFunc
	running *sync.WaitGroup

	timeout atomic.Int64 // a time.Duration

	// See acks.go.
	applied atomic.Int64 // the offset to confirm, or -1 during a full sync
	ackNow  chan struct{}
	posted  atomic.Int64 // counts the updates
	taken   int64        // counts those that next has returned
	settled atomic.Int64 // taken, as of the latest confirm
	stalled atomic.Bool
	syncing atomic.Bool
}

// dial starts to connect, and returns at once. The link's goroutines join running.
func dial(options linkOptions, running *sync.WaitGroup) *link {
	ctx, cancel := context.WithCancel(context.Background())
	l := &link{
		options: options,
		updates: make(chan update, maxUpdates),
		spare:   make(chan []byte, maxUpdates),
		ackNow:  make(chan struct{}, 1),
		cancel:  cancel,
		running: running,
	}
	l.timeout.Store(int64(options.timeout))
	l.applied.Store(-1)
	running.Go(func() {
		defer close(l.updates)
		defer cancel()
		l.post(update{err: l.run(ctx)})
	})
	return l
}

// pending reports whether an update is waiting.
func (l *link) pending() bool {
	return len(l.updates) > 0
}

// next returns the oldest update. One must be pending.
func (l *link) next() update {
	l.taken++
	return <-l.updates
}

// recycle gives back the bytes of a stream update.
func (l *link) recycle(stream []byte) {
	select {
	case l.spare <- stream[:cap(stream)]:
	default:
	}
}

// close ends the link without waiting, and throws away the updates that are left.
func (l *link) close() {
	l.cancel()
	l.running.Go(func() {
		for range l.updates {
			continue
		}
	})
}

func (l *link) post(u update) {
	l.posted.Add(1)
	l.updates <- u
	l.options.wake()
}

// run is the link's whole life. It returns why that has ended.
func (l *link) run(ctx context.Context) error {
	select {
	case <-time.After(l.options.delay):
	case <-ctx.Done():
		return ctx.Err()
	}
	dialer := net.Dialer{Timeout: l.options.timeout}
	socket, err := dialer.DialContext(ctx, "tcp", l.options.addr)
	if err != nil {
		return err
	}
	l.running.Go(func() {
		<-ctx.Done()
		socket.Close()
	})
	conn := timedConn{socket, &l.timeout}
	in := bufio.NewReaderSize(conn, readSize)

	at, isFull, err := l.options.handshake(conn, in)
	if err != nil {
		return err
	}
	l.syncing.Store(isFull)
	l.running.Go(func() { l.sendAcks(ctx, conn) })
	start := &up{id: at.ID, peer: socket.RemoteAddr().(*net.TCPAddr).AddrPort(), local: socket.LocalAddr().(*net.TCPAddr).AddrPort()}
	if isFull {
		if start.data, err = l.fullSync(ctx, in, at); err != nil {
			return err
		}
		l.syncing.Store(false)
	}
	l.post(update{up: start})
	return l.readStream(in)
}

func (l *link) readStream(in *bufio.Reader) error {
	for {
		var buf []byte
		select {
		case buf = <-l.spare:
		default:
			buf = make([]byte, readSize)
		}
		n, err := in.Read(buf)
		if err != nil {
			return err
		}
		l.post(update{stream: buf[:n]})
	}
}

// timedConn is a connection on which each read may wait only so long.
type timedConn struct {
	net.Conn
	timeout *atomic.Int64
}

func (c timedConn) Read(p []byte) (int, error) {
	if err := c.SetReadDeadline(time.Now().Add(time.Duration(c.timeout.Load()))); err != nil {
		return 0, err
	}
	return c.Conn.Read(p)
}

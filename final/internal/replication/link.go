package replication

import (
	"bufio"
	"context"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/store"
)

// The link to a primary.
//
// Resolving a name, connecting and loading a snapshot all take long, and the event
// loop must never wait. So a goroutine does them, with ordinary blocking calls. It
// never touches the server's data. It loads a snapshot into a store of its own, and
// hands that over only when it is whole. A sync that breaks therefore leaves the old
// data as it was. The stream is handed over as plain bytes, and the loop runs them.

const (
	// readSize is the most that one read takes from the primary.
	readSize = 128 << 10
	// maxUpdates bounds what waits for the loop. Beyond it, the link stops reading.
	maxUpdates = 16
)

// LinkOptions say where to connect, and what to ask for.
type LinkOptions struct {
	Addr     string // host:port
	Password string
	OwnPort  int
	From     Position      // the zero Position asks for a full sync
	Delay    time.Duration // before connecting
	Timeout  time.Duration
	Now      int64

	// PrepareLog writes a log that holds a snapshot's data. It runs on the link's goroutine.
	PrepareLog func(*store.Store) (*aof.Replacement, error)
	// Wake tells the loop that there is an update.
	Wake func()
}

// Update is one thing that a link hands to the loop. Exactly one of its fields is set.
// The order is: Syncing if there is a full sync, Up, any number of Stream, and Err.
type Update struct {
	Syncing bool
	Up      *Start
	Stream  []byte
	Err     error // why the link has ended
}

// Start is how a link has come up.
type Start struct {
	Position
	Peer, Local netip.AddrPort

	// These are set after a full sync.
	Data *store.Store
	DB   int // that the stream has selected
	Log  *aof.Replacement
}

// Link is one connection to a primary. Its methods are for the event loop.
type Link struct {
	options LinkOptions
	updates chan Update
	spare   chan []byte // buffers that the loop has finished with
	cancel  context.CancelFunc
	running *sync.WaitGroup

	timeout atomic.Int64 // a time.Duration

	// See acks.go.
	applied atomic.Int64 // the offset to confirm, or -1 while a snapshot is loaded
	ackNow  chan struct{}
	posted  atomic.Int64 // counts the updates
	taken   int64        // counts those that Next has returned
	settled atomic.Int64 // taken, as of the latest Confirm
	stalled atomic.Bool
	loading atomic.Bool // a snapshot is arriving
}

// Dial starts to connect, and returns at once. The link's goroutines join running.
func Dial(options LinkOptions, running *sync.WaitGroup) *Link {
	ctx, cancel := context.WithCancel(context.Background())
	l := &Link{
		options: options,
		updates: make(chan Update, maxUpdates),
		spare:   make(chan []byte, maxUpdates),
		ackNow:  make(chan struct{}, 1),
		cancel:  cancel,
		running: running,
	}
	l.SetTimeout(options.Timeout)
	l.applied.Store(-1)
	running.Go(func() {
		defer close(l.updates)
		defer cancel()
		l.post(Update{Err: l.run(ctx)})
	})
	return l
}

// Next returns the oldest update, if one is waiting.
func (l *Link) Next() (u Update, ok bool) {
	select {
	case u, ok = <-l.updates:
	default:
	}
	if ok {
		l.taken++
	}
	return u, ok
}

// Pending reports whether an update is waiting.
func (l *Link) Pending() bool {
	return len(l.updates) > 0
}

// Recycle gives back the bytes of a Stream update.
func (l *Link) Recycle(stream []byte) {
	select {
	case l.spare <- stream[:cap(stream)]:
	default:
	}
}

// SetTimeout sets how long the primary may be silent.
func (l *Link) SetTimeout(timeout time.Duration) {
	l.timeout.Store(int64(timeout))
}

// Close ends the link without waiting, and throws away the updates that are left.
func (l *Link) Close() {
	l.cancel()
	l.running.Go(func() {
		for u := range l.updates {
			if u.Up != nil {
				u.Up.Log.Discard()
			}
		}
	})
}

func (l *Link) post(u Update) {
	l.posted.Add(1)
	l.updates <- u
	l.options.Wake()
}

// run is the link's whole life. It returns why that has ended.
func (l *Link) run(ctx context.Context) error {
	select {
	case <-time.After(l.options.Delay):
	case <-ctx.Done():
		return ctx.Err()
	}
	dialer := net.Dialer{Timeout: l.options.Timeout}
	socket, err := dialer.DialContext(ctx, "tcp", l.options.Addr)
	if err != nil {
		return err
	}
	l.running.Go(func() {
		<-ctx.Done()
		socket.Close()
	})
	conn := timedConn{socket, &l.timeout}
	in := bufio.NewReaderSize(conn, readSize)

	start, isFull, err := l.handshake(conn, in)
	if err != nil {
		return err
	}
	l.loading.Store(isFull)
	l.running.Go(func() { l.sendAcks(ctx, conn) })
	if isFull {
		l.post(Update{Syncing: true})
		if err := l.loadSnapshot(in, start); err != nil {
			return err
		}
		l.loading.Store(false)
	}
	start.Peer = socket.RemoteAddr().(*net.TCPAddr).AddrPort()
	start.Local = socket.LocalAddr().(*net.TCPAddr).AddrPort()
	l.post(Update{Up: start})
	return l.readStream(in)
}

func (l *Link) readStream(in *bufio.Reader) error {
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
		l.post(Update{Stream: buf[:n]})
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

// Package follower is a replica's side of replication.
//
// A Follower is a state machine on the event loop. What would block, it leaves to a
// link, which is one connection to the primary with a goroutine of its own.
//
//	Connecting ──> Receiving ──> Received ──> Loading ──> Streaming
//	     └──────────────── a partial resync ────────────────^
//
// A link that fails leads back to Connecting, a disk that fails to AwaitingDisk, and
// data that can never be applied to Stopped.
//
// A replica confirms a write only once its own log has it. If its disk fails, it hangs
// up, so that nobody counts on it, and resumes when the disk works again.
package follower

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"time"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/store"
)

// State is what a Follower is doing.
type State int

// The states. Receiving, Received and Loading are a full sync: see fullsync.go.
const (
	Connecting   State = iota
	Receiving          // a snapshot goes to the disk, while the old data is served
	Received           // it is whole and sound, but a save or a rewrite still reads the old data
	Loading            // the old data is gone
	Streaming          // the primary's commands run as they come
	AwaitingDisk       // there is no link until the disk works again
	Stopped            // there is no link until Follow is called again
)

// The waits between attempts to connect. Each failure doubles the next.
const (
	firstRetry = 50 * time.Millisecond
	lastRetry  = time.Second
	// lastSyncRetry is the limit after a full sync that failed, since each costs the primary a snapshot.
	lastSyncRetry = 10 * time.Second
)

// updatesPerTurn keeps a fast primary from starving the replica's own clients.
const updatesPerTurn = 4

var errLogBehind = errors.New("the replica is waiting for its disk to take the log")

// Follower keeps a server's data equal to a primary's. Only the event loop may use it.
type Follower struct {
	server Server
	cfg    *config.Config
	data   *store.Store
	source *replication.Source // has the replica's place in the stream

	state      State
	host, port string
	link       *link // nil in AwaitingDisk and Stopped
	links      *sync.WaitGroup
	retry      time.Duration
	lastError  error
	lastHeard  int64 // when the stream last ran, or the link went down; 0 if it never was up

	received  *received // set in Received
	ownWrites bool      // since the last full sync

	stream      stream // in Streaming
	owesAck     bool
	logged      int64 // the log's batch that has the latest applied write
	unconfirmed bool  // the link has yet to hear of the latest updates
}

// New returns a follower that waits for Follow. Its goroutines join links.
func New(server Server, cfg *config.Config, data *store.Store, source *replication.Source, links *sync.WaitGroup) *Follower {
	return &Follower{server: server, cfg: cfg, data: data, source: source, links: links, state: Stopped}
}

// Follow starts over with the primary in the setting replicaof.
func (f *Follower) Follow() {
	f.Close()
	f.host, f.port, _ = strings.Cut(f.cfg.ReplicaOf, " ")
	f.retry, f.lastError, f.lastHeard = 0, nil, 0
	f.cfg.Log.Info("following a primary", "addr", net.JoinHostPort(f.host, f.port))
	f.connect()
}

// Close ends the link, and forgets any unfinished sync, command or transaction.
func (f *Follower) Close() {
	if f.link != nil {
		f.link.close()
	}
	if f.state == Streaming {
		f.stream.session.Close()
		f.lastHeard = f.data.Now()
	}
	f.state, f.link, f.received, f.unconfirmed = Stopped, nil, nil, false
	f.stream = stream{midway: f.stream.midway}
}

func (f *Follower) connect() {
	options := linkOptions{
		addr:     net.JoinHostPort(f.host, f.port),
		password: f.cfg.PrimaryAuth,
		ownIP:    f.cfg.AnnounceIP,
		ownPort:  cmp.Or(f.cfg.AnnouncePort, f.cfg.Port),
		delay:    f.retry,
		timeout:  f.timeout(),
		newLog:   f.server.NewLog,
		wake:     f.server.Wake,
	}
	if !f.cfg.IgnoresDir {
		options.tempDir = f.cfg.Dir
	}
	if f.source.Started {
		options.from = f.source.Position
	}
	f.state, f.link = Connecting, dial(options, f.links)
}

func (f *Follower) timeout() time.Duration {
	return time.Duration(f.cfg.ReplTimeout) * time.Second
}

// Configure makes a new repl-timeout take effect.
func (f *Follower) Configure() {
	if f.link != nil {
		f.link.timeout.Store(int64(f.timeout()))
	}
}

// reconnect replaces a link that has failed. A primary that stays away fails in the
// same way every second, and that is logged only once.
func (f *Follower) reconnect(reason error) {
	if f.lastError == nil || f.lastError.Error() != reason.Error() {
		f.cfg.Log.Warn("the link to the primary is down, and will be tried again", "error", reason)
	}
	limit := lastRetry
	if f.isSyncing() {
		limit = lastSyncRetry
	}
	f.retry, f.lastError = min(max(2*f.retry, firstRetry), limit), reason
	f.Close()
	f.connect()
}

// stop gives up on the primary. Skipping what we cannot apply would let the data drift,
// and trying again would only meet it again.
func (f *Follower) stop(reason error) {
	f.cfg.Log.Error("stopped following the primary, so the data is now stale. "+
		"Remove the cause there, and send REPLICAOF again for a full sync", "error", reason)
	f.Close()
	f.lastError = reason
}

func (f *Follower) awaitDisk(reason error) {
	f.cfg.Log.Error("the link to the primary is down until the disk works again", "error", reason)
	f.Close()
	f.state, f.lastError = AwaitingDisk, reason
}

// obstacle returns why the link's updates must wait, or nil.
func (f *Follower) obstacle() error {
	if !f.isLogged() {
		return errLogBehind
	}
	return f.server.Obstacle()
}

func (f *Follower) isLogged() bool {
	_, stored := f.server.LogProgress()
	return stored >= f.logged
}

// Ready reports whether Advance has something to do.
func (f *Follower) Ready() bool {
	switch {
	case f.state == Stopped:
		return false
	case f.state == Loading: // there is no data to hold still, and a stop may be waiting for it
		return f.link.pending()
	case f.state == AwaitingDisk:
		return f.server.DiskError() == nil
	case f.server.DiskError() != nil, f.wasKilled(), f.unconfirmed && f.isLogged():
		return true
	case f.state == Received:
		return !f.server.DataIsInUse() && f.obstacle() == nil
	}
	return f.link.pending() && f.obstacle() == nil
}

func (f *Follower) wasKilled() bool {
	return f.state == Streaming && f.stream.session.Killed()
}

// Advance takes the next step, if one is Ready.
func (f *Follower) Advance() {
	if !f.Ready() {
		return
	}
	switch err := f.server.DiskError(); {
	case f.state == Loading:
		f.takeUpdate()
	case err != nil:
		f.awaitDisk(err)
	case f.state == AwaitingDisk:
		f.connect()
	case f.state == Received:
		f.dropOldData()
	case f.wasKilled():
		f.reconnect(errors.New("the link was killed"))
	default:
		f.confirm()
		if f.obstacle() == nil {
			f.takeUpdates()
			f.confirm()
		}
	}
}

func (f *Follower) takeUpdates() {
	for i := 0; i < updatesPerTurn && f.link != nil && f.link.pending(); i++ {
		f.takeUpdate()
	}
	f.logged, _ = f.server.LogProgress()
}

// confirm lets the primary know of what was applied, once that is in the log.
func (f *Follower) confirm() {
	if f.unconfirmed && f.isLogged() {
		f.link.confirm(f.source.Offset, f.owesAck)
		f.unconfirmed, f.owesAck = false, false
	}
}

func (f *Follower) takeUpdate() {
	switch u := f.link.next(); {
	case u.receiving:
		f.state = Receiving
	case u.received != nil:
		f.state, f.received = Received, u.received
		f.source.Disown() // our own replicas must let go of the old data
	case u.up != nil:
		f.startStreaming(u.up)
	case u.err != nil:
		f.linkFailed(u.err)
	default:
		if err := f.apply(u.stream); err != nil {
			f.stop(fmt.Errorf("its stream has a command that cannot be applied: %w", err))
			f.source.Disown()
		}
	}
	f.unconfirmed = f.state == Streaming
}

func (f *Follower) linkFailed(err error) {
	if f.state == Loading { // only another full sync can bring the data back
		f.source.Disown()
	}
	if errors.Is(err, rdb.ErrUnsupported) {
		f.stop(err)
	} else {
		f.reconnect(err)
	}
}

func (f *Follower) startStreaming(up *up) {
	if up.data == nil {
		f.source.Resume(up.id)
		f.cfg.Log.Info("resumed the primary's stream", "offset", f.source.Offset)
	} else {
		f.server.Adopt(up.data)
		f.cfg.Log.Info("finished a full sync", "keys", f.data.Len())
	}
	f.stream = stream{session: f.server.OpenSession(up.peer, up.local, f.source.DB)}
	f.state, f.lastError, f.retry = Streaming, nil, 0
	f.lastHeard, f.owesAck = f.data.Now(), true
}

// AskForAck has the offset confirmed at once, when the commands that have arrived have run.
func (f *Follower) AskForAck() {
	f.owesAck = true
}

// NoteOwnWrite says that a client has written to the replica.
func (f *Follower) NoteOwnWrite() {
	f.ownWrites = true
}

// MatchesStream reports whether the data is just what the stream has made, up to the
// source's offset. If not, no server may resume on the strength of that offset.
func (f *Follower) MatchesStream() bool {
	return !f.ownWrites && !f.stream.midway
}

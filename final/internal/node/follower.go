package node

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
)

// Following a primary.
//
// This file looks after the link, and followstream.go runs what comes over it.
//
// A replica confirms a write only once its own log has it. If its disk fails, it hangs
// up, so that nobody counts on it, and resumes when the disk works again.

// The waits between attempts to connect. Each failure doubles the next.
const (
	firstRetry = 50 * time.Millisecond
	lastRetry  = time.Second
	// lastSyncRetry is the limit after a full sync that failed, since each costs the primary a snapshot.
	lastSyncRetry = 10 * time.Second
)

// updatesPerTurn keeps a fast primary from starving the replica's own clients.
const updatesPerTurn = 4

// Follower is the state of a server that is a replica.
type Follower struct {
	node       *Node
	host, port string

	link      *replication.Link // nil once stopped, and while the disk fails
	session   *engine.Session   // the primary's, while the link is up
	syncing   bool
	stopped   bool // the primary has sent what can never be applied
	lastError error
	downSince int64
	retry     time.Duration

	in          []byte // the stream from the replica's offset on
	queued      int    // how much of that is in an open transaction
	parser      resp.Parser
	batch       resp.Batch
	owesAck     bool
	logged      int64 // the log's batch that has the latest applied write
	unconfirmed bool  // the link has yet to hear of the latest updates
}

func newFollower(n *Node, host, port string) *Follower {
	f := &Follower{node: n, host: host, port: port}
	f.connect()
	return f
}

func (f *Follower) connect() {
	n := f.node
	options := replication.LinkOptions{
		Addr:       net.JoinHostPort(f.host, f.port),
		Password:   n.cfg.PrimaryAuth,
		OwnPort:    n.cfg.Port,
		Delay:      f.retry,
		Timeout:    n.replTimeout(),
		Now:        n.data.Now(),
		PrepareLog: n.prepareLog,
		Wake:       n.Engine.Wake,
	}
	if n.source.Started {
		options.From = n.source.Position
	}
	f.link = replication.Dial(options, &n.links)
}

func (n *Node) replTimeout() time.Duration {
	return time.Duration(n.cfg.ReplTimeout) * time.Second
}

// disconnect closes the link, and forgets any unfinished command or transaction.
func (f *Follower) disconnect() {
	if f.link != nil {
		f.link.Close()
	}
	if f.session != nil {
		f.node.Engine.Forget(f.session)
		f.downSince = f.node.data.Now()
	}
	f.link, f.session, f.syncing = nil, nil, false
	f.unconfirmed = false
	f.in, f.queued, f.parser, f.batch = nil, 0, resp.Parser{}, resp.Batch{}
}

// reconnect replaces a link that has failed. A primary that stays away fails in the
// same way every second, and that is logged only once.
func (f *Follower) reconnect(reason error) {
	if f.lastError == nil || f.lastError.Error() != reason.Error() {
		f.node.cfg.Log.Warn("the link to the primary is down, and will be tried again", "error", reason)
	}
	f.lastError = reason
	limit := lastRetry
	if f.syncing {
		limit = lastSyncRetry
	}
	f.retry = min(max(2*f.retry, firstRetry), limit)
	f.disconnect()
	f.connect()
}

// stop gives up on the primary. Skipping what we cannot apply would let the data drift,
// and trying again would only meet it again.
func (f *Follower) stop(reason error) {
	f.node.cfg.Log.Error("stopped following the primary, so the data is now stale. "+
		"Remove the cause there, and send REPLICAOF again for a full sync", "error", reason)
	f.lastError, f.stopped = reason, true
	f.disconnect()
}

// diskError returns the failure for which a primary would refuse writes, or nil.
func (f *Follower) diskError() error {
	n := f.node
	switch {
	case n.Log != nil && n.Log.Err() != nil:
		return fmt.Errorf("the replica cannot write its log: %w", n.Log.Err())
	case n.Saver.StopsWrites():
		return fmt.Errorf("the replica cannot save its snapshot: %w", n.Saver.Status().Err)
	}
	return nil
}

// awaitDisk hangs up. advance connects again when the disk has recovered.
func (f *Follower) awaitDisk(reason error) {
	f.node.cfg.Log.Error("the link to the primary is down until the disk works again", "error", reason)
	f.lastError = reason
	f.disconnect()
}

// Why the stream may have to wait.
var (
	errLogBehind  = errors.New("the replica is waiting for its disk to take the log")
	errSaveBehind = errors.New("the replica is waiting for its disk to take a snapshot")
	errSuspended  = errors.New("the replica is held by CLIENT PAUSE, or is stopping")
	errOccupied   = errors.New("the replica is busy with a long command or script")
)

// obstacle returns why the stream must wait, or nil.
func (f *Follower) obstacle() error {
	switch n := f.node; {
	case !f.isLogged():
		return errLogBehind
	case n.Engine.Snapshots.Lags():
		return errSaveBehind
	case n.Engine.HoldsStill():
		return errSuspended
	}
	return nil
}

// isLogged reports whether the log, if there is one, has all that was applied.
func (f *Follower) isLogged() bool {
	return f.node.Log == nil || f.node.Log.Stored() >= f.logged
}

// isUp reports whether the replica is following the stream.
func (f *Follower) isUp() bool {
	return f.session != nil && !f.link.Stalled()
}

// trouble returns why the replica is not following, if that is known.
func (f *Follower) trouble() error {
	if f.session != nil && f.link.Stalled() {
		return cmp.Or(f.obstacle(), errOccupied)
	}
	return f.lastError
}

// ready reports whether advance has something to do.
func (f *Follower) ready() bool {
	switch {
	case f.stopped:
		return false
	case f.link == nil:
		return f.diskError() == nil
	case f.diskError() != nil, f.wasKilled(), f.unconfirmed && f.isLogged():
		return true
	}
	return f.link.Pending() && f.obstacle() == nil
}

func (f *Follower) wasKilled() bool {
	return f.session != nil && f.session.Closing()
}

// advance looks after the link, and takes some updates from it.
func (f *Follower) advance() {
	if !f.ready() {
		return
	}
	switch err := f.diskError(); {
	case err != nil:
		f.awaitDisk(err)
	case f.link == nil:
		f.connect()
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
	for i := 0; i < updatesPerTurn && f.link != nil; i++ {
		update, ok := f.link.Next()
		if !ok {
			break
		}
		f.take(update)
		f.unconfirmed = f.session != nil
	}
	if log := f.node.Log; log != nil {
		f.logged = log.Latest()
	}
}

// confirm lets the primary know of what was applied, once that is in the log.
func (f *Follower) confirm() {
	if f.unconfirmed && f.isLogged() {
		f.link.Confirm(f.node.source.Offset, f.owesAck)
		f.unconfirmed, f.owesAck = false, false
	}
}

func (f *Follower) take(update replication.Update) {
	switch {
	case update.Syncing:
		f.syncing = true
	case update.Up != nil:
		if err := f.start(update.Up); err != nil {
			f.reconnect(err)
		}
	case errors.Is(update.Err, rdb.ErrUnsupported):
		f.stop(update.Err)
	case update.Err != nil:
		f.reconnect(update.Err)
	default:
		f.in = append(f.in, update.Stream...)
		f.link.Recycle(update.Stream)
		if err := f.apply(); err != nil {
			f.stop(fmt.Errorf("its stream has a command that cannot be applied: %w", err))
			f.node.source.Disown()
		}
	}
}

// start begins to follow the stream, after a full sync or a partial resync.
func (f *Follower) start(start *replication.Start) error {
	n := f.node
	if start.Data == nil {
		n.source.Resume(start.ID)
		n.cfg.Log.Info("resumed the primary's stream", "offset", start.Offset)
	} else if err := n.adopt(start); err != nil {
		return err
	}
	f.session = n.Engine.OpenPrimary(start.Peer, start.Local)
	f.session.DB = n.data.DB(n.source.DB)
	f.syncing, f.lastError, f.retry = false, nil, 0
	f.owesAck = true
	return nil
}

// adopt replaces all data with that of a full sync. The log goes first, because that can fail.
func (n *Node) adopt(start *replication.Start) error {
	if err := n.replaceLog(start.Log); err != nil {
		return fmt.Errorf("the full sync could not be logged, and the old data stays: %w", err)
	}
	n.data.Adopt(start.Data)
	n.source.Replace(start.Position, start.DB)
	if n.Saver.Automatic() { // or a crash would bring back the data from before
		n.Saver.Schedule()
	}
	n.Engine.Configure()
	n.cfg.Log.Info("finished a full sync", "keys", n.data.Len())
	return nil
}

// LinkStatus is what ROLE and INFO say of a replica's link to its primary.
type LinkStatus struct {
	Host, Port           string
	Up, Syncing, Stopped bool
	// Seconds is for how long a link that is up has been silent, or else for how long it
	// has been down. It is -1 if the link never was up.
	Seconds int64
	Err     error // why the replica is not following, if that is known
}

// Status describes the link.
func (f *Follower) Status() LinkStatus {
	status := LinkStatus{Host: f.host, Port: f.port, Up: f.isUp(), Syncing: f.syncing, Stopped: f.stopped, Seconds: -1, Err: f.trouble()}
	if now := f.node.data.Now(); f.session != nil {
		status.Seconds = (now - f.session.LastActive) / 1000
	} else if f.downSince != 0 {
		status.Seconds = (now - f.downSince) / 1000
	}
	return status
}

// Connected reports whether there is a stream to follow, even if that has stalled.
func (f *Follower) Connected() bool {
	return f.session != nil
}

// AskForAck has the offset confirmed as soon as the log allows.
func (f *Follower) AskForAck() {
	f.owesAck = true
}

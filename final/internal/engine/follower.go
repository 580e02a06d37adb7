package engine

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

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

// follower is the state of a server that is a replica.
type follower struct {
	engine     *Engine
	host, port string

	link      *replication.Link // nil once stopped, and while the disk fails
	session   *Session          // the primary's, while the link is up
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

func newFollower(e *Engine, host, port string) *follower {
	f := &follower{engine: e, host: host, port: port}
	f.connect()
	return f
}

func (f *follower) connect() {
	e := f.engine
	options := replication.LinkOptions{
		Addr:       net.JoinHostPort(f.host, f.port),
		Password:   e.cfg.PrimaryAuth,
		OwnPort:    e.cfg.Port,
		Delay:      f.retry,
		Timeout:    e.replTimeout(),
		Now:        e.Store.Now(),
		PrepareLog: e.prepareLog,
		Wake:       e.Wake,
	}
	if e.source.Started {
		options.From = e.source.Position
	}
	f.link = replication.Dial(options, &e.links)
}

func (e *Engine) replTimeout() time.Duration {
	return time.Duration(e.cfg.ReplTimeout) * time.Second
}

// disconnect closes the link, and forgets any unfinished command or transaction.
func (f *follower) disconnect() {
	if f.link != nil {
		f.link.Close()
	}
	if f.session != nil {
		f.engine.Forget(f.session)
		f.downSince = f.engine.Store.Now()
	}
	f.link, f.session, f.syncing = nil, nil, false
	f.unconfirmed = false
	f.in, f.queued, f.parser, f.batch = nil, 0, resp.Parser{}, resp.Batch{}
}

// reconnect replaces a link that has failed. A primary that stays away fails in the
// same way every second, and that is logged only once.
func (f *follower) reconnect(reason error) {
	if f.lastError == nil || f.lastError.Error() != reason.Error() {
		f.engine.cfg.Log.Warn("the link to the primary is down, and will be tried again", "error", reason)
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
func (f *follower) stop(reason error) {
	f.engine.cfg.Log.Error("stopped following the primary, so the data is now stale. "+
		"Remove the cause there, and send REPLICAOF again for a full sync", "error", reason)
	f.lastError, f.stopped = reason, true
	f.disconnect()
}

// diskError returns the failure for which a primary would refuse writes, or nil.
func (f *follower) diskError() error {
	e := f.engine
	switch {
	case e.log != nil && e.log.file.Err() != nil:
		return fmt.Errorf("the replica cannot write its log: %w", e.log.file.Err())
	case e.saver.StopsWrites():
		return fmt.Errorf("the replica cannot save its snapshot: %w", e.saver.Status().Err)
	}
	return nil
}

// awaitDisk hangs up. advance connects again when the disk has recovered.
func (f *follower) awaitDisk(reason error) {
	f.engine.cfg.Log.Error("the link to the primary is down until the disk works again", "error", reason)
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
func (f *follower) obstacle() error {
	switch e := f.engine; {
	case !f.isLogged():
		return errLogBehind
	case e.snapshots.Lags():
		return errSaveBehind
	case e.holdsStill():
		return errSuspended
	}
	return nil
}

// isLogged reports whether the log, if there is one, has all that was applied.
func (f *follower) isLogged() bool {
	return f.engine.log == nil || f.engine.log.file.Stored() >= f.logged
}

// isUp reports whether the replica is following the stream.
func (f *follower) isUp() bool {
	return f.session != nil && !f.link.Stalled()
}

// trouble returns why the replica is not following, if that is known.
func (f *follower) trouble() error {
	if f.session != nil && f.link.Stalled() {
		return cmp.Or(f.obstacle(), errOccupied)
	}
	return f.lastError
}

// ready reports whether advance has something to do.
func (f *follower) ready() bool {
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

func (f *follower) wasKilled() bool {
	return f.session != nil && f.session.Closing()
}

// advance looks after the link, and takes some updates from it.
func (f *follower) advance() {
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

func (f *follower) takeUpdates() {
	for i := 0; i < updatesPerTurn && f.link != nil; i++ {
		update, ok := f.link.Next()
		if !ok {
			break
		}
		f.take(update)
		f.unconfirmed = f.session != nil
	}
	if log := f.engine.log; log != nil {
		f.logged = log.file.Latest()
	}
}

// confirm lets the primary know of what was applied, once that is in the log.
func (f *follower) confirm() {
	if f.unconfirmed && f.isLogged() {
		f.link.Confirm(f.engine.source.Offset, f.owesAck)
		f.unconfirmed, f.owesAck = false, false
	}
}

func (f *follower) take(update replication.Update) {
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
			f.engine.source.Disown()
		}
	}
}

// start begins to follow the stream, after a full sync or a partial resync.
func (f *follower) start(start *replication.Start) error {
	e := f.engine
	if start.Data == nil {
		e.source.Resume(start.ID)
		e.cfg.Log.Info("resumed the primary's stream", "offset", start.Offset)
	} else if err := e.adopt(start); err != nil {
		return err
	}
	f.session = e.OpenPrimary(start.Peer, start.Local)
	f.session.db = e.Store.DB(e.source.DB)
	f.syncing, f.lastError, f.retry = false, nil, 0
	f.owesAck = true
	return nil
}

// adopt replaces all data with that of a full sync. The log goes first, because that can fail.
func (e *Engine) adopt(start *replication.Start) error {
	if err := e.replaceLog(start.Log); err != nil {
		return fmt.Errorf("the full sync could not be logged, and the old data stays: %w", err)
	}
	e.Store.Adopt(start.Data)
	e.source.Replace(start.Position, start.DB)
	if e.saver.Automatic() { // or a crash would bring back the data from before
		e.saver.Schedule()
	}
	e.evictor.Configure()
	e.serveWaiters()
	e.cfg.Log.Info("finished a full sync", "keys", e.Store.Len())
	return nil
}

package node

import (
	"errors"
	"fmt"
	"net/netip"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/follower"
	"example.com/redigo/internal/store"
)

// Why a primary's stream may have to wait.
var (
	errSaveBehind = errors.New("the replica is waiting for its disk to take a snapshot")
	errSuspended  = errors.New("the replica is held by CLIENT PAUSE, or is stopping")
)

// replica is a node as a follower.Server.
type replica struct{ *Node }

func (n replica) Wake()             { n.Engine.Wake() }
func (n replica) DataIsInUse() bool { return n.Engine.Snapshots.Busy() }

func (n replica) DiskError() error {
	switch {
	case n.Log != nil && n.Log.Err() != nil:
		return fmt.Errorf("the replica cannot write its log: %w", n.Log.Err())
	case n.Saver.StopsWrites():
		return fmt.Errorf("the replica cannot save its snapshot: %w", n.Saver.Status().Err)
	}
	return nil
}

func (n replica) Obstacle() error {
	switch {
	case n.Engine.Snapshots.Lags():
		return errSaveBehind
	case n.Engine.HoldsStill():
		return errSuspended
	}
	return nil
}

func (n replica) LogProgress() (latest, stored int64) {
	if n.Log == nil {
		return 0, 0
	}
	return n.Log.Latest(), n.Log.Stored()
}

func (n replica) NewLog() follower.Spool {
	if n.Log == nil {
		return nil
	}
	return n.Log.StartReplacement()
}

func (n replica) DropData(spool follower.Spool) error {
	if log, ok := spool.(*aof.NewFile); ok {
		if err := n.Log.Replace(log); err != nil {
			return err
		}
		n.Engine.Commit() // releases the replies that waited for the old log
	}
	n.data.Adopt(store.New(n.cfg.Clock))
	n.Engine.Loading = true
	return nil
}

func (n replica) Adopt(fresh *store.Store) {
	n.data.Adopt(fresh)
	n.Engine.Loading = false
	for _, s := range n.Engine.Sessions {
		if s.Blocked() && !n.cfg.ReplicaReadOnly { // a BLPOP from before may yet write
			n.Follower.NoteOwnWrite()
		}
	}
	if n.Saver.Automatic() { // or a crash would bring back the data from before
		n.Saver.Schedule()
	}
	n.Engine.Configure()
}

func (n replica) OpenSession(peer, local netip.AddrPort, db int) follower.Session {
	s := n.Engine.OpenPrimary(peer, local)
	s.DB = n.data.DB(db)
	return primarySession{n.Engine, s}
}

// primarySession is the engine's session as a follower.Session.
type primarySession struct {
	engine  *engine.Engine
	session *engine.Session
}

func (p primarySession) Apply(args [][]byte) error { return p.engine.Apply(p.session, args) }
func (p primarySession) InTransaction() bool       { return p.session.InTransaction() }
func (p primarySession) DB() int                   { return p.session.DB.Index() }
func (p primarySession) Killed() bool              { return p.session.Closing() }
func (p primarySession) Close()                    { p.engine.Forget(p.session) }

func (p primarySession) Prepare(requests [][][]byte) {
	p.engine.NoteActivity(p.session)
	p.engine.Prepare(p.session, requests)
}

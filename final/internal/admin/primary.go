package admin

import (
	"math"

	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/follower"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
)

// The commands that a server answers for its replicas, and WAIT.

const syncs = forOperators | command.NoMulti | command.NeedsData

var primarySpecs = []spec{
	{"psync", -3, syncs, command.NoKeys, psync, "replicationid offset", "Ask for the replication stream from an offset on, or else for a full sync."},
	{"sync", 1, syncs, command.NoKeys, fullSync, "", "Ask for a snapshot, and then the replication stream."},
	{"replconf", -1, forOperators | command.AllowBusy | command.InStream, command.NoKeys, replConf, "[(option value)...]", "Describe a replica to its primary, or confirm an offset."},
}

var waitSpecs = []spec{
	{"wait", 3, command.NoScript | command.NeedsData, command.NoKeys, waitForReplicas, "numreplicas milliseconds", "Wait until some replicas have all the writes so far."},
}

// replicaConn is a session as a replication.Conn.
type replicaConn struct {
	Engine  *engine.Engine
	Session *engine.Session
}

func (c replicaConn) Output() *resp.Output { return c.Engine.Pushes.To(c.Session) }
func (c replicaConn) Unsent() int          { return c.Session.Out.Len() }
func (c replicaConn) Finish()              { c.Session.Close() }

func (c replicaConn) Drop(reason string) {
	c.Engine.Config.Log.Warn("dropping a replica", "addr", c.Session.Peer, "reason", reason)
	c.Engine.Kill(c.Session)
}

// asReplica returns what is known about the session as a replica.
func (c call) asReplica() *replication.Replica {
	s := c.Session
	if s.Replica == nil {
		s.Replica = &replication.Replica{Conn: replicaConn{c.Engine, s}, Host: s.Peer.Host()}
	}
	return s.Replica
}

func psync(c call) error {
	next, err := command.ParseInt(c.Args[1])
	if err != nil {
		return err
	}
	if len(c.Args) > 2 {
		return command.Error("ERR PSYNC FAILOVER is not supported: use Sentinel, or REPLICAOF NO ONE")
	}
	// PSYNC counts from 1, and a full sync is asked for with -1.
	return c.addReplica(replication.Position{ID: string(c.Args[0]), Offset: max(next, 0) - 1})
}

func fullSync(c call) error {
	return c.addReplica(replication.Position{})
}

// addReplica has no reply of its own. From now on, the connection carries only what
// the source sends.
func (c call) addReplica(from replication.Position) error {
	e, s := c.Engine, c.Session
	switch {
	case s.IsReplica():
		return nil
	case e.IsReplica && c.node.Follower.State() != follower.Streaming:
		return command.Error("NOMASTERLINK Can't SYNC while not connected with my master")
	case s.Monitoring || s.Subscriptions > 0 || s.Tracking != nil:
		return command.Error("ERR SYNC and PSYNC are invalid on a connection that receives other messages")
	}
	if err := e.Source.Add(c.asReplica(), from); err != nil {
		return err
	}
	c.node.AttachSource()
	s.ReplyMode = engine.RepliesOff
	e.LimitOutput(s)
	return nil
}

func replConf(c call) error {
	if len(c.Args)%2 != 0 {
		return command.ErrSyntax
	}
	for args := c.Args; len(args) > 0; args = args[2:] {
		switch {
		case command.Is(args[0], "ack"): // neither of these two has a reply
			c.acknowledge(args[1])
			return nil
		case command.Is(args[0], "getack"):
			if c.Session.IsPrimary() {
				c.node.Follower.AskForAck()
			}
			return nil
		}
		if err := c.asReplica().SetOption(args[0], args[1]); err != nil {
			return err
		}
	}
	c.Out.OK()
	return nil
}

func (c call) acknowledge(arg []byte) {
	offset, ok := resp.ParseInt(arg)
	if ok && c.Session.IsReplica() {
		c.Engine.Source.Ack(c.Session.Replica, offset)
	}
}

func waitForReplicas(c call) error {
	e := c.Engine
	if e.IsReplica {
		return command.Error("ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica is " +
			"configured to be writable (which is not the default) writes to replicas are just local and are not propagated.")
	}
	replicas, err := command.ParseInt(c.Args[0])
	if err != nil {
		return err
	}
	millis, err := parseMillis(c.Args[1])
	if err != nil {
		return err
	}
	deadline := int64(blocking.NoDeadline)
	if millis > 0 {
		deadline = e.Store.Now() + min(millis, math.MaxInt64-1-e.Store.Now())
	}
	c.AwaitReplicas(int(replicas), deadline)
	return nil
}

package engine

import (
	"math"

	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/registry"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
)

// The commands that a server answers for its replicas, and WAIT.

const syncs = command.Admin | command.NoScript | command.NoMulti

var primarySpecs = []spec{
	{"psync", -3, syncs, command.NoKeys, psync, "replicationid offset", "Ask for the replication stream from an offset on, or else for a full sync."},
	{"sync", 1, syncs, command.NoKeys, fullSync, "", "Ask for a snapshot, and then the replication stream."},
	{"replconf", -1, command.Admin | command.NoScript | command.AllowBusy | command.InStream, command.NoKeys, replConf, "[(option value)...]", "Describe a replica to its primary, or confirm an offset."},
}

var waitSpecs = []spec{
	{"wait", 3, command.NoScript, command.NoKeys, waitForReplicas, "numreplicas milliseconds", "Wait until some replicas have all the writes so far."},
}

// replicaConn is a session as a replication.Conn.
type replicaConn struct {
	engine  *Engine
	session *Session
}

func (c replicaConn) Output() *resp.Output { return c.engine.pushTo(c.session) }
func (c replicaConn) Unsent() int          { return c.session.Out.Len() }
func (c replicaConn) Finish()              { c.session.Close() }

func (c replicaConn) Drop(reason string) {
	c.engine.cfg.Log.Warn("dropping a replica", "addr", c.session.Peer, "reason", reason)
	c.engine.kill(c.session)
}

// asReplica returns what is known about the session as a replica.
func (c *call) asReplica() *replication.Replica {
	s := c.session
	if s.replica == nil {
		s.replica = &replication.Replica{Conn: replicaConn{c.engine, s}, Host: s.Peer.host()}
	}
	return s.replica
}

// isReplica reports whether the session has asked for the stream.
func (s *Session) isReplica() bool {
	return s.replica != nil && s.replica.State != replication.Greeting
}

func psync(c *call) error {
	next, err := command.ParseInt(c.args[1])
	if err != nil {
		return err
	}
	if len(c.args) > 2 {
		return command.Error("ERR PSYNC FAILOVER is not supported: use Sentinel, or REPLICAOF NO ONE")
	}
	// PSYNC counts from 1, and a full sync is asked for with -1.
	return c.addReplica(replication.Position{ID: string(c.args[0]), Offset: max(next, 0) - 1})
}

func fullSync(c *call) error {
	return c.addReplica(replication.Position{})
}

// addReplica has no reply of its own. From now on, the connection carries only what
// the source sends.
func (c *call) addReplica(from replication.Position) error {
	e, s := c.engine, c.session
	switch {
	case s.isReplica():
		return nil
	case e.follower != nil && e.follower.session == nil:
		return command.Error("NOMASTERLINK Can't SYNC while not connected with my master")
	case s.monitoring || s.subscriptions > 0 || s.tracked != nil:
		return command.Error("ERR SYNC and PSYNC are invalid on a connection that receives other messages")
	}
	if err := e.source.Add(c.asReplica(), from); err != nil {
		return err
	}
	e.attachSource()
	s.replyMode = repliesOff
	e.limitOutput(s)
	return nil
}

// attachSource makes the source a consumer of propagated commands. A server that has
// never replicated is spared the work.
func (e *Engine) attachSource() {
	if !e.sourceAttached {
		e.sourceAttached = true
		e.effects.Attach(e.source.Append)
	}
}

func replConf(c *call) error {
	if len(c.args)%2 != 0 {
		return command.ErrSyntax
	}
	for args := c.args; len(args) > 0; args = args[2:] {
		switch {
		case command.Is(args[0], "ack"): // neither of these two has a reply
			c.acknowledge(args[1])
			return nil
		case command.Is(args[0], "getack"):
			if c.session.IsPrimary() {
				c.engine.follower.owesAck = true
			}
			return nil
		}
		if err := c.asReplica().SetOption(args[0], args[1]); err != nil {
			return err
		}
	}
	c.out.OK()
	return nil
}

func (c *call) acknowledge(arg []byte) {
	offset, ok := resp.ParseInt(arg)
	if ok && c.session.isReplica() {
		c.engine.source.Ack(c.session.replica, offset)
	}
}

// takeAcks takes note of the latest acks, and ends each WAIT that they satisfy.
func (e *Engine) takeAcks() {
	e.source.TakeAcks()
	for i := len(e.ackWaiters) - 1; i >= 0; i-- { // backwards, since each leaves the list
		s := e.ackWaiters[i]
		if e.source.Confirmed(s.blocked.acks.offset) >= s.blocked.acks.replicas {
			e.interrupt(s, nil)
		}
	}
}

// ackWait is what a WAIT waits for.
type ackWait struct {
	offset   int64
	replicas int
}

func waitForReplicas(c *call) error {
	e, s := c.engine, c.session
	if e.follower != nil {
		return command.Error("ERR WAIT cannot be used with replica instances. Please also note that since Redis 4.0 if a replica is " +
			"configured to be writable (which is not the default) writes to replicas are just local and are not propagated.")
	}
	replicas, err := command.ParseInt(c.args[0])
	if err != nil {
		return err
	}
	millis, err := parseMillis(c.args[1])
	if err != nil {
		return err
	}
	wait := &ackWait{offset: e.source.End(), replicas: int(replicas)}
	if confirmed := e.source.Confirmed(wait.offset); confirmed >= wait.replicas || c.nested {
		c.out.Count(confirmed)
		return nil
	}
	deadline := int64(blocking.NoDeadline)
	if millis > 0 {
		deadline = e.Store.Now() + min(millis, math.MaxInt64-1-e.Store.Now())
	}
	s.blocked = &blockedCommand{cmd: c.cmd, acks: wait}
	e.waiters.Block(s, nil, "", deadline)
	e.ackWaiters = append(e.ackWaiters, s)
	e.source.AskForAcks()
	return nil
}

func (e *Engine) endAckWait(s *Session) {
	if s.blocked != nil && s.blocked.acks != nil {
		e.ackWaiters = registry.Without(e.ackWaiters, s)
	}
}

package engine

import (
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
)

// Being a primary or a replica: changing from one to the other, and saying which.

var roleSpecs = []spec{
	{"replicaof", 3, command.Admin | command.NoScript, command.NoKeys, replicaOf, "(host port|NO ONE)", "Follow a primary, or stop following and become one."},
	{"slaveof", 3, command.Admin | command.NoScript, command.NoKeys, replicaOf, "(host port|NO ONE)", "The older name of REPLICAOF."},
	{"role", 1, command.Dangerous | command.NoScript | command.Fast, command.NoKeys, role, "", "Say whether this is a primary or a replica, and how far it has come."},
}

// replicaOf only changes the setting. The role follows once the request is over,
// so that a transaction is never split between two streams.
func replicaOf(c *call) error {
	e, host := c.engine, c.args[0]
	port, ok := resp.ParseInt(c.args[1])
	primary := string(host) + " " + string(c.args[1])
	switch {
	case command.Is(host, "no") && command.Is(c.args[1], "one"):
		primary = ""
	case c.session.isReplica():
		return command.Error("ERR Command is not valid when client is a replica.")
	case !ok || port < 0 || port > 65535:
		return command.Error("ERR Invalid master port")
	case len(host) == 0 || !printable(host):
		return command.Error("ERR Invalid master host")
	case strings.EqualFold(primary, e.cfg.ReplicaOf) && (e.follower == nil || !e.follower.stopped):
		c.out.Simple("OK Already connected to specified master")
		return nil
	}
	e.cfg.ReplicaOf = primary
	e.roleIsStale = true
	c.out.OK()
	return nil
}

// takeRole makes the server what the setting replicaof says.
func (e *Engine) takeRole() {
	e.roleIsStale = false
	wasReplica := e.follower != nil
	if wasReplica {
		e.follower.disconnect()
		e.follower = nil
	}
	if host, port, isReplica := strings.Cut(e.cfg.ReplicaOf, " "); isReplica {
		e.cfg.Log.Info("following a primary", "addr", net.JoinHostPort(host, port))
		e.dismissWaiters()
		e.source.Demote()
		e.follower = newFollower(e, host, port)
	} else if wasReplica {
		e.cfg.Log.Info("this server is now a primary")
		e.attachSource()
		e.source.Promote()
		e.saver.NotePromotion()
	}
	e.configureExpiry()
	e.evictor.Configure()
}

// dismissWaiters closes the blocked clients of a server that has become a replica.
// What they wait for would never come.
func (e *Engine) dismissWaiters() {
	for _, s := range e.sessions {
		if s.Blocked() {
			e.interrupt(s, command.Error("UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)"))
			s.Close()
		}
	}
}

// refusesWrites returns why no write may run now, or nil.
func (e *Engine) refusesWrites() error {
	switch {
	case e.follower != nil && e.cfg.ReplicaReadOnly:
		return command.Error("READONLY You can't write against a read only replica.")
	case e.follower == nil && e.needsReplicas() && e.source.Fresh() < e.cfg.MinReplicas:
		return command.Error("NOREPLICAS Not enough good replicas to write.")
	case e.saver.StopsWrites():
		return errSaveFailing
	}
	return nil
}

func (e *Engine) needsReplicas() bool {
	return e.cfg.MinReplicas > 0 && e.cfg.MinReplicasLag > 0
}

func role(c *call) error {
	source := c.engine.source
	if f := c.engine.follower; f != nil {
		port, _ := strconv.Atoi(f.port)
		c.out.Array(5)
		c.out.String("slave")
		c.out.String(f.host)
		c.out.Count(port)
		c.out.String(f.state())
		c.out.Int(f.offset())
		return nil
	}
	online := slices.DeleteFunc(slices.Clone(source.Replicas), func(r *replication.Replica) bool { return r.State != replication.Online })
	c.out.Array(3)
	c.out.String("master")
	c.out.Int(source.End())
	c.out.Array(len(online))
	for _, r := range online {
		c.out.Array(3)
		c.out.String(r.Host)
		c.out.String(strconv.Itoa(r.Port))
		c.out.String(strconv.FormatInt(max(r.Acked, 0), 10))
	}
	return nil
}

// infoReplication keeps Redis's old words, master and slave, since Sentinel reads them.
func infoReplication(e *Engine, r *report) {
	if e.follower == nil {
		r.text("role", "master")
	} else {
		r.text("role", "slave")
		e.follower.report(r)
	}
	source := e.source
	r.number("connected_slaves", int64(len(source.Replicas)))
	if e.needsReplicas() {
		r.number("min_slaves_good_slaves", int64(source.Fresh()))
	}
	for i, replica := range source.Replicas {
		r.text(fmt.Sprint("slave", i), fmt.Sprintf("ip=%s,port=%d,state=%s,offset=%d,lag=%d",
			replica.Host, replica.Port, replica.State, max(replica.Acked, 0), replica.Lag(e.Store.Now())))
	}
	forkID, forkOffset := strings.Repeat("0", len(source.ID)), int64(-1)
	if source.Fork.ID != "" {
		forkID, forkOffset = source.Fork.ID, source.Fork.Offset+1
	}
	r.text("master_replid", source.ID)
	r.text("master_replid2", forkID)
	r.number("master_repl_offset", source.End())
	r.number("second_repl_offset", forkOffset)
	r.flag("repl_backlog_active", source.Started)
	r.number("repl_backlog_size", int64(e.cfg.BacklogSize))
	r.number("repl_backlog_first_byte_offset", source.Offset-int64(source.Backlog())+1)
	r.number("repl_backlog_histlen", int64(source.Backlog()))
}

func (f *follower) report(r *report) {
	e, now := f.engine, f.engine.Store.Now()
	r.text("master_host", f.host)
	r.text("master_port", f.port)
	if f.isUp() {
		r.text("master_link_status", "up")
		r.number("master_last_io_seconds_ago", (now-f.session.lastActive)/second)
	} else {
		r.text("master_link_status", "down")
		r.number("master_last_io_seconds_ago", -1)
		r.number("master_link_down_since_seconds", f.secondsDown(now))
	}
	if err := f.trouble(); err != nil {
		r.text("master_link_error", strconv.Quote(err.Error()))
	}
	r.flag("master_link_stopped", f.stopped)
	r.flag("master_sync_in_progress", f.syncing)
	r.number("slave_repl_offset", e.source.Offset)
	r.number("slave_priority", int64(e.cfg.ReplicaPriority))
	r.flag("slave_read_only", e.cfg.ReplicaReadOnly)
}

// secondsDown returns for how long the link has been down, or -1 if it never was up.
func (f *follower) secondsDown(now int64) int64 {
	switch {
	case f.session != nil: // it has stalled
		return (now - f.session.lastActive) / second
	case f.downSince == 0:
		return -1
	}
	return (now - f.downSince) / second
}

// state returns ROLE's word for the state of the link.
func (f *follower) state() string {
	switch {
	case f.isUp():
		return "connected"
	case f.syncing:
		return "sync"
	}
	return "connect"
}

// offset returns how far the replica has come, or -1 while its link is down.
func (f *follower) offset() int64 {
	if !f.isUp() {
		return -1
	}
	return f.engine.source.Offset
}

package admin

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/follower"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
)

// Being a primary or a replica: changing from one to the other, and saying which.

var roleSpecs = []spec{
	{"replicaof", 3, forOperators | command.NeedsData, command.NoKeys, replicaOf, "(host port|NO ONE)", "Follow a primary, or stop following and become one."},
	{"slaveof", 3, forOperators | command.NeedsData, command.NoKeys, replicaOf, "(host port|NO ONE)", "The older name of REPLICAOF."},
	{"role", 1, command.Dangerous | command.NoScript | command.Fast, command.NoKeys, role, "", "Say whether this is a primary or a replica, and how far it has come."},
}

func replicaOf(c call) error {
	e, host := c.Engine, c.Args[0]
	port, ok := resp.ParseInt(c.Args[1])
	primary := string(host) + " " + string(c.Args[1])
	switch {
	case command.Is(host, "no") && command.Is(c.Args[1], "one"):
		primary = ""
	case c.Session.IsReplica():
		return command.Error("ERR Command is not valid when client is a replica.")
	case !ok || port < 0 || port > 65535:
		return command.Error("ERR Invalid master port")
	case len(host) == 0 || !printable(host):
		return command.Error("ERR Invalid master host")
	case strings.EqualFold(primary, e.Config.ReplicaOf) && (!e.IsReplica || c.node.Follower.State() != follower.Stopped):
		c.Out.Simple("OK Already connected to specified master")
		return nil
	}
	c.node.SetPrimary(primary)
	c.Out.OK()
	return nil
}

func role(c call) error {
	source := c.Engine.Source
	if c.Engine.IsReplica {
		c.replyReplicaRole(c.node.Follower.Status())
		return nil
	}
	online := slices.DeleteFunc(slices.Clone(source.Replicas), func(r *replication.Replica) bool { return r.State != replication.Online })
	c.Out.Array(3)
	c.Out.String("master")
	c.Out.Int(source.End())
	c.Out.Array(len(online))
	for _, r := range online {
		c.replyStrings(c.Out.Array, r.Host, strconv.Itoa(r.Port), strconv.FormatInt(max(r.Acked, 0), 10))
	}
	return nil
}

// infoReplication keeps Redis's old words, master and slave, since Sentinel reads them.
func infoReplication(c call, r *report) {
	e := c.Engine
	if !e.IsReplica {
		r.text("role", "master")
	} else {
		r.text("role", "slave")
		infoLink(c.node.Follower.Status(), r)
		r.number("slave_repl_offset", e.Source.Offset)
		r.number("slave_priority", int64(e.Config.ReplicaPriority))
		r.flag("slave_read_only", e.Config.ReplicaReadOnly)
	}
	source := e.Source
	r.number("connected_slaves", int64(len(source.Replicas)))
	if c.node.NeedsReplicas() {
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
	r.number("repl_backlog_size", int64(e.Config.BacklogSize))
	r.number("repl_backlog_first_byte_offset", source.Offset-int64(source.Backlog())+1)
	r.number("repl_backlog_histlen", int64(source.Backlog()))
}

func infoLink(link follower.Status, r *report) {
	r.text("master_host", link.Host)
	r.text("master_port", link.Port)
	if link.Up {
		r.text("master_link_status", "up")
		r.number("master_last_io_seconds_ago", link.Silence)
	} else {
		r.text("master_link_status", "down")
		r.number("master_last_io_seconds_ago", -1)
		r.number("master_link_down_since_seconds", link.Silence)
	}
	if link.Trouble != nil {
		r.text("master_link_error", strconv.Quote(link.Trouble.Error()))
	}
	r.flag("master_link_stopped", link.Stopped)
	r.flag("master_sync_in_progress", link.Syncing)
}

// replyReplicaRole is ROLE on a replica. Its offset is -1 while the link is down.
func (c call) replyReplicaRole(link follower.Status) {
	state, offset := "connect", int64(-1)
	if link.Up {
		state, offset = "connected", c.Engine.Source.Offset
	} else if link.Syncing {
		state = "sync"
	}
	port, _ := strconv.Atoi(link.Port)
	c.Out.Array(5)
	c.Out.String("slave")
	c.Out.String(link.Host)
	c.Out.Count(port)
	c.Out.String(state)
	c.Out.Int(offset)
}

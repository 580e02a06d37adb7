package node

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/follower"
)

// Being a primary or a replica, and what each refuses.

// SetPrimary changes the setting replicaof, in which "" means none. The role follows
// once the request is over, so that a transaction is never split between two streams.
func (n *Node) SetPrimary(primary string) {
	n.cfg.ReplicaOf = primary
	if !n.roleIsStale {
		n.roleIsStale = true
		n.Engine.Defer(n.takeRole)
	}
}

// takeRole makes the server what the setting replicaof says.
func (n *Node) takeRole() {
	n.roleIsStale = false
	if n.cfg.ReplicaOf != "" {
		n.follow()
	} else if n.Follower != nil {
		n.promote()
	}
	n.Engine.IsReplica = n.Follower != nil
	n.Engine.Configure()
}

func (n *Node) follow() {
	n.dismissWaiters()
	if n.Follower == nil {
		n.source.Demote()
		n.Follower = follower.New(replica{n}, n.cfg, n.data, n.source, &n.links)
		n.Engine.OnClientWrite = n.Follower.NoteOwnWrite
	}
	n.Follower.Follow()
}

func (n *Node) promote() {
	n.cfg.Log.Info("this server is now a primary")
	n.Follower.Close()
	if !n.Follower.MatchesStream() { // the other replicas lack its own writes
		n.source.Disown()
	}
	n.Follower, n.Engine.OnClientWrite = nil, nil
	n.AttachSource()
	n.source.Promote()
	n.Saver.NotePromotion()
}

// dismissWaiters closes the blocked clients of a server that has become a replica.
// What they wait for would never come.
func (n *Node) dismissWaiters() {
	for _, s := range n.Engine.Sessions {
		if s.Blocked() {
			n.Engine.Interrupt(s, command.Error("UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)"))
			s.Close()
		}
	}
}

// AttachSource makes the source a consumer of propagated commands. A server that has
// never replicated is spared the work.
func (n *Node) AttachSource() {
	if !n.sourceAttached {
		n.sourceAttached = true
		n.Engine.Effects.Attach(n.source.Append)
	}
}

// refusesWrites returns why no write may run now, or nil.
func (n *Node) refusesWrites() error {
	switch {
	case n.Follower != nil && n.cfg.ReplicaReadOnly:
		return command.Error("READONLY You can't write against a read only replica.")
	case n.Follower == nil && n.NeedsReplicas() && n.source.Fresh() < n.cfg.MinReplicas:
		return command.Error("NOREPLICAS Not enough good replicas to write.")
	case n.Saver.StopsWrites():
		return errSaveFailing
	}
	return nil
}

// NeedsReplicas reports whether min-replicas-to-write is in force.
func (n *Node) NeedsReplicas() bool {
	return n.cfg.MinReplicas > 0 && n.cfg.MinReplicasLag > 0
}

const errSaveFailing = command.Error("MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. " +
	"Commands that may modify the data set are disabled, because this instance is configured to report errors during writes " +
	"if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error.")

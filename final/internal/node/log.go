package node

import (
	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/loader"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/replication"
)

// Load reads the newest data in the configured directory, and opens the log if there
// is to be one.
func (n *Node) Load() error {
	newTrial := func(cfg *config.Config) loader.Target { return New(cfg).loadTarget() }
	loaded, err := loader.Load(n.cfg, n.loadTarget(), newTrial)
	if err != nil {
		return err
	}
	n.history = loaded.History
	if loaded.Log != nil {
		n.Log = loaded.Log
		n.Engine.AttachLog(loaded.Log)
	}
	n.resumeStream(loaded)
	n.finishLoading()
	return nil
}

// finishLoading forgets the traces of loading, which no client has caused.
func (n *Node) finishLoading() {
	n.ResetStats()
	n.Engine.Stats.SlowLog.Reset()
	n.data.Changes = 0
	n.Engine.Configure()
}

func (n *Node) loadTarget() loader.Target {
	replayer := engine.NewReplayer(n.Engine)
	return loader.Target{Store: n.data, Log: aof.Options{
		Logger:             n.cfg.Log,
		Replay:             replayer.Run,
		DiscardTransaction: replayer.DiscardTransaction,
		Snapshots:          n.Engine.Snapshots,
		Wake:               n.Engine.Wake,
	}}
}

// describeSnapshot returns the history and the place of a snapshot that is taken at this instant.
func (n *Node) describeSnapshot() rdb.Meta {
	meta := n.place()
	if n.Log != nil {
		meta.History = n.Log.NextMark().String()
	} else {
		n.history = n.history.Next()
		meta.History = n.history.String()
	}
	return meta
}

// place returns where in the replication stream the data is, if anywhere.
func (n *Node) place() rdb.Meta {
	if n.Follower != nil && !n.Follower.MatchesStream() {
		return rdb.Meta{}
	}
	return n.source.Place()
}

// resumeStream goes on from the place that the loaded file has recorded.
func (n *Node) resumeStream(loaded loader.Result) {
	place := loaded.Snapshot
	if loaded.ClosingNote != "" {
		place = replication.ParsePlace(loaded.ClosingNote)
	}
	if !n.source.Restore(place) || n.cfg.ReplicaOf != "" {
		return
	}
	n.AttachSource()
	n.source.Promote()
	n.data.Tick()
	n.data.ExpireDue() // the replicas still have these keys, and wait for a DEL
	n.source.Flush()
}

package node

import (
	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/loader"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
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

// markSnapshot returns the history of a snapshot that is taken at this instant.
func (n *Node) markSnapshot() string {
	if n.Log != nil {
		return n.Log.NextMark().String()
	}
	n.history = n.history.Next()
	return n.history.String()
}

// prepareLog writes and syncs a log that holds just the data of fresh, for
// replaceLog. It runs on the goroutine that owns fresh. Without a log, it returns nil.
func (n *Node) prepareLog(fresh *store.Store) (*aof.Replacement, error) {
	if n.Log == nil {
		return nil, nil
	}
	r := n.Log.StartReplacement()
	_ = rdb.Save(r, fresh, rdb.Meta{}) // Finish reports any error
	return r, r.Finish()
}

// replaceLog makes r the log, and releases the replies that waited for the old one.
// The store must adopt r's data before another command runs. After an error, the
// old log stays and r is discarded. A nil r changes nothing.
func (n *Node) replaceLog(r *aof.Replacement) error {
	if r == nil {
		return nil
	}
	if err := n.Log.Replace(r); err != nil {
		return err
	}
	n.Engine.Commit()
	return nil
}

package engine

import (
	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/loader"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/store"
)

// writeAheadLog is the engine's side of the log. The file consumes the propagated
// commands. This type holds replies back until the file has their writes: see hold.go.
type writeAheadLog struct {
	engine *Engine
	file   *aof.Log

	held []*Session
	// While the log fails, these are the keys whose latest writes it lacks.
	unsyncedKeys map[string]bool
	allUnsynced  bool // it may lack a write to any key
}

// Load reads the newest data in the configured directory, and opens the log if there
// is to be one.
func (e *Engine) Load() error {
	newTrial := func(cfg *config.Config) loader.Target { return New(cfg).loadTarget() }
	loaded, err := loader.Load(e.cfg, e.loadTarget(), newTrial)
	if err != nil {
		return err
	}
	e.history = loaded.History
	if loaded.Log != nil {
		e.log = &writeAheadLog{engine: e, file: loaded.Log}
		e.effects.Attach(loaded.Log.Append)
	}
	e.finishLoading()
	return nil
}

// finishLoading forgets the traces of loading, which no client has caused.
func (e *Engine) finishLoading() {
	e.resetStats()
	e.slowLog.Reset()
	e.Store.Changes = 0
	e.evictor.Configure()
}

func (e *Engine) loadTarget() loader.Target {
	replayer := NewReplayer(e)
	return loader.Target{Store: e.Store, Log: aof.Options{
		Logger:             e.cfg.Log,
		Replay:             replayer.Run,
		DiscardTransaction: replayer.DiscardTransaction,
		Snapshots:          e.snapshots,
		Wake:               e.Wake,
	}}
}

// markSnapshot returns the history of a snapshot that is taken at this instant.
func (e *Engine) markSnapshot() string {
	if e.log != nil {
		return e.log.file.NextMark().String()
	}
	e.history = e.history.Next()
	return e.history.String()
}

// prepareLog writes and syncs a log that holds just the data of fresh, for
// replaceLog. It runs on the goroutine that owns fresh. Without a log, it returns nil.
func (e *Engine) prepareLog(fresh *store.Store) (*aof.Replacement, error) {
	if e.log == nil {
		return nil, nil
	}
	r := e.log.file.StartReplacement()
	_ = rdb.Save(r, fresh, rdb.Meta{}) // Finish reports any error
	return r, r.Finish()
}

// replaceLog makes r the log, and releases the replies that waited for the old one.
// The store must adopt r's data before another command runs. After an error, the
// old log stays and r is discarded. A nil r changes nothing.
func (e *Engine) replaceLog(r *aof.Replacement) error {
	if r == nil {
		return nil
	}
	if err := e.log.file.Replace(r); err != nil {
		return err
	}
	e.log.commit()
	return nil
}

func (l *writeAheadLog) syncPolicy() aof.SyncPolicy {
	return aof.SyncPolicy(l.engine.cfg.Fsync)
}

// advanceRewrite asks for a rewrite, if the log needs one.
func (l *writeAheadLog) advanceRewrite() {
	if cfg := l.engine.cfg; l.file.WantsRewrite(cfg.RewritePercent, cfg.RewriteMinSize) {
		l.file.Rewrite()
	}
}

// due returns when the log next needs Background, or 0 for never.
func (l *writeAheadLog) due() int64 {
	return l.file.Due(l.syncPolicy())
}

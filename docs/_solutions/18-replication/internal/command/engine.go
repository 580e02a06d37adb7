package command

import (
	"myredis/internal/aof"
	"myredis/internal/replication"
	"myredis/internal/snapshot"
	"myredis/internal/store"
)

// Engine runs commands. It holds the state that all clients share.
type Engine struct {
	Saver   *snapshot.Saver
	Primary *replication.Primary
	Replica *replication.Replica

	db     *store.Store
	lastID int64 // the ID of the newest session
	stats  stats
	log    *aof.Log // nil if the server keeps no log
	dirty  bool     // the running command has changed a key

	waiters     registry           // the sessions that are blocked, by key
	ready       []string           // keys that have waiters, and were just written
	deadlines   map[*Session]int64 // of the blocked sessions that have a timeout
	inExec      bool               // a transaction is running
	effects     [][]string         // what it has done so far, for the log
	watchers    registry           // by key
	subscribers registry           // by channel
}

// NewEngine returns an engine that runs commands on db.
func NewEngine(db *store.Store) *Engine {
	e := &Engine{
		Saver:       &snapshot.Saver{DB: db, Rebuild: rebuildAll},
		Primary:     replication.NewPrimary(),
		db:          db,
		waiters:     registry{},
		deadlines:   map[*Session]int64{},
		watchers:    registry{},
		subscribers: registry{},
	}
	e.Replica = replication.NewReplica(e.loadFullSync, e.apply)
	db.OnChange = e.keyChanged
	db.OnDrop = e.keyDropped
	return e
}

// keyChanged is called for each key that a command writes or deletes.
func (e *Engine) keyChanged(key string) {
	e.dirty = true
	e.markWatchers(key)
	if len(e.waiters[key]) > 0 {
		e.ready = append(e.ready, key)
	}
}

// keyDropped is called for each key that expires or is evicted. A replay could
// not make the same decision, so the log gets a DEL.
func (e *Engine) keyDropped(key string) {
	e.propagate([]string{"DEL", key})
	e.markWatchers(key)
}

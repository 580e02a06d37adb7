// Package node is the life of one server, around the engine that runs its requests:
// loading the data, being a primary or a replica, background work, and stopping.
package node

import (
	"sync"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/follower"
	"example.com/redigo/internal/history"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/saver"
	"example.com/redigo/internal/stats"
	"example.com/redigo/internal/store"
)

// Node is one server, but for its sockets.
type Node struct {
	Engine   *engine.Engine
	Saver    *saver.Saver
	Follower *follower.Follower // nil on a primary
	Log      *aof.Log           // nil if there is none

	// These are the engine's.
	cfg    *config.Config
	data   *store.Store
	source *replication.Source

	history   history.Mark // of the data; a log keeps its own from the start on
	stop      stop
	lastSweep int64 // see sweepSessions

	sourceAttached bool
	roleIsStale    bool           // the setting replicaof has yet to take effect
	links          sync.WaitGroup // the goroutines of links to primaries
}

// New returns a node with no data. Call Configure after changing cfg.
func New(cfg *config.Config) *Node {
	e := engine.New(cfg)
	n := &Node{Engine: e, cfg: cfg, data: e.Store, source: e.Source, history: history.Start()}
	n.Saver = saver.New(cfg, n.data, e.Snapshots, func() { e.Wake() })
	n.Saver.Describe = n.describeSnapshot
	e.RefusesWrites = n.refusesWrites
	e.Executor.OnFlushAll = n.noteFlushAll
	return n
}

// Start loads the data, and begins to follow a primary if one is configured.
func (n *Node) Start() error {
	return n.start(n.Load)
}

// TakeOver is Start with the data of a node that has been closed, and had the same files.
func (n *Node) TakeOver(old *Node) error {
	if n.cfg.AppendOnly { // the log has it all
		return n.Start()
	}
	return n.start(func() error {
		n.data.Adopt(old.data)
		n.history = old.history
		n.finishLoading()
		return nil
	})
}

func (n *Node) start(load func() error) error {
	if err := n.Saver.Claim(); err != nil {
		return err
	}
	if err := load(); err != nil {
		n.Saver.Close()
		return err
	}
	n.takeRole()
	return nil
}

// Configure makes new settings take effect.
func (n *Node) Configure() {
	n.Engine.Configure()
	if n.Follower != nil {
		n.Follower.Configure()
	}
}

// noteFlushAll has the emptied data saved, once the request is over.
func (n *Node) noteFlushAll() {
	n.Saver.NoteFlushAll()
	n.Engine.Defer(func() {
		if !n.Stopped() { // otherwise the data may hold half a script
			n.Saver.SaveIfFlushed()
		}
	})
}

// AllCommands returns every command, each followed by its subcommands.
func (n *Node) AllCommands() (all []*command.Command) {
	for _, cmd := range n.Engine.Commands.List() {
		all = append(all, cmd)
		all = append(all, cmd.Subcommands.List()...)
	}
	return all
}

// ResetStats zeroes every counter that INFO shows. As in Redis, the peak of memory stays.
func (n *Node) ResetStats() {
	e := n.Engine
	e.Timer.EndRun()
	e.Stats.NotePeak() // which the data that was just loaded may have set
	clear(e.Stats.ByCommand)
	e.Stats.Counters = stats.Counters{}
	n.source.Counts = replication.Counts{}
	e.Executor.Hits, e.Executor.Misses = 0, 0
	n.data.Expired, n.data.Evicted, n.Engine.Script.Lua.Evicted = 0, 0, 0
}

// Close ends all background work, and syncs and closes the log. It is safe during
// a panic: a command or transaction that has not finished is left out.
func (n *Node) Close() error {
	if n.Follower != nil {
		n.Follower.Close()
	}
	n.links.Wait()
	n.source.Close()
	n.Saver.Close()
	if n.Log == nil {
		return nil
	}
	if place := n.place(); place.StreamID != "" {
		n.Log.NoteAtClose(replication.FormatPlace(place))
	}
	return n.Log.Close()
}

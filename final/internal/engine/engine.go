// Package engine is the path of a request.
//
// It keeps a session for each client, decides whether a request may run, queues it,
// runs it or makes it wait, and hands the effects of writes to their consumers. It
// knows nothing of sockets. Package command has the data commands, and package admin
// adds those for connections and the server. Its own are transactions and scripts.
package engine

import (
	"errors"

	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/eviction"
	"example.com/redigo/internal/loan"
	"example.com/redigo/internal/pubsub"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/stats"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/tracking"
	"example.com/redigo/internal/watch"
)

// Engine runs requests.
type Engine struct {
	Hooks
	Config   *config.Config
	Store    *store.Store
	Commands *Commands
	Executor *command.Executor
	Stats    stats.Stats
	Sessions map[int64]*Session // by ID
	Waits    Waits

	// Call Configure after changing either of these, or Config.
	Phase     Phase
	IsReplica bool
	// Loading is set while a replica is between its old data and its new.
	Loading bool

	// The effects of writes, and who consumes them.
	Effects   effect.Bus
	Watchers  *watch.Watchers[*Session]
	Pushes    Pushes
	Tracker   Tracker
	Source    *replication.Source
	Snapshots *snapshot.Owner
	log       *logGate // nil if there is no log

	Script  ScriptRun
	Timer   Timer
	evictor *eviction.Evictor

	extension Handler  // see Extend
	spareCall *Call    // see callHandler
	deferred  []func() // see Defer
	lastID    int64
}

// Hooks are what the engine asks of the server around it. New sets defaults.
type Hooks struct {
	// Wake asks for a turn of the loop. Any goroutine may call it.
	Wake func()
	// HungUp reports whether a blocked client has left, just before it would be given an element.
	HungUp func(*Session) bool
	// WhileBusy answers every client but the one whose script is running.
	WhileBusy func(running *Session)
	// StopRequested reports whether WhileBusy would pass on a request to stop.
	StopRequested func() bool
	// RefusesWrites returns why no client may write now, or nil.
	RefusesWrites func() error
	// OnClientWrite, unless it is nil, is called before a client's write runs.
	OnClientWrite func()
}

// Phase says how far the server is from its end.
type Phase uint8

// The phases. A stop that is called off goes back to Serving.
const (
	Serving  Phase = iota
	Stopping       // writes wait
	Stopped        // no request runs any more
)

// New returns an engine with no data.
func New(cfg *config.Config) *Engine {
	data := store.New(cfg.Clock)
	e := &Engine{
		Hooks: Hooks{
			Wake:          func() {},
			HungUp:        func(*Session) bool { return false },
			WhileBusy:     func(*Session) {},
			StopRequested: func() bool { return false },
			RefusesWrites: func() error { return nil },
		},
		Config:    cfg,
		Store:     data,
		Stats:     stats.New(cfg, data),
		Sessions:  map[int64]*Session{},
		Waits:     Waits{Blocked: blocking.New[*Session](), data: data},
		Watchers:  watch.New[*Session](),
		Snapshots: snapshot.New(data),
		evictor:   eviction.New(cfg, data),
	}
	e.Source = replication.NewSource(cfg, data, e.Snapshots, func() { e.Wake() })
	e.Executor = command.NewExecutor(data, &e.Effects)
	e.Executor.RefusesSketches = e.Source.RefusesSketches
	e.Timer = newTimer(data, &e.Stats)
	e.Script = ScriptRun{engine: e, Lua: script.New(cfg.Log)}
	e.Pushes = Pushes{engine: e, Broker: pubsub.New[*Session]()}
	e.Tracker = Tracker{engine: e, Table: tracking.New(e.Tracker.isTracking)}
	e.Effects.ListenWhile(e.wantsEvents, e.onEvent)
	e.Effects.ListenForMisses(e.Pushes.queueNotification)
	e.Extend(builtIns(), nil)
	e.Configure()
	return e
}

// Configure makes the settings, Phase and IsReplica take effect, and has the limits
// look at the data anew.
func (e *Engine) Configure() {
	e.evictor.Configure()
	e.configureLimits()
	e.Source.Resize(e.Config.BacklogSize)
	e.configurePause()
}

// MaxBatch is the most requests that Prepare takes.
const MaxBatch = store.PrefetchBatch

// Prepare readies the engine to Run a batch of requests. It prefetches their keys
// into the processor's cache, and reads the clock.
func (e *Engine) Prepare(s *Session, requests [][][]byte) {
	if len(requests) > 1 && s.DB.GainsFromPrefetch() {
		e.prefetch(s.DB, requests)
	}
	e.Timer.readClock()
}

// prefetch guesses each request's first key, which is quicker than to find its command.
// Prefetching an argument that is no key does no harm.
func (e *Engine) prefetch(db *store.DB, requests [][][]byte) {
	const longestWorthHashing = 256
	keys := make([][]byte, 0, MaxBatch)
	for _, args := range requests {
		i := 1
		if len(args) > 3 && len(args[2]) == 1 && e.runsScript(args[0]) { // as in EVALSHA sha 1 key
			i = 3
		}
		if i < len(args) && len(args[i]) <= longestWorthHashing {
			keys = append(keys, args[i])
		}
	}
	db.Prefetch(keys, 1)
}

func (e *Engine) runsScript(name []byte) bool {
	cmd := e.Commands.Find(name)
	return cmd != nil && cmd.Flags&command.RunsScript != 0
}

// Run executes one request and appends its reply to the session's output. It
// keeps no reference to args.
func (e *Engine) Run(s *Session, args [][]byte) {
	var loans loan.Ledger
	if loan.Checking {
		args = e.lend(&loans, args)
	}
	if e.Timer.clockIsStale {
		e.Timer.readClock()
	}
	mark := s.mark()
	cmd, outcome, err := e.dispatch(s, args)
	if outcome == refused {
		e.refuse(s, command.Request{Command: cmd, Args: args}, err)
	}
	if s.ReplyMode != RepliesOn {
		s.applyReplyMode(replyStart(s, cmd, mark))
	}
	if s.Tracking != nil {
		s.endCaching(cmd)
	}
	if outcome == executed && !e.Script.Busy { // a busy script is half done
		e.settle(s, command.Request{Command: cmd, Args: args})
	}
	if e.log != nil {
		e.log.holdReply(s, outcome == executed && e.log.mayReveal(cmd), mark)
	}
	if loan.Checking {
		loans.End()
	}
}

// outcome is what has become of a request.
type outcome uint8

const (
	refused outcome = iota // it has no reply yet
	queued
	executed
)

// dispatch resolves a request, and queues or executes it, whether it comes from a client,
// a log or a primary. It returns why the request was refused, or why it failed. For
// EXEC, that is the first failure in the transaction.
func (e *Engine) dispatch(s *Session, args [][]byte) (*command.Command, outcome, error) {
	cmd, err := e.admit(s, args)
	if err != nil {
		e.Timer.clockIsStale = true
		return cmd, refused, err
	}
	r := command.Request{Command: cmd, Args: args}
	if s.tx.open && cmd.Flags&command.NotQueued == 0 {
		s.enqueue(r)
		e.Timer.justRead = false
		e.Timer.clockIsStale = !isShort(args)
		return cmd, queued, nil
	}
	if s.Tracking != nil {
		e.Tracker.writer = s
	}
	if e.Source.Started && cmd.Flags&(command.RunsScript|command.RunsQueue) != 0 && s.origin == fromClient {
		e.Source.Flush() // or a stop inside a script would drop the writes before this request too
	}
	err = e.execute(s, r, &s.Out, topLevel)
	e.Tracker.writer = nil
	return cmd, executed, err
}

// settle does what has to wait until a command or a whole transaction is over.
func (e *Engine) settle(s *Session, r command.Request) {
	if r.Flags&(command.RunsQueue|command.RunsScript) != 0 {
		e.Pushes.sendOwn(s)
	}
	if e.Waits.Blocked.HasReady() {
		e.serveWaiters()
	}
	if e.evictor.Limited() && r.Flags&command.ReadOnly == 0 {
		e.evictAfter(s, r)
	}
	e.Pushes.publishNotifications()
	if e.Tracker.Clients > 0 {
		e.Tracker.send()
		e.Timer.justRead = false
	}
	if e.log != nil {
		e.log.file.MarkComplete()
	}
	if e.deferred != nil {
		e.runDeferred()
	}
}

// Defer has f called as soon as a request is over, before its reply is sent. So f
// never sees half a transaction or script.
func (e *Engine) Defer(f func()) {
	e.deferred = append(e.deferred, f)
}

func (e *Engine) runDeferred() {
	deferred := e.deferred
	e.deferred = nil
	e.Timer.clockIsStale = true
	for _, f := range deferred {
		f()
	}
}

// Commit hands the latest writes to the replicas and the log, and releases the
// replies to those that the log has stored.
func (e *Engine) Commit() {
	if e.Source.Started {
		e.TakeAcks()
		e.Source.Flush()
	}
	if e.log != nil {
		e.log.commit()
	}
}

// replyError replies with err, and counts it.
func (e *Engine) replyError(out *resp.Output, err error) {
	if _, counted := errors.AsType[script.PassedOn](err); !counted {
		e.Stats.CountError(err.Error())
	}
	out.Error(err.Error())
}

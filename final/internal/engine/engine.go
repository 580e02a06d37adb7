// Package engine stands between the connections and the commands.
//
// It keeps a session for each client, decides whether a request may run, queues
// it or runs it, and connects the effects of writes to their consumers. It runs
// the connection and server commands itself, and hands the data commands to
// package command. It knows nothing of sockets.
package engine

import (
	"errors"
	"sync"

	"example.com/redigo/internal/blocking"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/eviction"
	"example.com/redigo/internal/history"
	"example.com/redigo/internal/loan"
	"example.com/redigo/internal/pubsub"
	"example.com/redigo/internal/replication"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/saver"
	"example.com/redigo/internal/script"
	"example.com/redigo/internal/slowlog"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/tracking"
	"example.com/redigo/internal/watch"
)

// Engine runs requests, and holds all that the clients share.
type Engine struct {
	Store *store.Store
	Stats Stats
	// HungUp asks the server whether a blocked client has left, just before it
	// would be given an element.
	HungUp func(*Session) bool
	// Wake makes the server call Background soon. Any goroutine may call it, until Close returns.
	Wake func()
	// WhileBusy has the server answer every client but the one whose script is running.
	WhileBusy func(running *Session)
	// StopRequested reports whether WhileBusy would pass on a request to stop.
	StopRequested func() bool

	cfg       *config.Config
	table     command.Table
	handlers  map[*command.Command]func(*call) error // of the engine's own commands
	executor  *command.Executor
	spareCall *call // see callHandler
	identity  identity
	stop      stop

	sessions    map[int64]*Session // by ID
	lastID      int64
	woken       []*Session // see NextWoken
	lastCronRun int64      // see cron.go

	effects  effect.Bus
	waiters  *blocking.Waiters[*Session]
	watchers *watch.Watchers[*Session]
	log      *writeAheadLog // nil if there is none
	history  history.Mark   // of the data; a log keeps its own from the start on

	broker     *pubsub.Broker[*Session]
	monitors   []*Session
	evictor    *eviction.Evictor
	debtors    []debtor   // oldest first: see pause.go
	postponed  []*Session // see Postpone
	timer      timer
	slowLog    slowlog.Log
	peakMemory int // see notePeak

	source         *replication.Source
	sourceAttached bool
	ackWaiters     []*Session     // those in WAIT
	follower       *follower      // nil on a primary
	roleIsStale    bool           // the setting replicaof has yet to take effect
	links          sync.WaitGroup // the goroutines of links to primaries

	lua           *script.Interpreter
	script        scriptRun
	tracker       tracker
	suspension    suspension
	ownPushes     ownPushes
	snapshots     *snapshot.Owner
	saver         *saver.Saver
	failedLogins  []failedLogin // newest first: see acllog.go
	latencies     latencies
	notifications notifications
}

// New returns an engine with no data. CONFIG SET writes to cfg.
func New(cfg *config.Config) *Engine {
	data := store.New(cfg.Clock)
	e := &Engine{
		Store:         data,
		HungUp:        func(*Session) bool { return false },
		Wake:          func() {},
		WhileBusy:     func(*Session) {},
		StopRequested: func() bool { return false },
		cfg:           cfg,
		identity:      newIdentity(data.Now()),
		sessions:      map[int64]*Session{},
		waiters:       blocking.New[*Session](),
		watchers:      watch.New[*Session](),
		broker:        pubsub.New[*Session](),
		evictor:       eviction.New(cfg, data),
		timer:         newTimer(),
	}
	e.snapshots = snapshot.New(data)
	e.lua = script.New(cfg.Log)
	e.script.engine = e
	e.source = replication.NewSource(cfg, data, e.snapshots, func() { e.Wake() })
	e.tracker.table = tracking.New(e.isTracking)
	e.table, e.handlers = newTable()
	e.executor = command.NewExecutor(data, &e.effects)
	e.saver = saver.New(cfg, data, e.snapshots, func() { e.Wake() })
	e.history = history.Start()
	e.saver.History = e.markSnapshot
	e.executor.OnFlushAll = e.saver.NoteFlushAll
	e.executor.RefusesSketches = e.source.RefusesSketches
	e.effects.Listen(e.onEvent)
	e.effects.ListenForMisses(e.queueNotification)
	e.configure()
	return e
}

// configure makes new settings take effect.
func (e *Engine) configure() {
	e.evictor.Configure()
	e.configureLimits()
	e.source.Resize(e.cfg.BacklogSize)
	if e.follower != nil && e.follower.link != nil {
		e.follower.link.SetTimeout(e.replTimeout())
	}
}

// Start loads the data, and begins to follow a primary if one is configured.
func (e *Engine) Start() error {
	return e.start(e.Load)
}

// TakeOver is Start with the data of an engine that has been closed, and had the same files.
func (e *Engine) TakeOver(old *Engine) error {
	if e.cfg.AppendOnly { // the log has it all
		return e.Start()
	}
	return e.start(func() error {
		e.Store.Adopt(old.Store)
		e.history = old.history
		e.finishLoading()
		return nil
	})
}

func (e *Engine) start(load func() error) error {
	if err := e.saver.Claim(); err != nil {
		return err
	}
	if err := load(); err != nil {
		e.saver.Close()
		return err
	}
	e.takeRole()
	return nil
}

// MaxBatch is the most requests that Prepare takes.
const MaxBatch = store.PrefetchBatch

// Prepare readies the engine to Run a batch of requests. It prefetches their keys
// into the processor's cache, and reads the clock.
func (e *Engine) Prepare(s *Session, requests [][][]byte) {
	const longestWorthHashing = 256
	keys := make([][]byte, 0, MaxBatch)
	for _, args := range requests {
		if i := e.likelyKey(args); i < len(args) && len(args[i]) <= longestWorthHashing {
			keys = append(keys, args[i])
		}
	}
	s.db.Prefetch(keys)
	e.readClock()
}

// likelyKey returns the position of a request's first key, for nearly every
// command. Prefetching an argument that is no key does no harm.
func (e *Engine) likelyKey(args [][]byte) int {
	const afterName, afterScript = 1, 3 // as in GET key, and EVALSHA sha 1 key
	if len(args) > afterScript {
		if cmd := e.table.Find(args[0]); cmd != nil && cmd.Flags&command.RunsScript != 0 {
			return afterScript
		}
	}
	return afterName
}

// Run executes one request and appends its reply to the session's output. It
// keeps no reference to args.
func (e *Engine) Run(s *Session, args [][]byte) {
	if loan.Checking {
		e.runChecked(s, args)
	} else {
		e.run(s, args)
	}
}

func (e *Engine) run(s *Session, args [][]byte) {
	if e.timer.clockIsStale {
		e.readClock()
	}
	mark := s.mark()
	cmd, outcome, err := e.dispatch(s, args)
	if outcome == refused {
		e.refuse(s, command.Request{Command: cmd, Args: args}, err)
	}
	if s.replyMode != repliesOn {
		s.applyReplyMode(replyStart(s, cmd, mark))
	}
	if s.tracked != nil {
		s.endCaching(cmd)
	}
	if outcome == executed && !e.script.busy { // a busy script is half done
		e.settle(s, command.Request{Command: cmd, Args: args})
	}
	if e.log != nil {
		e.log.holdReply(s, outcome == executed && e.log.mayReveal(cmd), mark)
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
		e.timer.clockIsStale = true
		return cmd, refused, err
	}
	r := command.Request{Command: cmd, Args: args}
	if s.tx.open && cmd.Flags&command.NotQueued == 0 {
		s.enqueue(r)
		e.timer.clockIsStale = true
		return cmd, queued, nil
	}
	if s.tracked != nil {
		e.tracker.writer = s
	}
	if e.source.Started && cmd.Flags&(command.RunsScript|command.RunsQueue) != 0 && s.origin == fromClient {
		e.source.Flush() // or abandonScript would drop the writes before this request too
	}
	err = e.execute(s, r, &s.Out, topLevel)
	e.tracker.writer = nil
	return cmd, executed, err
}

// settle does what has to wait until a command or a whole transaction is over.
func (e *Engine) settle(s *Session, r command.Request) {
	if r.Flags&(command.RunsQueue|command.RunsScript) != 0 {
		e.sendOwnPushes(s)
	}
	if e.waiters.HasReady() {
		e.EndRun()
		e.serveWaiters()
		e.timer.clockIsStale = true
	}
	if e.evictor.Limited() && r.Flags&command.ReadOnly == 0 {
		e.evictAfter(s, r)
	}
	e.publishNotifications()
	if e.tracker.clients > 0 {
		e.sendInvalidations()
	}
	if e.log != nil {
		e.log.file.MarkComplete()
	}
	if e.roleIsStale {
		e.takeRole()
	}
	if !e.stop.done { // otherwise the data may hold half a script
		e.saver.SaveIfFlushed()
	}
	if e.stop.pending {
		e.advanceStop()
	}
}

// replyError replies with err, if there is one.
func (e *Engine) replyError(out *resp.Output, err error) {
	if err == nil {
		return
	}
	if _, counted := errors.AsType[countedError](err); !counted {
		e.countError(err.Error())
	}
	out.Error(err.Error())
}

// RejectInput answers bytes that are no request, and closes the session: there is
// no telling where the next request starts.
func (e *Engine) RejectInput(s *Session, reason error) {
	e.replyError(&s.Out, reason)
	s.Close()
}

package engine

import (
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/tracking"
)

// Invalidations.
//
// An event arrives in the middle of a command, whose reply may hold the very value
// that is now out of date. So a stale key is only noted then, and its invalidation
// is sent after that reply.

// invalidationChannel is where a RESP2 connection receives invalidations.
const invalidationChannel = "__redis__:invalidate"

// TrackingOptions are what a session has asked for with CLIENT TRACKING ON.
type TrackingOptions struct {
	Broadcast, OptIn, OptOut bool
	NoLoop                   bool  // it is not told of its own writes
	Redirect                 int64 // the session that gets its invalidations, or 0
	Prefixes                 []string
}

// Tracking is the state of a session that tracks.
type Tracking struct {
	TrackingOptions
	Caching        bool // CLIENT CACHING has turned OPTIN or OPTOUT round for the next command
	BrokenRedirect bool
	stale          []string // keys that it has yet to be told about
}

// Tracker is the engine's side of client-side caching.
type Tracker struct {
	Table   *tracking.Table
	Clients int // sessions that track

	engine  *Engine
	writer  *Session   // whose request is running, if that session tracks
	owed    []*Session // those that have stale keys
	flushed bool       // every key is stale, for everyone
}

// Start turns tracking on, or changes its options. Earlier prefixes stay.
func (t *Tracker) Start(s *Session, options TrackingOptions) {
	if s.Tracking == nil {
		s.Tracking = &Tracking{}
		t.Clients++
	}
	added := options.Prefixes
	if options.Broadcast && len(added) == 0 {
		added = []string{""}
	}
	options.Prefixes = s.Tracking.Prefixes
	for _, prefix := range added {
		if i, found := slices.BinarySearch(options.Prefixes, prefix); !found {
			options.Prefixes = slices.Insert(options.Prefixes, i, prefix)
			t.Table.Listen(s.ID, prefix)
		}
	}
	s.Tracking.TrackingOptions = options
	s.Tracking.BrokenRedirect = false
}

// Stop turns tracking off, if it is on.
func (t *Tracker) Stop(s *Session) {
	if s.Tracking == nil {
		return
	}
	for _, prefix := range s.Tracking.Prefixes {
		t.Table.StopListening(s.ID, prefix)
	}
	s.Tracking = nil
	t.Clients--
	if t.Clients == 0 {
		t.Table.ForgetKeys()
	}
}

func (t *Tracker) isTracking(id tracking.ID) bool {
	s := t.engine.Sessions[id]
	return s != nil && s.Tracking != nil
}

// trackReads remembers the keys that a tracking session has just read. A script's
// own keys do not count: the commands that it runs come here one by one.
func (t *Tracker) trackReads(s *Session, r command.Request) {
	o := s.Tracking
	cached := !o.Broadcast && (!o.OptIn || o.Caching) && (!o.OptOut || !o.Caching)
	if cached && r.Flags&(command.ReadOnly|command.RunsScript) == command.ReadOnly {
		for _, key := range r.Keys.In(r.Args) {
			t.Table.Remember(s.ID, key)
		}
	}
}

// endCaching ends the effect of CLIENT CACHING after the command or transaction
// that followed it.
func (s *Session) endCaching(cmd *command.Command) {
	if !s.tx.open && (cmd == nil || cmd.Flags&command.KeepsCaching == 0) {
		s.Tracking.Caching = false
	}
}

// noteStale notes who must be told of an event.
func (t *Tracker) noteStale(event effect.Event) {
	if event.Name == effect.Replaced {
		t.Table.ForgetKeys()
		t.flushed = true
		return
	}
	writer := t.writer
	if event.Name == effect.Expired || event.Name == effect.Evicted {
		writer = nil // the client that came across the key did not change it
	}
	for _, id := range t.Table.Take(event.Key) {
		t.owe(id, string(event.Key), writer)
	}
	for id := range t.Table.Listeners(event.Key) {
		t.owe(id, string(event.Key), writer)
	}
}

func (t *Tracker) owe(id tracking.ID, key string, writer *Session) {
	s := t.engine.Sessions[id]
	if s == nil || s.Tracking == nil || (s == writer && s.Tracking.NoLoop) {
		return
	}
	if len(s.Tracking.stale) == 0 {
		t.owed = append(t.owed, s)
	}
	s.Tracking.stale = append(s.Tracking.stale, key)
}

// send runs after each request, and after background work.
func (t *Tracker) send() {
	t.shrink()
	for _, s := range t.owed {
		if s.Tracking != nil {
			t.sendStaleKeys(s)
		}
	}
	t.owed = nil
	if t.flushed {
		t.flushed = false
		for _, s := range t.engine.Sessions {
			if s.Tracking != nil {
				t.invalidate(s, nil)
			}
		}
	}
}

// shrink keeps the table within tracking-table-max-keys.
func (t *Tracker) shrink() {
	keys, _, _ := t.Table.Size()
	if t.engine.Config.TrackedKeys == 0 || keys <= t.engine.Config.TrackedKeys {
		return
	}
	for key, readers := range t.Table.Shrink(t.engine.Config.TrackedKeys) {
		for _, id := range readers {
			t.owe(id, key, nil)
		}
	}
}

// sendStaleKeys sends one message for each prefix in broadcast mode, and otherwise
// one for each key, as Redis does.
func (t *Tracker) sendStaleKeys(s *Session) {
	messages := slices.Chunk(s.Tracking.stale, 1)
	if s.Tracking.Broadcast {
		messages = tracking.ByPrefix(s.Tracking.stale, s.Tracking.Prefixes)
	}
	s.Tracking.stale = nil
	for keys := range messages {
		t.invalidate(s, keys)
	}
}

// invalidate tells a session that keys are stale. nil stands for all keys.
func (t *Tracker) invalidate(s *Session, keys []string) {
	out := t.startInvalidation(s)
	switch {
	case out == nil:
	case keys == nil:
		out.Null()
	default:
		out.Array(len(keys))
		for _, key := range keys {
			out.String(key)
		}
	}
}

// startInvalidation appends all of an invalidation but its keys, and returns where
// those go. It returns nil if no connection can take the message.
func (t *Tracker) startInvalidation(s *Session) *resp.Output {
	to := s
	if s.Tracking.Redirect != 0 {
		to = t.engine.Sessions[s.Tracking.Redirect]
	}
	var out *resp.Output
	switch {
	case to == nil:
		t.reportBrokenRedirect(s)
	case to.Closing():
	case to.Out.RESP3:
		out = t.engine.Pushes.To(to)
		out.Push(2)
		out.String("invalidate")
	case s.Tracking.Redirect != 0 && to.Subscriptions > 0:
		out = t.engine.Pushes.To(to)
		out.Push(3)
		out.String("message")
		out.String(invalidationChannel)
	}
	return out
}

func (t *Tracker) reportBrokenRedirect(s *Session) {
	s.Tracking.BrokenRedirect = true
	if s.Out.RESP3 {
		out := t.engine.Pushes.To(s)
		out.Push(2)
		out.String("tracking-redir-broken")
		out.Int(s.Tracking.Redirect)
	}
}

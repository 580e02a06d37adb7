package engine

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/registry"
)

// prepares are the flags of the commands that lead up to EXEC.
const prepares = command.Fast | command.NoScript | command.AllowBusy

var transactionSpecs = []spec{
	{"multi", 1, prepares | command.NotQueued | command.InLog, command.NoKeys, multi, "", "Start to queue commands."},
	{"exec", 1, command.NoScript | command.NotQueued | command.RunsQueue | command.InLog, command.NoKeys, exec, "", "Run the queued commands, with nothing in between."},
	{"discard", 1, prepares | command.NotQueued, command.NoKeys, discard, "", "Drop the queued commands."},
	{"watch", -2, prepares | command.NotQueued, command.AllKeys, watchKeys, "key...", "Make the next EXEC fail if any of the keys changes first."},
	{"unwatch", 1, prepares, command.NoKeys, unwatch, "", "Stop watching all keys."},
}

// transaction is what a session has sent since MULTI. One goroutine runs every
// command, so running the queue in one go is all that isolation takes.
type transaction struct {
	open    bool // MULTI was sent
	queue   []command.Request
	bytes   int  // of the queued arguments
	writes  bool // some queued command is Write
	aborted bool // a command could not be queued
}

// InTransaction reports whether the session's requests are being queued.
func (s *Session) InTransaction() bool {
	return s.tx.open
}

func (s *Session) enqueue(r command.Request) {
	const argOverhead = 24
	r.Args = command.CloneArgs(r.Args)
	s.tx.queue = append(s.tx.queue, r)
	s.tx.writes = s.tx.writes || r.Flags&command.Write != 0
	s.tx.bytes += command.TotalLength(r.Args) + argOverhead*len(r.Args)
	s.Out.Simple("QUEUED")
}

// endTransaction drops a session's queue and its watches.
func (e *Engine) endTransaction(s *Session) {
	e.Watchers.Unwatch(s)
	s.tx = transaction{}
}

func multi(c *Call) error {
	if c.Session.tx.open {
		return command.Error("ERR MULTI calls can not be nested")
	}
	c.Session.tx = transaction{open: true, queue: make([]command.Request, 0, 4)}
	c.Out.OK()
	return nil
}

// exec runs the whole queue, and returns the first failure in it.
func exec(c *Call) (first error) {
	e, s := c.Engine, c.Session
	if !s.tx.open {
		return command.Error("ERR EXEC without MULTI")
	}
	for key := range e.Watchers.KeysOf(s) {
		e.Store.DB(key.DB).Peek([]byte(key.Name)) // the key may have expired without anyone noticing
	}
	tx, changed := s.tx, e.Watchers.Changed(s)
	e.endTransaction(s)
	switch {
	case tx.aborted:
		return command.Error("EXECABORT Transaction discarded because of previous errors.")
	case changed:
		c.Out.NullArray()
		return nil
	}
	c.Out.Array(len(tx.queue))
	c.atomically(func() {
		for _, r := range tx.queue {
			if err := e.execute(s, r, c.Out, nested); err != nil && first == nil {
				first = nestedError{err, r}
			}
		}
	})
	return first
}

func discard(c *Call) error {
	if !c.Session.tx.open {
		return command.Error("ERR DISCARD without MULTI")
	}
	return unwatch(c)
}

func watchKeys(c *Call) error {
	s := c.Session
	if s.tx.open {
		return command.Error("ERR WATCH inside MULTI is not allowed")
	}
	for _, key := range c.Args {
		s.DB.Peek(key) // a key that has expired already goes now, before the watch starts
		c.Engine.Watchers.Watch(s, registry.Key{DB: s.DB.Index(), Name: string(key)})
	}
	c.Out.OK()
	return nil
}

func unwatch(c *Call) error {
	c.Engine.endTransaction(c.Session)
	c.Out.OK()
	return nil
}

// requestsRunBy returns the queue if r is EXEC, and otherwise just r.
func (s *Session) requestsRunBy(r command.Request) []command.Request {
	if r.Flags&command.RunsQueue != 0 {
		return s.tx.queue
	}
	return []command.Request{r}
}

// Queued returns how many commands the session's transaction has, and their bytes.
func (s *Session) Queued() (commands, bytes int) {
	return len(s.tx.queue), s.tx.bytes
}

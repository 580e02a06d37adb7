package command

// transaction is what a session has sent since MULTI.
type transaction struct {
	queue   []queued
	aborted bool // a command was refused, so EXEC must run nothing
}

// queued is a command that waits for EXEC.
type queued struct {
	call *call
	cmd  command
}

// errInTransaction is the error for a command with the flag noMulti.
const errInTransaction = replyError("ERR Command not allowed inside a transaction")

// multi handles MULTI.
func multi(c *call) error {
	if c.session.tx != nil {
		return replyError("ERR MULTI calls can not be nested")
	}
	c.session.tx = &transaction{}
	c.out.Simple("OK")
	return nil
}

// discard handles DISCARD.
func discard(c *call) error {
	if c.session.tx == nil {
		return replyError("ERR DISCARD without MULTI")
	}
	c.session.tx = nil
	c.engine.unwatchAll(c.session)
	c.out.Simple("OK")
	return nil
}

// exec handles EXEC.
func exec(c *call) error {
	tx := c.session.tx
	if tx == nil {
		return replyError("ERR EXEC without MULTI")
	}
	changed := c.engine.watchedKeyChanged(c.session)
	c.session.tx = nil
	c.engine.unwatchAll(c.session)
	switch {
	case tx.aborted:
		return replyError("EXECABORT Transaction discarded because of previous errors.")
	case changed:
		c.out.NullArray()
	default:
		c.out.Array(len(tx.queue))
		c.engine.runQueue(tx.queue)
	}
	return nil
}

// runQueue runs a transaction's commands. It logs their effects between MULTI
// and EXEC, so that a replay applies all of them or none.
func (e *Engine) runQueue(queue []queued) {
	e.inExec = true
	for _, q := range queue {
		if err := e.execute(q.call, q.cmd); err != nil {
			q.call.out.Error(err.Error())
		}
	}
	e.inExec = false
	if len(e.effects) == 0 {
		return
	}
	e.propagate([]string{"MULTI"})
	for _, args := range e.effects {
		e.propagate(args)
	}
	e.propagate([]string{"EXEC"})
	e.effects = nil
}

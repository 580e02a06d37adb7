// Package command gives requests their meaning.
package command

// Run executes one request and appends its reply to the session's output
// buffer. It reports whether the client asked to be disconnected. If the reply
// is an error, it returns that too.
func (e *Engine) Run(s *Session, args []string) (quit bool, err error) {
	e.db.Tick()
	c := e.newCall(s, args)
	switch cmd, ok := table[c.name]; {
	case !ok:
		err = errUnknown(args)
	case !cmd.accepts(len(args)):
		err = errArity(c.name)
	default:
		err = e.execute(c, cmd)
	}
	if err != nil {
		c.out.Error(err.Error())
	}
	e.serveWaiters()
	return c.quit, err
}

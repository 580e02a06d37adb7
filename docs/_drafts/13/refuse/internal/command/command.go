// Package command gives requests their meaning.
package command

// Run executes one request and appends its reply to the session's output
// buffer. It reports whether the client asked to be disconnected.
func (e *Engine) Run(s *Session, args []string) (quit bool) {
	e.db.Tick()
	c := e.newCall(s, args)
	var err error
	switch cmd, ok := table[c.name]; {
	case !ok:
		err = errUnknown(args)
	case !cmd.accepts(len(args)):
		err = errArity(c.name)
	default:
		err = cmd.run(c)
		e.stats.commands++
	}
	if err != nil {
		c.out.Error(err.Error())
	}
	return c.quit
}

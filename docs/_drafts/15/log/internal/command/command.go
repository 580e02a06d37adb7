// Package command gives requests their meaning.
package command

// findCommand returns the table's entry for a request, or the reason to refuse it.
func (c *call) findCommand(args []string) (command, error) {
	cmd, ok := table[c.name]
	switch {
	case !ok:
		return cmd, errUnknown(args)
	case !cmd.accepts(len(args)):
		return cmd, errArity(c.name)
	case c.session.tx != nil && cmd.has(noMulti):
		return cmd, errInTransaction
	}
	return cmd, nil
}

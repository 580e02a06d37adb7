// Package command gives requests their meaning.
package command

// execute runs a command's handler, logs the command, and evicts keys if
// there are too many now.
func (e *Engine) execute(c *call, cmd command) error {
	err := cmd.run(c)
	e.stats.commands++
	e.propagate(append([]string{c.name}, c.args...))
	e.db.Evict()
	return err
}

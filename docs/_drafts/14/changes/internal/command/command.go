// Package command gives requests their meaning.
package command

// execute runs a command's handler, logs what it changed, and evicts keys if
// there are too many now.
func (e *Engine) execute(c *call, cmd command) error {
	err := cmd.run(c)
	e.stats.commands++
	if e.dirty {
		e.propagate(append([]string{c.name}, c.args...))
		e.dirty = false
	}
	e.db.Evict()
	return err
}

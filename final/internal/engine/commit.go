package engine

// Commit hands the latest writes to the replicas and the log, and releases the
// replies to those that the log has stored.
func (e *Engine) Commit() {
	if e.source.Started {
		e.takeAcks()
		e.source.Flush()
	}
	if e.log != nil {
		e.log.commit()
	}
}

// Close ends all background work, and syncs and closes the log. It is safe during
// a panic: a command or transaction that has not finished is left out.
func (e *Engine) Close() error {
	if e.follower != nil {
		e.follower.disconnect()
	}
	e.links.Wait()
	e.source.Close()
	e.saver.Close()
	if e.log == nil {
		return nil
	}
	return e.log.file.Close()
}

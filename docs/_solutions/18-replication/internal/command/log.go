package command

import (
	"myredis/internal/aof"
	"myredis/internal/resp"
)

// OpenLog rebuilds the data from the log in dir, and logs all later changes there.
func (e *Engine) OpenLog(dir, policy string) error {
	log, err := aof.Open(dir, policy)
	if err != nil {
		return err
	}
	if err := e.replay(log.Replay); err != nil {
		log.Close()
		return err
	}
	e.log = log // only now, or the replay would be logged again
	return nil
}

// replay lets source run commands, as a client without a socket. The source says
// which keys expired or were evicted, so the store must not decide that again.
func (e *Engine) replay(source func(run func(args []string) error) error) error {
	maxKeys := e.db.Limit.MaxKeys
	e.db.Limit.MaxKeys = 0
	e.db.Frozen = true
	e.db.Tick()
	var out resp.Output
	s := e.OpenSession(&out)
	s.replays = true

	err := source(func(args []string) error {
		out.Bytes = out.Bytes[:0]
		_, err := e.Run(s, args)
		return err
	})

	e.CloseSession(s)
	e.db.Frozen = false
	e.db.Limit.MaxKeys = maxKeys
	return err
}

// propagate sends a command to the log and the replicas. During a transaction
// it only collects the command, and runQueue logs them all at the end.
func (e *Engine) propagate(args []string) {
	if e.inExec {
		e.effects = append(e.effects, args)
		return
	}
	if e.log != nil {
		e.log.Append(args)
	}
	e.Primary.Replicate(args...)
}

// FlushLog writes the latest changes to the log. No reply may be sent before it
// has succeeded.
func (e *Engine) FlushLog() error {
	if e.log == nil {
		return nil
	}
	return e.log.Flush()
}

// CloseLog closes the log, if there is one.
func (e *Engine) CloseLog() error {
	if e.log == nil {
		return nil
	}
	return e.log.Close()
}

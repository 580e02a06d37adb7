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
	if err := e.replay(log); err != nil {
		log.Close()
		return err
	}
	e.log = log // only now, or the replay would be logged again
	return nil
}

// replay runs the log's commands, as a client without a socket. The log says
// which keys expired or were evicted, so the store must not decide that again.
func (e *Engine) replay(log *aof.Log) error {
	maxKeys := e.db.Limit.MaxKeys
	e.db.Limit.MaxKeys = 0
	e.db.Frozen = true
	var out resp.Output
	s := e.OpenSession(&out)

	err := log.Replay(func(args []string) error {
		out.Bytes = out.Bytes[:0]
		_, err := e.Run(s, args)
		return err
	})

	e.CloseSession(s)
	e.db.Frozen = false
	e.db.Limit.MaxKeys = maxKeys
	return err
}

// propagate appends a command to the log, if there is one.
func (e *Engine) propagate(args []string) {
	if e.log != nil {
		e.log.Append(args)
	}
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

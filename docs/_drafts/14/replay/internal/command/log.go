package command

import (
	"myredis/internal/aof"
	"myredis/internal/resp"
)

// replay runs the log's commands, as a client without a socket.
func (e *Engine) replay(log *aof.Log) error {
	var out resp.Output
	s := e.OpenSession(&out)

	err := log.Replay(func(args []string) error {
		out.Bytes = out.Bytes[:0]
		_, err := e.Run(s, args)
		return err
	})

	e.CloseSession(s)
	return err
}

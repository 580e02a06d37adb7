package admin

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/resp"
)

// The CLIENT subcommands that hold back replies or requests, or end a wait.

func clientReply(c call) error {
	s, mode := c.Session, c.Args[1]
	switch {
	case command.Is(mode, "on"):
		s.ReplyMode = engine.RepliesOn
	case command.Is(mode, "off"):
		s.ReplyMode = engine.RepliesOff
	case !command.Is(mode, "skip"):
		return command.ErrSyntax
	case s.ReplyMode != engine.RepliesOff:
		s.ReplyMode = engine.SkipNextReply
	}
	c.Out.OK()
	return nil
}

func clientUnblock(c call) error {
	withError := len(c.Args) == 3 && command.Is(c.Args[2], "error")
	switch {
	case len(c.Args) > 3:
		return c.errExtraArguments()
	case len(c.Args) == 3 && !withError && !command.Is(c.Args[2], "timeout"):
		return command.Error("ERR CLIENT UNBLOCK reason should be TIMEOUT or ERROR")
	}
	id, err := command.ParseInt(c.Args[1])
	if err != nil {
		return err
	}
	s := c.Engine.Sessions[id]
	blocked := s != nil && s.Blocked() && s.WaitsFor() != engine.ForStop
	if blocked && withError {
		c.Engine.Interrupt(s, command.Error("UNBLOCKED client unblocked via CLIENT UNBLOCK"))
	} else if blocked {
		c.Engine.Interrupt(s, nil)
	}
	c.Out.OneOrZero(blocked)
	return nil
}

func clientPause(c call) error {
	all := len(c.Args) == 2 || command.Is(c.Args[2], "all")
	millis, err := parseMillis(c.Args[1])
	switch {
	case len(c.Args) > 3:
		return c.errExtraArguments()
	case !all && !command.Is(c.Args[2], "write"):
		return command.Error("ERR CLIENT PAUSE mode must be WRITE or ALL")
	case err != nil:
		return err
	}
	if millis > 0 {
		c.Engine.Pause(millis, all)
	}
	c.Out.OK()
	return nil
}

func parseMillis(arg []byte) (int64, error) {
	millis, ok := resp.ParseInt(arg)
	switch {
	case !ok:
		return 0, command.Error("ERR timeout is not an integer or out of range")
	case millis < 0:
		return 0, command.Error("ERR timeout is negative")
	}
	return millis, nil
}

func clientUnpause(c call) error {
	c.Engine.Unpause()
	c.Out.OK()
	return nil
}

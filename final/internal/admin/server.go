package admin

import (
	"strconv"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/node"
)

var serverSpecs = []spec{
	{"info", -1, command.Dangerous, command.NoKeys, info, "[section...]", "Report figures about the server."},
	{"time", 1, command.Fast, command.NoKeys, serverTime, "", "Return the server's time, in seconds and microseconds."},
	{"monitor", 1, forOperators, command.NoKeys, monitor, "", "Receive a line for every command that the server runs."},
	{"shutdown", -1, command.Admin | command.NoMulti | command.NoScript | command.AllowBusy, command.NoKeys, shutdown, "[NOSAVE|SAVE] [NOW] [FORCE] [ABORT]", "Stop the server."},
}

func serverTime(c call) error {
	now := c.Engine.Store.Clock() // it moves inside a script, where keys see one instant
	c.replyStrings(c.Out.Array, strconv.FormatInt(now/second, 10), strconv.FormatInt(now%second*1000, 10))
	return nil
}

func monitor(c call) error {
	if c.Nested {
		return command.Error("ERR MONITOR isn't allowed for DENY BLOCKING client")
	}
	if !c.Session.Monitoring {
		c.Engine.Pushes.StartMonitoring(c.Session)
		c.Out.OK()
	}
	return nil
}

func parseShutdown(args [][]byte) (o node.StopOptions, err error) {
	for _, arg := range args {
		switch {
		case command.Is(arg, "save") && !o.NoSave:
			o.Save = true
		case command.Is(arg, "nosave") && !o.Save:
			o.NoSave = true
		case command.Is(arg, "now"):
			o.Now = true
		case command.Is(arg, "force"):
			o.Force = true
		default:
			return o, command.ErrSyntax
		}
	}
	return o, nil
}

// shutdown has no reply unless the stop is called off: the connection closes.
func shutdown(c call) error {
	if len(c.Args) == 1 && command.Is(c.Args[0], "abort") {
		return c.okUnless(c.node.AbortStop())
	}
	e := c.Engine
	o, err := parseShutdown(c.Args)
	switch {
	case err != nil:
		return err
	case e.Script.Busy && !o.NoSave:
		return engine.ErrBusy
	case o.Save && e.Config.DBFilename == "":
		return errNoSnapshotFile
	}
	c.node.BeginStop(o)
	c.AwaitStop()
	return nil
}

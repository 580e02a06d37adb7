package engine

import (
	"strconv"

	"example.com/redigo/internal/command"
)

var serverSpecs = []spec{
	{"info", -1, command.Dangerous, command.NoKeys, info, "[section...]", "Report figures about the server."},
	{"time", 1, command.Fast, command.NoKeys, serverTime, "", "Return the server's time, in seconds and microseconds."},
	{"shutdown", -1, command.Admin | command.NoMulti | command.NoScript | command.AllowBusy, command.NoKeys, shutdown, "[NOSAVE|SAVE] [NOW] [FORCE] [ABORT]", "Stop the server."},
}

func serverTime(c *call) error {
	c.out.Array(2)
	c.out.String(strconv.FormatInt(c.engine.Store.Now()/second, 10))
	c.out.String(strconv.FormatInt(c.engine.Store.Now()%second*1000, 10))
	return nil
}

package engine

import (
	"crypto/sha1"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/script"
)

// The flags of the commands that run a script, and the positions of their keys.
const (
	readsScript  = command.RunsScript | command.NoScript | command.ReadOnly
	writesScript = command.RunsScript | command.NoScript | command.MayWrite
)

var scriptKeys = command.KeyPositions{NumKeys: 2, MayHaveNone: true}

var scriptSpecs = []spec{
	{"eval", -3, writesScript, scriptKeys, eval, "script numkeys [key...] [arg...]", "Run a Lua script, with nothing in between."},
	{"evalsha", -3, writesScript, scriptKeys, evalSHA, "sha1 numkeys [key...] [arg...]", "Run a cached script."},
	{"eval_ro", -3, readsScript, scriptKeys, eval, "script numkeys [key...] [arg...]", "Run a script that may not write."},
	{"evalsha_ro", -3, readsScript, scriptKeys, evalSHA, "sha1 numkeys [key...] [arg...]", "Run a cached script that may not write."},
	{"script", -2, 0, command.NoKeys, nil, "", "Manage the cache of scripts."},
	{"script|load", 3, command.NoScript | command.NeedsData | command.InLog, command.NoKeys, scriptLoad, "script", "Cache a script, and return its SHA-1."},
	{"script|exists", -3, command.NoScript | command.NeedsData, command.NoKeys, scriptExists, "sha1...", "Say which scripts are cached."},
	{"script|flush", -2, command.NoScript | command.NeedsData | command.InLog, command.NoKeys, scriptFlush, "[ASYNC|SYNC]", "Empty the cache of scripts."},
	{"script|kill", 2, command.NoScript | command.NeedsData | command.AllowBusy, command.NoKeys, scriptKill, "", "Stop the running script, unless it has written."},
	{"script|debug", 3, command.NoScript | command.NeedsData | command.AsksForDebugger, command.NoKeys, scriptDebug, "(YES|SYNC|NO)", "Fail, since there is no debugger, and run no script on this connection until NO."},
	{"script|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

const errNoScript = command.Error("NOSCRIPT No matching script. Please use EVAL.")

func eval(c *Call) error {
	keys, args, err := splitKeys(c.Args[1:])
	if err != nil {
		return err
	}
	loaded, err := c.Engine.Script.Lua.Load(c.Args[0], false)
	if err != nil {
		return err
	}
	return c.runScript(loaded, keys, args)
}

func evalSHA(c *Call) error {
	if len(c.Args[0]) != 2*sha1.Size {
		return errNoScript
	}
	keys, args, err := splitKeys(c.Args[1:])
	if err != nil {
		return err
	}
	cached := c.Engine.Script.Lua.Find(c.Args[0])
	if cached == nil {
		return errNoScript
	}
	return c.runScript(cached, keys, args)
}

// splitKeys reads "numkeys [key...] [arg...]".
func splitKeys(counted [][]byte) (keys, args [][]byte, err error) {
	n, err := command.ParseInt(counted[0])
	rest := counted[1:]
	switch {
	case err != nil:
		return nil, nil, err
	case n > int64(len(rest)):
		return nil, nil, command.Error("ERR Number of keys can't be greater than number of args")
	case n < 0:
		return nil, nil, command.Error("ERR Number of keys can't be negative")
	}
	return rest[:n], rest[n:], nil
}

// admitScript refuses a script that was meant for a debugger. It also refuses one whose
// first line declares that it writes, if a write would be refused now. A script
// without such a line finds out as it runs.
func (c *Call) admitScript(s *script.Script) error {
	e := c.Engine
	switch {
	case c.Session.wantsDebugger:
		return command.Error("ERR the script was not run: this connection asked for SCRIPT DEBUG, and there is no debugger. " +
			"To run scripts for real, send SCRIPT DEBUG NO")
	case !s.HasShebang || s.NoWrites:
		return nil
	case c.Command.Flags&command.ReadOnly != 0:
		return command.Error("ERR Can not execute a script with write flag using *_ro command.")
	case e.RefusesWrites() != nil:
		return e.RefusesWrites()
	case e.log.failing():
		return e.log.replyForFailure()
	case !s.AllowOOM && !e.hasMemory(c.Session):
		return command.Error("OOM allow-oom flag is not set on the script, can not run it when used memory > 'maxmemory'")
	}
	return nil
}

// hasMemory reports whether a small write that needs memory would be admitted.
func (e *Engine) hasMemory(s *Session) bool {
	write := command.Request{Command: &command.Command{Spec: command.Spec{Flags: command.DenyOOM}}}
	return !e.evictor.Limited() || e.evictor.CheckRoom(s.DB, []command.Request{write}) == nil
}

func scriptLoad(c *Call) error {
	loaded, err := c.Engine.Script.Lua.Load(c.Args[1], true)
	if err == nil {
		c.Out.String(loaded.SHA)
	}
	return err
}

func scriptExists(c *Call) error {
	c.Out.Array(len(c.Args[1:]))
	for _, sha := range c.Args[1:] {
		c.Out.OneOrZero(c.Engine.Script.Lua.Find(sha) != nil)
	}
	return nil
}

func scriptFlush(c *Call) error {
	hasMode := len(c.Args) == 2 && (command.Is(c.Args[1], "sync") || command.Is(c.Args[1], "async"))
	if len(c.Args) > 1 && !hasMode {
		return command.Error("ERR SCRIPT FLUSH only support SYNC|ASYNC option")
	}
	c.Engine.Script.Lua.Flush()
	c.Out.OK()
	return nil
}

// scriptDebug remembers what it refuses. redis-cli --ldb overlooks the error and sends
// its script anyway, whose writes the user expects to be rolled back.
func scriptDebug(c *Call) error {
	c.Session.wantsDebugger = !command.Is(c.Args[1], "no")
	if c.Session.wantsDebugger {
		return command.Error("ERR there is no script debugger: this connection runs no script until SCRIPT DEBUG NO")
	}
	c.Out.OK()
	return nil
}

func scriptKill(c *Call) error {
	run := &c.Engine.Script
	switch {
	case !run.Busy:
		return command.Error("NOTBUSY No scripts in execution right now.")
	case run.Wrote:
		return command.Error("UNKILLABLE Sorry the script already executed write commands against the dataset. " +
			"You can either wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.")
	}
	run.Ended = errKilled
	c.Out.OK()
	return nil
}

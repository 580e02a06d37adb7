package admin

import "example.com/redigo/internal/command"

var slowLogSpecs = []spec{
	{"slowlog", -2, 0, command.NoKeys, nil, "", "Inspect the commands that took long."},
	{"slowlog|get", -2, command.Admin, command.NoKeys, slowLogGet, "[count]", "Return the latest slow commands: 10, or all for -1."},
	{"slowlog|len", 2, command.Admin, command.NoKeys, slowLogLen, "", "Count the slow commands that are kept."},
	{"slowlog|reset", 2, command.Admin, command.NoKeys, slowLogReset, "", "Forget the slow commands."},
	{"slowlog|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

func slowLogGet(c call) (err error) {
	n := 10
	switch {
	case len(c.Args) > 2:
		return c.errExtraArguments()
	case len(c.Args) == 2:
		n, err = command.ParseAtLeast(c.Args[1], -1, "ERR count should be greater than or equal to -1")
	}
	if err != nil {
		return err
	}
	if n < 0 {
		n = c.Engine.Stats.SlowLog.Len()
	}
	entries := c.Engine.Stats.SlowLog.Newest(n)
	c.Out.Array(len(entries))
	for _, entry := range entries {
		c.Out.Array(6)
		c.Out.Int(entry.ID)
		c.Out.Int(entry.At)
		c.Out.Int(entry.Micros)
		c.Out.Bulks(entry.Args)
		c.Out.String(entry.Peer)
		c.Out.String(entry.Name)
	}
	return nil
}

func slowLogLen(c call) error {
	c.Out.Count(c.Engine.Stats.SlowLog.Len())
	return nil
}

func slowLogReset(c call) error {
	c.Engine.Stats.SlowLog.Reset()
	c.Out.OK()
	return nil
}

package engine

import (
	"example.com/redigo/internal/command"
)

var rewriteSpecs = []spec{
	{"bgrewriteaof", 1, command.Admin | command.NoScript, command.NoKeys, bgRewriteAOF, "", "Compact the log in the background."},
}

func bgRewriteAOF(c *call) error {
	log := c.engine.log
	switch {
	case log == nil:
		return command.Error("ERR there is no log to rewrite: start the server with --appendonly yes")
	case log.file.Rewriting():
		return command.Error("ERR Background append only file rewriting already in progress")
	}
	log.file.Rewrite()
	c.out.Simple("Background append only file rewriting started")
	return nil
}

package command

import (
	"fmt"
	"os"
	"strings"
)

// stats are the counters that INFO shows.
type stats struct {
	clients  int   // connected now
	commands int64 // run since the server started
}

// section is a part of INFO's reply. Each of its lines ends in CRLF.
type section struct {
	title, lines string
}

// info handles INFO [section].
func info(c *call) error {
	if len(c.args) > 1 {
		return errSyntax
	}
	var parts []string
	for _, s := range c.engine.sections() {
		if len(c.args) == 0 || strings.EqualFold(c.args[0], s.title) {
			parts = append(parts, "# "+s.title+"\r\n"+s.lines)
		}
	}
	c.out.Text(strings.Join(parts, "\r\n"))
	return nil
}

// sections returns everything that INFO can show.
func (e *Engine) sections() []section {
	keyspace := ""
	if e.db.Len() > 0 {
		keyspace = fmt.Sprintf("db0:keys=%d,expires=%d\r\n", e.db.Len(), e.db.Expiring())
	}
	return []section{
		{"Server", fmt.Sprintf("redis_version:%s\r\nprocess_id:%d\r\n", redisVersion, os.Getpid())},
		{"Clients", fmt.Sprintf("connected_clients:%d\r\n", e.stats.clients)},
		{"Persistence", "loading:0\r\n" + e.Saver.Info()},
		{"Stats", fmt.Sprintf("total_commands_processed:%d\r\n", e.stats.commands)},
		{"Replication", e.Replica.Info() + fmt.Sprintf("connected_slaves:%d\r\n", e.Primary.Len())},
		{"Keyspace", keyspace},
	}
}

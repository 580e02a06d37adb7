package command

import (
	"strings"

	"myredis/internal/resp"
	"myredis/internal/snapshot"
)

// psync handles PSYNC id offset. From now on, the session is a replica.
func psync(c *call) error {
	next, ok := resp.ParseInt(c.args[1])
	if !ok {
		return errNotInteger
	}
	encode := func() []byte { return snapshot.Encode(c.db, rebuildAll) }
	c.engine.Primary.Sync(c.out, c.session.Wake, c.args[0], next-1, encode)
	return nil
}

// replconf handles REPLCONF. A replica uses it to say what it can do. We use nothing
// that needs that, so we just agree. REPLCONF ACK has no reply.
func replconf(c *call) error {
	if !strings.EqualFold(c.args[0], "ACK") {
		c.out.Simple("OK")
	}
	return nil
}

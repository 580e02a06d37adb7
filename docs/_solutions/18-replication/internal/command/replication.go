package command

import (
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"myredis/internal/replication"
	"myredis/internal/resp"
	"myredis/internal/snapshot"
	"myredis/internal/store"
)

// psync handles PSYNC id offset. From now on, the session is a replica.
func psync(c *call) error {
	next, ok := resp.ParseInt(c.args[1])
	if !ok {
		return errNotInteger
	}
	if c.engine.Replica.Link != nil { // in a ring of replicas, each write would go round for ever
		return replyError("ERR this server is a replica: connect to its primary")
	}
	encode := func() []byte { return snapshot.Encode(c.db, rebuildAll) }
	c.engine.Primary.Sync(c.out, c.session.Wake, c.args[0], next-1, encode)
	return nil
}

// replconf handles REPLCONF ACK offset, which has no reply. A replica also uses REPLCONF
// to say what it can do. We use nothing that needs that, so we just agree.
func replconf(c *call) error {
	if !strings.EqualFold(c.args[0], "ACK") {
		c.out.Simple("OK")
	} else if offset, ok := resp.ParseInt(c.args[1]); ok {
		c.engine.Primary.Ack(c.out, offset)
	}
	return nil
}

// wait handles WAIT replicas milliseconds.
func wait(c *call) error {
	e, s := c.engine, c.session
	replicas, replicasOK := resp.ParseInt(c.args[0])
	timeout, timeoutOK := resp.ParseInt(c.args[1])
	if !replicasOK || !timeoutOK || timeout < 0 || timeout > maxTimeout*1000 {
		return errNotInteger
	}
	offset := e.Primary.Offset()
	if n := e.Primary.Confirmed(offset); n >= replicas {
		c.out.Int(n)
		return nil
	}
	s.acks = &replication.Wait{Offset: offset, Replicas: replicas, Done: func() {
		e.unblock(s)
		s.out.Int(e.Primary.Confirmed(offset))
		s.Wake()
	}}
	e.Primary.Waits[s.acks] = true
	if timeout != store.NoDeadline {
		e.deadlines[s] = c.db.Now() + timeout
	}
	e.Primary.Replicate("REPLCONF", "GETACK", "*") // or Redis would confirm only once a second
	return nil
}

// replicaOf handles REPLICAOF host port, and REPLICAOF NO ONE.
func replicaOf(c *call) error {
	if err := c.engine.ReplicaOf(c.args[0], c.args[1]); err != nil {
		return replyError("ERR " + err.Error())
	}
	c.out.Simple("OK")
	return nil
}

// ReplicaOf makes the server a replica of host and port. NO and ONE make it a primary.
func (e *Engine) ReplicaOf(host, port string) error {
	promote := strings.EqualFold(host, "NO") && strings.EqualFold(port, "ONE")
	if _, err := strconv.ParseUint(port, 10, 16); err != nil && !promote {
		return fmt.Errorf("replicaof needs a host and a port, and %.20q is no port", port)
	}
	e.Replica.Stop()
	e.db.KeepExpired = !promote
	if !promote {
		e.dismissWaiters()
		e.Replica.Follow(net.JoinHostPort(host, port))
	}
	return nil
}

// dismissWaiters makes each client that waits for a key time out now. On a replica,
// its BLPOP would take an element that the primary still has.
func (e *Engine) dismissWaiters() {
	for _, sessions := range e.waiters {
		for _, s := range sessions {
			e.deadlines[s] = e.db.Now()
		}
	}
	e.TimeOutWaiters()
}

// errReadOnly is the error for a write on a replica, where only the primary may write.
const errReadOnly = replyError("READONLY You can't write against a read only replica.")

// refusesWrite reports whether cmd is a client's write on a replica.
func (c *call) refusesWrite(cmd command) bool {
	return c.engine.Replica.Link != nil && !c.session.replays && !cmd.has(readOnly)
}

// apply runs the primary's commands.
func (e *Engine) apply(commands [][]string) error {
	return e.replay(func(run func(args []string) error) error {
		for _, args := range commands {
			if err := run(args); err != nil {
				return fmt.Errorf("%w: %w", replication.ErrCannotApply, err)
			}
		}
		return nil
	})
}

// loadFullSync replaces every key with a snapshot's, in one transaction. So the log, too,
// changes from the old data to the new in one step.
func (e *Engine) loadFullSync(file []byte) error {
	// A bad snapshot must do our data no harm, so another engine tries it first.
	scratch := NewEngine(store.New(func() int64 { return 0 })) // at time 0, no key has expired
	if err := scratch.decodeAll(file); err != nil {
		return fmt.Errorf("%w: its snapshot: %w", replication.ErrCannotApply, err)
	}
	commands := [][]string{{"MULTI"}}
	for key := range e.db.All() {
		commands = append(commands, []string{"DEL", key})
	}
	commands = slices.AppendSeq(commands, scratch.dump)
	return e.apply(append(commands, []string{"EXEC"}))
}

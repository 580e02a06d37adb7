package command

import (
	"context"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"myredis/internal/replication"
	"myredis/internal/store"
)

// errReadOnly is the error for a write on a replica, where only the primary may write.
const errReadOnly = replyError("READONLY You can't write against a read only replica.")

// writes lists the commands that may change a key.
var writes = strings.Fields(`set del expire pexpire pexpireat persist sadd srem spop zadd zincrby zrem geoadd
	bf.add bf.madd bf.reserve bf.load cms.initbydim cms.initbyprob cms.incrby cms.merge cms.load
	lpush rpush lpop blpop xadd xgroup xreadgroup xack xclaim`)

// refusesWrite reports whether the named command is a client's write on a replica.
// The primary's own writes run while the store is frozen.
func (e *Engine) refusesWrite(name string) bool {
	return e.link != nil && !e.db.Frozen && slices.Contains(writes, name)
}

// replicaOf handles REPLICAOF host port, and REPLICAOF NO ONE.
func replicaOf(c *call) error {
	host, port := c.args[0], c.args[1]
	promote := strings.EqualFold(host, "NO") && strings.EqualFold(port, "ONE")
	if _, err := strconv.ParseUint(port, 10, 16); err != nil && !promote {
		return replyError("ERR Invalid master port")
	}
	c.engine.stopFollowing()
	if !promote {
		c.engine.dismissWaiters()
		c.engine.follow(net.JoinHostPort(host, port))
	}
	c.out.Simple("OK")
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
}

// follow makes the server a replica of the primary at addr.
func (e *Engine) follow(addr string) {
	ctx, cancel := context.WithCancel(context.Background())
	link := &replication.Link{Addr: addr, OwnPort: e.Port}
	link.Load = func(snapshot []byte) error {
		commands, err := commandsOf(snapshot)
		if err != nil {
			return err
		}
		return e.onLoop(ctx, func() error { return e.replaceAll(commands) })
	}
	link.Apply = func(commands [][]string) error {
		return e.onLoop(ctx, func() error { return e.apply(commands) })
	}
	e.link, e.cutLink = link, cancel
	e.db.KeepExpired = true
	e.background.Go(func() { link.Run(ctx) })
}

// stopFollowing makes the server a primary.
func (e *Engine) stopFollowing() {
	if e.link != nil {
		e.cutLink()
	}
	e.link = nil
	e.db.KeepExpired = false
}

// onLoop has the event loop call work, and waits for its result. That is how
// another goroutine can change the data with no lock.
func (e *Engine) onLoop(ctx context.Context, work func() error) error {
	result := make(chan error, 1)
	task := func() {
		if ctx.Err() == nil { // the link may have been cut meanwhile
			result <- work()
		}
	}
	select {
	case e.tasks <- task:
		e.Wake()
	case <-ctx.Done():
	}
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// RunTasks runs what another goroutine has asked for with onLoop.
func (e *Engine) RunTasks() {
	if len(e.tasks) > 0 {
		task := <-e.tasks
		task()
	}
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

// commandsOf returns the commands that rebuild a snapshot's keys. It loads them into
// an engine of its own, so a bad snapshot does our data no harm.
func commandsOf(snapshot []byte) ([][]string, error) {
	scratch := NewEngine(store.New(func() int64 { return 0 })) // at time 0, no key has expired
	if err := scratch.decodeAll(snapshot); err != nil {
		return nil, fmt.Errorf("%w: its snapshot: %w", replication.ErrCannotApply, err)
	}
	return slices.Collect(scratch.dump), nil
}

// replaceAll deletes every key and then runs commands, all in one transaction. So
// the log, too, changes from the old data to the new in one step.
func (e *Engine) replaceAll(commands [][]string) error {
	all := [][]string{{"MULTI"}}
	for _, key := range e.db.Keys() {
		all = append(all, []string{"DEL", key})
	}
	return e.apply(slices.Concat(all, commands, [][]string{{"EXEC"}}))
}

// replicationInfo returns INFO's lines about replication, in Redis's older words.
func (e *Engine) replicationInfo() string {
	role := "role:master\r\n"
	if e.link != nil && e.link.Up.Load() {
		role = "role:slave\r\nmaster_link_status:up\r\n"
	} else if e.link != nil {
		role = "role:slave\r\nmaster_link_status:down\r\n"
	}
	return fmt.Sprintf("%sconnected_slaves:%d\r\n", role, len(e.replicas))
}

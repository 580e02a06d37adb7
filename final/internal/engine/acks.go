package engine

import "slices"

// ackWait is what a WAIT waits for.
type ackWait struct {
	offset   int64
	replicas int
}

// TakeAcks takes note of the replicas' latest acks, and ends each WAIT that they satisfy.
func (e *Engine) TakeAcks() {
	e.Source.TakeAcks()
	for _, s := range slices.Clone(e.Waits.queues[ForReplicas]) {
		if e.Source.Confirmed(s.wait.acks.offset) >= s.wait.acks.replicas {
			e.Interrupt(s, nil)
		}
	}
}

// AwaitReplicas replies with the number of replicas that have all writes so far, once
// there are enough of them or the deadline has passed. A nested call cannot wait.
func (c *Call) AwaitReplicas(replicas int, deadline int64) {
	e := c.Engine
	acks := ackWait{offset: e.Source.End(), replicas: replicas}
	if confirmed := e.Source.Confirmed(acks.offset); confirmed >= replicas || c.Nested {
		c.Out.Count(confirmed)
		return
	}
	e.Waits.start(c.Session, wait{reason: ForReplicas, cmd: c.Command, acks: acks})
	e.Waits.Blocked.Block(c.Session, nil, "", deadline)
	e.Source.AskForAcks()
}

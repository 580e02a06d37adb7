package follower

import (
	"cmp"
	"errors"
)

var errOccupied = errors.New("the replica is busy with a long command or script")

// Status is what INFO and ROLE say of a replica.
type Status struct {
	Host, Port string
	Up         bool // it is Streaming, and keeps up its acks
	Syncing    bool // a full sync is under way
	Stopped    bool
	Silence    int64 // seconds since the stream last ran or the link went down; -1 if it never was up
	Trouble    error // why it is not Up, if that is known
}

// State returns what the follower is doing.
func (f *Follower) State() State {
	return f.state
}

func (f *Follower) isSyncing() bool {
	return f.state == Receiving || f.state == Received || f.state == Loading
}

// Status describes the link at this instant.
func (f *Follower) Status() Status {
	s := Status{Host: f.host, Port: f.port, Up: f.state == Streaming, Syncing: f.isSyncing(), Stopped: f.state == Stopped, Silence: -1, Trouble: f.lastError}
	if s.Up && f.link.stalled.Load() {
		s.Up, s.Trouble = false, cmp.Or(f.obstacle(), errOccupied)
	}
	if f.lastHeard != 0 {
		s.Silence = (f.data.Now() - f.lastHeard) / 1000
	}
	return s
}

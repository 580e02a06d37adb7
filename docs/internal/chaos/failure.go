package chaos

import (
	"fmt"

	"example.com/redigo/docs/internal/disk"
)

// Property is a promise that a server can break.
type Property string

// The properties.
const (
	RightReply     Property = "Each reply is the one that final gives."
	RightData      Property = "Each key holds what the commands have left in it."
	Survives       Property = "What was acknowledged survives, as the fsync policy promises."
	Atomic         Property = "A transaction is whole or absent."
	OneInstant     Property = "A snapshot is one instant."
	EvictsRightly  Property = "The limit on keys holds, and only the least recently used key is evicted."
	ReplicaEquals  Property = "A replica equals its primary."
	WaitIsTrue     Property = "What WAIT confirmed is on the replica."
	ReplicaRefuses Property = "A replica refuses its clients' writes."
	OffsetsAgree   Property = "An offset names the same byte for a primary and for its replica."
	Starts         Property = "A server starts on whatever a crash has left."
	StaysUp        Property = "Nothing hangs or crashes."
	Rests          Property = "A server with nothing to do uses no CPU."
)

// Failure is a broken property, and the steps that break it.
type Failure struct {
	Property Property
	Problem  string // one or two sentences, which name the key, the command and the fault
	Key      string // "" if no single key is wrong
	Command  string // the name of the command that is to blame, or ""
	Chapter  int    // that teaches it
	Script   Script // its last step is the one that fails
	Events   []Event
	Output   string // what the server printed, if it has exited
	// Seen is what the server held when its data was found wrong, and Wanted is the
	// nearest of the states that it was allowed to hold.
	Seen, Wanted State
}

func (f *Failure) Error() string {
	return f.Problem
}

// Event is a step as it was played, and how things stood after it. The latter is unknown,
// and Expected is nil, for the step that fails and for one sent together with the next.
type Event struct {
	Step
	Reply    string      // as redis-cli would show it, on one line
	Expected State       // the reference's data
	Files    []disk.File // the primary's, if they are recorded
	Held     int         // bytes that the link holds back from the replica
}

// abort is the panic that ends a round early. Only inRound recovers it.
type abort struct{ err error }

// check ends the round if the checker itself has met an error.
func (r *round) check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// failf ends the round, because the server has broken a property.
func (r *round) failf(property Property, format string, args ...any) {
	r.check(&Failure{Property: property, Problem: fmt.Sprintf(format, args...)})
}

// attempt calls f, and returns the error that has ended it.
func attempt(f func()) (err error) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case abort:
			err = p.err
		default:
			panic(p)
		}
	}()
	f()
	return nil
}

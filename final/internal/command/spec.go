// Package command says what each data command means: arguments go in, and a
// reply and effects come out.
//
// Each family of commands has one file, which starts with its specs and goes on
// with their handlers. A handler sees a database, its arguments and an output
// buffer. It knows nothing of sessions, the log or other clients.
package command

import "example.com/redigo/internal/resp"

// Spec describes one command.
type Spec struct {
	Name string // in lower case; a subcommand's is like "client|id"
	// Arity counts the arguments, the name too. As in Redis, -n means at least n.
	Arity int
	Flags Flags
	Keys  KeyPositions
	// handler either appends one reply or returns an error, never both. It is nil
	// for the commands that the engine runs itself.
	handler func(*call) error
	Syntax  string // of the arguments: see package introspect
	Summary string
}

// Accepts reports whether the command can take n arguments, the name included.
func (s *Spec) Accepts(n int) bool {
	return n == s.Arity || (s.Arity < 0 && n >= -s.Arity)
}

// Flags say what kind of command a spec describes. Code outside a handler goes
// by the flags, and never by the name.
type Flags uint32

// These flags are Redis's, and COMMAND shows them to clients.
const (
	Write     Flags = 1 << iota // may change the data
	ReadOnly                    // reads keys, and changes none
	DenyOOM                     // may need more memory
	Admin                       // is for operators
	Dangerous                   // can harm a busy server, although it is not Admin
	PubSub                      // is about channels
	Fast                        // Redis documents it as O(1) or O(log n); nothing here relies on that
	NoAuth                      // works before AUTH
	NoMulti                     // is refused inside MULTI
	Blocking                    // may wait for a key
	NoScript                    // is refused inside a script
	AllowBusy                   // works while a script keeps the server busy

	// The others are our own.

	Untimed         // with a short request and reply, it is certain to take only microseconds
	NoTouch         // does not count as a use of its keys
	CreatesLastKey  // may create its last key, not its first
	OtherDB         // may create that key in another database
	MovesKeys       // may give a key another name or another database
	SwitchesDB      // selects the database in its first argument
	NotQueued       // runs at once, even inside MULTI
	RunsQueue       // runs the queued commands, and so stands for all of them
	WhileSubscribed // works on a RESP2 connection that has subscriptions
	InLog           // may stand in a log, although it is not Write
	InStream        // may stand in a primary's stream, although not in a log
	AllSecret       // none of its arguments may be shown
	RunsScript      // runs a script
	KeepsCaching    // does not use up a CLIENT CACHING
	MayWrite        // may write, although it is not Write
	Publishes       // sends a message to subscribers
	HasSecrets      // the arguments after AUTH or REQUIREPASS may not be shown
	NeedsData       // is refused while the data is loaded, although it names no key
	AsksForDebugger // however it is refused, the scripts that follow it must not run
)

// MayPropagate reports whether the command can send anything to a log or a replica.
// PFCOUNT is the one read that can: it stores the count that it has worked out.
func (f Flags) MayPropagate() bool {
	return f&(Write|MayWrite|Publishes) != 0 || f&(ReadOnly|InLog) == ReadOnly|InLog
}

// KeyPositions says which arguments are keys. The name is at position 0.
type KeyPositions struct {
	First, Last, Step int  // a negative Last counts from the end; all 0 if none
	NumKeys           int  // if not 0, the position of a count that more keys follow
	MayHaveNone       bool // that count may be 0
	Stores            int  // if not 0, the position from which STORE or STOREDIST may name a key
	Sorts             bool // SORT's options follow the key: they may name a destination, and read keys by pattern
	Streams           int  // if not 0, the position from which STREAMS, keys and as many IDs may follow
}

// The usual positions.
var (
	NoKeys      = KeyPositions{}
	OneKey      = KeyPositions{First: 1, Last: 1, Step: 1}
	TwoKeys     = KeyPositions{First: 1, Last: 2, Step: 1}
	AllKeys     = KeyPositions{First: 1, Last: -1, Step: 1}
	KeyPairs    = KeyPositions{First: 1, Last: -1, Step: 2}
	CountedKeys = KeyPositions{NumKeys: 1}
)

// In returns the keys of a request of the right arity, or nil if it has a bad count.
func (p KeyPositions) In(args [][]byte) [][]byte {
	var keys [][]byte
	last := p.Last
	if last < 0 {
		last += len(args)
	}
	for i := p.First; i > 0 && i <= last; i += p.Step {
		keys = append(keys, args[i])
	}
	if p.Sorts {
		return append(keys, sortDestination(args[2:])...)
	}
	if p.Stores != 0 {
		return append(keys, storeKeys(args[p.Stores:])...)
	}
	if p.Streams != 0 {
		return streamKeys(args[p.Streams:])
	}
	if p.NumKeys == 0 {
		return keys
	}
	rest := args[p.NumKeys+1:]
	n, ok := resp.ParseInt(args[p.NumKeys])
	if ok && n == 0 && p.MayHaveNone {
		return [][]byte{}
	}
	if !ok || n < 1 || n > int64(len(rest)) {
		return nil
	}
	return append(keys, rest[:n]...)
}

// streamKeys returns the first half of what follows the word STREAMS.
func streamKeys(args [][]byte) [][]byte {
	for i, arg := range args {
		if Is(arg, "streams") {
			rest := args[i+1:]
			return rest[:len(rest)/2]
		}
	}
	return nil
}

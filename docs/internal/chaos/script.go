package chaos

import (
	"strconv"
	"strings"

	"example.com/redigo/docs/internal/disk"
)

// Script is all that happens in a round. Any selection of its steps is a script too,
// because a step that makes no sense where it stands is passed over.
type Script struct {
	Seed  uint64
	Setup Setup
	Steps []Step
}

// Setup is how the servers are started.
type Setup struct {
	Fsync      string // the log's policy, or "" for no log
	Policy     string // of eviction, or "" for no limit
	MaxKeys    int
	Expiry     string // the interval of active expiry, or "" for the default
	Replicated bool
	RESP3      bool // client B speaks it
}

// Flags returns the setup as a server's flags.
func (s Setup) Flags() (flags []string) {
	if s.Fsync != "" {
		flags = append(flags, "--appendonly", "yes", "--appendfsync", s.Fsync)
	}
	if s.Policy != "" {
		flags = append(flags, "--maxkeys", strconv.Itoa(s.MaxKeys), "--maxmemory-policy", s.Policy)
	}
	if s.Expiry != "" {
		flags = append(flags, "--expire-interval", s.Expiry)
	}
	return flags
}

// Client names a connection.
type Client string

// Clients A to F send any command. Two more have a job of their own.
const (
	subscriber Client = "S"
	// OnReplica is the client of the replica.
	OnReplica Client = "R"
)

// Step is a command, a fault, or a command during which a fault strikes.
type Step struct {
	Client   Client
	Args     []string
	Delivery Delivery
	Fault    Fault
	Luck     uint64   // seeds the step's own random choices
	spec     *spec    // nil for a request that is no valid command
	keys     []string // that the command names, each once
}

// Delivery says how a command is sent.
type Delivery int

// The kinds of Delivery.
const (
	Whole    Delivery = iota
	Split             // in two writes
	Together          // with the next command, before either reply is read
)

// Fault is something that happens to the servers.
type Fault string

// The faults, and the other steps that are no command.
const (
	Kill        Fault = "kill"
	Stop        Fault = "stop"
	PowerCut    Fault = "power-cut"
	FullDisk    Fault = "full-disk"
	NoRoom      Fault = "no-room"
	FailedSync  Fault = "failed-sync"
	SlowReader  Fault = "slow-reader"
	Lag         Fault = "lag"
	Cut         Fault = "cut"
	KillReplica Fault = "kill-replica"
	Promotion   Fault = "promotion"

	timePasses  Fault = "time"
	syncPasses  Fault = "sync"
	saveEnds    Fault = "save"
	catchUp     Fault = "catch-up"
	inspection  Fault = "inspection"
	nothingSent Fault = "rest"
)

// Faults lists those that a Plan can name.
var Faults = []Fault{Kill, Stop, PowerCut, FullDisk, NoRoom, FailedSync, SlowReader, Lag, Cut, KillReplica, Promotion}

// HasShortLifetime reports whether the command gives a key a lifetime that ends within the round.
func (s Step) HasShortLifetime() bool {
	return s.spec != nil && strings.Contains(s.spec.pattern, shortLifetime)
}

// Name returns the command's name, or "".
func (s Step) Name() string {
	if len(s.Args) == 0 {
		return ""
	}
	return s.Args[0]
}

func (s Step) is(t trait) bool {
	return s.spec != nil && s.spec.traits&t != 0
}

func (s Step) loss() disk.Loss {
	return disk.Loss(s.Luck % 3)
}

// Story says in words what the step's fault is, so that a person can repeat it.
func (s Step) Story() string {
	switch s.Fault {
	case Kill:
		return "kill -9, and a restart"
	case Stop:
		return "SIGTERM, and a restart"
	case PowerCut:
		when := "a power cut"
		if s.Args != nil {
			when += " while that command runs"
		}
		return when + map[disk.Loss]string{
			disk.LosesAll:   " loses all that was not synced",
			disk.LosesBytes: " keeps the renames and loses the bytes that were not synced",
			disk.LosesSome:  " loses a part of what was not synced",
		}[s.loss()] + ", and a restart"
	case FullDisk:
		return "the disk is full while that command runs; then kill -9, and a restart with room again"
	case NoRoom:
		return "the disk has no room for a new file while that command runs"
	case FailedSync:
		return "fsync fails while that command runs; then a power cut, and a restart"
	case SlowReader:
		return "another client asks for megabytes of ECHO, and reads them only later"
	case Lag:
		return "the link holds back what the primary sends"
	case Cut:
		return "the link delivers a part of what it held, and is cut"
	case KillReplica:
		return "kill -9 of the replica, and its restart"
	case Promotion:
		return "the link is cut, the replica gets REPLICAOF NO ONE, and the old primary follows it"
	case timePasses:
		return "time passes, until the short lifetimes are over"
	case syncPasses:
		return "more than a second passes"
	case saveEnds:
		return "INFO says that the background save is over"
	case catchUp:
		return "the link delivers everything, and WAIT 1 waits for the replica"
	case inspection:
		return "every key is read"
	case nothingSent:
		return "nothing is sent for a while"
	}
	return ""
}

// Spell writes a command as one would type it into redis-cli.
func Spell(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = quote(arg)
	}
	return strings.Join(words, " ")
}

// quote keeps any bytes to one short, printable word.
func quote(text string) string {
	const longest = 40
	if len(text) > longest {
		return strconv.QuoteToASCII(text[:8]) + "...(" + strconv.Itoa(len(text)) + " bytes)"
	}
	quoted := strconv.QuoteToASCII(text)
	if text == "" || strings.Contains(text, " ") || len(quoted) != len(text)+2 {
		return quoted
	}
	return text
}

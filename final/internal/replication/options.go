package replication

import (
	"bytes"
	"fmt"
	"strings"

	"example.com/redigo/internal/command"
)

// maxHostLength is the longest address that a replica may announce, as in Redis.
const maxHostLength = 255

// options is what a replica's REPLCONF says about the form of its snapshot and stream.
type options struct {
	takesMark        bool // a snapshot may end in a mark, instead of starting with its length
	takesNewID       bool
	takesSketches    bool
	snapshotOnly     bool
	shortBackLengths bool // follows from its release: see rdb.Meta.ShortBackLengths
}

// SetOption takes one option of REPLCONF.
func (r *Replica) SetOption(name, value []byte) error {
	switch {
	case r.State != Greeting:
		return command.Error("ERR REPLCONF options must come before PSYNC")
	case command.Is(name, "listening-port"):
		port, err := command.ParseInt(value)
		r.Port = int(port)
		return err
	case command.Is(name, "ip-address"):
		return r.setHost(value)
	case command.Is(name, "capa"):
		r.noteCapability(string(value))
	case command.Is(name, "version"):
		return r.noteVersion(value)
	case command.Is(name, "rdb-no-compress"), command.Is(name, "rdb-no-checksum"):
		// These let a primary save itself work. We never compress, and a checksum does no harm.
	case command.Is(name, "rdb-only") && (string(value) == "0" || string(value) == "1"):
		r.snapshotOnly = string(value) == "1"
	default:
		return command.ErrQuoting("ERR Unrecognized REPLCONF option: %s", name)
	}
	return nil
}

// setHost refuses what could add a field or a line to INFO, from which Sentinel learns of replicas.
func (r *Replica) setHost(host []byte) error {
	isForeign := func(c rune) bool { return c < '!' || c > '~' || c == ',' || c == '=' }
	switch {
	case len(host) > maxHostLength:
		return command.Error(fmt.Sprintf("ERR REPLCONF ip-address provided by replica instance is too long: %d bytes", len(host)))
	case len(host) == 0 || bytes.ContainsFunc(host, isForeign):
		return command.Error("ERR REPLCONF ip-address must be an address or a host name")
	}
	r.Host = string(host)
	return nil
}

// noteCapability passes over the words that we do not know, as the protocol says.
func (o *options) noteCapability(word string) {
	switch strings.ToLower(word) {
	case "eof":
		o.takesMark = true
	case "psync2":
		o.takesNewID = true
	case SketchCapability:
		o.takesSketches = true
	case "rdb-channel-repl":
		// Every Redis 8 says this, and nothing that tells 8.8 from those before it.
		// We serve the newest.
		o.shortBackLengths = true
	}
}

// noteVersion takes the release that Valkey says it is.
func (o *options) noteVersion(version []byte) error {
	var major, minor int
	if _, err := fmt.Sscanf(string(version), "%d.%d", &major, &minor); err != nil {
		return command.ErrQuoting("ERR Unrecognized version format: %s", version)
	}
	o.shortBackLengths = major > 9 || (major == 9 && minor >= 1)
	return nil
}

// Package config is the one list of settings. The file, the flags and the CONFIG
// command all read it, so a setting has one name and one set of legal values.
package config

import (
	"fmt"
	"io/fs"
	"log/slog"
	"sync"
	"time"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/keyspace"
)

// Config holds the settings, which the Settings method describes. It also holds the
// clock and the logger that the server uses.
type Config struct {
	Bind            string // see BindAddresses
	Port            int
	UnixSocket      string
	UnixSocketPerm  fs.FileMode
	Password        string         // see HasPassword
	UserPasswords   []PasswordHash // if there are any, they replace Password
	ShutdownTimeout time.Duration  // for clients to read their replies
	ShutdownSeconds int            // for replicas to confirm

	ExpireSample    int
	ExpireThreshold int
	ExpireInterval  time.Duration

	SlowMicros int
	SlowLength int

	LatencyMillis  int
	KeyspaceEvents keyspace.Classes
	TrackedKeys    int
	BusyMillis     int
	ScriptMemory   int

	MaxMemory, MaxKeys int // 0 is no limit
	Policy             string
	LFULogFactor       int
	LFUDecayMinutes    int

	AppendOnly                     bool
	Dir                            string
	Fsync                          string
	RewritePercent, RewriteMinSize int

	DBFilename            string // in Dir; "" is no snapshot file at all
	IgnoresDir            bool   // an embedded server that was given no Dir looks there only if it keeps a log
	SavePoints            []SavePoint
	StopWritesOnSaveError bool

	ReplicaOf       string // "host port", or "" on a primary
	PrimaryAuth     string
	AnnounceIP      string // the address that a replica gives its primary, or ""
	AnnouncePort    int    // and the port, or 0 for its own
	ReplicaPriority int
	ReplicaReadOnly bool
	ReplicaOutput   OutputLimit
	BacklogSize     int
	ReplTimeout     int // seconds
	ReplPingPeriod  int // seconds
	MinReplicas     int
	MinReplicasLag  int // seconds

	MaxClients                 int
	IdleSeconds                int
	BusyPollMicros             int
	KeepAliveSeconds           int
	InputLimit                 int
	NormalOutput, PubSubOutput OutputLimit
	Protected                  bool
	LogLevel                   string

	File string // the absolute path of the file that Rewrite replaces, or ""

	WrapFile func(aof.File) aof.File // for tests
	Clock    func() int64
	Log      *slog.Logger
}

// Default returns the settings that hold unless something says otherwise.
func Default() Config {
	return defaults()
}

var defaults = sync.OnceValue(func() Config {
	c := Config{
		Dir:             ".",
		ShutdownTimeout: 5 * time.Second,
		Clock:           func() int64 { return time.Now().UnixMilli() },
		Log:             slog.New(slog.DiscardHandler),
	}
	for _, s := range c.originals() {
		if s.initial != "" {
			_ = s.Set(s.initial) // a test compares the results with the manual
		}
	}
	return c
})

// Set changes the setting with the given name.
func (c *Config) Set(name, value string) error {
	s, ok := c.Find(name)
	if !ok {
		return fmt.Errorf("there is no setting %q", name)
	}
	if err := s.Set(value); err != nil {
		return fmt.Errorf("%s: %w", s.Name, err)
	}
	return nil
}

// Check returns an error if a field has a value that Set would refuse.
func (c *Config) Check() error {
	for _, s := range c.originals() {
		if err := s.Set(s.String()); err != nil {
			return fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	return nil
}

// Values returns every setting's value by its name, without the aliases.
func (c *Config) Values() map[string]string {
	values := map[string]string{}
	for _, s := range c.originals() {
		values[s.Name] = s.String()
	}
	return values
}

package server

import (
	"errors"
	"log"
	"net"
	"slices"
	"strconv"
	"time"

	"myredis/internal/aof"
	"myredis/internal/store"
)

// Config holds a server's settings. Start from DefaultConfig.
type Config struct {
	Bind  string       // an IP address or a host name
	Port  int          // 0 lets the kernel pick a free port
	Trace *log.Logger  // told what the loop does; nil turns tracing off
	Clock func() int64 // the time in Unix milliseconds; tests bring their own

	ExpireSample    int           // keys checked in a round of active expiry
	ExpireThreshold int           // another round follows if more than this percentage had expired
	ExpireInterval  time.Duration // between cycles of rounds

	MaxKeys int    // 0 means no limit
	Policy  string // what happens at the limit

	AppendOnly  string // "yes" to keep a log, or "no"
	AppendFsync string // when the log is synced
	Dir         string // the directory of the log

	ReplicaOf string // "HOST PORT" of the primary to follow from the start, or ""
}

// DefaultConfig listens on Redis's port, for this machine only.
func DefaultConfig() Config {
	return Config{
		Bind:  "127.0.0.1",
		Port:  6379,
		Clock: func() int64 { return time.Now().UnixMilli() },

		ExpireSample:    20,
		ExpireThreshold: 25,
		ExpireInterval:  100 * time.Millisecond,

		Policy: store.NoEviction,

		AppendOnly:  "no",
		AppendFsync: aof.EverySecond,
		Dir:         ".",
	}
}

// validate refuses settings with which the server would not work.
func (cfg Config) validate() error {
	policies := []string{store.NoEviction, store.AllKeysLRU, store.VolatileLRU}
	switch {
	case cfg.ExpireSample < 1 || cfg.ExpireSample > 10_000:
		return errors.New("expire-sample must be from 1 to 10000 keys")
	case cfg.ExpireThreshold < 1 || cfg.ExpireThreshold > 100:
		return errors.New("expire-threshold must be a percentage from 1 to 100")
	case cfg.ExpireInterval < time.Millisecond || cfg.ExpireInterval > 24*time.Hour:
		return errors.New("expire-interval must be from 1ms to 24h")
	case cfg.MaxKeys < 0:
		return errors.New("maxkeys must not be negative")
	case !slices.Contains(policies, cfg.Policy):
		return errors.New("maxmemory-policy must be noeviction, allkeys-lru or volatile-lru")
	case cfg.AppendOnly != "yes" && cfg.AppendOnly != "no":
		return errors.New("appendonly must be yes or no")
	case !slices.Contains([]string{aof.Always, aof.EverySecond, aof.Never}, cfg.AppendFsync):
		return errors.New("appendfsync must be always, everysec or no")
	}
	return nil
}

// address joins Bind and Port, with the brackets that IPv6 needs.
func (cfg Config) address() string {
	return net.JoinHostPort(cfg.Bind, strconv.Itoa(cfg.Port))
}

package server

import (
	"cmp"
	"io"
	"log/slog"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/config"
)

// Config holds a server's settings. A zero field means its default, so the zero
// Config is a silent server on a free port of 127.0.0.1. Fields may be added.
type Config struct {
	// Bind is the IP address or host name to listen on. The default is 127.0.0.1.
	// It may list several, as in redis.conf: "127.0.0.1 -::1".
	Bind string
	// Port is the TCP port. With 0 the kernel picks a free one: see Server.Addr.
	Port int
	// Password, if set, is what clients must give with AUTH.
	Password string

	// ExpireSample is how many keys a round of active expiry checks. The default is 20.
	ExpireSample int
	// ExpireThreshold is the percentage of expired keys in a round above which
	// another follows. The default is 25.
	ExpireThreshold int
	// ExpireInterval is the time between cycles of rounds. The default is 100 ms.
	ExpireInterval time.Duration

	// Settings holds any other settings, named and written as on the command
	// line, such as "maxmemory": "100mb". They win over the fields above.
	// The server neither loads nor saves a snapshot unless they name "dir", "save"
	// or "dbfilename". With a snapshot file it has the default save points, and so
	// saves when it stops, unless "save" is "".
	Settings map[string]string
	// RewriteFile is the configuration file into which CONFIG REWRITE writes the
	// settings. They are not read from it. Without one, that command is an error.
	RewriteFile string

	// ShutdownTimeout is how long a stopping server waits for clients to take the
	// replies that they are owed. The default is 5 s. The wait for replicas comes
	// before that, and is the setting "shutdown-timeout".
	ShutdownTimeout time.Duration
	// Clock returns the time in Unix milliseconds. The default is the system's.
	Clock func() int64
	// Log gets what an operator should know. By default nothing is logged.
	Log *slog.Logger
	// Trace, if set, gets a line for everything that the event loop does.
	Trace io.Writer

	wrapFile func(aof.File) aof.File // lets tests make the disk fail
}

// resolve fills in the defaults, and checks every value.
func (cfg Config) resolve() (*config.Config, error) {
	c := config.Default()
	c.Bind, c.Port, c.Password = cmp.Or(cfg.Bind, c.Bind), cfg.Port, cfg.Password
	c.ExpireSample = cmp.Or(cfg.ExpireSample, c.ExpireSample)
	c.ExpireThreshold = cmp.Or(cfg.ExpireThreshold, c.ExpireThreshold)
	c.ExpireInterval = cmp.Or(cfg.ExpireInterval, c.ExpireInterval)
	c.ShutdownTimeout = cmp.Or(cfg.ShutdownTimeout, c.ShutdownTimeout)
	c.WrapFile = cfg.wrapFile
	c.Log = c.Filter(cmp.Or(cfg.Log, c.Log))
	if cfg.Clock != nil {
		c.Clock = cfg.Clock
	}
	if !cfg.wantsSnapshots() {
		c.DBFilename = ""
	}
	if cfg.RewriteFile != "" {
		path, err := filepath.Abs(cfg.RewriteFile)
		if err != nil {
			return nil, err
		}
		c.File = path
	}
	if err := c.Check(); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(cfg.Settings)) {
		if err := c.Set(name, cfg.Settings[name]); err != nil {
			return nil, err
		}
	}
	if c.DBFilename == "" {
		c.SavePoints = nil
		c.IgnoresDir = !cfg.wantsSnapshots()
	}
	return &c, nil
}

// wantsSnapshots reports whether Settings says where or when to save. "save": ""
// says only when not to.
func (cfg Config) wantsSnapshots() bool {
	for name, value := range cfg.Settings {
		if strings.EqualFold(name, "dir") || (strings.EqualFold(name, "save") && value != "") {
			return true
		}
	}
	return false
}

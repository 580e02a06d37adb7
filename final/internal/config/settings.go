package config

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/redigo/internal/aof"
)

// Setting is one named field of a Config, read and written as text.
type Setting struct {
	Name string
	Live bool // CONFIG SET may change it
	Value
	Usage string // for --help; a setting without one has a fixed value
}

// The values of Setting.Live.
const (
	live    = true
	atStart = false
)

var policies = []string{"noeviction", "allkeys-lru", "volatile-lru", "allkeys-random", "volatile-random", "allkeys-lfu", "volatile-lfu", "volatile-ttl"}

// aliases maps a setting's second name to its first.
var aliases = map[string]string{
	"lua-time-limit":         "busy-reply-threshold",
	"min-slaves-max-lag":     "min-replicas-max-lag",
	"min-slaves-to-write":    "min-replicas-to-write",
	"repl-ping-slave-period": "repl-ping-replica-period",
	"slave-announce-ip":      "replica-announce-ip",
	"slave-announce-port":    "replica-announce-port",
	"slave-priority":         "replica-priority",
	"slave-read-only":        "replica-read-only",
	"slaveof":                "replicaof",
}

// AliasOf returns the setting for which s is another name, or "".
func (s Setting) AliasOf() string {
	return aliases[s.Name]
}

// Settings returns the settings, bound to c's fields. As in Redis, each alias is
// an entry of its own, which shares its value with the original.
func (c *Config) Settings() []Setting {
	settings := c.originals()
	for _, name := range slices.Sorted(maps.Keys(aliases)) {
		i := slices.IndexFunc(settings, func(s Setting) bool { return s.Name == aliases[name] })
		alias := settings[i]
		alias.Name = name
		settings = append(settings, alias)
	}
	return settings
}

// originals returns each setting once, under its first name.
func (c *Config) originals() []Setting {
	return []Setting{
		{"bind", atStart, addresses{&c.Bind}, "`addresses` to listen on; * and ::* are all, and a - before one makes it optional"},
		{"port", atStart, integer{&c.Port, 0, 65535}, "TCP `port` to listen on; 0 picks a free one"},
		{"unixsocket", atStart, text{&c.UnixSocket}, "`path` of a Unix socket to listen on as well"},
		{"unixsocketperm", atStart, permissions{&c.UnixSocketPerm}, "`mode` of that socket in octal, such as 770; 0 leaves it to the umask"},
		{"requirepass", live, password{c}, "`password` that clients must give with AUTH"},
		{"user", atStart, user{&c.UserPasswords}, "`rules` that give the default user passwords, such as 'default on #HASH ~* &* +@all'"},
		{"expire-sample", live, integer{&c.ExpireSample, 1, 10_000}, "`keys` checked in a round of active expiry"},
		{"expire-threshold", live, integer{&c.ExpireThreshold, 1, 100}, "repeat while more than this `percentage` had expired"},
		{"expire-interval", live, duration{&c.ExpireInterval, time.Millisecond, 24 * time.Hour}, "`time` between cycles of active expiry"},
		{"slowlog-log-slower-than", live, integer{&c.SlowMicros, -1, math.MaxInt}, "`microseconds` from which SLOWLOG keeps a command; -1 keeps none"},
		{"slowlog-max-len", live, integer{&c.SlowLength, 0, math.MaxInt}, "`commands` that SLOWLOG keeps"},
		{"latency-monitor-threshold", live, integer{&c.LatencyMillis, 0, math.MaxInt}, "`milliseconds` from which LATENCY records an event; 0 records none"},
		{"notify-keyspace-events", live, &c.KeyspaceEvents, "`letters` of the keyspace notifications to publish, such as KEA"},
		{"tracking-table-max-keys", live, integer{&c.TrackedKeys, 0, math.MaxInt}, "`keys` that CLIENT TRACKING remembers; 0 is no limit"},
		{"busy-reply-threshold", live, integer{&c.BusyMillis, 0, math.MaxInt}, "`milliseconds` of a script after which other clients get BUSY; 0 is never"},

		{"maxmemory", live, size{&c.MaxMemory, 0}, "`bytes` that keys and values may take, such as 100mb; 0 is no limit"},
		{"maxkeys", live, integer{&c.MaxKeys, 0, math.MaxInt}, "`number` of keys in all databases; 0 is no limit"},
		{"maxmemory-policy", live, choice{&c.Policy, policies}, "`policy` at a limit: " + strings.Join(policies, ", ")},
		{"lfu-log-factor", live, integer{&c.LFULogFactor, 0, math.MaxInt32}, "`factor` by which a key's LFU counter rises more slowly as it grows"},
		{"lfu-decay-time", live, integer{&c.LFUDecayMinutes, 0, math.MaxInt32}, "idle `minutes` for which an LFU counter falls by one; 0 is never"},

		{"appendonly", atStart, yesNo{&c.AppendOnly}, "`yes|no`: keep a log of the writes, and replay it at the start"},
		{"dir", atStart, directory{&c.Dir}, "`directory` of the log and the snapshot"},
		{"appendfsync", live, choice{&c.Fsync, []string{"everysec", "always", "no"}}, "`when` to sync the log: always, everysec or no"},
		{"auto-aof-rewrite-percentage", live, integer{&c.RewritePercent, 0, math.MaxInt32}, "compact the log when it has grown by this `percentage`; 0 is never"},
		{"auto-aof-rewrite-min-size", live, size{&c.RewriteMinSize, 0}, "`bytes` below which the log is not compacted of itself"},

		{"dbfilename", atStart, fileName{&c.DBFilename}, "`name` of the snapshot in that directory; '' is none"},
		{"save", live, savePoints{&c.SavePoints}, "`points` at which to take a snapshot, each 'seconds changes'; '' is none"},
		{"stop-writes-on-bgsave-error", live, yesNo{&c.StopWritesOnSaveError}, "`yes|no`: with save points, refuse writes while the last snapshot has failed"},

		{"replicaof", atStart, primary{&c.ReplicaOf}, "`primary` to follow, as 'host port'"},
		{"masterauth", live, text{&c.PrimaryAuth}, "`password` that a replica gives its primary"},
		{"replica-announce-ip", live, hostName{text{&c.AnnounceIP}}, "`address` under which a primary lists this replica; '' is the one that it connects from"},
		{"replica-announce-port", live, integer{&c.AnnouncePort, 0, 65535}, "`port` under which a primary lists this replica; 0 is its own"},
		{"replica-priority", live, integer{&c.ReplicaPriority, 0, math.MaxInt32}, "`rank` for Sentinel, which promotes the lowest first; 0 is never"},
		{"replica-read-only", live, yesNo{&c.ReplicaReadOnly}, "`yes|no`: a replica refuses its clients' writes"},
		{"repl-backlog-size", live, size{&c.BacklogSize, 1}, "`bytes` of recent writes from which a replica can resume"},
		{"repl-timeout", live, integer{&c.ReplTimeout, 1, math.MaxInt32}, "`seconds` of silence after which a replication link is dropped"},
		{"repl-ping-replica-period", live, integer{&c.ReplPingPeriod, 1, math.MaxInt32}, "`seconds` between a primary's pings to its replicas"},
		{"min-replicas-to-write", live, integer{&c.MinReplicas, 0, math.MaxInt32}, "`number` of good replicas without which a primary refuses writes"},
		{"min-replicas-max-lag", live, integer{&c.MinReplicasLag, 0, math.MaxInt32}, "`seconds` within which a good replica has last answered; 0 turns the check off"},
		{"shutdown-timeout", live, integer{&c.ShutdownSeconds, 0, math.MaxInt32}, "`seconds` for which a stop waits for replicas to confirm every write"},

		{"maxclients", live, integer{&c.MaxClients, 1, math.MaxInt32}, "`number` of connections"},
		{"timeout", live, integer{&c.IdleSeconds, 0, math.MaxInt32}, "`seconds` after which an idle client is dropped; 0 is never"},
		{"tcp-keepalive", live, integer{&c.KeepAliveSeconds, 0, math.MaxInt32}, "`seconds` of silence after which a new client's connection is probed; 0 is never"},
		{"io-busy-poll", live, integer{&c.BusyPollMicros, 0, 1000}, "`microseconds` for which a busy server polls before it sleeps; 0 saves CPU time"},
		{"client-query-buffer-limit", live, size{&c.InputLimit, 1 << 20}, "`bytes` of input that a client may have waiting"},
		{"client-output-buffer-limit", live, outputLimits{&c.NormalOutput, &c.ReplicaOutput, &c.PubSubOutput}, "`limits` of unread output: a size, or 'class hard soft seconds'"},
		{"protected-mode", live, yesNo{&c.Protected}, "`yes|no`: with no password, serve only loopback clients"},
		{"loglevel", live, choice{&c.LogLevel, []string{"debug", "verbose", "notice", "warning", "nothing"}}, "`level`: nothing, warning, notice, or verbose and debug, which add connections"},

		// Tools ask for these on connecting.
		{"databases", atStart, fixed(databases), ""},
		{"appendfilename", atStart, fixed(aof.FileName), ""},
	}
}

// Find returns the setting with the given name, in any letter case.
func (c *Config) Find(name string) (Setting, bool) {
	name = strings.ToLower(name)
	original := cmp.Or(aliases[name], name)
	for _, s := range c.originals() {
		if s.Name == original {
			s.Name = name
			return s, true
		}
	}
	return Setting{}, false
}

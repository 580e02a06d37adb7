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
	Name    string
	initial string // the default; "" leaves the field as it is
	Live    bool   // CONFIG SET may change it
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
		{"bind", "127.0.0.1", atStart, wordList{text{&c.Bind, addresses}, isAddress}, "`addresses` to listen on; * and ::* are all, and a - before one makes it optional"},
		{"port", "6379", atStart, integer{&c.Port, 0, 65535}, "TCP `port` to listen on; 0 picks a free one"},
		{"unixsocket", "", atStart, text{&c.UnixSocket, anything}, "`path` of a Unix socket to listen on as well"},
		{"unixsocketperm", "0", atStart, permissions{&c.UnixSocketPerm}, "`mode` of that socket in octal, such as 770; 0 leaves it to the umask"},
		{"requirepass", "", live, password{c}, "`password` that clients must give with AUTH"},
		{"user", "", atStart, user{&c.UserPasswords}, "`rules` that give the default user passwords, such as 'default on #HASH ~* &* +@all'"},
		{"expire-sample", "20", live, integer{&c.ExpireSample, 1, 10_000}, "`keys` checked in a round of active expiry"},
		{"expire-threshold", "25", live, integer{&c.ExpireThreshold, 1, 100}, "repeat while more than this `percentage` had expired"},
		{"expire-interval", "100ms", live, duration{&c.ExpireInterval, time.Millisecond, 24 * time.Hour}, "`time` between cycles of active expiry"},
		{"slowlog-log-slower-than", "10000", live, integer{&c.SlowMicros, -1, math.MaxInt}, "`microseconds` from which SLOWLOG keeps a command; -1 keeps none"},
		{"slowlog-max-len", "128", live, integer{&c.SlowLength, 0, math.MaxInt}, "`commands` that SLOWLOG keeps"},
		{"latency-monitor-threshold", "0", live, integer{&c.LatencyMillis, 0, math.MaxInt}, "`milliseconds` from which LATENCY records an event; 0 records none"},
		{"notify-keyspace-events", "", live, &c.KeyspaceEvents, "`letters` of the keyspace notifications to publish, such as KEA"},
		{"tracking-table-max-keys", "1000000", live, integer{&c.TrackedKeys, 0, math.MaxInt}, "`keys` that CLIENT TRACKING remembers; 0 is no limit"},
		{"busy-reply-threshold", "5000", live, integer{&c.BusyMillis, 0, math.MaxInt}, "`milliseconds` of a script after which other clients get BUSY; 0 is never"},

		{"script-memory-limit", "268435456", live, size{&c.ScriptMemory, 1 << 20}, "`bytes` that the values of a running script may take"},
		{"maxmemory", "0", live, size{&c.MaxMemory, 0}, "`bytes` that keys and values may take, such as 100mb; 0 is no limit"},
		{"maxkeys", "0", live, integer{&c.MaxKeys, 0, math.MaxInt}, "`number` of keys in all databases; 0 is no limit"},
		{"maxmemory-policy", "noeviction", live, text{&c.Policy, oneOf(policies...)}, "`policy` at a limit: " + strings.Join(policies, ", ")},
		{"lfu-log-factor", "10", live, integer{&c.LFULogFactor, 0, math.MaxInt32}, "`factor` by which a key's LFU counter rises more slowly as it grows"},
		{"lfu-decay-time", "1", live, integer{&c.LFUDecayMinutes, 0, math.MaxInt32}, "idle `minutes` for which an LFU counter falls by one; 0 is never"},

		{"appendonly", "no", atStart, yesNo{&c.AppendOnly}, "`yes|no`: keep a log of the writes, and replay it at the start"},
		{"dir", "", atStart, text{&c.Dir, directory}, "`directory` of the log and the snapshot"},
		{"appendfsync", "everysec", live, text{&c.Fsync, oneOf("everysec", "always", "no")}, "`when` to sync the log: always, everysec or no"},
		{"auto-aof-rewrite-percentage", "100", live, integer{&c.RewritePercent, 0, math.MaxInt32}, "compact the log when it has grown by this `percentage`; 0 is never"},
		{"auto-aof-rewrite-min-size", "64mb", live, size{&c.RewriteMinSize, 0}, "`bytes` below which the log is not compacted of itself"},

		{"dbfilename", "dump.rdb", atStart, text{&c.DBFilename, fileName}, "`name` of the snapshot in that directory; '' is none"},
		{"save", "3600 1 300 100 60 10000", live, savePoints{&c.SavePoints}, "`points` at which to take a snapshot, each 'seconds changes'; '' is none"},
		{"stop-writes-on-bgsave-error", "yes", live, yesNo{&c.StopWritesOnSaveError}, "`yes|no`: with save points, refuse writes while the last snapshot has failed"},

		{"replicaof", "", atStart, wordList{text{&c.ReplicaOf, primary}, endsPrimary}, "`primary` to follow, as 'host port'"},
		{"masterauth", "", live, text{&c.PrimaryAuth, anything}, "`password` that a replica gives its primary"},
		{"replica-announce-ip", "", live, text{&c.AnnounceIP, hostName}, "`address` under which a primary lists this replica; '' is the one that it connects from"},
		{"replica-announce-port", "0", live, integer{&c.AnnouncePort, 0, 65535}, "`port` under which a primary lists this replica; 0 is its own"},
		{"replica-priority", "100", live, integer{&c.ReplicaPriority, 0, math.MaxInt32}, "`rank` for Sentinel, which promotes the lowest first; 0 is never"},
		{"replica-read-only", "yes", live, yesNo{&c.ReplicaReadOnly}, "`yes|no`: a replica refuses its clients' writes"},
		{"repl-backlog-size", "1mb", live, size{&c.BacklogSize, 1}, "`bytes` of recent writes from which a replica can resume"},
		{"repl-timeout", "60", live, integer{&c.ReplTimeout, 1, math.MaxInt32}, "`seconds` of silence after which a replication link is dropped"},
		{"repl-ping-replica-period", "10", live, integer{&c.ReplPingPeriod, 1, math.MaxInt32}, "`seconds` between a primary's pings to its replicas"},
		{"min-replicas-to-write", "0", live, integer{&c.MinReplicas, 0, math.MaxInt32}, "`number` of good replicas without which a primary refuses writes"},
		{"min-replicas-max-lag", "10", live, integer{&c.MinReplicasLag, 0, math.MaxInt32}, "`seconds` within which a good replica has last answered; 0 turns the check off"},
		{"shutdown-timeout", "10", live, integer{&c.ShutdownSeconds, 0, math.MaxInt32}, "`seconds` for which a stop waits for replicas to confirm every write"},

		{"maxclients", "20000", live, integer{&c.MaxClients, 1, math.MaxInt32}, "`number` of connections"},
		{"timeout", "0", live, integer{&c.IdleSeconds, 0, math.MaxInt32}, "`seconds` after which an idle client is dropped; 0 is never"},
		{"tcp-keepalive", "300", live, integer{&c.KeepAliveSeconds, 0, math.MaxInt32}, "`seconds` of silence after which a new client's connection is probed; 0 is never"},
		{"io-busy-poll", "30", live, integer{&c.BusyPollMicros, 0, 1000}, "`microseconds` for which a busy server polls before it sleeps; 0 saves CPU time"},
		{"client-query-buffer-limit", "1gb", live, size{&c.InputLimit, 1 << 20}, "`bytes` of input that a client may have waiting"},
		{"client-output-buffer-limit", "normal 256mb 0 0 replica 256mb 64mb 60 pubsub 256mb 0 0", live, outputLimits{&c.NormalOutput, &c.ReplicaOutput, &c.PubSubOutput}, "`limits` of unread output: a size, or 'class hard soft seconds'"},
		{"protected-mode", "yes", live, yesNo{&c.Protected}, "`yes|no`: with no password, serve only loopback clients"},
		{"loglevel", "notice", live, text{&c.LogLevel, oneOf("debug", "verbose", "notice", "warning", "nothing")}, "`level`: nothing, warning, notice, or verbose and debug, which add connections"},

		// Tools ask for these on connecting.
		{"databases", "", atStart, fixed(databases), ""},
		{"appendfilename", "", atStart, fixed(aof.FileName), ""},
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

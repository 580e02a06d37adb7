package admin

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/pubsub"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/sysinfo"
)

// infoSections are the parts of INFO. A figure that we do not measure is left
// out rather than made up.
var infoSections = []infoSection{
	{title: "Server", fill: infoServer},
	{title: "Clients", fill: infoClients},
	{title: "Memory", fill: infoMemory},
	{title: "Persistence", fill: infoPersistence},
	{title: "Stats", fill: infoStats},
	{title: "Replication", fill: infoReplication},
	{title: "CPU", fill: infoCPU},
	{title: "Commandstats", fill: infoCommandStats, onRequest: true},
	{title: "Errorstats", fill: infoErrorStats},
	{title: "Cluster", fill: infoCluster},
	{title: "Keyspace", fill: infoKeyspace},
}

type infoSection struct {
	title     string
	fill      func(call, *report)
	onRequest bool // it is not among the default sections
}

// selectedBy reports whether an argument of INFO asks for the section.
func (s infoSection) selectedBy(arg []byte) bool {
	if command.Is(arg, "default") {
		return !s.onRequest
	}
	return command.Is(arg, strings.ToLower(s.title)) || command.Is(arg, "all") || command.Is(arg, "everything")
}

func info(c call) error {
	args := c.Args
	if len(args) == 0 {
		args = [][]byte{[]byte("default")}
	}
	var sections []string
	for _, section := range infoSections {
		if slices.ContainsFunc(args, section.selectedBy) {
			var r report
			section.fill(c, &r)
			sections = append(sections, "# "+section.title+"\r\n"+r.String())
		}
	}
	c.Out.Text(strings.Join(sections, "\r\n"))
	return nil
}

// report collects the lines of one section.
type report struct{ strings.Builder }

func (r *report) text(name, value string) {
	r.WriteString(name + ":" + value + "\r\n")
}

func (r *report) number(name string, value int64) {
	r.text(name, strconv.FormatInt(value, 10))
}

func (r *report) either(name string, holds bool, ifSo, ifNot string) {
	if holds {
		r.text(name, ifSo)
	} else {
		r.text(name, ifNot)
	}
}

func (r *report) flag(name string, on bool) { r.either(name, on, "1", "0") }

func (r *report) status(name string, err error) { r.either(name, err == nil, "ok", "err") }

// bytes reports a size twice: exactly, and for people.
func (r *report) bytes(name string, n int64) {
	r.number(name, n)
	human := fmt.Sprintf("%dB", n)
	for i, unit := range "KMGT" {
		if size := float64(int64(1024) << (10 * i)); float64(n) >= size {
			human = fmt.Sprintf("%.2f%c", float64(n)/size, unit)
		}
	}
	r.text(name+"_human", human)
}

func infoServer(c call, r *report) {
	e := c.Engine
	uptime := (e.Store.Now() - c.started) / second
	r.text("redis_version", redisVersion)
	r.text("server_name", "redigo")
	r.text("redis_mode", "standalone")
	r.text("os", runtime.GOOS+" "+runtime.GOARCH)
	r.number("arch_bits", strconv.IntSize)
	r.either("multiplexing_api", runtime.GOOS == "linux", "epoll", "kqueue")
	r.text("go_version", runtime.Version())
	r.number("process_id", int64(os.Getpid()))
	r.text("run_id", c.runID)
	r.number("tcp_port", int64(e.Config.Port))
	r.number("server_time_usec", e.Store.Now()*1000)
	r.number("uptime_in_seconds", uptime)
	r.number("uptime_in_days", uptime/(24*60*60))
}

func infoClients(c call, r *report) {
	e := c.Engine
	r.number("connected_clients", int64(len(e.Sessions)-len(e.Source.Replicas)))
	r.number("maxclients", int64(e.Config.MaxClients))
	r.number("blocked_clients", int64(e.Waits.Blocked.Len()))
	r.number("tracking_clients", int64(e.Tracker.Clients))
}

func infoPersistence(c call, r *report) {
	r.flag("loading", c.Engine.Loading)
	infoSaves(c, r)
	log := c.node.Log
	r.flag("aof_enabled", log != nil)
	r.flag("aof_rewrite_in_progress", log != nil && log.Rewriting())
	if log == nil {
		return
	}
	size, base := log.Size()
	r.number("aof_rewrites", log.Rewrites)
	r.status("aof_last_bgrewrite_status", log.RewriteErr)
	r.status("aof_last_write_status", log.Err())
	r.number("aof_current_size", size)
	r.number("aof_base_size", base)
}

func infoStats(c call, r *report) {
	e := c.Engine
	r.number("total_connections_received", e.Stats.Connections)
	r.number("total_commands_processed", e.Stats.Commands-1) // this INFO is not done yet
	r.number("instantaneous_ops_per_sec", e.Stats.PerSecond)
	r.number("total_net_input_bytes", e.Stats.BytesIn)
	r.number("total_net_output_bytes", e.Stats.BytesOut)
	r.number("sync_full", e.Source.Counts.Full)
	r.number("sync_partial_ok", e.Source.Counts.Partial)
	r.number("sync_partial_err", e.Source.Counts.Refused)
	r.number("expired_keys", e.Store.Expired)
	r.number("evicted_keys", e.Store.Evicted)
	r.number("evicted_scripts", e.Script.Lua.Evicted)
	r.number("rejected_connections", e.Stats.Rejected)
	r.number("keyspace_hits", e.Executor.Hits)
	r.number("keyspace_misses", e.Executor.Misses)
	r.number("pubsub_channels", int64(e.Pushes.Broker.Len(pubsub.Channel)))
	r.number("pubsub_patterns", int64(e.Pushes.Broker.Len(pubsub.Pattern)))
	r.number("pubsubshard_channels", int64(e.Pushes.Broker.Len(pubsub.Shard)))
	keys, items, prefixes := e.Tracker.Table.Size()
	r.number("tracking_total_keys", int64(keys))
	r.number("tracking_total_items", int64(items))
	r.number("tracking_total_prefixes", int64(prefixes))
	r.number("total_error_replies", e.Stats.Errors)
}

func infoCPU(c call, r *report) {
	if system, user, err := sysinfo.CPUTime(); err == nil {
		r.text("used_cpu_sys", fmt.Sprintf("%.6f", system.Seconds()))
		r.text("used_cpu_user", fmt.Sprintf("%.6f", user.Seconds()))
	}
}

func infoCluster(c call, r *report) {
	r.number("cluster_enabled", 0)
}

func infoKeyspace(c call, r *report) {
	for i := range store.Databases {
		if db := c.Engine.Store.DB(i); db.Len() > 0 {
			r.text(fmt.Sprint("db", i), fmt.Sprintf("keys=%d,expires=%d,avg_ttl=%d", db.Len(), db.Expiring(), db.AverageTTL()))
		}
	}
}

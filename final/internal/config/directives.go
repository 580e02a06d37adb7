package config

import (
	"slices"
	"strings"
)

// riskOfIgnoring is for the directives of Redis 7.0 that we lack and cannot safely
// ignore. It says what would go wrong. For any other name, it returns "".
func riskOfIgnoring(name string) string {
	switch {
	case slices.Contains(tlsDirectives, name):
		return "traffic would not be encrypted"
	case name == "aclfile", name == "user":
		return "its users' passwords and permissions would not hold"
	case name == "rename-command":
		return "the command would stay open under its usual name"
	case name == "include":
		return "a password or a limit in the other file would be missed"
	case name == "loadmodule":
		return "any checks that the module makes would be missed"
	case name == "masteruser":
		return "a replica would log in to its primary as another user"
	case name == "replica-serve-stale-data", name == "slave-serve-stale-data":
		return "a replica that has lost its primary would answer with old data"
	case name == "appenddirname":
		return "a log that Redis left in that directory would be missed"
	}
	return ""
}

var tlsDirectives = strings.Fields(`
	tls-auth-clients tls-ca-cert-dir tls-ca-cert-file tls-cert-file tls-ciphers tls-ciphersuites
	tls-client-cert-file tls-client-key-file tls-client-key-file-pass tls-cluster tls-dh-params-file tls-key-file
	tls-key-file-pass tls-port tls-prefer-server-ciphers tls-protocols tls-replication tls-session-cache-size
	tls-session-cache-timeout tls-session-caching
`)

// noticeable are the directives that we lack, and that an operator may miss. Each
// gets a warning of its own.
var noticeable = strings.Fields(`
	acl-pubsub-default aof-load-truncated aof-timestamp-enabled bind-source-addr cluster-enabled daemonize
	enable-debug-command enable-module-command enable-protected-configs logfile lua-enable-deprecated-api
	maxmemory-clients oom-score-adj pidfile propagation-error-behavior proto-max-bulk-len replica-announce-ip
	replica-announce-port replica-announced replica-ignore-disk-write-errors replica-ignore-maxmemory
	shutdown-on-sigint shutdown-on-sigterm slave-announce-ip slave-announce-port
	slave-ignore-maxmemory socket-mark-id supervised syslog-enabled
`)

// alreadyTrue are lines with a risky or noticeable directive that ask for what we do anyway.
var alreadyTrue = []string{
	"aof-load-truncated yes", "aof-timestamp-enabled no", "cluster-enabled no", "daemonize no", "logfile ",
	"oom-score-adj no", "supervised no", "syslog-enabled no",
	"appenddirname appendonlydir", "masteruser ", "masteruser default", "shutdown-on-sigint default", "shutdown-on-sigterm default",
	"replica-announced yes", "replica-ignore-maxmemory yes", "replica-serve-stale-data yes",
	"slave-ignore-maxmemory yes", "slave-serve-stale-data yes",
}

// isHarmless reports whether nobody would miss the line that has these words.
func isHarmless(words []string) bool {
	return slices.Contains(tuning, strings.ToLower(words[0])) ||
		slices.Contains(alreadyTrue, strings.ToLower(strings.Join(words, " ")))
}

// tuning are the other directives of Redis 7.0 that we lack. They adjust its
// internals, or a feature that takes another directive to turn on.
var tuning = strings.Fields(`
	acllog-max-len active-defrag-cycle-max active-defrag-cycle-min active-defrag-ignore-bytes
	active-defrag-max-scan-fields active-defrag-threshold-lower active-defrag-threshold-upper active-expire-effort
	activedefrag activerehashing always-show-logo aof-disable-auto-gc aof-rewrite-incremental-fsync
	aof-use-rdb-preamble aof_rewrite_cpulist bgsave_cpulist bio_cpulist cluster-allow-pubsubshard-when-down
	cluster-allow-reads-when-down cluster-allow-replica-migration cluster-announce-bus-port
	cluster-announce-hostname cluster-announce-ip cluster-announce-port cluster-announce-tls-port
	cluster-config-file cluster-link-sendbuf-limit cluster-migration-barrier cluster-node-timeout cluster-port
	cluster-preferred-endpoint-type cluster-replica-no-failover cluster-replica-validity-factor
	cluster-require-full-coverage cluster-slave-no-failover cluster-slave-validity-factor crash-log-enabled
	crash-memcheck-enabled disable-thp dynamic-hz hash-max-listpack-entries hash-max-listpack-value
	hash-max-ziplist-entries hash-max-ziplist-value hll-sparse-max-bytes hz ignore-warnings io-threads
	io-threads-do-reads jemalloc-bg-thread key-load-delay latency-tracking latency-tracking-info-percentiles
	lazyfree-lazy-eviction lazyfree-lazy-expire lazyfree-lazy-server-del lazyfree-lazy-user-del
	lazyfree-lazy-user-flush list-compress-depth list-max-listpack-size list-max-ziplist-entries
	list-max-ziplist-size list-max-ziplist-value loading-process-events-interval-bytes lua-replicate-commands
	maxmemory-eviction-tenacity maxmemory-samples no-appendfsync-on-rewrite oom-score-adj-values proc-title-template
	rdb-del-sync-files rdb-key-save-delay rdb-save-incremental-fsync rdbchecksum rdbcompression repl-backlog-ttl
	repl-disable-tcp-nodelay repl-diskless-load repl-diskless-sync repl-diskless-sync-delay
	repl-diskless-sync-max-replicas replica-lazy-flush sanitize-dump-payload server_cpulist set-max-intset-entries
	set-proc-title slave-lazy-flush stream-node-max-bytes stream-node-max-entries syslog-facility syslog-ident
	tcp-backlog use-exit-on-panic watchdog-period zset-max-listpack-entries zset-max-listpack-value
	zset-max-ziplist-entries zset-max-ziplist-value
`)

package config

// The directives that we lack, of Redis 6.2 to 8.8 and of Valkey 9.1. Each is risky,
// noticeable or tuning.

import (
	"slices"
	"strings"
)

// riskOfIgnoring is for the directives that we cannot safely ignore.
// It says what would go wrong. For any other name, it returns "".
func riskOfIgnoring(name string) string {
	if slices.Contains(tlsDirectives, name) {
		return "traffic would not be encrypted"
	}
	return risks[name]
}

var risks = map[string]string{
	"aclfile":                  "its users' passwords and permissions would not hold",
	"rename-command":           "the command would stay open under its usual name",
	"include":                  "a password or a limit in the other file would be missed",
	"loadmodule":               "any checks that the module makes would be missed",
	"masteruser":               "a replica would log in to its primary as another user",
	"primaryuser":              "a replica would log in to its primary as another user",
	"replica-serve-stale-data": "a replica that has lost its primary would answer with old data",
	"slave-serve-stale-data":   "a replica that has lost its primary would answer with old data",
	"appenddirname":            "a log that Redis left in that directory would be missed",
	"aof-load-truncated":       "the end of a cut log would be dropped",
	"shutdown-on-sigint":       "a signal would save, or not save, against the file's wish",
	"shutdown-on-sigterm":      "a signal would save, or not save, against the file's wish",
	"import-mode":              "keys would expire or be evicted during the import",
	"cluster-enabled":          "one shard would pass for all the data, and take the other shards' writes",
	"unixsocketgroup":          "the socket would be open to another group",
}

var tlsDirectives = strings.Fields(`
	tls-auth-clients tls-auth-clients-user tls-auto-reload-interval tls-ca-cert-dir tls-ca-cert-file tls-cert-file
	tls-ciphers tls-ciphersuites tls-client-cert-file tls-client-key-file tls-client-key-file-pass tls-cluster
	tls-dh-params-file tls-key-file tls-key-file-pass tls-port tls-prefer-server-ciphers tls-protocols tls-replication
	tls-session-cache-size tls-session-cache-timeout tls-session-caching
`)

// noticeable are the directives that we lack, and that an operator may miss. Each
// gets a warning of its own.
var noticeable = strings.Fields(`
	acl-pubsub-default aof-load-corrupt-tail-max-size aof-timestamp-enabled availability-zone bind-source-addr
	daemonize enable-debug-command enable-module-command enable-protected-configs gopher-enabled hash-seed
	hide-user-data-from-log locale-collate log-format log-timestamp-format logfile lua-enable-deprecated-api
	lua-enable-insecure-api maxmemory-clients oom-score-adj pidfile propagation-error-behavior proto-max-bulk-len
	rdma-port replica-announced replica-ignore-disk-write-errors
	replica-ignore-maxmemory slave-ignore-maxmemory socket-mark-id supervised
	syslog-enabled
`)

// alreadyTrue are lines with a risky or noticeable directive that ask for what we do anyway.
var alreadyTrue = []string{
	"aof-load-truncated yes", "aof-timestamp-enabled no", "cluster-enabled no", "daemonize no", "logfile ",
	"oom-score-adj no", "supervised no", "syslog-enabled no",
	"appenddirname appendonlydir", "masteruser ", "masteruser default", "shutdown-on-sigint default", "shutdown-on-sigterm default",
	"replica-announced yes", "replica-ignore-maxmemory yes", "replica-serve-stale-data yes",
	"slave-ignore-maxmemory yes", "slave-serve-stale-data yes",
	"aclfile ", "tls-port 0", "tls-cluster no", "tls-replication no", "rdma-port 0", "gopher-enabled no",
	"enable-debug-command no", "enable-module-command no", "enable-protected-configs no", "lua-enable-insecure-api no",
	"aof-load-corrupt-tail-max-size 0", "hide-user-data-from-log no", "import-mode no", "locale-collate ",
	"locale-collate c", "primaryuser ", "primaryuser default", "unixsocketgroup ",
}

// isHarmless reports whether nobody would miss the line that has these words.
func isHarmless(words []string) bool {
	return slices.Contains(tuning, strings.ToLower(words[0])) ||
		slices.Contains(alreadyTrue, strings.ToLower(strings.Join(words, " ")))
}

// tuning are the other directives that we lack. They adjust Redis's
// internals, or a feature that takes another directive to turn on.
var tuning = strings.Fields(`
	acllog-max-len active-defrag-cycle-max active-defrag-cycle-min active-defrag-cycle-us active-defrag-ignore-bytes
	active-defrag-max-scan-fields active-defrag-threshold-lower active-defrag-threshold-upper active-expire-effort
	activedefrag activerehashing always-show-logo aof-disable-auto-gc aof-rewrite-cpulist
	aof-rewrite-incremental-fsync aof-use-rdb-preamble aof_rewrite_cpulist array-slice-size array-sparse-kmax
	array-sparse-kmin bgsave-cpulist bgsave_cpulist bio-cpulist bio_cpulist cluster-allow-pubsubshard-when-down
	cluster-allow-reads-when-down cluster-allow-replica-migration cluster-announce-bus-port
	cluster-announce-client-ipv4 cluster-announce-client-ipv6 cluster-announce-client-port
	cluster-announce-client-tls-port cluster-announce-hostname cluster-announce-human-nodename cluster-announce-ip
	cluster-announce-port cluster-announce-tls-port cluster-blacklist-ttl cluster-compatibility-sample-ratio
	cluster-config-file cluster-config-save-behavior cluster-databases cluster-link-sendbuf-limit
	cluster-manual-failover-timeout cluster-message-gossip-perc cluster-migration-barrier cluster-node-timeout
	cluster-ping-interval cluster-port cluster-preferred-endpoint-type cluster-replica-no-failover
	cluster-replica-validity-factor cluster-require-full-coverage cluster-slave-no-failover
	cluster-slave-validity-factor cluster-slot-migration-handoff-max-lag-bytes cluster-slot-migration-log-max-len
	cluster-slot-migration-max-archived-tasks cluster-slot-migration-sync-buffer-drain-timeout
	cluster-slot-migration-write-pause-timeout cluster-slot-stats-enabled commandlog-large-reply-max-len
	commandlog-large-request-max-len commandlog-reply-larger-than commandlog-request-larger-than crash-log-enabled
	crash-memcheck-enabled debug-context disable-thp dual-channel-replication-enabled dynamic-hz enable-debug-assert
	events-per-io-thread extended-redis-compatibility hash-max-listpack-entries hash-max-listpack-value
	hash-max-ziplist-entries hash-max-ziplist-value hll-sparse-max-bytes hz ignore-warnings io-threads
	io-threads-always-active io-threads-do-reads jemalloc-bg-thread key-load-delay key-memory-histograms
	latency-tracking latency-tracking-info-percentiles lazyexpire-nested-arbitrary-keys lazyfree-lazy-eviction
	lazyfree-lazy-expire lazyfree-lazy-server-del lazyfree-lazy-user-del lazyfree-lazy-user-flush list-compress-depth
	list-max-listpack-size list-max-ziplist-entries list-max-ziplist-size list-max-ziplist-value
	loading-process-events-interval-bytes lookahead lua-replicate-commands max-new-connections-per-cycle
	max-new-tls-connections-per-cycle maxmemory-eviction-tenacity maxmemory-samples min-io-threads-avoid-copy-reply
	min-string-size-avoid-copy-reply min-string-size-avoid-copy-reply-threaded mptcp no-appendfsync-on-rewrite
	oom-score-adj-values prefetch-batch-max-size proc-title-template rdb-del-sync-files rdb-key-save-delay
	rdb-save-incremental-fsync rdb-version-check rdbchecksum rdbcompression rdma-bind rdma-completion-vector
	rdma-rx-size repl-backlog-ttl repl-disable-tcp-nodelay repl-diskless-load repl-diskless-sync
	repl-diskless-sync-delay repl-diskless-sync-max-replicas repl-mptcp repl-rdb-channel
	replica-full-sync-buffer-limit replica-lazy-flush sanitize-dump-payload server-cpulist server_cpulist
	set-max-intset-entries set-max-listpack-entries set-max-listpack-value set-proc-title slave-lazy-flush
	slot-migration-max-failover-repl-bytes slowlog-entry-max-argc slowlog-entry-max-string-len stream-idmp-duration
	stream-idmp-maxsize stream-node-max-bytes stream-node-max-entries syslog-facility syslog-ident tcp-backlog
	use-exit-on-panic vset-force-single-threaded-execution watchdog-period zset-max-listpack-entries
	zset-max-listpack-value zset-max-ziplist-entries zset-max-ziplist-value
`)

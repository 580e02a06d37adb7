package check

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Chapter 14.

var (
	logFlagsRefused = newHint(14, "The settings of the log",
		"The server must take --appendonly yes, --appendfsync and --dir. All three are string flags: a flag.Bool takes no separate word.")
	writeNotLogged = newHint(14, "The reply waits for the write",
		"A change must be in appendonly.aof, in --dir, before its reply is sent. Flush the log between reading from a client and writing to it.")
	logsNonChanges = newHint(14, "Log what changed something",
		"A command is logged although it changed nothing. Log it only if Put or Delete reported a change, and clear that mark afterwards.")
	savesUnchangedSet = newHint(14, "Save only after a change",
		"A set command is logged although it changed nothing. Call SaveSet only if a member was added or removed.")
	logNotReplayed = newHint(14, "Replay is a client without a socket",
		"The start must run every command in the log, and later writes must go to the end of the file. Open it with O_APPEND, and without O_TRUNC.")
	replayIsLogged = newHint(14, "Replay is a client without a socket",
		"The replayed commands are logged again. Give the engine its log only after the replay.")
	tornTailKept = newHint(14, "Torn or damaged",
		"An incomplete last command is normal. Truncate the file to the end of the last whole command before appending to it.")
	logDamageIgnored = newHint(14, "Torn or damaged",
		"A parse error or an error reply during the replay must stop the start. Leave the file as it is, because answered writes may follow.")
	logsRandomRequest = newHint(14, "Replay must not depend on chance",
		"A replayed SPOP draws other members. Log an SREM of the members that it took.")
	badAbsoluteDeadline = newHint(14, "Replay must not depend on the time",
		"PEXPIREAT and SET's option PXAT take a time in Unix milliseconds. That time is the deadline, so add nothing to it.")
	logsLifetime = newHint(14, "Replay must not depend on the time",
		"A replayed lifetime starts again. Log the deadline instead, with PEXPIREAT or with SET's option PXAT.")
	logsPastDeadline = newHint(14, "Replay must not depend on the time",
		"A deadline that is not in the future deletes the key at once. Log that as a DEL, because no deadline passes during a replay.")
	expiresInReplay = newHint(14, "The clock stops during a replay",
		"No key may expire during the replay, because a later command may still save it. The clock must run again afterwards.")
	expiryNotLogged = newHint(14, "An expiry is a change too",
		"When a key expires, log a DEL for it, ahead of the command that found it expired.")
	badLogRewrite = newHint(14, "Write beside it, then rename",
		"The new file must replace appendonly.aof, and all later writes must go to the new file.")
	rewriteKeepsBuffer = newHint(14, "Write beside it, then rename",
		"The commands just before BGREWRITEAOF are in the new log twice. Empty the buffer when the new file takes over.")
	incompleteRewrite = newHint(14, "Turn the keys back into commands",
		"The new file needs a command for every key, and a PEXPIREAT for every deadline.")
)

var logChecks = []Check{
	{
		"Changes reach the file", "With `--appendonly yes`, `appendonly.aof` in `--dir` has grown by the time that each `SET` is answered.",
		logFlagsRefused, logsBeforeReplying,
	},
	{
		"Only changes are logged", "The log does not grow for a read, an error, a `DEL` of a missing key, or a `SADD`, `SREM` or `SPOP` that changes nothing.",
		logsNonChanges, logsOnlyChanges,
	},
	{
		"Surviving a kill", "Under `--appendfsync always`, `everysec` and `no`, every answered `SET`, `DEL`, `SADD` and `SREM` survives SIGKILL, twice over, and a replay does not log them again.",
		logNotReplayed, func(t *session) {
			for _, policy := range []string{"always", "everysec", "no"} {
				survivesKills(startLogged(t, policy))
			}
		},
	},
	{
		"A torn tail", "If the log ends inside its last write, the server starts without that write, keeps the earlier ones, and logs new ones that survive the next kill.",
		tornTailKept, survivesTornTails,
	},
	{
		"A damaged log", "If a line of junk stands between two writes, the server exits with a failure status and leaves the file as it is.",
		logDamageIgnored, refusesDamagedLog,
	},
	{
		"Random effects", "After a restart, the members that `SPOP` took are the ones missing.",
		logsRandomRequest, replaysPops,
	},
	{
		"Deadlines in the log", "`PEXPIREAT` and `SET` with `PXAT` take a Unix time in milliseconds, and lifetimes from `SET` and `EXPIRE` keep running through a restart.",
		badAbsoluteDeadline, replaysDeadlines,
	},
	{
		"Expiry and replay", "After a restart, a key that expired meanwhile is gone, one that `PERSIST` saved in time is there, and a set that was made again after it expired, or after `EXPIRE` with 0, has just its new members.",
		expiresInReplay, replaysExpiry,
	},
	{
		"Rewriting", "`BGREWRITEAOF` replies with a simple string and soon shrinks a log of 500 writes to one key to under a tenth, and strings, sets, deadlines and later writes survive a kill.",
		badLogRewrite, rewritesLog,
	},
	{
		"Rewriting in a pipeline", "Writes that arrive together with `BGREWRITEAOF` are replayed only once.",
		rewriteKeepsBuffer, rewritesInPipeline,
	},
}

// loggedServer is a server that keeps a log, and a connection to it.
type loggedServer struct {
	*conn
	flags []string
	path  string // of the log
}

// startLogged restarts the server with a log in an empty directory.
func startLogged(t *session, policy string) *loggedServer {
	dir := t.tempDir()
	flags := []string{"--appendonly", "yes", "--dir", dir, "--appendfsync", policy}
	restartWithHint(t, flags...)
	return &loggedServer{t.dial(), flags, filepath.Join(dir, "appendonly.aof")}
}

// revive kills the server if it is running, and starts it on the same log.
func (l *loggedServer) revive() {
	restartWithHint(l.t, l.flags...)
	l.conn = l.t.dial()
}

// contents returns the log. One that is not there yet is empty.
func (l *loggedServer) contents() string {
	data, err := os.ReadFile(l.path)
	if !os.IsNotExist(err) {
		l.t.must(err)
	}
	return string(data)
}

// size returns the length of the log, without taking the time to read it.
func (l *loggedServer) size() int {
	info, err := os.Stat(l.path)
	if os.IsNotExist(err) {
		return 0
	}
	l.t.must(err)
	return int(info.Size())
}

// ignores sends a command that changes nothing, so the log must not grow.
func (l *loggedServer) ignores(w want, name string, args ...string) {
	size := l.size()
	l.ask(name, args...).is(w)
	if grown := l.size() - size; grown != 0 {
		l.t.fail(Failure{Problem: fmt.Sprintf("This %s changed nothing, but appendonly.aof has grown by %d bytes.", name, grown)})
	}
}

// rewrite sends commands and BGREWRITEAOF together. It returns a function that
// waits until the log has shrunk.
func (l *loggedServer) rewrite(commands ...[]string) (await func()) {
	t := l.t
	for _, x := range l.pipeline(slices.Repeat([][]string{{"SET", t.key("filler"), word()}}, 500)) {
		x.is(okay)
	}
	before := l.size()
	exchanges := l.pipeline(append(commands, []string{"BGREWRITEAOF"}))
	for _, x := range exchanges[:len(commands)] {
		x.is(anything)
	}
	exchanges[len(commands)].is(want{"+", "a simple string", anything.accepts})
	return func() {
		for end := time.Now().Add(t.patience); l.size() >= before/10; t.sleep(20 * time.Millisecond) {
			if time.Now().After(end) {
				t.fail(Failure{Problem: fmt.Sprintf("The log had %d bytes, and %v after BGREWRITEAOF it has %d.", before, t.patience, l.size())})
			}
		}
	}
}

// tamper kills the server, and replaces its log. note tells the learner how.
func (l *loggedServer) tamper(contents, note string) {
	l.t.stop(syscall.SIGKILL)
	l.t.must(os.WriteFile(l.path, []byte(contents), 0o600))
	l.t.remember(event{note: "(" + note + ")"})
}

// logsBeforeReplying races the server to its log. One that writes just after its
// reply often wins, so there are many rounds, with a value that is slow to write.
func logsBeforeReplying(t *session) {
	l, key := startLogged(t, "everysec"), t.key("k")
	t.suspect(writeNotLogged)
	for _, length := range slices.Repeat([]int{8, 8, 8, 128 << 10}, 100) {
		size := l.size()
		l.ask("SET", key, word()+strings.Repeat("x", length)).is(okay)
		if l.size() < size+length {
			t.fail(Failure{Problem: "SET was answered, but it is not in appendonly.aof yet."})
		}
	}
}

func logsOnlyChanges(t *session) {
	l, m, text, missing := startLogged(t, "no"), words(2), t.key("text"), t.key("missing")
	set := newSet(l.conn, "s", m[0])
	l.ask("SET", text, word()).is(okay)
	l.ignores(anything, "GET", text)
	l.ignores(wrongType, "SADD", text, m[0])
	l.ignores(integer(0), "DEL", missing)
	t.suspect(savesUnchangedSet)
	l.ignores(integer(0), "SADD", set, m[0])
	l.ignores(integer(0), "SREM", set, m[1])
	l.ignores(members(), "SPOP", set, "0")
}

func survivesKills(l *loggedServer) {
	t, m := l.t, words(3)
	text, gone, set := t.key("text"), t.key("gone"), newSet(l.conn, "s", m...)
	l.ask("SET", gone, word()).is(okay)
	l.ask("DEL", gone).is(integer(1))
	for range 2 {
		value := "\r\n\x00" + noise(20)
		l.ask("SREM", set, m[0]).is(integer(1))
		l.ask("SET", text, value).is(okay)
		m = m[1:]
		l.revive()
		l.ask("GET", text).is(bulk(value))
		l.ask("SMEMBERS", set).is(members(m...))
		l.ask("EXISTS", gone).is(integer(0))
		if copies := strings.Count(l.contents(), value); copies > 1 {
			t.suspect(replayIsLogged)
			t.fail(Failure{Problem: fmt.Sprintf("The value was set once, but after the restart appendonly.aof holds it %d times.", copies)})
		}
	}
}

// survivesTornTails cuts a write near its start, in its value and before its last byte.
func survivesTornTails(t *session) {
	l, torn, kept := startLogged(t, "no"), t.key("torn"), t.keys("kept", 4)
	l.ask("SET", kept[0], word()).is(okay)
	for i, key := range kept[1:] {
		before := l.size()
		l.ask("SET", torn, strings.Repeat(word(), 100)).is(okay)
		whole := l.contents()
		if len(whole) <= before+1 {
			t.fail(Failure{Problem: "SET was answered, but appendonly.aof has not grown."})
		}
		cut := []int{before + 1, (before + len(whole)) / 2, len(whole) - 1}[i]
		l.tamper(whole[:cut], fmt.Sprintf("the log is cut from %d to %d bytes", len(whole), cut))
		l.revive()
		l.ask("GET", torn).is(null)
		l.ask("SET", key, word()).is(okay)
		l.revive()
		l.ask("EXISTS", kept...).is(integer(i + 2))
		l.ask("GET", torn).is(null)
	}
}

func refusesDamagedLog(t *session) {
	l, keys := startLogged(t, "no"), t.keys("k", 2)
	l.ask("SET", keys[0], word()).is(okay)
	first := l.contents()
	l.ask("SET", keys[1], word()).is(okay)
	damaged := first + "junk" + word() + "\r\n" + strings.TrimPrefix(l.contents(), first)
	l.tamper(damaged, fmt.Sprintf("a line of junk is put into the log at offset %d", len(first)))
	refusesToStart(t, "log", l.flags...)
	if l.contents() != damaged {
		t.fail(Failure{Problem: "The server changed the damaged log."})
	}
}

// refusesToStart starts the server on a damaged file, and requires that it fail. A
// server may listen before it reads its files, so only its exit tells.
func refusesToStart(t *session, file string, flags ...string) {
	if err := t.server.start(t.ctx, flags); asFailure(err) == nil {
		t.must(err)
	}
	switch p := t.server.process; {
	case !p.ExitsWithin(t.patience):
		t.fail(Failure{Problem: "The server keeps running on a damaged " + file + "."})
	case p.Wait().Success():
		t.fail(Failure{Problem: "The exit status for a damaged " + file + " says that all is well."})
	}
}

func replaysPops(t *session) {
	l, m := startLogged(t, "no"), words(30)
	set := newSet(l.conn, "s", m...)
	popped := l.ask("SPOP", set, "15").is(distinct(15, m)).texts()
	popped = append(popped, l.ask("SPOP", set).is(oneOf(m)).text)
	left := slices.DeleteFunc(m, func(member string) bool { return slices.Contains(popped, member) })
	l.revive()
	l.ask("SMEMBERS", set).is(members(left...))
}

func replaysDeadlines(t *session) {
	const lifetime, pause = 500_000, 200 // milliseconds
	l, keys := startLogged(t, "no"), t.keys("k", 4)
	deadline := strconv.FormatInt(time.Now().UnixMilli()+lifetime, 10)
	l.ask("PEXPIREAT", keys[0], deadline).is(integer(0))
	l.ask("SET", keys[0], word()).is(okay)
	l.ask("PEXPIREAT", keys[0], deadline).is(integer(1))
	l.ask("SET", keys[1], word(), "PXAT", deadline).is(okay)
	for _, key := range keys[:2] {
		l.ask("PTTL", key).is(between(lifetime-slack*1000, lifetime))
	}

	t.suspect(logsLifetime)
	l.ask("SET", keys[2], word(), "EX", "500").is(okay)
	l.ask("SET", keys[3], word()).is(okay)
	l.ask("EXPIRE", keys[3], "500").is(integer(1))
	t.sleep(pause * time.Millisecond)
	l.revive()
	for _, key := range keys {
		l.ask("PTTL", key).is(between(lifetime-slack*1000, lifetime-pause))
	}
}

func replaysExpiry(t *session) {
	l, m := startLogged(t, "no"), words(2)
	remade, emptied := newSet(l.conn, "remade", m[0]), newSet(l.conn, "emptied", m[0])
	expired, saved := newSet(l.conn, "expired", m[0]), newSet(l.conn, "saved", m[0])
	l.ask("PEXPIRE", remade, "5").is(integer(1))
	t.sleep(10 * time.Millisecond)
	l.ask("SADD", remade, m[1]).is(integer(1))
	l.ask("EXPIRE", emptied, "0").is(integer(1))
	l.ask("SADD", emptied, m[1]).is(integer(1))
	// Sent together, so that even a busy machine runs them all before the deadline.
	for _, x := range l.pipeline([][]string{{"PEXPIRE", expired, "500"}, {"SADD", expired, m[1]}, {"PEXPIRE", saved, "500"}, {"PERSIST", saved}}) {
		x.is(integer(1))
	}
	t.stop(syscall.SIGKILL)
	t.sleep(550 * time.Millisecond)
	l.revive()
	l.ask("SMEMBERS", saved).is(members(m[0]))
	l.ask("SMEMBERS", expired).is(members())
	t.suspect(expiryNotLogged)
	l.ask("SMEMBERS", remade).is(members(m[1]))
	t.suspect(logsPastDeadline)
	l.ask("SMEMBERS", emptied).is(members(m[1]))
}

func rewritesLog(t *session) {
	l, m, text, value := startLogged(t, "no"), words(4), t.key("text"), word()
	set, later := newSet(l.conn, "s", m[:2]...), t.key("later")
	l.ask("EXPIRE", set, "500").is(integer(1))
	l.ask("SET", text, value).is(okay)
	await := l.rewrite()
	l.ask("SADD", later, m[2]).is(integer(1))
	await()
	l.ask("SADD", later, m[3]).is(integer(1))
	l.revive()
	l.ask("SMEMBERS", later).is(members(m[2:]...))
	t.suspect(incompleteRewrite)
	l.ask("GET", text).is(bulk(value))
	l.ask("SMEMBERS", set).is(members(m[:2]...))
	l.ask("TTL", set).is(between(500-slack, 500))
}

// rewritesInPipeline turns a set into a string. If the SADD is replayed on top
// of the rewritten string, it fails.
func rewritesInPipeline(t *session) {
	l, key, value := startLogged(t, "no"), t.key("k"), word()
	await := l.rewrite([]string{"SADD", key, word()}, []string{"SET", key, value})
	await()
	l.revive()
	l.ask("GET", key).is(bulk(value))
}

package check

import (
	"os"
	"path/filepath"
	"strings"
)

// The edges of chapters 14 and 17.

var (
	writeLost = newHint(14, "Log what changed something",
		"A write did not come back. Each handler that changes a value must save it, so that the store reports the change, and its effect must replay to the same value.")
	rewriteLosesType = newHint(14, "Checkpoint 13: Rewrite filters and sketches",
		"A value differs after a rewrite. Each type needs its case in rebuild, and what is saved must hold all of the value's fields.")
	evictionNotLogged = newHint(14, "An eviction is a change too",
		"Reads are not logged, so a replay cannot know which key was used last. Log each eviction as a DEL, and switch the limit off for just as long as the replay runs.")
	saveFailureHidden = newHint(17, "Checkpoint 7: Save in the background",
		"A save that cannot write its file must say so: SAVE with an error, and BGSAVE in INFO. While one runs, no other may start.")
)

// everyWrite has each command that changes a key. The effect of each line shows in everyRead.
var everyWrite = []string{
	"SET $text a", "SET $text b XX GET", "SET $gone a", "DEL $gone", "SET $saved a EX 900", "PERSIST $saved", "SET $past a", "PEXPIREAT $past 1",
	"SET $kept a EX 900", "SET $kept b KEEPTTL",
	"SADD $set a b", "SREM $set a",
	"ZADD $zset 1 a 2 b 3 c inf d 0.1 e", "ZREM $zset a", "ZINCRBY $zset 0.5 b", "ZADD $zset -7 c", "GEOADD $zset 1 2 f",
	"BF.RESERVE $bloom 0.000001 2 EXPANSION 3", "BF.ADD $bloom a", "BF.MADD $bloom b c", "BF.RESERVE $fixed 0.000001 1 NONSCALING", "BF.ADD $fixed a",
	"CMS.INITBYDIM $cms 1000 3", "CMS.INCRBY $cms a 5 b 0", "CMS.INITBYDIM $sum 1000 3", "CMS.MERGE $sum 1 $cms WEIGHTS 2", "CMS.INITBYPROB $prob 0.1 0.1",
	"RPUSH $list a b", "LPUSH $list c d", "LPOP $list", "BLPOP $list 1",
	"XADD $stream 1-1 f a g b", "XADD $stream 2-1 f b", "XADD $stream 3-1 f c", "XADD $stream 4-1 f d", "XGROUP CREATE $stream g 0",
	"XREADGROUP GROUP g ann COUNT 3 STREAMS $stream >", "XACK $stream g 1-1", "XCLAIM $stream g bob 0 2-1", "XGROUP CREATE $empty g 5-5 MKSTREAM",
}

var everyRead = []string{
	"DBSIZE", "GET $text", "TTL $saved", "GET $kept", "SMEMBERS $set", "ZRANGE $zset 0 -1 WITHSCORES",
	"BF.MEXISTS $bloom a b c d", "BF.CARD $bloom", "BF.INFO $bloom CAPACITY", "BF.INFO $bloom FILTERS", "BF.ADD $fixed b",
	"CMS.QUERY $cms a b", "CMS.QUERY $sum a b", "CMS.INFO $sum", "CMS.INFO $prob", "LLEN $list",
	"XRANGE $stream - +", "XREADGROUP GROUP g ann STREAMS $stream 0", "XREADGROUP GROUP g bob STREAMS $stream 0", "XREADGROUP GROUP g bob STREAMS $empty 0",
}

// writeEverything sends everyWrite, of which the server may lack some commands. The
// function that it returns requires that a later server answer everyRead as this one does.
func writeEverything(c *conn) (requireSame func(*conn)) {
	fillKeys(c, c.t.keys("many", 3000)) // more than one step of a walk over the keys
	for _, line := range everyWrite {
		c.say(line).is(anything)
	}
	answers := make([]string, len(everyRead))
	for i, line := range everyRead {
		answers[i] = c.say(line).is(anything).raw
	}
	return func(c *conn) {
		for i, line := range everyRead {
			c.say(line).as("which got the expected reply before the restart").is(exactly(answers[i]))
		}
		c.say("TTL $kept").is(between(800, 900))
	}
}

// requireFilterGrows requires that everyWrite's filter, if the server has filters, go on growing as it was reserved to.
func requireFilterGrows(c *conn) {
	if c.say("EXISTS $bloom").is(anyInteger).number() == 1 {
		c.say("BF.MADD $bloom d e f g h i j").is(anything)
		c.say("BF.INFO $bloom CAPACITY").is(sketchIntegers(2 + 6 + 18))
	}
}

var logEdges = []Check{
	{
		"Every write in the log", "The effect of each writing command that the server has survives a kill, and then a rewrite and another kill. `INFO` does not count the replay as a client.",
		writeLost, func(t *session) {
			l := startLogged(t, "no")
			l.say("SET $filler v").is(okay) // the rewrite will set it too
			requireSame := writeEverything(l.conn)
			l.revive()
			requireSame(l.conn)
			if l.say("INFO clients").is(anything).kind == '$' { // the server may lack chapter 7
				t.suspect(logNotReplayed)
				awaitInfoNumber(l.conn, "clients", "connected_clients:", 1)
			}
			t.suspect(rewriteLosesType)
			for range 40 { // so that the log can shrink to a tenth
				l.ask("SET", t.key("filler"), noise(64<<10)).is(okay)
			}
			l.rewrite()()
			l.revive()
			requireSame(l.conn)
			requireFilterGrows(l.conn)
		},
	},
	{
		"More commands that change nothing", "The log does not grow for a `SET`, `EXPIRE`, `PERSIST`, `ZADD`, `ZREM`, `BF.ADD` or `BF.MADD` that changes nothing.",
		logsNonChanges, func(t *session) {
			l := startLogged(t, "no")
			l.each(anything, "SET $k v", "ZADD $z 1 a", "BF.ADD $f a")
			for _, line := range []string{"SET $k w NX", "EXPIRE $k 9 XX", "PERSIST $k", "ZADD $z 1 a", "ZREM $z b", "BF.ADD $f a", "BF.MADD $f a"} {
				words := t.wordsOf(line)
				l.ignores(anything, words[0], words[1:]...)
			}
		},
	},
	{
		"Limits after a replay", "If the server takes `--maxkeys`, a replay brings back the keys that had not been evicted, whatever their order of use, and the limit then holds again.",
		evictionNotLogged, replaysEvictions,
	},
	{
		"Bad deadlines and settings", "`PEXPIREAT` refuses a time that is no integer, and `PXAT` is refused where `PX` is. With an unknown `--appendonly` or `--appendfsync`, or a log whose `--dir` is no directory, the server exits with an error.",
		badAbsoluteDeadline, func(t *session) {
			c := t.dial()
			c.each(notInteger, "PEXPIREAT $k soon", "SET $k v PXAT soon")
			c.each(errorWith("ERR invalid expire time"), "SET $k v PXAT 0", "SET $k v pxat -1")
			c.each(syntaxError, "SET $k v PXAT", "SET $k v EX 9 PXAT 9")
			c.each(arityError, "PEXPIREAT $k", "BGREWRITEAOF now")
			t.suspect(logFlagsRefused)
			t.requireBadSettings("appendonly maybe", "appendfsync sometimes")
			notDirectory := filepath.Join(t.tempDir(), "file")
			t.must(os.WriteFile(notDirectory, nil, 0o600))
			t.requireRefusal(notDirectory, "--port", "0", "--appendonly", "yes", "--dir", notDirectory)
		},
	},
}

func replaysEvictions(t *session) {
	l := startLogged(t, "no")
	l.flags = append(l.flags, "--maxkeys", "2", "--maxmemory-policy", "allkeys-lru")
	if t.attempt(func(*session) { l.revive() }) != nil {
		t.must(t.ctx.Err())
		t.skip("the server does not start with --maxkeys, which chapter 13 adds")
	}
	l.each(anything, "SET $used v", "SET $evicted v", "GET $used", "SET $new v")
	l.revive()
	l.say("EXISTS $used $new").is(integer(2))
	l.say("EXISTS $evicted").is(integer(0))
	l.say("SET $newer v").is(okay)
	l.say("DBSIZE").is(integer(2))
}

var snapshotEdges = []Check{
	{
		"Every write in a snapshot", "The effect of each writing command that the server has survives `SAVE` and a kill.",
		snapshotLosesType, func(t *session) {
			s := startSaving(t)
			requireSame := writeEverything(s.conn)
			large := noise(70_000)
			s.ask("SET", t.key("text"), large).is(okay)
			s.save()
			s.revive()
			s.ask("SET", t.key("text"), "b", "GET").is(bulk(large))
			requireSame(s.conn)
			awaitInfoNumber(s.conn, "clients", "connected_clients:", 1)
			requireFilterGrows(s.conn)
		},
	},
	{
		"Malformed snapshots", "The server exits with an error, and does not panic, if the file is too short or does not start with `REDIS`. It does the same if the checksum is right, but a type or a length is impossible, or a record is cut short.",
		snapshotDamageIgnored, refusesMalformedSnapshots,
	},
	{
		"A save that fails", "`SAVE` and `BGSAVE` get `-ERR` while a background save runs. If the file cannot be written, `SAVE` gets `-ERR`, and after `BGSAVE`, `INFO` says `rdb_last_bgsave_status:err` until one succeeds.",
		saveFailureHidden, reportsFailedSaves,
	},
}

func refusesMalformedSnapshots(t *session) {
	t.needProcess()
	signed := func(text string) string { return string(withChecksum([]byte(text))) }
	for _, file := range [][2]string{
		{"has only five bytes", "REDIS"},
		{"starts with another word", signed("RADIO0010\xff")},
		{"has a record of type 99", signed(syncHeader + "\x63\x01k\xff")},
		{"has a length that starts with the byte 0xbf", signed(syncHeader + "\x00\x01k\xbf\xff")},
		{"has a string that is longer than the file", signed(syncHeader + "\x00\x01k\x3fv\xff")},
		{"has a set of 2 billion members in a few bytes", signed(syncHeader + "\x02\x01k\x80\x7f\xff\xff\xff\x01a\xff")},
		{"ends inside a deadline", signed(syncHeader + "\xfc\x01")},
	} {
		dir := t.tempDir()
		t.must(os.WriteFile(filepath.Join(dir, "dump.rdb"), []byte(file[1]), 0o600))
		t.remember(event{note: "(dump.rdb " + file[0] + ")"})
		t.requireRefusal("", "--port", "0", "--dir", dir)
		t.history = nil
	}
}

func reportsFailedSaves(t *session) {
	s := startSaving(t)
	started := status("Background saving started")
	awaitStatus := func(status string) {
		t.await("INFO does not say rdb_bgsave_in_progress:0 and rdb_last_bgsave_status:"+status+".", func() bool {
			text := s.say("INFO persistence").is(anything).text
			return strings.Contains(text, "rdb_bgsave_in_progress:0") && strings.Contains(text, "rdb_last_bgsave_status:"+status)
		})
	}
	x := s.pipeline([][]string{{"BGSAVE"}, {"INFO", "persistence"}, {"BGSAVE"}, {"SAVE"}})
	x[0].is(started)
	x[1].is(textWith("rdb_bgsave_in_progress:1"))
	x[2].is(errorWith("ERR Background save already in progress"))
	x[3].is(errorWith("ERR Background save already in progress"))
	awaitStatus("ok")

	t.must(os.Remove(s.path()))
	t.must(os.MkdirAll(filepath.Join(s.path(), "in the way"), 0o700))
	t.remember(event{note: "(a directory takes the place of dump.rdb)"})
	s.each(errorWith("ERR"), "SAVE")
	s.say("BGSAVE").is(started)
	awaitStatus("err")
	t.must(os.RemoveAll(s.path()))
	t.remember(event{note: "(that directory is removed)"})
	s.say("BGSAVE").is(started)
	awaitStatus("ok")
}

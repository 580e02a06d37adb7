package check

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Chapter 17.

var (
	badSave = newHint(17, "Checkpoint 2: Save every key",
		"SAVE writes dump.rdb in --dir, with a record for each key, and then replies +OK.")
	badSnapshotLength = newHint(17, "Checkpoint 1: The bytes of a file",
		"A length below 64 takes one byte, one below 16,384 takes two, and a larger one 0x80 and four more. Their high byte comes first.")
	badSnapshotChecksum = newHint(17, "Checkpoint 1: The bytes of a file",
		"The checksum covers every byte before it, the end mark too. Its lowest byte comes first.")
	snapshotNotRead = newHint(17, "Checkpoint 4: Load at the start",
		"Without a log, the server must load dump.rdb from --dir before it serves anyone. The version in its header may be later than yours.")
	snapshotLosesDeadline = newHint(17, "Checkpoint 2: Save every key",
		"A key's deadline stands before its type: 0xFC, and the Unix time in milliseconds. Load it with the key.")
	snapshotLosesType = newHint(17, "Checkpoint 2: Save every key",
		"Every type must come back from a snapshot as it was. A stream is stored as the commands that rebuild it.")
	snapshotDamageIgnored = newHint(17, "Checkpoint 3: Trust nothing in the file",
		"A file with a wrong checksum must stop the start. A server that starts empty would soon save over it.")
	snapshotNotOneInstant = newHint(17, "Checkpoint 6: Copy on write",
		"Hand a key to the snapshot before anything changes it. Remember the keys that did not exist, too.")
	snapshotSeesChangeInPlace = newHint(17, "Checkpoint 6: Copy on write",
		"A handler changes a set in place, before it calls Put. So Peek must hand the key to the snapshot.")
	backgroundSaveSleeps = newHint(17, "Checkpoint 7: Save in the background",
		"While a background save has keys left, the loop must not sleep. Its timeout is 0 then.")
	badSaveStatus = newHint(17, "Checkpoint 7: Save in the background",
		"When the file is written, the save is over: INFO says rdb_bgsave_in_progress:0, and another save may start.")
)

var snapshotChecks = []Check{
	{
		"SAVE", "`SAVE` writes `dump.rdb` in `--dir`, in Redis's format, with the right checksum and with strings of any length.",
		badSave, savesStrings,
	},
	{
		"Loading a snapshot", "The server loads a file of version 10 with a string, a list, a set, a sorted set and deadlines, and a key whose deadline has passed is gone.",
		snapshotNotRead, loadsSnapshot,
	},
	{
		"Every type in a snapshot", "After `SAVE` and a kill, each of those types is back, and so are a deadline and a stream with its pending entries.",
		snapshotLosesType, savesEveryType,
	},
	{
		"A damaged snapshot", "If a byte of the file is changed, the server exits with a failure status.",
		snapshotDamageIgnored, refusesDamagedSnapshot,
	},
	{
		"BGSAVE", "`BGSAVE` finishes on an idle server, its file has none of the writes that came after it, and `INFO` then says `rdb_bgsave_in_progress:0`.",
		backgroundSaveSleeps, savesInBackground,
	},
}

// savingServer is a server with a directory of its own, and a connection to it.
type savingServer struct {
	*conn
	dir string
}

func startSaving(t *session) *savingServer {
	s := &savingServer{conn: t.dial(), dir: t.tempDir()}
	s.revive()
	return s
}

// revive kills the server if it is running, and starts it on the same directory.
func (s *savingServer) revive() {
	restartWithHint(s.t, "--dir", s.dir)
	s.conn = s.t.dial()
}

func (s *savingServer) path() string {
	return filepath.Join(s.dir, "dump.rdb")
}

// save sends SAVE, and returns the file.
func (s *savingServer) save() []byte {
	s.ask("save").is(okay) // in lower case, an unknown command is blamed on this chapter
	file, err := os.ReadFile(s.path())
	if err != nil {
		s.t.fail(Failure{Problem: "SAVE was answered, but there is no dump.rdb in --dir."})
	}
	return file
}

// replaceFile kills the server, and gives it another snapshot. note tells the learner which.
func (s *savingServer) replaceFile(file []byte, note string) {
	s.t.stop(syscall.SIGKILL)
	s.t.must(os.WriteFile(s.path(), file, 0o600))
	s.t.remember(event{note: "(" + note + ")"})
}

func savesStrings(t *session) {
	s, key := startSaving(t), t.key("k")
	for i, length := range []int{20, 63, 64, 16383, 16384} {
		value := noise(length)
		s.ask("SET", key, value).is(okay)
		file := s.save()
		if i > 0 {
			t.suspect(badSnapshotLength)
		}
		if stringsOfSnapshot(t, string(file))[key] != value {
			t.fail(Failure{Problem: fmt.Sprintf("The snapshot does not hold the key's value of %d bytes.", length)})
		}
		t.suspect(badSnapshotChecksum)
		if string(withChecksum(file[:len(file)-8:len(file)-8])) != string(file) {
			t.fail(Failure{Problem: "The last eight bytes of dump.rdb are not the checksum of the others."})
		}
	}
}

// The types of value that chapter 17 adds to the strings.
const (
	snapshotList = 1
	snapshotSet  = 2
	snapshotZSet = 5
)

func loadsSnapshot(t *session) {
	s, k, m := startSaving(t), t.keys("k", 5), words(2)
	file := []byte(syncHeader)
	texts := func(items ...string) {
		for _, item := range items {
			file = append(append(file, byte(len(item))), item...)
		}
	}
	start := func(kind byte, key string, count ...byte) {
		file = append(file, kind)
		texts(key)
		file = append(file, count...)
	}
	for i, lifetime := range []time.Duration{time.Hour, -time.Hour} {
		file = binary.LittleEndian.AppendUint64(append(file, syncDeadline), uint64(time.Now().Add(lifetime).UnixMilli()))
		start(syncString, k[i])
		texts(m[0])
	}
	start(snapshotList, k[2], 2)
	texts(m...)
	start(snapshotSet, k[3], 2)
	texts(m...)
	start(snapshotZSet, k[4], 1)
	texts(m[0])
	file = binary.LittleEndian.AppendUint64(file, math.Float64bits(1.5))
	s.replaceFile(withChecksum(append(file, syncEnd)), "dump.rdb is replaced by one of version 10 with five keys")

	s.revive()
	s.ask("GET", k[0]).is(bulk(m[0]))
	s.ask("LPOP", k[2]).is(bulk(m[0]))
	s.ask("SMEMBERS", k[3]).is(members(m...))
	s.ask("ZSCORE", k[4], m[0]).is(bulk("1.5"))
	t.suspect(snapshotLosesDeadline)
	s.ask("TTL", k[0]).is(between(3000, 3600))
	s.ask("GET", k[1]).is(null)
}

func savesEveryType(t *session) {
	s, k, m := startSaving(t), t.keys("k", 4), words(2)
	s.ask("RPUSH", k[0], m[0], m[1]).is(integer(2))
	s.ask("SADD", k[1], m[0], m[1]).is(integer(2))
	s.ask("EXPIRE", k[1], "3600").is(integer(1))
	s.ask("ZADD", k[2], "-2.25", m[0]).is(integer(1))
	entry := addEntry(s.conn, k[3], "*")
	s.ask("XGROUP", "CREATE", k[3], "g", "0").is(okay)
	readGroup(s.conn, k[3], "ann", ">").is(readFrom(k[3], entry))
	s.save()

	s.revive()
	s.ask("LPOP", k[0]).is(bulk(m[0]))
	s.ask("SMEMBERS", k[1]).is(members(m...))
	s.ask("ZSCORE", k[2], m[0]).is(bulk("-2.25"))
	readGroup(s.conn, k[3], "ann", "0").is(readFrom(k[3], entry))
	t.suspect(snapshotLosesDeadline)
	s.ask("TTL", k[1]).is(between(3000, 3600))
}

func refusesDamagedSnapshot(t *session) {
	s, value := startSaving(t), word()
	s.ask("SET", t.key("k"), value).is(okay)
	damaged := strings.Replace(string(s.save()), value, "?"+value[1:], 1)
	s.replaceFile([]byte(damaged), "one byte of a value in dump.rdb is changed")
	refusesToStart(t, "snapshot", "--dir", s.dir)
}

func savesInBackground(t *session) {
	s, k, m := startSaving(t), t.keys("k", 4), words(2)
	var commands [][]string
	for i := range 5000 { // enough for several turns
		commands = append(commands, []string{"SET", k[0] + strconv.Itoa(i), m[0]})
	}
	commands = append(commands, []string{"SET", k[0], m[0]}, []string{"SET", k[1], m[0]}, []string{"SADD", k[2], m[0]})
	for _, x := range s.pipeline(commands) {
		x.is(anything)
	}
	// In one write, these run before the save has come far.
	changes := s.pipeline([][]string{{"bgsave"}, {"SET", k[0], m[1]}, {"DEL", k[1]}, {"SADD", k[2], m[1]}, {"SET", k[3], m[1]}})
	changes[0].is(status("Background saving started"))
	for _, x := range changes[1:] {
		x.is(anything)
	}
	t.await("The server is idle, and there is still no dump.rdb.", func() bool {
		_, err := os.Stat(s.path())
		return err == nil
	})
	t.suspect(badSaveStatus)
	t.await("dump.rdb is there, but INFO does not say rdb_bgsave_in_progress:0.", func() bool {
		return strings.Contains(s.ask("INFO", "persistence").is(anything).text, "rdb_bgsave_in_progress:0")
	})

	t.suspect(snapshotNotOneInstant)
	s.revive()
	s.ask("GET", k[0]).is(bulk(m[0]))
	s.ask("GET", k[1]).is(bulk(m[0]))
	s.ask("GET", k[3]).is(null)
	t.suspect(snapshotSeesChangeInPlace)
	s.ask("SMEMBERS", k[2]).is(members(m[0]))
}

// await waits until something holds, or ends the check with problem.
func (t *session) await(problem string, holds func() bool) {
	for end := time.Now().Add(t.patience); !holds(); t.sleep(10 * time.Millisecond) {
		if time.Now().After(end) {
			t.fail(Failure{Problem: problem})
		}
	}
}

package server_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/aof"
	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// The settings of a run, as pairs of a name and a value.
var (
	logOn          = []string{"appendonly", "yes", "save", "3600 1"}
	logOff         = []string{"appendonly", "no", "save", "3600 1"}
	logOnly        = []string{"appendonly", "yes", "save", ""}
	logOnNoFile    = []string{"appendonly", "yes", "dbfilename", ""}
	logOffNoPoints = []string{"appendonly", "no", "save", ""}
	logOffNoFile   = []string{"appendonly", "no", "dbfilename", ""}
)

const (
	snapshotName = "dump.rdb"
	// refused stands for the value of n in a directory from which no server may start.
	refused = "cannot tell which has the newest data"
)

// An event is something that happens to a directory.
type event func(t *testing.T, dir string)

// ran runs a server for some commands, and stops it.
func ran(settings []string, commands ...string) event {
	return func(t *testing.T, dir string) { runCommands(t, dir, settings, commands).close() }
}

// killed is ran for a server that gets no chance to stop.
func killed(settings []string, commands ...string) event {
	return func(t *testing.T, dir string) {
		s := runCommands(t, dir, settings, commands)
		left := filesIn(t, dir)
		s.close()
		require.NoError(t, os.RemoveAll(dir))
		left.writeTo(t, dir)
	}
}

func runCommands(t *testing.T, dir string, settings, commands []string) *running {
	s := start(t, logIn(dir, settings...).WithDisk(withoutSyncs))
	c := s.dial()
	defer c.Conn.Close()
	for _, command := range commands {
		require.NotEqual(t, byte('-'), c.Do(strings.Fields(command)...).Raw[0], command)
		awaitInfo(t, c, "rdb_bgsave_in_progress", "0")
		awaitInfo(t, c, "aof_rewrite_in_progress", "0")
	}
	return s
}

// synced runs a replica, which saves its own data and then takes a primary's.
func synced(settings []string, n string) event {
	return func(t *testing.T, dir string) {
		primary := start(t, server.Config{})
		primary.dial().Do("SET", "n", n)
		s := runCommands(t, dir, settings, []string{"SET n 0", "SAVE", "REPLICAOF " + replicaOf(primary.addr)})
		awaitInfo(t, s.dial(), "master_link_status", "up")
		s.close()
	}
}

// backedUp copies a file aside, and restored copies it back.
func backedUp(name string) event { return copied(name, name+".bak") }
func restored(name string) event { return copied(name+".bak", name) }

func copied(from, to string) event {
	return func(t *testing.T, dir string) {
		require.Contains(t, filesIn(t, dir), from)
		files{to: filesIn(t, dir)[from]}.writeTo(t, dir)
	}
}

func removed(name string) event {
	return func(t *testing.T, dir string) { require.NoError(t, os.Remove(filepath.Join(dir, name))) }
}

func put(f files) event {
	return func(t *testing.T, dir string) { f.writeTo(t, dir) }
}

// lostTail cuts the log before its last write, as a power cut can.
func lostTail(t *testing.T, dir string) {
	log := readLog(t, dir)
	writeLog(t, dir, log[:strings.LastIndex(log, "select")])
}

// copyWithTimes copies a directory. The files get times in the order of their
// names, which puts the logs before the snapshot, or in the reverse order.
func copyWithTimes(t *testing.T, dir string, logsLater bool) string {
	contents := filesIn(t, dir)
	dir = contents.writeTo(t, t.TempDir())
	names := slices.Sorted(maps.Keys(contents))
	if logsLater {
		slices.Reverse(names)
	}
	now := time.Now()
	for i, name := range names {
		require.NoError(t, os.Chtimes(filepath.Join(dir, name), time.Time{}, now.Add(time.Duration(i)*time.Millisecond)))
	}
	return dir
}

// expectStart requires that a start finds n at want, or is refused and changes
// nothing. What it then writes must survive a start with other settings.
func expectStart(t *testing.T, dir string, settings []string, want string) {
	t.Helper()
	if want == refused {
		require.Regexp(t, refused+".*move the rest out of the directory", refusalOf(t, dir, settings...), settings)
		return
	}
	other := logOn
	if slices.Equal(settings, logOn) {
		other = logOff
	}
	for _, settings := range [][]string{settings, other} {
		s := start(t, logIn(dir, settings...).WithDisk(withoutSyncs))
		require.Equal(t, want, s.dial().Do("GETSET", "n", "later").Text, settings)
		s.close()
		want = "later"
	}
}

func TestStartLoadsTheNewestDataOrStops(t *testing.T) {
	t.Parallel()
	const incr = "INCR n"
	redisSnapshot := put(files{snapshotName: smallRDB})
	redisLog := func(increments ...string) event { return put(inParts(smallRDB, requests(increments...))) }
	savedAt := func(time string) string { return strings.Replace(smallRDB, "\xfe", "\xfa\x05ctime\x04"+time+"\xfe", 1) }
	withDeadline := strings.Replace(smallRDB, "\x00\x01n", "\xfc\x00\x00\x00\x00\x00\x04\x00\x00\x00\x01n", 1) // n expires at 1<<42
	for name, c := range map[string]struct {
		events []event
		n      string
	}{
		"nothing":                   {nil, ""},
		"log on":                    {[]event{ran(logOn, incr)}, "1"},
		"log off":                   {[]event{ran(logOff, incr)}, "1"},
		"on, off":                   {[]event{ran(logOn, incr), ran(logOff, incr)}, "2"},
		"on, off, on":               {[]event{ran(logOn, incr), ran(logOff, incr), killed(logOn, incr)}, "3"},
		"off, on":                   {[]event{ran(logOff, incr), killed(logOn, incr)}, "2"},
		"killed after BGSAVE":       {[]event{killed(logOn, incr, "BGSAVE")}, "1"},
		"writes after BGSAVE":       {[]event{killed(logOn, incr, "BGSAVE", incr)}, "2"},
		"rewrite after SAVE":        {[]event{killed(logOn, incr, "SAVE", incr, "BGREWRITEAOF")}, "2"},
		"rewrite, off":              {[]event{ran(logOn, incr, "BGREWRITEAOF", incr), ran(logOff, incr)}, "3"},
		"SAVE after rewrite":        {[]event{killed(logOn, incr, "BGREWRITEAOF", "SAVE", incr)}, "2"},
		"killed on, killed off":     {[]event{killed(logOn, incr), killed(logOff, incr, "BGSAVE")}, "2"},
		"killed off before a save":  {[]event{ran(logOn, incr), killed(logOff, incr)}, "1"},
		"power cut":                 {[]event{ran(logOn, incr, incr), lostTail}, "2"},
		"power cut after a save":    {[]event{killed(logOn, incr, "SAVE", incr, incr), lostTail}, "2"},
		"full sync, log on":         {[]event{synced(logOnly, "7")}, "7"},
		"full sync, log off":        {[]event{ran(logOn, incr), synced(logOff, "7")}, "7"},
		"FLUSHALL, log on":          {[]event{ran(logOn, incr), ran(logOnly, "FLUSHALL", "BGREWRITEAOF")}, ""},
		"FLUSHALL, log off":         {[]event{ran(logOn, incr), ran(logOff, "FLUSHALL")}, ""},
		"no save points":            {[]event{ran(logOnly, incr), ran(logOffNoPoints, incr, "SAVE"), ran(logOnly, incr)}, "3"},
		"no save points, no save":   {[]event{ran(logOnly, incr), ran(logOffNoPoints, incr)}, "1"},
		"no snapshot file":          {[]event{ran(logOn, incr), ran(logOff, incr), ran(logOnNoFile, incr)}, "3"},
		"many runs beside a log":    {append([]event{ran(logOn)}, slices.Repeat([]event{ran(logOff, incr)}, 30)...), "30"},
		"many runs beside a dump":   {append([]event{ran(logOff)}, slices.Repeat([]event{ran(logOnly, incr)}, 30)...), "30"},
		"old backup beside the log": {[]event{ran(logOn, incr), backedUp(snapshotName), ran(logOn, incr), ran(logOn, incr), restored(snapshotName)}, "3"},
		"old backup, log removed":   {[]event{ran(logOn, incr), backedUp(snapshotName), ran(logOn, incr), restored(snapshotName), removed(aof.FileName)}, "1"},
		"old backup of the log":     {[]event{ran(logOn, incr), backedUp(aof.FileName), ran(logOn, incr), restored(aof.FileName)}, refused},
		"backup of a branch": {[]event{
			ran(logOn, incr), ran(logOff, incr), backedUp(snapshotName), removed(snapshotName), ran(logOn, "SET n 5"), restored(snapshotName),
		}, refused},
		"backup of another server": {[]event{ran(logOff, incr), backedUp(snapshotName), removed(snapshotName), ran(logOn, "SET n 5"), restored(snapshotName)}, refused},

		"Redis's snapshot":              {[]event{redisSnapshot, ran(logOnly, incr)}, "2"},
		"foreign snapshot":              {[]event{ran(logOn, "SET n 5"), redisSnapshot}, refused},
		"foreign snapshot, same data":   {[]event{ran(logOn, incr), redisSnapshot}, "1"},
		"foreign snapshot, former data": {[]event{ran(logOn, incr, incr), redisSnapshot}, refused},
		"Redis's log":                   {[]event{redisLog(incr)}, "2"},
		"Redis's log, off":              {[]event{redisLog(incr), ran(logOff, incr)}, "3"},
		"Redis's log, on, off":          {[]event{redisLog(incr), ran(logOn, incr), ran(logOff, incr)}, "4"},
		"Redis's log and snapshot":      {[]event{redisLog(incr), redisSnapshot}, "2"},
		"Redis 6's log, off, on":        {[]event{put(files{aof.FileName: smallRDB}), ran(logOff, incr), ran(logOnly, incr)}, "3"},
		"plain log, off":                {[]event{put(files{aof.FileName: requests(incr)}), ran(logOff, incr)}, "2"},
		"Redis logged again":            {[]event{redisLog(), ran(logOn, incr), redisLog("SET n 5")}, refused},
		"Redis logged again, off":       {[]event{redisLog(), ran(logOff, incr), redisLog("SET n 5")}, refused},
		"Redis 6 logged again":          {[]event{put(files{aof.FileName: smallRDB}), ran(logOnly), put(files{aof.FileName: requests(incr)})}, refused},
		"Redis 6's log removed":         {[]event{put(files{aof.FileName: smallRDB}), ran(logOnly, incr), removed(aof.FileName)}, "2"},
		"base's key is kept alive":      {[]event{redisLog("INCR old", "PERSIST old", "RENAME old n")}, "2"},
		"Redis only saved again":        {[]event{redisLog(), ran(logOn, incr), redisSnapshot}, "2"},
		"Redis's log came later":        {[]event{ran(logOn, incr), redisLog(incr)}, refused},

		"Redis rewrote after its save": {[]event{put(inParts(savedAt("2000"), requests("SET n 5")).with(snapshotName, savedAt("1000")))}, "5"},
		"Redis saved after its log":    {[]event{put(inParts(savedAt("1000"), requests("SET n 5")).with(snapshotName, strings.Replace(savedAt("2000"), "n\x011", "n\x017", 1)))}, refused},
		"deadline logged a bit late":   {[]event{put(files{aof.FileName: requests("SET n 1 PXAT 4398046511105"), snapshotName: withDeadline})}, "1"},
		"deadline changed":             {[]event{put(files{aof.FileName: requests("SET n 1 PXAT 4398046599999"), snapshotName: withDeadline})}, refused},

		"version 1, older snapshot": {[]event{put(files{aof.FileName: "#REDIGO 1\r\n" + requests(incr, incr), snapshotName: smallRDB})}, "2"},
		"version 1, same snapshot":  {[]event{put(files{aof.FileName: "#REDIGO 1\r\n" + requests(incr), snapshotName: smallRDB})}, "1"},
		"version 1, imported": {[]event{
			redisLog(), put(files{aof.FileName: "#IMPORTED appendonlydir 8c0c60a3\r\n#REDIGO 1\r\n" + requests("SET n 5")}),
		}, "5"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			for _, happen := range c.events {
				happen(t, dir)
			}
			for _, logsLater := range []bool{false, true} {
				expectStart(t, copyWithTimes(t, dir, logsLater), logOn, c.n)
				expectStart(t, copyWithTimes(t, dir, logsLater), logOff, c.n)
			}
		})
	}
}

// The data cannot tell these apart: the log was rewritten, or the snapshot is the newer.
func TestOnlyFilesWithoutAHistoryArePlacedByTheirTimes(t *testing.T) {
	dir := files{aof.FileName: "#REDIGO 1\r\n" + requests("SET n 5"), snapshotName: smallRDB}.writeTo(t, t.TempDir())
	expectStart(t, copyWithTimes(t, dir, true), logOn, "5")
	expectStart(t, copyWithTimes(t, dir, false), logOn, refused)
	expectStart(t, copyWithTimes(t, dir, false), logOff, refused)
	expectStart(t, copyWithTimes(t, dir, true), logOff, refused) // the snapshot's time is not the one at which it was saved
}

func TestServerThatKeepsNothingStillLoadsTheNewestData(t *testing.T) {
	for _, settings := range [][]string{logOffNoPoints, logOffNoFile} {
		dir := t.TempDir()
		for _, last := range [][]string{logOnly, logOff} {
			ran(last, "SET n "+last[1])(t, dir)
			before := filesIn(t, dir)
			s := start(t, logIn(dir, settings...))
			assert.Equal(t, last[1], s.dial().Do("GET", "n").Text)
			s.close()
			assert.Equal(t, before, filesIn(t, dir))
		}
	}
}

func TestOrdinaryRestartGoesOnInTheSameLog(t *testing.T) {
	dir := t.TempDir()
	ran(logOn, "INCR n", "BGSAVE")(t, dir)
	before := readLog(t, dir)
	ran(logOn, "INCR n")(t, dir)
	assert.True(t, strings.HasPrefix(readLog(t, dir), before))
	assert.Len(t, filesIn(t, dir), 2)
}

// Whoever cuts a FLUSHALL off a log must not lose that log to the later snapshot.
func TestLogThatASnapshotSupersedesIsKept(t *testing.T) {
	dir := t.TempDir()
	ran(logOn, "SET n 1", "FLUSHALL")(t, dir)
	lostTail(t, dir)
	ran(logOn)(t, dir)
	copied(aof.FileName+".superseded", aof.FileName)(t, dir)
	removed(snapshotName)(t, dir)
	expectStart(t, dir, logOn, "1")
}

func TestZeroConfigAloneReadsNoLog(t *testing.T) {
	t.Chdir(directoryWith(t, requests("SET n 1")))
	expect(t, start(t, server.Config{}).dial(), "DBSIZE", ":0\r\n")
	expect(t, start(t, server.Config{Settings: map[string]string{"dbfilename": snapshotName}}).dial(), "DBSIZE", ":1\r\n")
}

// peerRan is ran for Redis or Valkey. The last command must be a SHUTDOWN.
func peerRan(peer servertest.Peer, appendOnly string, commands ...string) event {
	return func(t *testing.T, dir string) {
		process := peer.Launch(t, "--dir", dir, "--appendonly", appendOnly)
		c := servertest.Dial(t, process.Addr)
		last := len(commands) - 1
		c.Must(commands[:last]...)
		c.Send(requests(commands[last]))
		eventually(t, "it has stopped", func() bool { return strings.Contains(process.Output(), "ready to exit") })
		process.Kill()
	}
}

func TestStartInADirectoryThatRedisHasUsed(t *testing.T) {
	t.Parallel()
	const incr, save, noSave = "INCR n", "SHUTDOWN SAVE", "SHUTDOWN NOSAVE"
	servertest.EachPeer(t, func(t *testing.T, peer servertest.Peer) {
		t.Parallel()
		type scenario struct {
			events []event
			n      string
		}
		scenarios := map[string]scenario{
			"saved on its way down": {[]event{peerRan(peer, "yes", incr, save)}, "1"},
			"logged after a save":   {[]event{peerRan(peer, "yes", incr, "SAVE", incr, noSave)}, "2"},
			"left a stale log":      {[]event{peerRan(peer, "yes", incr, save), peerRan(peer, "no", incr, save)}, refused},
			"had a consumer group": {[]event{peerRan(peer, "yes", incr, "XADD x * a 1", "XADD x * a 2", "XGROUP CREATE x g 0",
				"XREADGROUP GROUP g ann COUNT 1 STREAMS x >", "XREADGROUP GROUP g ann STREAMS x 0",
				"XREADGROUP GROUP g bob NOACK STREAMS x >", "XREADGROUP GROUP g eve STREAMS x >", save)}, "1"},
			"acknowledged without a log": {[]event{
				peerRan(peer, "yes", "XADD x 1 a 1", "XGROUP CREATE x g 0", "XREADGROUP GROUP g ann STREAMS x >", save),
				peerRan(peer, "no", "XACK x g 1", save),
			}, refused},
		}
		if peer.AtLeast(7, 0) { // before that, Redis reads neither our log nor our snapshot
			scenarios["went on from our dump"] = scenario{[]event{ran(logOff, incr), peerRan(peer, "no", incr, save)}, "2"}
			scenarios["saved beside our log"] = scenario{[]event{ran(logOn, incr), peerRan(peer, "no", incr, save)}, refused}
			scenarios["only read our snapshot"] = scenario{[]event{ran(logOn, incr), peerRan(peer, "no", save)}, "1"}
			scenarios["went on in our log"] = scenario{[]event{ran(logOn, incr, "SAVE", incr), peerRan(peer, "yes", incr, noSave)}, "3"}
			scenarios["went on in its own log"] = scenario{[]event{peerRan(peer, "yes", incr, save), ran(logOn, incr), peerRan(peer, "yes", "SET n 5", save)}, refused}
		}
		for name, c := range scenarios {
			t.Run(name, func(t *testing.T) {
				dir := t.TempDir()
				for _, happen := range c.events {
					happen(t, dir)
				}
				expectStart(t, copyWithTimes(t, dir, false), logOn, c.n)
				expectStart(t, copyWithTimes(t, dir, true), logOn, c.n)
				expectStart(t, dir, logOff, c.n)
			})
		}
	})
}

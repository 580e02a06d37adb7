package follower

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
)

var (
	errDisk = errors.New("the disk fails")
	incr    = servertest.Encode("INCR", "n")
)

func TestHandshakeHasRedisOrder(t *testing.T) {
	s := newScene(t)
	s.cfg.PrimaryAuth, s.cfg.AnnounceIP, s.cfg.AnnouncePort = "secret", "replica.test", 7002
	assert.Equal(t, []string{
		"PING", "AUTH secret", "REPLCONF listening-port 7002", "REPLCONF ip-address replica.test",
		"REPLCONF capa eof capa psync2 capa redigo-sketches version 9.0.0", "PSYNC ? -1",
	}, s.stream().handshake)
}

func TestSlowFullSyncHoldsOneCopyAtATime(t *testing.T) {
	s := newScene(t)
	disk, sync := s.slowDisk(), fullSyncs()[1]
	s.inUse = true
	s.Follow()
	p := s.answer(sync[:len(sync)-1])
	s.reach(Receiving)
	fmt.Fprint(p, sync[len(sync)-1:]+incr)
	s.reach(Received)
	assert.False(t, s.Ready(), "a save still reads the old data")
	assert.Equal(t, []string{"old"}, s.keys())

	s.inUse = false
	s.reach(Loading)
	assert.Empty(t, s.keys())
	keepAlive, err := p.in.ReadString('\n')
	require.NoError(t, err)
	assert.Equal(t, "\n", keepAlive)

	p.Close()
	s.obstacle = errors.New("stopping")
	close(disk)
	s.reach(Streaming)
	assert.Equal(t, []string{"new"}, s.keys(), "neither the cut nor the stop ends the load")
	assert.Equal(t, 3, s.source.DB)
}

func TestBrokenFullSyncKeepsTheOldData(t *testing.T) {
	sync := fullSyncs()[0]
	unsummed := func(records string) string {
		return withLength("REDIS0012" + records + "\xff" + strings.Repeat("\x00", 8))
	}
	for want, test := range map[string]struct {
		reply string
		then  State
	}{
		"timeout":        {sync[:len(sync)-3], Connecting}, // the primary stalls
		"checksum":       {strings.Replace(sync, "new", "now", 1), Connecting},
		"comes twice":    {unsummed("\x00\x01k\x01v\x00\x01k\x01v"), Connecting},
		"its mark":       {strings.TrimSuffix(fullSyncs()[1], "a") + "b", Connecting},
		"the disk fails": {sync, Connecting},
		"with deadlines": {unsummed("\x18\x01h\x01\x00\x00\x00\x00\x00\x00\x00\x01\x01\x01f\x01v"), Stopped},
		"database 16":    {unsummed("\xfe\x10"), Stopped},
	} {
		t.Run(want, func(t *testing.T) {
			s := newScene(t)
			s.dropErr = errDisk
			s.Follow()
			p := s.answer(test.reply)
			if want == "timeout" {
				s.reach(Receiving)
				s.link.timeout.Store(int64(time.Millisecond))
				fmt.Fprint(p, sync[len(sync)-3:][:1])
			}
			s.until(func() bool { return s.lastError != nil })
			assert.ErrorContains(t, s.Status().Trouble, want)
			assert.Equal(t, test.then, s.State())
			assert.Equal(t, []string{"old"}, s.keys())
		})
	}
}

func TestUnreadableSpoolLeadsToAnotherFullSync(t *testing.T) {
	s := newScene(t)
	disk := s.slowDisk()
	s.Follow()
	s.answer(fullSyncs()[0])
	s.reach(Loading)
	s.log = nil
	disk <- errDisk
	close(disk)
	s.reach(Connecting)
	assert.Equal(t, "PSYNC ? -1", s.answer(fullSyncs()[0]).psync())
	s.reach(Streaming)
	assert.Equal(t, []string{"new"}, s.keys())
	left, _ := os.ReadDir(s.cfg.Dir)
	assert.Empty(t, left)
}

func TestCutTransactionIsAskedForAgain(t *testing.T) {
	s := newScene(t)
	p, begun := s.stream(), servertest.Encode("MULTI")+incr
	fmt.Fprint(p, incr+begun+incr[:5])
	s.until(func() bool { return len(s.applied) == 3 })
	p.Close()
	s.reach(Connecting)

	p = s.answer("+CONTINUE\r\n" + begun + servertest.Encode("EXEC"))
	assert.Equal(t, fmt.Sprint("PSYNC ", someID, " ", 101+len(incr)), p.psync())
	s.until(func() bool { return len(s.applied) == 6 })
	assert.Equal(t, int64(100+len(incr+begun+servertest.Encode("EXEC"))), s.source.Offset)
	assert.True(t, s.MatchesStream())
}

func TestStopsAtACommandThatItCannotApply(t *testing.T) {
	s := newScene(t)
	fmt.Fprint(s.stream(), incr+servertest.Encode("BAD")+incr)
	s.reach(Stopped)
	assert.Len(t, s.applied, 1)
	assert.Empty(t, s.source.Place())
	s.Follow()
	assert.Equal(t, "PSYNC ? -1", s.answer("").psync(), "only a full sync can mend it")
}

func TestHangsUpWhileTheDiskFails(t *testing.T) {
	s := newScene(t)
	s.stream()
	s.diskErr = errDisk
	s.reach(AwaitingDisk)
	assert.False(t, s.Ready())
	s.diskErr = nil
	s.reach(Connecting)
	assert.Equal(t, "PSYNC "+someID+" 101", s.answer("").psync())
}

func TestStuckFollowerConfirmsNothing(t *testing.T) {
	s := newScene(t)
	p := s.stream()
	s.Advance()
	assert.Equal(t, "REPLCONF ACK 100", p.read(t))
	s.stored = 0
	fmt.Fprint(p, incr)
	s.until(func() bool { return len(s.applied) == 1 })
	require.Eventually(t, s.link.stalled.Load, time.Minute, 10*time.Millisecond) // acks go by the real clock
	assert.Equal(t, Status{Host: s.host, Port: s.port, Trouble: errLogBehind}, s.Status())
	assert.Equal(t, int64(100), s.link.applied.Load())

	s.stored = 1
	s.Advance()
	assert.True(t, s.Status().Up)
	for want := fmt.Sprint("REPLCONF ACK ", 100+len(incr)); p.read(t) != want; {
		continue
	}
}

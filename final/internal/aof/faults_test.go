package aof

import (
	"bufio"
	"bytes"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/history"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
)

// openCounting opens a log whose commands must count up from 1, so that a write
// which is lost, repeated or out of order is an error. It returns the last number.
// A base has as many keys as it counts for.
func openCounting(dir directory) (l *Log, count int, err error) {
	loadBase := func(in *bufio.Reader) error {
		data := counted(0)
		_, err := rdb.Load(in, data, rdb.LoadOptions{})
		count = data.Len()
		return err
	}
	replay := func(requests [][][]byte) (int, error) {
		for i, args := range requests {
			if string(args[0]) != "count" {
				continue
			}
			count++
			if string(args[1]) != strconv.Itoa(count) {
				return i, fmt.Errorf("write %s stands in the place of %d", args[1], count)
			}
		}
		return len(requests), nil
	}
	d, err := survey(dir)
	if err != nil {
		return nil, 0, err
	}
	l, err = d.Resume(history.Start(), Options{
		Logger: slog.New(slog.DiscardHandler), Replay: replay, LoadBase: loadBase, Snapshots: snapshot.New(nil), Wake: func() {},
	})
	return l, count, err
}

// counted returns a store with so many keys.
func counted(count int) *store.Store {
	data := store.New(func() int64 { return 1 })
	for n := range count {
		data.DB(0).Put(number(n)[0], store.Entry{Bytes: []byte("count")})
	}
	return data
}

func number(n int) [][]byte {
	return [][]byte{[]byte(strconv.Itoa(n))}
}

// countingServer uses a log as the engine does.
type countingServer struct {
	t      *testing.T
	dir    *memoryDirectory
	log    *Log
	policy SyncPolicy
	now    int64

	count, acknowledged int
	held                map[int]int64 // the batch for which each write's reply waits
}

func newCountingServer(t *testing.T, policy SyncPolicy) *countingServer {
	s := &countingServer{t: t, dir: directoryWith(nil), policy: policy, held: map[int]int64{}}
	var err error
	s.log, _, err = openCounting(s.dir)
	require.NoError(t, err)
	return s
}

func (s *countingServer) write() {
	if s.log.Err() == nil {
		s.count++
		s.log.Append(0, "count", number(s.count))
		s.held[s.count] = s.log.Latest()
	}
}

// turn is one turn of the event loop, during which all disk work gets done.
func (s *countingServer) turn() {
	s.now += 600
	s.log.Advance(s.now, s.policy)
	s.log.running.Wait()
	if s.log.Err() != nil {
		clear(s.held)
	}
	for n, batch := range s.held {
		if batch <= s.log.Stored() {
			s.acknowledged = max(s.acknowledged, n)
		}
	}
}

func (s *countingServer) writeAndTurn(times int) {
	for range times {
		s.write()
		s.turn()
	}
}

// settle turns until a rewrite has had the time to end.
func (s *countingServer) settle() {
	for range 5 {
		s.turn()
	}
}

// startRewrite starts a rewrite, and gives it the whole base.
func (s *countingServer) startRewrite() {
	owner := snapshot.New(counted(s.count))
	s.log.opts.Snapshots = owner
	s.log.Rewrite()
	for owner.Busy() {
		owner.Advance()
	}
}

// checkCrash requires that a crash at this instant would lose nothing acknowledged.
func (s *countingServer) checkCrash(when string) {
	logs := [][]byte{s.dir.afterKill()}
	if s.policy == Always {
		logs = append(logs, s.dir.afterPowerCut()...)
	}
	for _, contents := range slices.CompactFunc(logs, bytes.Equal) {
		_, count, err := openCounting(directoryWith(contents))
		assert.NoError(s.t, err, when)
		assert.GreaterOrEqual(s.t, count, s.acknowledged, when)
	}
}

// exercise logs before, during and after a rewrite whose tail takes a round of its own.
func (s *countingServer) exercise() {
	s.writeAndTurn(2)
	s.write() // still pending when the rewrite starts
	s.startRewrite()
	s.log.Append(0, "padding", [][]byte{make([]byte, smallEnough)})
	s.writeAndTurn(7)
}

// heal runs on a disk that works again, until a rewrite has succeeded and the log is closed.
func (s *countingServer) heal() {
	s.settle()
	require.False(s.t, s.log.Rewriting())
	s.startRewrite()
	s.settle()
	require.NoError(s.t, s.log.RewriteErr)
	s.writeAndTurn(1)
	s.turn()
	require.Equal(s.t, s.count, s.acknowledged)
	require.NoError(s.t, s.log.Close())
	require.False(s.t, s.dir.has(tempName))
	s.policy = Always // Close has synced it
	s.checkCrash("at the end")
}

// runWithFault fails so many steps in a row, from the first-th on, and tries a crash
// before each step from there. It returns the operations that failed.
func runWithFault(t *testing.T, policy SyncPolicy, first, length int) (failed []string) {
	s := newCountingServer(t, policy)
	step := 0
	s.dir.beforeStep = func(operation string) error {
		step++
		if step >= first {
			s.checkCrash(fmt.Sprintf("before step %d (%s), with %v failed from step %d", step, operation, failed, first))
		}
		if step < first || len(failed) == length {
			return nil
		}
		failed = append(failed, operation)
		return syscall.EIO
	}
	s.exercise()
	s.checkCrash(fmt.Sprintf("after %v failed from step %d", failed, first))
	s.dir.beforeStep = func(string) error { return nil }
	s.heal()
	return failed
}

func TestCrashAtEveryStepLosesNothingAcknowledged(t *testing.T) {
	for _, policy := range []SyncPolicy{Always, EverySecond, Never} {
		runWithFault(t, policy, 1, 0)
	}
}

func TestErrorAtEveryStepLosesNothingAcknowledged(t *testing.T) {
	for _, policy := range []SyncPolicy{Always, EverySecond} {
		operations := map[string]bool{}
		for _, length := range []int{1, math.MaxInt} { // a disk that stays broken fails the cleaning up too
			for first := 1; !t.Failed(); first++ {
				failed := runWithFault(t, policy, first, length)
				if len(failed) == 0 {
					break
				}
				for _, operation := range failed {
					operations[operation] = true
				}
			}
		}
		want := []string{"open", "read", "remove", "rename", "sync", "sync directory", "truncate", "write"}
		assert.Equal(t, want, slices.Sorted(maps.Keys(operations)))
	}
}

func TestFaultAtEveryStepOfOpeningLosesNothing(t *testing.T) {
	s := newCountingServer(t, Always)
	s.writeAndTurn(3)
	s.turn()
	torn := slices.Concat(s.dir.afterKill(), []byte(batchPrefix))
	for failing := 1; ; failing++ {
		s.dir = directoryWith(torn)
		s.dir.names[tempName] = &memoryFile{dir: s.dir}
		failed := s.dir.failStep(failing, func() { s.checkCrash("while opening") })
		l, _, err := openCounting(s.dir)
		if err == nil {
			err = l.Err() // a full disk does not stop the start
		}
		if *failed == "" {
			require.NoError(t, err)
			return
		}
		require.ErrorIs(t, err, syscall.EIO)
	}
}

func TestRewriteRefusesATailThatReadsBackWrong(t *testing.T) {
	for _, fromEnd := range []int{3, 60} { // in the commands, and in the header
		s := newCountingServer(t, Always)
		s.writeAndTurn(2)
		s.startRewrite()
		s.writeAndTurn(1)
		old := s.dir.afterKill()
		old[len(old)-fromEnd] ^= 1
		s.writeAndTurn(4)
		assert.ErrorIs(t, s.log.RewriteErr, errTailDamaged)
	}
}

func TestSwitchStoresWhatAFailingLogLacks(t *testing.T) {
	s := newCountingServer(t, Always)
	s.writeAndTurn(2)
	s.turn()
	s.log.file.File = fullFile{s.log.file.File}
	s.write() // goes into the snapshot
	s.startRewrite()
	s.write() // goes into the tail
	s.settle()
	require.NoError(t, s.log.Err())
	_, count, err := openCounting(directoryWith(s.dir.afterKill()))
	require.NoError(t, err)
	assert.Equal(t, 4, count)
}

type fullFile struct{ File }

func (fullFile) WriteAt([]byte, int64) (int, error) { return 0, syscall.ENOSPC }

func TestStalledRewriteIsGivenUpAndTheLogGoesOn(t *testing.T) {
	s := newCountingServer(t, Always)
	s.writeAndTurn(2)
	stalled := sink{s.log}
	stalled.Begin()
	stalled.Write([]byte("REDIS"))
	stalled.End(snapshot.ErrStalled)
	s.writeAndTurn(3)
	assert.ErrorIs(t, s.log.RewriteErr, snapshot.ErrStalled)
	assert.False(t, s.dir.has(tempName))
	s.heal()
}

func TestEveryChangedByteAndEveryCutOfARewrittenLog(t *testing.T) {
	s := newCountingServer(t, Always)
	s.writeAndTurn(3)
	s.startRewrite()
	s.writeAndTurn(4)
	s.turn()
	log := s.dir.afterKill()
	baseEnd := bytes.Index(log, []byte(versionLine))
	require.Greater(t, baseEnd, labelSize)
	for i := range log {
		want := "damaged|format version 3"
		if batch := bytes.LastIndex(log[:min(i+len(batchPrefix), len(log))], []byte(batchPrefix)); batch > 0 {
			want = fmt.Sprintf("damaged at offset %d:.*truncate -s %[1]d ", batch)
		}
		for _, b := range []byte{log[i] ^ 1, log[i] ^ 0x80, '#', '*', 0} {
			changed := slices.Concat(log[:i], []byte{b}, log[i+1:])
			if b != log[i] && (b != 0 || i < len(log)-1) { // a zero at the end counts as missing
				_, _, err := openCounting(directoryWith(changed))
				require.Error(t, err, "%q at offset %d", b, i)
				assert.Regexp(t, want, err.Error(), "%q at offset %d", b, i)
			}
		}
		_, count, err := openCounting(directoryWith(log[:i]))
		if i >= baseEnd {
			assert.NoError(t, err, "cut at %d", i)
			assert.GreaterOrEqual(t, count, 3)
		} else if i >= labelSize {
			assert.ErrorIs(t, err, errBaseDamaged, "cut at %d", i)
		}
	}
}

func TestClosingNoteCountsOnlyAtTheEndOfAWholeLog(t *testing.T) {
	noteIn := func(log []byte) string {
		d, err := survey(directoryWith(log))
		require.NoError(t, err)
		return d.Logs[0].ClosingNote
	}
	closedAfter := func(last func(*countingServer)) []byte {
		s := newCountingServer(t, Always)
		s.write()
		s.log.MarkComplete()
		last(s)
		s.log.NoteAtClose("id 7")
		require.NoError(t, s.log.Close())
		return s.dir.afterKill()
	}
	clean := closedAfter(func(*countingServer) {})
	assert.Equal(t, "id 7", noteIn(clean))
	assert.Empty(t, noteIn(closedAfter((*countingServer).write)), "an unfinished command")
	assert.Empty(t, noteIn(closedAfter(func(s *countingServer) { s.log.Abandon() })))
	assert.Empty(t, noteIn(slices.Concat(clean, []byte("*1\r\n$5\r\nmulti\r\n"))))

	restarted := directoryWith(clean)
	_, count, err := openCounting(restarted)
	require.NoError(t, err)
	assert.Equal(t, 1, count)
	assert.Empty(t, noteIn(restarted.afterKill()))
}

func TestAbandonedLogBeginsNoRewrite(t *testing.T) {
	l := newCountingServer(t, Always).log
	l.Rewrite()
	require.True(t, l.Rewriting())
	l.Abandon()
	l.Rewrite()
	assert.False(t, l.Rewriting())
}

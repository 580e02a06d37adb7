package snapshot_test

import (
	"bufio"
	"bytes"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/snapshot"
	"example.com/redigo/internal/store"
)

// sink keeps what it is given, whenever ready lets it.
type sink struct {
	bytes.Buffer
	ready func(pressed bool) bool
	ends  []error
}

func (s *sink) Begin() rdb.Meta         { return rdb.Meta{} }
func (s *sink) Ready(pressed bool) bool { return s.ready(pressed) }
func (s *sink) Write(slice []byte)      { s.Buffer.Write(slice) }
func (s *sink) End(err error)           { s.ends = append(s.ends, err) }

func always(bool) bool              { return true }
func never(bool) bool               { return false }
func whenPressed(pressed bool) bool { return pressed }

// scene is an owner with a paused clock.
type scene struct {
	*snapshot.Owner
	data *store.Store
	now  int64
}

const valueSize = 16 << 10 // small enough to be copied when it changes

func newScene(keys int) *scene {
	s := &scene{now: 1}
	s.data = store.New(func() int64 { return s.now })
	s.data.Writing = true
	s.Owner = snapshot.New(s.data)
	s.setAll(keys, 'a')
	return s
}

func (s *scene) setAll(keys int, fill byte) {
	for i := range keys {
		s.set(i, fill)
	}
}

func (s *scene) set(key int, fill byte) {
	s.data.DB(0).PutString(fmt.Append(nil, key), bytes.Repeat([]byte{fill}, valueSize), store.NoDeadline)
}

func (s *scene) request(name string, ready func(bool) bool) *sink {
	k := &sink{ready: ready}
	s.Request(name, k)
	s.Grant()
	return k
}

// pass is the event loop, for some milliseconds.
func (s *scene) pass(millis int64) {
	for end := s.now + millis; s.Due() != 0 && s.Due() <= end; s.Advance() {
		s.now = s.Due()
		s.data.Tick()
	}
}

// requireWhole checks that the sink got so many keys, all filled with one byte.
func (s *sink) requireWhole(t *testing.T, keys int, fill byte) {
	t.Helper()
	require.Equal(t, []error{nil}, s.ends)
	loaded := store.New(func() int64 { return 1 })
	_, err := rdb.Load(bufio.NewReader(s), loaded, rdb.LoadOptions{})
	require.NoError(t, err)
	require.Equal(t, keys, loaded.Len())
	for _, entry := range loaded.DB(0).All() {
		require.Equal(t, fill, entry.Bytes[0])
	}
}

func TestSinksTakeTurnsAndEachGetsItsInstant(t *testing.T) {
	s := newScene(1)
	first, second, third := s.request("first", whenPressed), s.request("second", always), s.request("third", always)
	s.Request("second", second)
	assert.Equal(t, "first", s.Holder())
	assert.Equal(t, []string{"second", "third"}, s.Waiting())
	s.Cancel(third)
	s.set(0, 'b')
	s.pass(0)
	first.requireWhole(t, 1, 'a')
	second.requireWhole(t, 1, 'b')
	assert.Empty(t, third.ends)
	assert.False(t, s.Busy())
}

func TestCanceledSnapshotDoesNotSpoilTheNext(t *testing.T) {
	s := newScene(100)
	canceled := s.request("canceled", always)
	s.Advance()
	s.Cancel(canceled)
	next := s.request("next", always)
	s.pass(0)
	assert.Empty(t, canceled.ends)
	next.requireWhole(t, 100, 'a')
}

func TestStalledSinkHoldsUpWritersAndTheQueueOnlyUntilTheDeadline(t *testing.T) {
	const keys = snapshot.Budget/valueSize + 10
	s := newScene(keys)
	stalled, next := s.request("stalled", never), s.request("next", always)
	s.setAll(keys, 'b')
	s.pass(snapshot.Deadline - 1)
	assert.True(t, s.Lags())
	s.pass(snapshot.Tick)
	assert.False(t, s.Lags())
	assert.Equal(t, []error{snapshot.ErrStalled}, stalled.ends)
	next.requireWhole(t, keys, 'b')
}

func TestSinkThatIsOnlySlowIsNotEnded(t *testing.T) {
	s := newScene(100)
	slow := s.request("slow", whenPressed)
	s.now += 100 * snapshot.Deadline // a clock that jumps
	s.data.Tick()
	s.Advance()
	s.Advance()
	assert.Zero(t, slow.Len())
	s.pass(100 * snapshot.Deadline)
	slow.requireWhole(t, 100, 'a')
}

func TestRelieveKeepsATransactionWithinTheBudget(t *testing.T) {
	const keys = snapshot.Budget/valueSize + 200
	s := newScene(keys)
	slow := s.request("slow", whenPressed)
	for i := range keys {
		s.Relieve()
		s.set(i, 'b')
		require.Less(t, s.Held(), snapshot.Budget+2*valueSize)
	}
	assert.Empty(t, slow.ends)
	s.Request("presses", &sink{ready: never})
	s.pass(0)
	slow.requireWhole(t, keys, 'a')
}

func TestRelieveWaitsOnlyOnceForAStalledSink(t *testing.T) {
	const keys = snapshot.Budget/valueSize + 10
	s := newScene(keys)
	s.Patience = time.Millisecond
	s.request("stalled", never)
	s.setAll(keys, 'b')
	s.Relieve()
	s.Patience = time.Hour
	s.Relieve()
	assert.True(t, s.Lags())
}

func TestFlushHoldsUpWritersOnlyOnceTheyRefill(t *testing.T) {
	const keys = snapshot.Budget/valueSize + 10
	s := newScene(keys)
	s.request("stalled", never)
	s.data.DB(0).Flush()
	assert.Greater(t, s.Held(), snapshot.Budget)
	assert.False(t, s.Lags())
	s.setAll(keys, 'b')
	assert.True(t, s.Lags())
}

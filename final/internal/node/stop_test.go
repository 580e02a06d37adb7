package node_test

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/atomicfile"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/nodetest"
)

// withLaggingReplica returns an engine whose replica has yet to confirm a write, that
// replica's session, and the engine's stopwatch.
func withLaggingReplica(t *testing.T) (e *savingEngine, replica *engine.Session, stopwatch *time.Duration) {
	e, stopwatch = newSavingEngine(t, "3600 100"), new(time.Duration)
	e.Timer.Elapsed = func() time.Duration { return *stopwatch }
	replica = e.Connect()
	e.DoAs(replica, "PSYNC "+e.Source.ID+" 1")
	e.Background()
	e.Do("SET k 1")
	e.Commit()
	return e, replica, stopwatch
}

func TestShutdownPausesWritesUntilReplicasConfirm(t *testing.T) {
	e, replica, _ := withLaggingReplica(t)
	assert.Empty(t, e.Do("SHUTDOWN"))
	other := e.Connect()
	assert.Equal(t, "+OK :0", e.DoAs(other, "CLIENT UNPAUSE", "CLIENT UNBLOCK "+e.Do("CLIENT ID")[1:]))
	assert.False(t, e.Postpone(other, nodetest.Words("GET k")))
	assert.True(t, e.Postpone(other, nodetest.Words("SET k 2")))

	for _, offset := range []string{"1", "1000"} {
		require.False(t, e.Stopped())
		e.DoAs(replica, "REPLCONF ACK "+offset)
		e.Commit()
		e.Background()
	}
	assert.True(t, e.Stopped())
	assert.Equal(t, "$1 1", e.saved("GET k"))
}

func TestShutdownGivesUpOnAReplica(t *testing.T) {
	for name, giveUp := range map[string]func(*savingEngine, *engine.Session, *time.Duration){
		"the time is up":   func(_ *savingEngine, _ *engine.Session, stopwatch *time.Duration) { *stopwatch += time.Second },
		"SHUTDOWN NOW":     func(e *savingEngine, _ *engine.Session, _ *time.Duration) { e.Do("SHUTDOWN NOW") },
		"the replica left": func(e *savingEngine, replica *engine.Session, _ *time.Duration) { e.Forget(replica) },
	} {
		e, replica, stopwatch := withLaggingReplica(t)
		e.RequestStop()
		*stopwatch += time.Hour // as for a script, which does not count
		e.Background()
		*stopwatch += 9 * time.Second
		e.Background()
		require.False(t, e.Stopped(), name)
		giveUp(e, replica, stopwatch)
		e.Background()
		assert.True(t, e.Stopped(), name)
		assert.Equal(t, "$1 1", e.saved("GET k"), name)
	}
}

func TestShutdownAbort(t *testing.T) {
	e, _, _ := withLaggingReplica(t)
	writer, operator := e.Connect(), e.Connect()
	e.Do("SHUTDOWN FORCE")
	require.True(t, e.Postpone(writer, nodetest.Words("SET k 2")))
	assert.Equal(t, "+OK -ERR No shutdown in progress.", e.DoAs(operator, "SHUTDOWN ABORT", "SHUTDOWN ABORT"))
	assert.Equal(t, "-ERR Errors trying to SHUTDOWN. Check logs.", e.Do())
	assert.True(t, writer.Runnable())
	assert.False(t, e.Postpone(writer, nodetest.Words("SET k 2")))

	e.DemandStop()
	assert.Contains(t, e.Do("SHUTDOWN ABORT"), "cannot be aborted")
}

func TestOnlyADemandedStopOutlastsAFailedSave(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.failAt(atomicfile.Rename)
	e.RequestStop()
	e.Background()
	assert.False(t, e.Stopped())
	assert.False(t, e.Postpone(e.Session, nodetest.Words("SET k 1")))

	e.DemandStop()
	e.Background()
	assert.True(t, e.Stopped())
	assert.ErrorIs(t, e.StopError(), syscall.ENOSPC)
}

func TestStopWaitsForAScriptThatHasWritten(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.WhileBusy = func(*engine.Session) {
		e.RequestStop()
		e.StopInsideScript()
	}
	e.Timer.Elapsed = tickingStopwatch()
	const slow = "EVAL redis.call('set','k','half')for--[[]]i=1,1e6--[[]]do--[[]]end--[[]]return(redis.call('set','k','whole')) 0"
	assert.Equal(t, "+OK", e.Do(slow))
	assert.True(t, e.Stopped())
	assert.Contains(t, e.Logged.String(), "SHUTDOWN NOSAVE")
	assert.Equal(t, "$5 whole", e.saved("GET k"))
}

func TestHalfAScriptIsNeverSaved(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.Do("SET k whole", "SAVE")
	e.WhileBusy = func(*engine.Session) {
		e.DemandStop()
		e.StopInsideScript()
	}
	e.Timer.Elapsed = tickingStopwatch()
	e.Do("EVAL redis.call('flushall')while(1)do(type)(1)end 0")
	require.True(t, e.Stopped())
	assert.ErrorContains(t, e.StopError(), "a script that has written did not end")
	assert.Equal(t, "$5 whole", e.saved("GET k"))
}

// tickingStopwatch gains a minute at each reading.
func tickingStopwatch() func() time.Duration {
	var elapsed time.Duration
	return func() time.Duration {
		elapsed += time.Minute
		return elapsed
	}
}

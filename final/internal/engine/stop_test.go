package engine

import (
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/atomicfile"
)

// withLaggingReplica returns an engine whose replica has yet to confirm a write, that
// replica's session, and the engine's stopwatch.
func withLaggingReplica(t *testing.T) (e *savingEngine, replica *Session, stopwatch *time.Duration) {
	e, stopwatch = newSavingEngine(t, "3600 100"), new(time.Duration)
	e.timer.elapsed = func() time.Duration { return *stopwatch }
	replica = openLocal(e.Engine)
	converse(e.Engine, replica, "PSYNC "+e.source.ID+" 1")
	e.Background()
	e.do("SET k 1")
	e.Commit()
	return e, replica, stopwatch
}

func TestShutdownPausesWritesUntilReplicasConfirm(t *testing.T) {
	e, replica, _ := withLaggingReplica(t)
	assert.Empty(t, e.do("SHUTDOWN"))
	other := openLocal(e.Engine)
	assert.Equal(t, "+OK :0", converse(e.Engine, other, "CLIENT UNPAUSE", "CLIENT UNBLOCK "+e.do("CLIENT ID")[1:]))
	assert.False(t, e.Postpone(other, words("GET k")))
	assert.True(t, e.Postpone(other, words("SET k 2")))

	for _, offset := range []string{"1", "1000"} {
		require.False(t, e.Stopped())
		converse(e.Engine, replica, "REPLCONF ACK "+offset)
		e.Commit()
		e.Background()
	}
	assert.True(t, e.Stopped())
	assert.Equal(t, "$1 1", e.saved("GET k"))
}

func TestShutdownGivesUpOnAReplica(t *testing.T) {
	for name, giveUp := range map[string]func(*savingEngine, *Session, *time.Duration){
		"the time is up":   func(_ *savingEngine, _ *Session, stopwatch *time.Duration) { *stopwatch += time.Second },
		"SHUTDOWN NOW":     func(e *savingEngine, _ *Session, _ *time.Duration) { e.do("SHUTDOWN NOW") },
		"the replica left": func(e *savingEngine, replica *Session, _ *time.Duration) { e.Forget(replica) },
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
	writer, operator := openLocal(e.Engine), openLocal(e.Engine)
	e.do("SHUTDOWN FORCE")
	require.True(t, e.Postpone(writer, words("SET k 2")))
	assert.Equal(t, "+OK -ERR No shutdown in progress.", converse(e.Engine, operator, "SHUTDOWN ABORT", "SHUTDOWN ABORT"))
	assert.Equal(t, "-ERR Errors trying to SHUTDOWN. Check logs.", e.do())
	assert.False(t, writer.Paused())
	assert.False(t, e.Postpone(writer, words("SET k 2")))

	e.DemandStop()
	assert.Contains(t, e.do("SHUTDOWN ABORT"), "cannot be aborted")
}

func TestOnlyADemandedStopOutlastsAFailedSave(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.failAt(atomicfile.Rename)
	e.RequestStop()
	e.Background()
	assert.False(t, e.Stopped())
	assert.False(t, e.Postpone(e.session, words("SET k 1")))

	e.DemandStop()
	e.Background()
	assert.True(t, e.Stopped())
	assert.ErrorIs(t, e.StopError(), syscall.ENOSPC)
}

func TestStopWaitsForAScriptThatHasWritten(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.WhileBusy = func(*Session) { e.RequestStop() }
	e.timer.elapsed = tickingStopwatch()
	const slow = "EVAL redis.call('set','k','half')for--[[]]i=1,1e6--[[]]do--[[]]end--[[]]return(redis.call('set','k','whole')) 0"
	assert.Equal(t, "+OK", e.do(slow))
	assert.True(t, e.Stopped())
	assert.Contains(t, e.logged.String(), "SHUTDOWN NOSAVE")
	assert.Equal(t, "$5 whole", e.saved("GET k"))
}

func TestHalfAScriptIsNeverSaved(t *testing.T) {
	e := newSavingEngine(t, "3600 100")
	e.do("SET k whole", "SAVE")
	e.WhileBusy = func(*Session) { e.DemandStop() }
	e.timer.elapsed = tickingStopwatch()
	e.do("EVAL redis.call('flushall')while(1)do(type)(1)end 0")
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

func TestRefusedDebuggerRunsNoScript(t *testing.T) {
	for _, mode := range []string{"YES", "sync", "yes lua", "maybe", ""} {
		e, s := newLocalEngine()
		const source = "return(redis.call('incr','k'))"
		sha := converse(e, s, "SCRIPT LOAD "+source)[len("$40 "):]
		require.Contains(t, converse(e, s, "SCRIPT DEBUG "+mode), "-ERR")
		for _, request := range []string{"EVAL " + source, "EVAL_RO " + source, "EVALSHA " + sha, "EVALSHA_RO " + sha} {
			assert.Contains(t, converse(e, s, request+" 0"), "the script was not run")
			assert.Contains(t, converse(e, s, "MULTI", request+" 0", "EXEC"), "the script was not run")
		}
		assert.Equal(t, ":1", converse(e, openLocal(e), "EVALSHA "+sha+" 0"))
		assert.Equal(t, "+OK :2", converse(e, s, "SCRIPT DEBUG NO", "EVALSHA "+sha+" 0"))
	}
}

package engine_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/nodetest"
)

func TestHotCommandsAllocateNothing(t *testing.T) {
	for _, request := range []string{"GET k", "GET missing", "SET k 2", "SET k 3 EX 100", "INCR k"} {
		e := nodetest.New(t)
		s := e.Session
		e.Run(s, nodetest.Words("SET k 1"))
		batch := [][][]byte{nodetest.Words(request), nodetest.Words(request)}
		// The replies fit one chunk: under the race detector, a sync.Pool forgets on purpose.
		assert.Zero(t, testing.AllocsPerRun(100, func() {
			e.Prepare(s, batch)
			e.Run(s, batch[0])
		}), request)
		assert.NotContains(t, string(s.Out.Next()), "ERR")
	}
}

func TestRefusedDebuggerRunsNoScript(t *testing.T) {
	for _, mode := range []string{"YES", "sync", "yes lua", "maybe", ""} {
		e := nodetest.New(t)
		const source = "return(redis.call('incr','k'))"
		sha := e.Do("SCRIPT LOAD " + source)[len("$40 "):]
		require.Contains(t, e.Do("SCRIPT DEBUG "+mode), "-ERR")
		for _, request := range []string{"EVAL " + source, "EVAL_RO " + source, "EVALSHA " + sha, "EVALSHA_RO " + sha} {
			assert.Contains(t, e.Do(request+" 0"), "the script was not run")
			assert.Contains(t, e.Do("MULTI", request+" 0", "EXEC"), "the script was not run")
		}
		assert.Equal(t, ":1", e.DoAs(e.Connect(), "EVALSHA "+sha+" 0"))
		assert.Equal(t, "+OK :2", e.Do("SCRIPT DEBUG NO", "EVALSHA "+sha+" 0"))
	}
}

func TestApplyReturnsTheErrorOfWhatFailed(t *testing.T) {
	for requests, want := range map[string]string{
		"SET k v,INCR k":                     "incr of the key 'k': ERR value is not an integer",
		"MULTI,SET k v,LPUSH k x,DEL k,EXEC": "lpush of the key 'k': WRONGTYPE",
		"MULTI,GET k":                        "get does not belong in a log",
		"PING,BLPOP k 0":                     "blpop does not belong in a log",
		"EXEC":                               "exec: ERR EXEC without MULTI",
	} {
		e := nodetest.New(t)
		s := e.OpenPrimary(netip.AddrPort{}, netip.AddrPort{})
		var err error
		for request := range strings.SplitSeq(requests, ",") {
			require.NoError(t, err, requests)
			err = e.Apply(s, nodetest.Words(request))
		}
		assert.ErrorContains(t, err, want)
	}
}

package engine

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/effect"
)

// slowMachine is an engine whose time passes only when the key "slow" changes.
// That takes one second, by the clock and by the stopwatch.
type slowMachine struct {
	*Engine
	session    *Session
	now        int64
	clockReads int
}

func newSlowMachine() *slowMachine {
	m := &slowMachine{now: 1_000_000}
	cfg := testConfig()
	cfg.Clock = func() int64 {
		m.clockReads++
		return m.now
	}
	m.Engine = New(&cfg)
	m.timer.elapsed = func() time.Duration { return time.Duration(m.now) * time.Millisecond }
	m.effects.Listen(func(event effect.Event) {
		if string(event.Key) == "slow" {
			m.now += second
		}
	})
	m.session = m.Open(0, netip.MustParseAddrPort("127.0.0.1:1"), netip.AddrPort{})
	return m
}

// batch runs requests as one batch of a session, and returns the replies.
func batch(e *Engine, s *Session, requests ...string) string {
	var all [][][]byte
	for _, request := range requests {
		all = append(all, words(request))
	}
	e.Prepare(s, all)
	for _, args := range all {
		e.Run(s, args)
	}
	e.EndRun()
	var replies strings.Builder
	for s.Out.Len() > 0 {
		n, _ := replies.Write(s.Out.Next())
		s.Out.Discard(n)
	}
	return replies.String()
}

func (m *slowMachine) batch(requests ...string) string {
	return batch(m.Engine, m.session, requests...)
}

func (m *slowMachine) slowCommands() (names []string) {
	for _, entry := range m.slowLog.Newest(m.slowLog.Len()) {
		names = append(names, string(entry.Args[0]))
	}
	return names
}

// slowWork lists ways in which a batch can spend long before its next command.
var slowWork = map[string][]string{
	"a command on many elements":           {"SADD big a", "SUNIONSTORE slow big big"},
	"a command that Redis calls fast":      {"APPEND slow x"},
	"a quick command with a long argument": {"SET slow " + strings.Repeat("x", 2*shortMessage)},
	"a quick command with many arguments":  {"SADD slow a b c d e f g h i j"},
	"a transaction":                        {"MULTI", "SET slow x", "EXEC"},
}

func TestACommandAfterSlowWorkSeesTheTrueTime(t *testing.T) {
	for name, work := range slowWork {
		m := newSlowMachine()
		m.batch("SET old x PX 100")
		replies := m.batch(append(work, "GET old", "SET lock me NX PX 100")...)
		assert.True(t, strings.HasSuffix(replies, "$-1\r\n+OK\r\n"), "%s: %q", name, replies)
		assert.Equal(t, ":100\r\n$-1\r\n", m.batch("PTTL lock", "SET lock you NX"), name)
	}
}

func TestServingAWaiterCountsAsSlowWork(t *testing.T) {
	m := newSlowMachine()
	waiter := m.Open(1, m.session.Peer.AddrPort, netip.AddrPort{})
	require.Empty(t, batch(m.Engine, waiter, "BLMOVE jobs slow LEFT LEFT 0"))
	m.batch("RPUSH jobs x", "SET lock me PX 100", "DBSIZE")
	assert.Equal(t, ":100\r\n", m.batch("PTTL lock"))
	assert.Empty(t, m.slowCommands(), "none of the batch's commands was slow")
}

func TestATransactionSeesOneInstant(t *testing.T) {
	m := newSlowMachine()
	replies := m.batch("MULTI", "SET k x PX 100", "APPEND slow x", "PTTL k", "EXEC")
	assert.True(t, strings.HasSuffix(replies, ":100\r\n"), replies)
}

func TestQuickCommandsShareOneReadingOfTheClock(t *testing.T) {
	m := newSlowMachine()
	m.clockReads = 0
	m.batch("SET k 1", "GET k", "INCR k", "SET k 2 EX 5", "TTL k")
	assert.Equal(t, 1, m.clockReads)
}

func TestSlowLogBlamesTheCommandThatWasSlow(t *testing.T) {
	for request, blamed := range map[string][]string{
		"EXPIRE slow 100":   {"EXPIRE"},
		"PERSIST slow":      {"PERSIST"},
		"RENAME slow other": {"RENAME"},
		"APPEND slow x":     {"APPEND"},
		"UNLINK slow":       {"UNLINK"},
	} {
		m := newSlowMachine()
		m.batch("SET slow x EX 500")
		m.batch("GET k", request, "GET k", "KEYS *")
		assert.Equal(t, blamed, m.slowCommands(), request)
	}
}

func TestSlowLogDoesNotBlameTheNextCommand(t *testing.T) {
	m := newSlowMachine()
	m.batch("SET slow x", "KEYS *") // as if the process had been paused during the SET
	assert.Empty(t, m.slowCommands())
}

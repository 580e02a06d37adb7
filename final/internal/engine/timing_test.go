package engine_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/nodetest"
)

func slowCommands(m *nodetest.Rig) (names []string) {
	for _, entry := range m.Stats.SlowLog.Newest(m.Stats.SlowLog.Len()) {
		names = append(names, string(entry.Args[0]))
	}
	return names
}

// slowWork lists ways in which a batch can spend long before its next command.
var slowWork = map[string][]string{
	"a command on many elements":           {"SADD big a", "SUNIONSTORE slow big big"},
	"a command that Redis calls fast":      {"APPEND slow x"},
	"a quick command with a long argument": {"SET slow " + strings.Repeat("x", 8<<10)},
	"a quick command with many arguments":  {"SADD slow a b c d e f g h i j"},
	"a transaction":                        {"MULTI", "SET slow x", "EXEC"},
}

func TestACommandAfterSlowWorkSeesTheTrueTime(t *testing.T) {
	for name, work := range slowWork {
		m := nodetest.NewSlow(t)
		m.Raw("SET old x PX 100")
		replies := m.Raw(append(work, "GET old", "SET lock me NX PX 100")...)
		assert.True(t, strings.HasSuffix(replies, "$-1\r\n+OK\r\n"), "%s: %q", name, replies)
		assert.Equal(t, ":100\r\n$-1\r\n", m.Raw("PTTL lock", "SET lock you NX"), name)
	}
}

func TestServingAWaiterCountsAsSlowWork(t *testing.T) {
	m := nodetest.NewSlow(t)
	waiter := m.Connect()
	require.Empty(t, m.DoAs(waiter, "BLMOVE jobs slow LEFT LEFT 0"))
	m.Raw("RPUSH jobs x", "SET lock me PX 100", "DBSIZE")
	assert.Equal(t, ":100\r\n", m.Raw("PTTL lock"))
	assert.Empty(t, slowCommands(m), "none of the batch's commands was slow")
}

func TestATransactionSeesOneInstant(t *testing.T) {
	m := nodetest.NewSlow(t)
	replies := m.Raw("MULTI", "SET k x PX 100", "APPEND slow x", "PTTL k", "EXEC")
	assert.True(t, strings.HasSuffix(replies, ":100\r\n"), replies)
}

func TestQuickCommandsShareOneReadingOfTheClock(t *testing.T) {
	m := nodetest.NewSlow(t)
	reads := 0
	m.OnClock = func() { reads++ }
	m.Raw("SET k 1", "GET k", "INCR k", "SET k 2 EX 5", "TTL k")
	assert.Equal(t, 1, reads)
}

func TestTimedCommandsThatWereQuickShareItToo(t *testing.T) {
	m := nodetest.NewSlow(t)
	reads := 0
	m.OnClock = func() { reads++ }
	m.Raw("APPEND k 1", "MULTI", "STRLEN k", "EXEC", "MGET k k")
	assert.Equal(t, 1, reads)
}

func TestSlowLogBlamesTheCommandThatWasSlow(t *testing.T) {
	for request, blamed := range map[string][]string{
		"EXPIRE slow 100":   {"EXPIRE"},
		"PERSIST slow":      {"PERSIST"},
		"RENAME slow other": {"RENAME"},
		"APPEND slow x":     {"APPEND"},
		"UNLINK slow":       {"UNLINK"},
	} {
		m := nodetest.NewSlow(t)
		m.Raw("SET slow x EX 500")
		m.Raw("GET k", request, "GET k", "KEYS *")
		assert.Equal(t, blamed, slowCommands(m), request)
	}
}

func TestSlowLogDoesNotBlameTheNextCommand(t *testing.T) {
	m := nodetest.NewSlow(t)
	m.Raw("SET slow x", "KEYS *") // as if the process had been paused during the SET
	assert.Empty(t, slowCommands(m))
}

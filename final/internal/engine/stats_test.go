package engine

import (
	"fmt"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// field returns the value of one of INFO's fields, or "" if there is none.
func (m *slowMachine) field(name string) string {
	_, rest, _ := strings.Cut(m.batch("INFO all"), "\n"+name+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

func (m *slowMachine) number(t *testing.T, name string) float64 {
	t.Helper()
	n, err := strconv.ParseFloat(strings.TrimSuffix(m.field(name), "%"), 64)
	require.NoError(t, err, name)
	return n
}

func TestInfoSelectsSections(t *testing.T) {
	const first, last = "Server Clients Memory Persistence Stats Replication CPU ", "Errorstats Cluster Keyspace"
	for request, want := range map[string]string{
		"INFO":                           first + last,
		"INFO default":                   first + last,
		"INFO ALL":                       first + "Commandstats " + last,
		"INFO everything":                first + "Commandstats " + last,
		"INFO default commandstats":      first + "Commandstats " + last,
		"INFO errorstats CommandStats x": "Commandstats Errorstats",
	} {
		titles := regexp.MustCompile(`# \w+`).FindAllString(newSlowMachine().batch(request), -1)
		assert.Equal(t, want, strings.ReplaceAll(strings.Join(titles, " "), "# ", ""), request)
	}
}

func TestTimeGoesToTheCommandThatTookIt(t *testing.T) {
	for name, work := range map[string][]string{
		"at the end of a batch":  {"GET k", "SET k x", "SET slow x"},
		"before a quick command": {"SET k x", "SET slow x", "GET k"},
		"before a timed command": {"GET k", "SET slow x", "SET k " + strings.Repeat("x", 2*shortMessage)},
		"timed itself":           {"SET k x", "GET k", "SET slow " + strings.Repeat("x", 2*shortMessage)},
		"in a transaction":       {"MULTI", "GET k", "SET k x", "SET slow x", "EXEC"},
		"in a script":            {"GET k", "EVAL redis.call('set','slow','x')redis.call('set','k','x') 0"},
	} {
		m := newSlowMachine()
		m.batch(work...)
		m.now += second // the server is idle
		assert.Equal(t, "calls=2,usec=1000000,usec_per_call=500000.00,rejected_calls=0,failed_calls=0", m.field("cmdstat_set"), name)
		assert.Equal(t, "calls=1,usec=0,usec_per_call=0.00,rejected_calls=0,failed_calls=0", m.field("cmdstat_get"), name)
	}
}

func TestAWaiterIsChargedForItsWorkAndNotItsWait(t *testing.T) {
	m := newSlowMachine()
	waiter := m.Open(1, m.session.Peer.AddrPort, netip.AddrPort{})
	batch(m.Engine, waiter, "BLMOVE jobs slow LEFT LEFT 0")
	m.now += 5 * second
	m.batch("RPUSH jobs x")
	assert.Contains(t, m.field("cmdstat_blmove"), "calls=1,usec=1000000,")
	assert.Contains(t, m.field("cmdstat_rpush"), "calls=1,usec=0,")
}

func TestAScriptsErrorCodeStaysText(t *testing.T) {
	for code, want := range map[string]string{
		`A:b#c`:                 "A_b_c",
		`A\r\nrole:slave`:       "A",
		`\27[2J\255\t`:          "_[2J__",
		`é\226\128\168`:         "é_",
		strings.Repeat("X", 30): strings.Repeat("X", 30),
		strings.Repeat("X", 31): "ERR",
	} {
		m := newSlowMachine()
		m.batch(`EVAL return{err='` + code + `\32text'} 0`)
		assert.Contains(t, m.batch("INFO errorstats"), "# Errorstats\r\nerrorstat_"+want+":count=1\r\n\r\n", code)
	}
}

func TestErrorCodesAreBounded(t *testing.T) {
	m := newSlowMachine()
	fail := func(code int) { m.batch(fmt.Sprintf(`EVAL return{err='E%d\32text'} 0`, code)) }
	for code := range maxErrorCodes {
		fail(code)
	}
	fail(0)
	assert.Equal(t, "count=2", m.field("errorstat_E0"))

	fail(maxErrorCodes)
	fail(0)
	assert.Contains(t, m.batch("INFO errorstats"), "# Errorstats\r\nerrorstat_ERRORSTATS_DISABLED:count=1\r\n\r\n")
	assert.Equal(t, "131", m.field("total_error_replies"))

	m.batch("CONFIG RESETSTAT")
	fail(0)
	assert.Contains(t, m.batch("INFO errorstats"), "# Errorstats\r\nerrorstat_E0:count=1\r\n\r\n")
}

func TestPeakOfMemoryIsSeenWithinOneBatch(t *testing.T) {
	for _, size := range []int{shortMessage / 2, 100 * shortMessage} {
		write := "SET k " + strings.Repeat("x", size)
		kept, deleted := newSlowMachine(), newSlowMachine()
		kept.batch("SET other x", write)
		deleted.batch("SET other x", write, "DEL k", "CONFIG RESETSTAT")

		used, peak := deleted.number(t, "used_memory"), deleted.number(t, "used_memory_peak")
		assert.Equal(t, kept.field("used_memory"), deleted.field("used_memory_peak"))
		assert.Less(t, used, peak)
		assert.InDelta(t, 100*used/peak, deleted.number(t, "used_memory_peak_perc"), 0.01)
	}
}

func TestFragmentationIsResidentOverUsed(t *testing.T) {
	m := newSlowMachine()
	assert.NotRegexp(t, "NaN|Inf", m.batch("INFO memory"))
	m.batch("SET k x")
	var r report
	infoResident(&r, 1<<20)
	fields := regexp.MustCompile(`(?s)rss:(\d+).*ratio:([\d.]+)`).FindStringSubmatch(r.String())
	require.NotNil(t, fields)
	resident, err := strconv.ParseFloat(fields[1], 64)
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprintf("%.2f", resident/(1<<20)), fields[2])
	assert.Greater(t, m.number(t, "mem_fragmentation_ratio"), 1.0)
	assert.Greater(t, m.number(t, "total_system_memory"), resident)
}

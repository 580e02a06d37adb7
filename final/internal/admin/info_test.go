package admin_test

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/nodetest"
	"example.com/redigo/internal/stats"
)

// field returns the value of one of INFO's fields, or "" if there is none.
func field(m *nodetest.Rig, name string) string {
	_, rest, _ := strings.Cut(m.Raw("INFO all"), "\n"+name+":")
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

func number(t *testing.T, m *nodetest.Rig, name string) float64 {
	t.Helper()
	n, err := strconv.ParseFloat(strings.TrimSuffix(field(m, name), "%"), 64)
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
		titles := regexp.MustCompile(`# \w+`).FindAllString(nodetest.NewSlow(t).Raw(request), -1)
		assert.Equal(t, want, strings.ReplaceAll(strings.Join(titles, " "), "# ", ""), request)
	}
}

func TestTimeGoesToTheCommandThatTookIt(t *testing.T) {
	for name, work := range map[string][]string{
		"at the end of a batch":  {"GET k", "SET k x", "SET slow x"},
		"before a quick command": {"SET k x", "SET slow x", "GET k"},
		"before a timed command": {"GET k", "SET slow x", "SET k " + strings.Repeat("x", 8<<10)},
		"timed itself":           {"SET k x", "GET k", "SET slow " + strings.Repeat("x", 8<<10)},
		"in a transaction":       {"MULTI", "GET k", "SET k x", "SET slow x", "EXEC"},
		"in a script":            {"GET k", "EVAL redis.call('set','slow','x')redis.call('set','k','x') 0"},
	} {
		m := nodetest.NewSlow(t)
		m.Raw(work...)
		m.Now += 1000 // the server is idle
		assert.Equal(t, "calls=2,usec=1000000,usec_per_call=500000.00,rejected_calls=0,failed_calls=0", field(m, "cmdstat_set"), name)
		assert.Equal(t, "calls=1,usec=0,usec_per_call=0.00,rejected_calls=0,failed_calls=0", field(m, "cmdstat_get"), name)
	}
}

func TestAWaiterIsChargedForItsWorkAndNotItsWait(t *testing.T) {
	m := nodetest.NewSlow(t)
	waiter := m.Connect()
	m.DoAs(waiter, "BLMOVE jobs slow LEFT LEFT 0")
	m.Now += 5 * 1000
	m.Raw("RPUSH jobs x")
	assert.Contains(t, field(m, "cmdstat_blmove"), "calls=1,usec=1000000,")
	assert.Contains(t, field(m, "cmdstat_rpush"), "calls=1,usec=0,")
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
		m := nodetest.NewSlow(t)
		m.Raw(`EVAL return{err='` + code + `\32text'} 0`)
		assert.Contains(t, m.Raw("INFO errorstats"), "# Errorstats\r\nerrorstat_"+want+":count=1\r\n\r\n", code)
	}
}

func TestErrorCodesAreBounded(t *testing.T) {
	m := nodetest.NewSlow(t)
	fail := func(code int) { m.Raw(fmt.Sprintf(`EVAL return{err='E%d\32text'} 0`, code)) }
	for code := range stats.MaxErrorCodes {
		fail(code)
	}
	fail(0)
	assert.Equal(t, "count=2", field(m, "errorstat_E0"))

	fail(stats.MaxErrorCodes)
	fail(0)
	assert.Contains(t, m.Raw("INFO errorstats"), "# Errorstats\r\nerrorstat_ERRORSTATS_DISABLED:count=1\r\n\r\n")
	assert.Equal(t, "131", field(m, "total_error_replies"))

	m.Raw("CONFIG RESETSTAT")
	fail(0)
	assert.Contains(t, m.Raw("INFO errorstats"), "# Errorstats\r\nerrorstat_E0:count=1\r\n\r\n")
}

func TestPeakOfMemoryIsSeenWithinOneBatch(t *testing.T) {
	for _, size := range []int{2 << 10, 400 << 10} {
		write := "SET k " + strings.Repeat("x", size)
		kept, deleted := nodetest.NewSlow(t), nodetest.NewSlow(t)
		kept.Raw("SET other x", write)
		deleted.Raw("SET other x", write, "DEL k", "CONFIG RESETSTAT")

		used, peak := number(t, deleted, "used_memory"), number(t, deleted, "used_memory_peak")
		assert.Equal(t, field(kept, "used_memory"), field(deleted, "used_memory_peak"))
		assert.Less(t, used, peak)
		assert.InDelta(t, 100*used/peak, number(t, deleted, "used_memory_peak_perc"), 0.01)
	}
}

func TestFragmentationIsResidentOverUsed(t *testing.T) {
	m := nodetest.NewSlow(t)
	assert.NotRegexp(t, "NaN|Inf", m.Raw("INFO memory"))
	m.Raw("SET k x")
	fields := regexp.MustCompile(`(?s)rss:(\d+).*ratio:([\d.]+)`).FindStringSubmatch(m.Raw("INFO memory"))
	require.NotNil(t, fields)
	resident, err := strconv.ParseFloat(fields[1], 64)
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprintf("%.2f", resident/number(t, m, "used_memory")), fields[2])
	assert.Greater(t, number(t, m, "mem_fragmentation_ratio"), 1.0)
	assert.Greater(t, number(t, m, "total_system_memory"), resident)
}

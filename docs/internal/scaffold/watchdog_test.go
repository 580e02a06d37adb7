package scaffold

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
	"example.com/redigo/docs/internal/tree"
)

// spinning is a module with an example that never ends.
var spinning = tree.Tree{
	"go.mod":            "module example.org/kv\n\ngo 1.26\n",
	"list/list.go":      "package list\n\nvar steps int\n\nfunc Walk() {\n\tfor {\n\t\tsteps++\n\t}\n}\n",
	"list/list_test.go": "package list\n\nfunc ExampleWalk() {\n\tWalk()\n\t// Output:\n}\n",
}

func TestWatchdogNamesTheEndlessLoop(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	out, err := tree.Go(written(t, WithWatchdog(spinning)), "test", "-timeout=2m", "./list").CombinedOutput()
	require.Error(t, err)
	assert.Regexp(t, "--- FAIL: ExampleWalk has (computed for|not ended in)", string(out), "a busy machine reaches the second limit first")
	assert.Regexp(t, `in list\.Walk at list/list\.go:\d\n +called by list\.ExampleWalk at list/list_test\.go:4`, string(out))
}

// measuring is a test that gives the watchdog time to start, and counts what is allocated meanwhile.
const measuring = `package list

import (
	"runtime"
	"testing"
	"time"
)

var before runtime.MemStats

func init() { runtime.ReadMemStats(&before) }

func TestAllocations(t *testing.T) {
	time.Sleep(10 * time.Millisecond)
	var after runtime.MemStats
	runtime.ReadMemStats(&after)
	if n := after.TotalAlloc - before.TotalAlloc; n >= 1<<20 {
		t.Fatal(n, "bytes allocated")
	}
}
`

func TestWatchdogDoesNotCountAsATestsAllocation(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	files := WithWatchdog(tree.Tree{"go.mod": spinning["go.mod"], "list/list_test.go": measuring})
	cmd := tree.Go(written(t, files), "test", "-timeout=2m", "./list")
	cmd.Env = append(cmd.Environ(), "GOMAXPROCS=1") // so that the watchdog starts late
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
}

func TestWatchdogGoesWithTheGatesUnlessEdited(t *testing.T) {
	files := WithWatchdog(spinning)
	assert.Equal(t, spinning, WithoutGates(files))

	files[watchdogPath] += "// mine\n"
	assert.Equal(t, files, WithWatchdog(WithoutGates(files)))
}

package check

import (
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/testenv"
)

// calm is the patience for a run that should pass, however busy the machine.
const calm = 15 * time.Second

func module(t *testing.T, name string) string {
	root, err := catalog.Root()
	require.NoError(t, err)
	return filepath.Join(root, name)
}

func step(t *testing.T, n int) string {
	return module(t, catalog.Chapters[n-1].Code)
}

func redis(t *testing.T) Options {
	testenv.Need(t, "redis-server")
	return Options{Dir: t.TempDir(), Command: `redis-server --bind 127.0.0.1 --save ""`, Patience: calm, Out: io.Discard}
}

// runFor returns the report of a run, and its failure if it has one.
func runFor(t *testing.T, chapter int, opts Options) (string, *Failure) {
	var out strings.Builder
	opts.Out = &out
	err := Run(t.Context(), chapter, opts)
	if asFailure(err) == nil {
		require.NoError(t, err)
	}
	return out.String(), asFailure(err)
}

func mustPass(t *testing.T, chapter int, opts Options) {
	opts.Patience = calm
	out, failure := runFor(t, chapter, opts)
	require.Nil(t, failure, out)
	for _, n := range chaptersOf(chapter) {
		for _, check := range Introduced(n) {
			if opts.Addr != "" && strings.Contains(out, "skip  "+check.Name+": it needs the server's process") {
				continue
			}
			assert.Contains(t, out, "ok    "+check.Name+"\n")
		}
	}
}

// A check includes the earlier ones, so this shows that later steps pass those too.
func TestEachStepPassesItsCheck(t *testing.T) {
	t.Parallel()
	for n := 1; n <= catalog.Steps; n++ {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			if n != catalog.Steps {
				testenv.Slow(t)
			}
			t.Parallel()
			mustPass(t, n, Options{Dir: step(t, n)})
		})
	}
}

func TestEachStepFailsTheNextCheck(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for n, hint := range map[int]Hint{2: oneAtATime, 3: stillEchoes, 4: notInTable, 5: noPassiveExpiry, 6: notInTable} {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			t.Parallel()
			out, failure := runFor(t, n, Options{Dir: step(t, n-1)})
			require.NotNil(t, failure, out)
			assert.Equal(t, Introduced(n)[0].Name, failure.Check.Name, out)
			assert.Equal(t, hint.Causes, failure.Hint.Causes, out)
		})
	}
}

func TestFinalPasses(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	mustPass(t, catalog.Steps, Options{Dir: module(t, "final")})
}

func TestRedisPasses(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	redisMustPass(t, redis(t))
}

// redisMustPass runs the steps' checks on the Redis that is first on PATH. It
// leaves some out for Redis 6, which has fewer options and checks fewer numbers.
func redisMustPass(t *testing.T, opts Options) {
	version, err := exec.CommandContext(t.Context(), "redis-server", "--version").Output()
	require.NoError(t, err)
	if !strings.Contains(string(version), " v=6.") {
		mustPass(t, catalog.Steps, opts)
		return
	}
	var checks []Check
	for _, n := range chaptersOf(catalog.Steps) {
		checks = append(checks, Introduced(n)...)
	}
	checks = slices.DeleteFunc(checks, func(c Check) bool {
		return slices.Contains([]string{"Options together", "EXPIRE's conditions", "Bad lifetimes", "Conditions together", "Bad counts"}, c.Name)
	})
	var out strings.Builder
	opts.Out, opts.Patience = &out, calm
	err = runWith(t.Context(), opts, func(r *runner) error { return r.runAll(checks) })
	require.NoError(t, err, out.String())
}

// inSession runs f as a check on a server of its own.
func inSession(t *testing.T, opts Options, f func(*session)) error {
	return runWith(t.Context(), opts, func(r *runner) error {
		return r.runAll([]Check{{Name: t.Name(), run: f}})
	})
}

func TestARunningServerIsLeftAsItWas(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	require.NoError(t, inSession(t, redis(t), func(s *session) {
		c := s.dial()
		setAll(c, s.keys("theirs", 2000), 600_000)
		c.ask("SET", "k", "theirs").is(okay)
		redisMustPass(t, Options{Addr: s.server.addr})
		c.ask("DBSIZE").is(integer(2001))

		err := inSession(t, Options{Addr: s.server.addr, Out: io.Discard}, func(s *session) {
			s.dial().ask("SET", s.key("k"), "ours").is(null)
		})
		assert.NotNil(t, asFailure(err))
		c.ask("DBSIZE").is(integer(2001))
		c.ask("GET", "k").is(bulk("theirs"))
	}))
}

func TestACheckCanRestartItsServer(t *testing.T) {
	t.Parallel()
	var out strings.Builder
	opts := redis(t)
	opts.Out = &out
	restarts := Check{Name: "Restarts", run: func(s *session) {
		flags := []string{"--appendonly", "yes", "--dir", s.tempDir()}
		s.restart(flags...)
		s.dial().ask("SET", "k", "v").is(okay)
		s.stop(syscall.SIGTERM)
		s.restart(flags...)
		s.dial().ask("GET", "k").is(bulk("v"))
	}}
	next := Check{Name: "Next", run: func(s *session) {
		s.dial().ask("GET", "k").is(null)
		require.NoError(t, runWith(t.Context(), Options{Addr: s.server.addr, Out: &out}, func(r *runner) error {
			return r.runAll([]Check{restarts})
		}))
	}}
	err := runWith(t.Context(), opts, func(r *runner) error { return r.runAll([]Check{restarts, next}) })
	require.NoError(t, err, out.String())
	assert.Contains(t, out.String(), "ok    Restarts")
	assert.Contains(t, out.String(), "skip  Restarts: it restarts the server")
}

func TestChaptersBuildOnTheSteps(t *testing.T) {
	for chapter, want := range map[int]string{1: "[1]", 2: "[1 2]", 3: "[3]", 6: "[3 4 5 6]", 9: "[3 4 5 6 9]", 10: "[3 4 5 6 9 10]"} {
		assert.Equal(t, want, fmt.Sprint(chaptersOf(chapter)))
	}
}

func TestEveryCheckHasAClaimAndAHint(t *testing.T) {
	for _, checks := range introduced {
		for _, check := range checks {
			assert.True(t, strings.HasSuffix(check.Claim, "."), check.Name)
			assert.NotEmpty(t, check.hint.Causes, check.Name)
		}
	}
}

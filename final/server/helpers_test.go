package server_test

import (
	"context"
	"flag"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// TestMain runs more tests at once than there are cores, unless -parallel says
// otherwise. The parallel tests mostly wait, for a disk or for another server.
func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "8")
	m.Run()
}

// epoch is where the paused clock starts.
const epoch = 1_700_000_000_000

// running is a server on a free port, with a paused clock.
type running struct {
	t     *testing.T
	addr  string
	clock *servertest.Clock
	log   *logBuffer
	stop  context.CancelFunc
	done  chan struct{} // closed when Serve has returned
}

// start runs a server until the test ends. It has no save points unless cfg names some.
func start(t *testing.T, cfg server.Config) *running {
	t.Helper()
	r := &running{t: t, clock: servertest.NewClock(epoch), log: &logBuffer{}, done: make(chan struct{})}
	cfg.Clock, cfg.Log = r.clock.Now, slog.New(slog.NewTextHandler(r.log, nil))
	settings := map[string]string{"save": ""}
	maps.Copy(settings, cfg.Settings)
	cfg.Settings = settings
	srv, err := server.Listen(cfg)
	require.NoError(t, err)
	var ctx context.Context
	ctx, r.stop = context.WithCancel(context.Background())
	r.addr = srv.Addr().String()
	go func() {
		defer close(r.done)
		assert.NoError(t, srv.Serve(ctx))
	}()
	t.Cleanup(r.close)
	return r
}

// startWith is start for settings that are given as pairs of a name and a value.
func startWith(t *testing.T, settings ...string) *running {
	t.Helper()
	cfg := server.Config{Settings: map[string]string{}}
	for pair := range slices.Chunk(settings, 2) {
		cfg.Settings[pair[0]] = pair[1]
	}
	return start(t, cfg)
}

// close stops the server and waits for it.
func (r *running) close() {
	r.stop()
	<-r.done
}

func (r *running) dial() *servertest.Client {
	r.t.Helper()
	return servertest.Dial(r.t, r.addr)
}

// expect sends a command given as words, and requires the exact reply.
func expect(t *testing.T, c *servertest.Client, command, want string) {
	t.Helper()
	require.Equal(t, want, c.Do(strings.Fields(command)...).Raw, command)
}

// info returns one field of INFO.
func info(t *testing.T, c *servertest.Client, name string) string {
	t.Helper()
	_, rest, found := strings.Cut(c.Do("INFO").Text, "\n"+name+":")
	require.True(t, found, "INFO has no %s", name)
	value, _, _ := strings.Cut(rest, "\r")
	return value
}

// eventually waits for something that the server does in its own time.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	ticker := time.NewTicker(time.Millisecond)
	defer ticker.Stop()
	for end := time.Now().Add(20 * time.Second); !holds(); <-ticker.C {
		require.True(t, time.Now().Before(end), "gave up waiting until %s", what)
	}
}

// logBuffer is a log that a test can read while the server writes it.
type logBuffer struct{ servertest.Transcript }

// await waits until the logBuffer holds text.
func (j *logBuffer) await(t *testing.T, text string) {
	t.Helper()
	eventually(t, "the log says "+text, func() bool { return strings.Contains(j.String(), text) })
}

// Package nodetest runs a server without sockets, for the tests of engine, node and admin.
package nodetest

import (
	"bytes"
	"log/slog"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/admin"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/node"
)

// Rig is a node with all commands, a directory of its own, a paused clock and one client.
type Rig struct {
	*node.Node
	*engine.Engine
	Session *engine.Session
	Now     int64  // the clock
	OnClock func() // is called at each reading of the clock
	Logged  strings.Builder
}

// New returns a rig without save points. It has loaded nothing, and the test must close it
// if it starts background work. settings are pairs of a name and a value.
func New(t *testing.T, settings ...string) *Rig {
	t.Helper()
	r := &Rig{Now: 1_700_000_000_000, OnClock: func() {}}
	cfg := config.Default()
	cfg.Dir, cfg.SavePoints = t.TempDir(), nil
	cfg.Clock = func() int64 {
		r.OnClock()
		return r.Now
	}
	cfg.Log = slog.New(slog.NewTextHandler(&r.Logged, nil))
	for pair := range slices.Chunk(settings, 2) {
		require.NoError(t, cfg.Set(pair[0], pair[1]))
	}
	r.Node = node.New(&cfg)
	admin.Register(r.Node)
	r.Engine = r.Node.Engine
	r.Session = r.Connect()
	return r
}

// NewSlow returns a rig whose time passes only when the key "slow" changes.
// That takes one second, by the clock and by the stopwatch.
func NewSlow(t *testing.T) *Rig {
	r := New(t)
	r.Timer.Elapsed = func() time.Duration { return time.Duration(r.Now) * time.Millisecond }
	r.Effects.Listen(func(event effect.Event) {
		if string(event.Key) == "slow" {
			r.Now += 1000
		}
	})
	return r
}

// Connect returns the session of another client on this machine.
func (r *Rig) Connect() *engine.Session {
	loopback := engine.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:1")}
	return r.Open(0, loopback, loopback)
}

// Words splits a request into its arguments.
func Words(request string) [][]byte {
	return bytes.Fields([]byte(request))
}

// Send runs requests as one batch of a session, and leaves the replies in its output.
func (r *Rig) Send(s *engine.Session, requests ...string) {
	var batch [][][]byte
	for _, request := range requests {
		batch = append(batch, Words(request))
	}
	r.Prepare(s, batch)
	for _, args := range batch {
		r.Run(s, args)
	}
	r.Timer.EndRun()
}

// Output takes all of a session's output, even if that is held for the log.
func Output(s *engine.Session) string {
	var raw strings.Builder
	for s.Out.Len() > 0 {
		n, _ := raw.Write(s.Out.Next())
		s.Out.Discard(n)
	}
	return raw.String()
}

// Raw runs requests in the rig's own session, and returns the replies.
func (r *Rig) Raw(requests ...string) string {
	r.Send(r.Session, requests...)
	return Output(r.Session)
}

// DoAs runs requests in a session, and returns its output with a space for each line end.
func (r *Rig) DoAs(s *engine.Session, requests ...string) string {
	r.Send(s, requests...)
	return strings.TrimSpace(strings.ReplaceAll(Output(s), "\r\n", " "))
}

// Do is DoAs for the rig's own session.
func (r *Rig) Do(requests ...string) string {
	return r.DoAs(r.Session, requests...)
}

package engine

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The peers in this file are only values: there is no socket.
var farPeer = netip.MustParseAddrPort("192.0.2.1:1000")

func TestProtectedMode(t *testing.T) {
	for peer, loopback := range map[string]bool{
		"127.0.0.1:1000": true, "127.8.9.10:1000": true, "[::1]:1000": true, "[::ffff:127.0.0.1]:1000": true,
		"192.0.2.1:1000": false, "[2001:db8::1]:1000": false, "[::ffff:192.0.2.1]:1000": false,
	} {
		for setting, opens := range map[string]bool{"protected-mode yes": false, "protected-mode no": true, "requirepass sesame": true} {
			cfg := testConfig()
			name, value, _ := strings.Cut(setting, " ")
			require.NoError(t, cfg.Set(name, value))
			s := New(&cfg).Open(0, netip.MustParseAddrPort(peer), netip.AddrPort{})
			refused := !loopback && !opens
			assert.Equal(t, refused, s.Closing(), "%s, %s", peer, setting)
			assert.Equal(t, refused, strings.HasPrefix(string(s.Out.Next()), "-DENIED"), "%s, %s", peer, setting)
		}
	}
}

func TestRemovingThePasswordLetsNoUnauthenticatedClientIn(t *testing.T) {
	cfg := testConfig()
	cfg.Password = "sesame"
	e := New(&cfg)
	owner, other := e.Open(0, farPeer, netip.AddrPort{}), e.Open(1, farPeer, netip.AddrPort{})
	e.Run(owner, words("AUTH sesame"))
	e.Run(owner, append(words("CONFIG SET requirepass"), nil))
	assert.Equal(t, "+OK\r\n+OK\r\n", string(owner.Out.Next()))
	assert.False(t, owner.Closing())
	assert.True(t, other.Closing())
	assert.Contains(t, string(other.Out.Next()), "-DENIED")
}

func TestSoftLimitCountsOnlyUnbrokenTime(t *testing.T) {
	now := int64(1_000_000)
	cfg := testConfig()
	cfg.Clock = func() int64 { return now }
	require.NoError(t, cfg.Set("client-output-buffer-limit", "normal 0 100 10"))
	e := New(&cfg)
	s := e.Open(0, netip.MustParseAddrPort("127.0.0.1:1000"), netip.AddrPort{})
	killedAfter := func(seconds int64) bool {
		now += seconds * second
		e.Store.Tick()
		e.Background()
		return s.Killed()
	}
	fallBehind := func() {
		for range 100 {
			e.Run(s, words("PING"))
		}
		require.False(t, killedAfter(1))
	}
	fallBehind()
	require.False(t, killedAfter(9))
	s.Out.Discard(s.Out.Len())
	require.False(t, killedAfter(1), "it has caught up")
	fallBehind()
	require.False(t, killedAfter(9))
	assert.True(t, killedAfter(1))
}

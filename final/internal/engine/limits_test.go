package engine_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/nodetest"
)

// The peers in this file are only values: there is no socket.
var farPeer = engine.Address{AddrPort: netip.MustParseAddrPort("192.0.2.1:1000")}

func TestProtectedMode(t *testing.T) {
	for peer, loopback := range map[string]bool{
		"127.0.0.1:1000": true, "127.8.9.10:1000": true, "[::1]:1000": true, "[::ffff:127.0.0.1]:1000": true,
		"192.0.2.1:1000": false, "[2001:db8::1]:1000": false, "[::ffff:192.0.2.1]:1000": false,
	} {
		for setting, opens := range map[string]bool{"protected-mode yes": false, "protected-mode no": true, "requirepass sesame": true} {
			name, value, _ := strings.Cut(setting, " ")
			s := nodetest.New(t, name, value).Open(0, engine.Address{AddrPort: netip.MustParseAddrPort(peer)}, engine.Address{})
			refused := !loopback && !opens
			assert.Equal(t, refused, s.Closing(), "%s, %s", peer, setting)
			assert.Equal(t, refused, strings.HasPrefix(string(s.Out.Next()), "-DENIED"), "%s, %s", peer, setting)
		}
	}
}

func TestRemovingThePasswordLetsNoUnauthenticatedClientIn(t *testing.T) {
	e := nodetest.New(t, "requirepass", "sesame")
	owner, other := e.Open(0, farPeer, engine.Address{}), e.Open(1, farPeer, engine.Address{})
	e.Run(owner, nodetest.Words("AUTH sesame"))
	e.Run(owner, append(nodetest.Words("CONFIG SET requirepass"), nil))
	assert.Equal(t, "+OK\r\n+OK\r\n", string(owner.Out.Next()))
	assert.False(t, owner.Closing())
	assert.True(t, other.Closing())
	assert.Contains(t, string(other.Out.Next()), "-DENIED")
}

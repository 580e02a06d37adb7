package engine

import "net/netip"

// Address is one end of a connection.
type Address struct {
	netip.AddrPort
	Socket string // the path of a Unix socket, which has no AddrPort
}

// String returns the address as CLIENT LIST shows it.
func (a Address) String() string {
	if a.Socket != "" {
		return a.Socket + ":0"
	}
	return a.AddrPort.String()
}

// MarshalText makes a log show the address as String does.
func (a Address) MarshalText() ([]byte, error) {
	return []byte(a.String()), nil
}

// Host returns the address without its port.
func (a Address) Host() string {
	if a.Socket != "" {
		return "/unixsocket"
	}
	return a.Addr().Unmap().String()
}

// isLocal reports whether the address is on this machine.
func (a Address) isLocal() bool {
	return a.Socket != "" || a.Addr().Unmap().IsLoopback()
}

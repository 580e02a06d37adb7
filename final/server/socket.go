package server

import (
	"context"
	"errors"
	"net"
	"net/netip"

	"golang.org/x/sys/unix"
)

// listenTCP has package net make a listener, and keeps a copy of its descriptor for our
// own loop. It returns that and the address that it got. With oneFamily, an IPv6 socket
// takes no IPv4 clients.
//
// This also makes Go's runtime open the descriptors that its timers need. It would die
// if it first needed them when clients have used them all up.
func listenTCP(address string, oneFamily bool) (fd int, addr *net.TCPAddr, err error) {
	addr, err = net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return 0, nil, err
	}
	network := "tcp"
	if addr.IP.To4() != nil {
		network = "tcp4" // or 0.0.0.0 would take IPv6 clients too
	} else if oneFamily {
		network = "tcp6"
	}
	var plain net.ListenConfig
	plain.SetMultipathTCP(false)
	l, err := plain.Listen(context.Background(), network, addr.String())
	if err != nil {
		return 0, nil, err
	}
	defer l.Close()
	raw, _ := l.(*net.TCPListener).SyscallConn() // like Control, it fails only on a closed listener
	_ = raw.Control(func(own uintptr) { fd, err = unix.FcntlInt(own, unix.F_DUPFD_CLOEXEC, 0) })
	return fd, l.Addr().(*net.TCPAddr), err
}

// detach makes a socket non-blocking, and hides it from child processes. These
// are separate calls because macOS has neither SOCK_NONBLOCK nor accept4.
func detach(fd int) error {
	unix.CloseOnExec(fd)
	return unix.SetNonblock(fd, true)
}

// tryLater reports whether err means only that the call made no progress this
// time: it would have blocked, or a signal interrupted it.
func tryLater(err error) bool {
	return errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR)
}

// fromSockaddr returns the kernel's form of a TCP address as Go's.
func fromSockaddr(sa unix.Sockaddr) netip.AddrPort {
	switch sa := sa.(type) {
	case *unix.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(sa.Addr), uint16(sa.Port))
	case *unix.SockaddrInet6:
		return netip.AddrPortFrom(netip.AddrFrom16(sa.Addr), uint16(sa.Port))
	}
	return netip.AddrPort{}
}

package server

import (
	"errors"
	"net"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// listenQueue is how many connections may wait to be accepted. The kernel
// lowers it to its own limit.
const listenQueue = 4096

// listenTCP does what net.Listen does, but keeps the descriptor for our own
// loop. It returns the descriptor and the address that it got. With oneFamily,
// an IPv6 socket takes no IPv4 clients.
func listenTCP(address string, oneFamily bool) (int, *net.TCPAddr, error) {
	// Go's runtime opens descriptors for its first timer, and dies if none is
	// free. So set a timer now, before clients can use them all up.
	time.AfterFunc(time.Hour, func() {}).Stop()

	addr, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return 0, nil, err
	}
	family, sa := toSockaddr(addr)
	fd, err := unix.Socket(family, unix.SOCK_STREAM, 0)
	if err != nil {
		return 0, nil, os.NewSyscallError("socket", err)
	}
	if oneFamily && family == unix.AF_INET6 {
		err = unix.SetsockoptInt(fd, unix.IPPROTO_IPV6, unix.IPV6_V6ONLY, 1)
	}
	if err == nil {
		sa, err = bindAndListen(fd, sa)
	}
	if err != nil {
		unix.Close(fd)
		return 0, nil, &net.OpError{Op: "listen", Net: "tcp", Addr: addr, Err: err}
	}
	return fd, fromSockaddr(sa), nil
}

// bindAndListen turns a new socket into a listener and returns its address.
func bindAndListen(fd int, sa unix.Sockaddr) (unix.Sockaddr, error) {
	if err := detach(fd); err != nil {
		return nil, err
	}
	// Without SO_REUSEADDR, a restart fails while old connections linger.
	if err := unix.SetsockoptInt(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1); err != nil {
		return nil, err
	}
	if err := unix.Bind(fd, sa); err != nil {
		return nil, err
	}
	if err := unix.Listen(fd, listenQueue); err != nil {
		return nil, err
	}
	return unix.Getsockname(fd)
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

// toSockaddr returns addr's family, and addr as the kernel wants it.
func toSockaddr(addr *net.TCPAddr) (int, unix.Sockaddr) {
	if addr.IP == nil {
		return unix.AF_INET, &unix.SockaddrInet4{Port: addr.Port}
	}
	if ip := addr.IP.To4(); ip != nil {
		return unix.AF_INET, &unix.SockaddrInet4{Addr: [4]byte(ip), Port: addr.Port}
	}
	return unix.AF_INET6, &unix.SockaddrInet6{Addr: [16]byte(addr.IP), Port: addr.Port}
}

// fromSockaddr is the reverse of toSockaddr.
func fromSockaddr(sa unix.Sockaddr) *net.TCPAddr {
	switch sa := sa.(type) {
	case *unix.SockaddrInet4:
		return &net.TCPAddr{IP: sa.Addr[:], Port: sa.Port}
	case *unix.SockaddrInet6:
		return &net.TCPAddr{IP: sa.Addr[:], Port: sa.Port}
	}
	return &net.TCPAddr{}
}

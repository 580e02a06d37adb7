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

// Go's runtime opens descriptors for its first timer, and dies if none is
// free. So set a timer now, before clients can use them all up.
func init() {
	time.AfterFunc(time.Hour, func() {}).Stop()
}

// listenTCP does what net.Listen does, but keeps the descriptor for our own
// loop. It returns the descriptor and the address that it got.
func listenTCP(address string) (int, *net.TCPAddr, error) {
	addr, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return 0, nil, err
	}
	family, sa := toSockaddr(addr)
	fd, err := unix.Socket(family, unix.SOCK_STREAM, 0)
	if err != nil {
		return 0, nil, os.NewSyscallError("socket", err)
	}
	if sa, err = bindAndListen(fd, sa); err != nil {
		unix.Close(fd)
		return 0, nil, &net.OpError{Op: "listen", Net: "tcp", Addr: addr, Err: err}
	}
	return fd, fromSockaddr(sa), nil
}

// bindAndListen turns a new socket into a listener and returns its address.
func bindAndListen(fd int, sa unix.Sockaddr) (unix.Sockaddr, error) {
	// Without SO_REUSEADDR, a restart fails while old connections linger.
	if err := configure(fd, unix.SOL_SOCKET, unix.SO_REUSEADDR); err != nil {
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

// acceptTCP takes one waiting connection off the listener's queue. It returns
// the new descriptor and the peer's address.
func acceptTCP(listener int) (int, *net.TCPAddr, error) {
	fd, sa, err := unix.Accept(listener)
	if err != nil {
		return 0, nil, err
	}
	// Without TCP_NODELAY, the kernel may hold a small reply back.
	if err := configure(fd, unix.IPPROTO_TCP, unix.TCP_NODELAY); err != nil {
		unix.Close(fd)
		return 0, nil, err
	}
	return fd, fromSockaddr(sa), nil
}

// configure makes a socket non-blocking, hides it from child processes and
// turns one option on. These are separate calls because macOS has neither
// SOCK_NONBLOCK nor accept4.
func configure(fd, level, option int) error {
	unix.CloseOnExec(fd)
	if err := unix.SetNonblock(fd, true); err != nil {
		return err
	}
	return unix.SetsockoptInt(fd, level, option, 1)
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

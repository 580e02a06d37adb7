package server

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// maxSocketPath is the room in the kernel's address, less a closing zero byte.
const maxSocketPath = len(unix.RawSockaddrUnix{}.Path) - 1

// socketFile is the file that a Unix socket has made.
type socketFile struct {
	path string
	info fs.FileInfo
}

// remove deletes the file, unless another has taken its place.
func (f *socketFile) remove() {
	if now, err := os.Lstat(f.path); err == nil && os.SameFile(now, f.info) {
		_ = os.Remove(f.path) // if this fails, the next start finds it stale
	}
}

// listenUnix listens at path. A perm of 0 leaves the file's mode to the umask.
func listenUnix(path string, perm fs.FileMode) (l listener, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("unixsocket %q: %w", path, err)
		}
	}()
	if len(path) > maxSocketPath {
		return l, fmt.Errorf("the path has %d bytes, and this system allows %d", len(path), maxSocketPath)
	}
	if err := removeStale(path); err != nil {
		return l, err
	}
	l.fd, err = unix.Socket(unix.AF_UNIX, unix.SOCK_STREAM, 0)
	if err != nil {
		return l, err
	}
	if err := l.bindUnix(path, perm); err != nil {
		l.close()
		return listener{}, err
	}
	return l, nil
}

// bindUnix makes the socket's file. Its mode is set before anyone can connect.
func (l *listener) bindUnix(path string, perm fs.FileMode) error {
	if err := detach(l.fd); err != nil {
		return err
	}
	if err := unix.Bind(l.fd, &unix.SockaddrUnix{Name: path}); err != nil {
		return err
	}
	info, err := os.Lstat(path)
	if err != nil {
		return err
	}
	l.file = &socketFile{path, info}
	if perm != 0 {
		if err := os.Chmod(path, perm); err != nil {
			return err
		}
	}
	const queue = 4096 // the kernel lowers it to its own limit
	return unix.Listen(l.fd, queue)
}

// removeStale deletes the socket that a killed server has left at path. Anything
// else that is there stays, and is an error.
func removeStale(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.Mode().Type() != fs.ModeSocket:
		return errors.New("something that is not a socket is there already")
	}
	conn, err := net.DialTimeout("unix", path, time.Second)
	if err == nil {
		conn.Close()
		return errors.New("another server is listening there")
	}
	if !errors.Is(err, unix.ECONNREFUSED) {
		return err
	}
	return os.Remove(path)
}

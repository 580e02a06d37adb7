//go:build linux || darwin

package server

import "golang.org/x/sys/unix"

// maxPieces is enough to fill a socket's buffer in one call, even with the smallest blobs.
const maxPieces = 256

// writePieces is one write of several slices. It is how a large value goes out
// between its header and its CRLF, straight from where it is stored.
func writePieces(fd int, pieces [][]byte) (int, error) {
	if len(pieces) == 1 {
		return unix.Write(fd, pieces[0])
	}
	return unix.Writev(fd, pieces)
}

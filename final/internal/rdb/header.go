package rdb

import (
	"bufio"
	"math"
	"strconv"
	"time"
)

const (
	auxCreated = "ctime"
	auxHistory = "redigo-history"
)

// Header is what the auxiliary fields at the start of a file say of its origin.
type Header struct {
	Created time.Time // to the second, or zero if the file does not say
	History string    // see Meta
}

// ReadHeader reads a file up to its first record that is no auxiliary field. The
// checksum comes at the end, so nothing vouches for the result.
func ReadHeader(r *bufio.Reader) (Header, error) {
	var l loader
	l.source, l.expansionLeft = r, math.MaxInt64
	l.header()
	var h Header
	for l.ok() && l.byte() == opAux {
		name := string(l.appendString(nil, maxString))
		value := string(l.appendString(nil, maxString))
		switch name {
		case auxHistory:
			h.History = value
		case auxCreated:
			if seconds, err := strconv.ParseInt(value, 10, 64); err == nil {
				h.Created = time.Unix(seconds, 0)
			}
		}
	}
	return h, l.err
}

// Package resp speaks Redis's protocol: it parses requests into arguments, and
// encodes replies in RESP2 or RESP3.
package resp

import (
	"bytes"
	"math"
	"slices"
)

const (
	// MaxBulk is the length of the longest argument.
	MaxBulk = 512 << 20
	// MaxLine is the length of the longest inline request or header.
	MaxLine = 64 << 10
)

// ProtocolError reports input that no further bytes could make valid.
type ProtocolError string

// Error returns the text that Redis sends.
func (e ProtocolError) Error() string {
	return "ERR Protocol error: " + string(e)
}

// Parser reads the requests of one connection. The zero value is ready to use.
//
// Arguments are slices of the input, not copies, so a request stays in the
// input until it is whole. Of one that arrives in pieces the parser remembers
// only how far it has checked, and collects the arguments once the last piece
// is in: two passes, however many pieces there were.
type Parser struct {
	checked int // bytes of an incomplete request that are known to be valid
	missing int // its arguments after those bytes
}

// Parse appends the arguments of the request that in starts with to args, and
// returns the request's length. A length of 0 without an error means
// "incomplete": call again with the same bytes and more. A blank request has a
// length but no arguments.
func (p *Parser) Parse(args [][]byte, in []byte) ([][]byte, int, error) {
	if len(in) == 0 {
		return args, 0, nil
	}
	if in[0] != '*' {
		return parseInline(args, in)
	}
	cameInPieces := p.missing > 0
	if cameInPieces {
		if err := p.resume(in); p.missing > 0 {
			return args, 0, err
		}
	}
	var err error
	count, pos := shortHeader(in)
	if pos == 0 {
		count, pos, err = parseCount(in)
	}
	if pos == 0 {
		return args, 0, err
	}
	if cameInPieces { // every argument has arrived, so count is no mere claim
		args = slices.Grow(args, count)
	}
	first := len(args)
	for ; count > 0; count-- {
		rest := in[pos:]
		length, start := shortHeader(rest) // as parseLength would, but without a call
		if start == 0 || rest[0] != '$' {
			length, start, err = parseLength(rest)
		}
		end := start + length
		if start == 0 || len(rest) < end+2 {
			p.checked, p.missing = pos, count
			return args[:first], 0, err
		}
		args = append(args, rest[start:end:end])
		pos += end + 2 // like Redis, we skip the CRLF unseen
	}
	return args, pos, nil
}

// resume checks the arguments that have arrived since the last call.
func (p *Parser) resume(in []byte) error {
	for ; p.missing > 0; p.missing-- {
		length, start, err := parseLength(in[p.checked:])
		next := p.checked + start + length + 2
		if start == 0 || len(in) < next {
			return err
		}
		p.checked = next
	}
	return nil
}

// parseCount parses "*2\r\n", which announces a request's arguments. Like
// parseLength, it also returns the header's length, or 0 if it is incomplete.
func parseCount(in []byte) (count, n int, err error) {
	line, n, err := cutHeader(in, "too big mbulk count string")
	if n == 0 {
		return 0, 0, err
	}
	claimed, ok := ParseInt(line[1:])
	if !ok || claimed > math.MaxInt32 {
		return 0, 0, ProtocolError("invalid multibulk length")
	}
	return int(max(claimed, 0)), n, nil // Redis skips an empty or null array
}

// parseLength parses the "$4\r\n" before an argument.
func parseLength(in []byte) (length, n int, err error) {
	if length, n := shortHeader(in); n > 0 && in[0] == '$' {
		return length, n, nil
	}
	line, n, err := cutHeader(in, "too big bulk count string")
	if n == 0 {
		return 0, 0, err
	}
	if in[0] != '$' {
		return 0, 0, ProtocolError("expected '$', got '" + string(in[:1]) + "'")
	}
	claimed, ok := ParseInt(line[1:])
	if !ok || claimed < 0 || claimed > MaxBulk {
		return 0, 0, ProtocolError("invalid bulk length")
	}
	return int(claimed), n, nil
}

// shortHeader is the shortcut for nearly every header there is: a number from 1
// to 99. It returns the number and the header's length, or 0 for anything else.
func shortHeader(in []byte) (number, n int) {
	if len(in) < 5 || in[1]-'1' > 8 {
		return 0, 0
	}
	if in[2] == '\r' {
		return int(in[1] - '0'), 4
	}
	if in[2]-'0' <= 9 && in[3] == '\r' {
		return int(in[1]-'0')*10 + int(in[2]-'0'), 5
	}
	return 0, 0
}

// cutHeader returns the line that in starts with, and its length with the CRLF,
// or 0 if it is incomplete. A line that never ends gets the error tooBig.
func cutHeader(in []byte, tooBig ProtocolError) (line []byte, n int, err error) {
	line = in
	if i := bytes.IndexByte(in, '\r'); i >= 0 {
		line = in[:i]
	}
	if len(line) > MaxLine {
		return nil, 0, tooBig
	}
	if len(in) < len(line)+2 {
		return nil, 0, nil
	}
	return line, len(line) + 2, nil
}

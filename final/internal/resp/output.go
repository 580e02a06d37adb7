package resp

import (
	"slices"
	"strings"

	"example.com/redigo/internal/blob"
)

// framing is the most that a type byte, a number and two CRLFs take.
const framing = 1 + 20 + 2 + 2

// Output encodes replies into a Buffer. A handler says what it means, such as
// "a map", and Output picks the form that the client's protocol has for that.
type Output struct {
	Buffer
	RESP3 bool
}

// OK appends the status OK.
func (o *Output) OK() {
	o.raw("+OK\r\n")
}

// Simple appends a status. It must not hold a line break.
func (o *Output) Simple(status string) {
	o.line('+', status)
}

// lineBreaks turns each CR and LF into a space.
var lineBreaks = strings.NewReplacer("\r", " ", "\n", " ")

// Error appends an error. A message may quote the client's bytes, and a line
// break among them would end the reply early, so those become spaces.
func (o *Output) Error(message string) {
	o.line('-', lineBreaks.Replace(message))
}

// Int appends an integer.
func (o *Output) Int(n int64) {
	o.header(':', n)
}

// Count appends an int as an integer.
func (o *Output) Count(n int) {
	o.header(':', int64(n))
}

// OneOrZero appends the integer 1 or 0, as Redis's own commands do even in RESP3.
func (o *Output) OneOrZero(b bool) {
	if b {
		o.raw(":1\r\n")
	} else {
		o.raw(":0\r\n")
	}
}

// Boolean appends true or false, which in RESP2 are 1 and 0.
func (o *Output) Boolean(b bool) {
	if b {
		o.either(":1\r\n", "#t\r\n")
	} else {
		o.either(":0\r\n", "#f\r\n")
	}
}

// Bulk appends a string that may hold any bytes.
func (o *Output) Bulk(b []byte) {
	if len(b) > largeChunk-framing { // no chunk would hold it, and blobs are reused too
		value := blob.Of(b)
		o.Blob(value)
		value.Release()
	} else if o.room(len(b) + framing) {
		free := o.free()
		n := putHeader(free, '$', int64(len(b)))
		o.endLine(n + copy(free[n:], b))
	}
}

// BulkInt appends an integer as a bulk string.
func (o *Output) BulkInt(n int64) {
	var buf [framing]byte
	o.Bulk(buf[:putInt(buf[:], n)])
}

// Blob is Bulk without the copy: the output holds value until it is sent.
func (o *Output) Blob(value *blob.Blob) {
	o.BlobPart(value, value.Bytes())
}

// BlobPart is Blob for a slice of value's bytes.
func (o *Output) BlobPart(value *blob.Blob, part []byte) {
	o.Allow(len(part) + framing)
	o.header('$', int64(len(part)))
	o.share(value, part)
	o.raw("\r\n")
}

// String is Bulk for a string.
func (o *Output) String(s string) {
	o.Bulk([]byte(s))
}

// Bulks appends an array of bulk strings.
func (o *Output) Bulks(items [][]byte) {
	o.Array(len(items))
	for _, item := range items {
		o.Bulk(item)
	}
}

// Text appends text that is meant to be shown as it is, line breaks included.
func (o *Output) Text(s string) {
	if !o.RESP3 {
		o.String(s)
		return
	}
	o.header('=', int64(len("txt:")+len(s)))
	o.raw("txt:" + s + "\r\n")
}

// Null appends the reply for a string that does not exist.
func (o *Output) Null() {
	o.either("$-1\r\n", "_\r\n")
}

// NullArray appends the reply for an array that does not exist.
func (o *Output) NullArray() {
	o.either("*-1\r\n", "_\r\n")
}

// Array announces n replies in order.
func (o *Output) Array(n int) {
	o.header('*', int64(n))
}

// Set announces n replies in no order.
func (o *Output) Set(n int) {
	if o.RESP3 {
		o.header('~', int64(n))
	} else {
		o.Array(n)
	}
}

// Push announces n parts of a message that no request asked for.
func (o *Output) Push(n int) {
	if o.RESP3 {
		o.header('>', int64(n))
	} else {
		o.Array(n)
	}
}

// Map announces n pairs of replies, each a name and its value.
func (o *Output) Map(n int) {
	if o.RESP3 {
		o.header('%', int64(n))
	} else {
		o.Array(2 * n)
	}
}

// Encoded appends bytes that are in the protocol's form already.
func (o *Output) Encoded(b []byte) {
	if o.room(len(b)) {
		o.tail = append(o.tail, b...)
	}
}

// MoveTo empties o into another output.
func (o *Output) MoveTo(other *Output) {
	for o.Len() > 0 {
		next := o.Next()
		other.Encoded(next)
		o.Discard(len(next))
	}
}

// either appends the one of two encoded replies that fits the protocol.
func (o *Output) either(resp2, resp3 string) {
	if o.RESP3 {
		o.raw(resp3)
	} else {
		o.raw(resp2)
	}
}

func (o *Output) raw(encoded string) {
	if o.room(len(encoded)) {
		o.tail = append(o.tail, encoded...)
	}
}

func (o *Output) line(kind byte, s string) {
	if o.room(len(s) + framing) {
		free := o.free()
		free[0] = kind
		o.endLine(1 + copy(free[1:], s))
	}
}

func (o *Output) header(kind byte, n int64) {
	if o.room(framing) {
		o.advance(putHeader(o.free(), kind, n))
	}
}

// endLine appends the first n free bytes, and a CRLF.
func (o *Output) endLine(n int) {
	o.advance(n + copy(o.free()[n:n+2], "\r\n"))
}

// putHeader writes a type byte and a number as one line, and returns its length.
func putHeader(dst []byte, kind byte, n int64) int {
	line := (*[framing]byte)(dst)
	line[0] = kind
	end := 2
	switch {
	case uint64(n) < 10:
		line[1] = '0' + byte(n)
	case uint64(n) < 100:
		line[1], line[2], end = '0'+byte(n)/10, '0'+byte(n)%10, 3
	default:
		end = 1 + putInt(line[1:], n)
	}
	line[end], line[end+1] = '\r', '\n'
	return end + 2
}

// AppendHeader appends a type byte and a number, as one line.
func AppendHeader(dst []byte, kind byte, n int64) []byte {
	dst = slices.Grow(dst, framing)
	return dst[:len(dst)+putHeader(dst[len(dst):cap(dst)], kind, n)]
}

// AppendBulk appends b as a bulk string.
func AppendBulk(dst, b []byte) []byte {
	return append(append(AppendHeader(dst, '$', int64(len(b))), b...), '\r', '\n')
}

package resp

import (
	"strconv"
	"strings"
)

// Output is a buffer of encoded replies. Each method appends one reply.
type Output struct {
	Bytes []byte
}

// String returns the encoded replies, so that fmt can print an Output.
func (o Output) String() string {
	return string(o.Bytes)
}

// Simple appends a status such as OK. It must not hold a line break.
func (o *Output) Simple(status string) {
	o.Bytes = append(o.Bytes, '+')
	o.line(status)
}

// lineBreaks turns each CR and LF into a space.
var lineBreaks = strings.NewReplacer("\r", " ", "\n", " ")

// Error appends an error. A message may quote the client's bytes, and a line
// break among them would end the reply early, so those become spaces.
func (o *Output) Error(message string) {
	o.Bytes = append(o.Bytes, '-')
	o.line(lineBreaks.Replace(message))
}

// Bulk appends a string that may hold any bytes.
func (o *Output) Bulk(s string) {
	o.header('$', int64(len(s)))
	o.line(s)
}

// Int appends an integer.
func (o *Output) Int(n int64) {
	o.header(':', n)
}

// Null appends the reply for a value that does not exist.
func (o *Output) Null() {
	o.header('$', -1)
}

// header appends a type byte and a number, as one line.
func (o *Output) header(kind byte, n int64) {
	o.Bytes = strconv.AppendInt(append(o.Bytes, kind), n, 10)
	o.line("")
}

// line appends s and ends the line.
func (o *Output) line(s string) {
	o.Bytes = append(append(o.Bytes, s...), '\r', '\n')
}

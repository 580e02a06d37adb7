package rdb

import (
	"errors"
	"fmt"
	"io"
)

// The errors that a caller may need to tell apart, with errors.Is.
var (
	// ErrFooter is Decode's error for a payload that fails its checksum.
	ErrFooter = errors.New("the payload's checksum is wrong")
	// ErrChecksum is Load's error for a file that fails its checksum.
	ErrChecksum = errors.New("the checksum is wrong")
	// ErrUnsupported is for input that may be sound, but holds something that we lack.
	// Asking for the same data again cannot help, as it may after any other error.
	ErrUnsupported = errors.New("not supported")
)

var (
	errCutShort = fmt.Errorf("the data is cut short: %w", io.ErrUnexpectedEOF)
	errEmpty    = errors.New("the collection is empty")
	errNaN      = errors.New("a score is not a number")
)

// unsupported returns an ErrUnsupported that says what we lack.
func unsupported(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrUnsupported, fmt.Sprintf(format, args...))
}

// errTwice is the error for a name that must be unique, such as a set's member.
func errTwice(what string, name []byte) error {
	return fmt.Errorf("the %s %s comes twice", what, quote(name))
}

// quote makes a short line of text from bytes of the input.
func quote(b []byte) string {
	const most = 128
	if len(b) > most {
		return fmt.Sprintf("%q...", b[:most])
	}
	return fmt.Sprintf("%q", b)
}

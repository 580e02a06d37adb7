package command

import (
	"fmt"
	"strings"
)

// maxQuoted is how many bytes of a request an error repeats.
const maxQuoted = 128

// Error is an error in Redis's own words, sent to the client as it is.
type Error string

// Error returns the text to send.
func (e Error) Error() string {
	return string(e)
}

// The errors that many commands share.
const (
	ErrSyntax        = Error("ERR syntax error")
	errNotInteger    = Error("ERR value is not an integer or out of range")
	errNotFloat      = Error("ERR value is not a valid float")
	errNegativeCount = Error("ERR value is out of range, must be positive")
	errNoNegation    = Error("ERR value is out of range, value must between -9223372036854775807 and 9223372036854775807")
	errNoKey         = Error("ERR no such key")
	errWrongType     = Error("WRONGTYPE Operation against a key holding the wrong kind of value")
)

// errExpireTime is the error for a deadline that is out of range.
func errExpireTime(name string) error {
	return Error("ERR invalid expire time in '" + name + "' command")
}

// ErrArity is the error for too few or too many arguments.
func ErrArity(name string) error {
	return Error("ERR wrong number of arguments for '" + name + "' command")
}

// ErrQuoting is an error whose format has one %s, for an argument.
func ErrQuoting(format string, arg []byte) error {
	return Error(strings.TrimRight(fmt.Sprintf(format, clip(arg, len(arg))), "\r\n"))
}

// errUnknown is the error for a command that does not exist.
func errUnknown(args [][]byte) error {
	quoted := ""
	for _, arg := range args[1:] {
		if len(quoted) >= maxQuoted {
			break
		}
		quoted += "'" + clip(arg, maxQuoted-len(quoted)) + "' "
	}
	if reason := whyMissing(args[0]); reason != "" {
		quoted += "(" + reason + ")"
	}
	const format = "ERR unknown command '%s', with args beginning with: %s"
	return Error(fmt.Sprintf(format, clip(args[0], maxQuoted), quoted))
}

// errUnknownSubcommand is the error for a subcommand that does not exist.
func errUnknownSubcommand(parent string, name []byte) error {
	return ErrQuoting("ERR unknown subcommand '%s'. Try "+strings.ToUpper(parent)+" HELP.", name[:min(len(name), maxQuoted)])
}

// clip shortens arg to n bytes. Like Redis's C, it also stops at a zero byte.
func clip(arg []byte, n int) string {
	return string(beforeZero(arg[:min(len(arg), n)]))
}

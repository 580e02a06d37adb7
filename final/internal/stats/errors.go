package stats

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxErrorCodes bounds the codes that are counted, since a script can invent any number.
const MaxErrorCodes = 128

// ErrorCodes counts error replies by their codes, such as WRONGTYPE.
type ErrorCodes struct {
	Counts   map[string]int64
	disabled bool // there were too many codes
}

// add counts an error. As in Redis 8, one code too many replaces all the counts
// with a notice, which stays until the statistics are reset.
func (s *ErrorCodes) add(message string) {
	if s.disabled {
		return
	}
	code := errorCode(message)
	if s.Counts == nil {
		s.Counts = map[string]int64{}
	}
	if s.Counts[code] == 0 && len(s.Counts) == MaxErrorCodes {
		*s = ErrorCodes{Counts: map[string]int64{"ERRORSTATS_DISABLED": 1}, disabled: true}
		return
	}
	s.Counts[strings.Clone(code)]++ // or the key would keep the whole message alive
}

// errorCode returns an error's first word, in a form that is safe in a line of
// INFO. As in Redis, a message of one word, or with a long first word, counts as ERR.
func errorCode(message string) string {
	const longestCode = 30
	end := strings.IndexAny(message[:min(len(message), longestCode+1)], " \r\n")
	if end < 0 {
		return "ERR"
	}
	return strings.Map(func(r rune) rune {
		if r == ':' || r == '#' || r == utf8.RuneError || !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, message[:end])
}

// CountError counts an error reply.
func (c *Counters) CountError(message string) {
	c.Errors++
	c.ErrorCodes.add(message)
}

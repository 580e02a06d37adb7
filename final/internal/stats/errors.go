package stats

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxErrorCodes bounds the codes that are counted, since a script can invent any number.
const MaxErrorCodes = 128

// CountError counts an error reply. As in Redis 8, one code too many replaces all the
// counts by code with a notice, which stays until the statistics are reset.
func (c *Counters) CountError(message string) {
	c.Errors++
	if c.ErrorCodes == nil {
		c.ErrorCodes = map[string]int64{}
	}
	switch code := errorCode(message); {
	case c.tooManyCodes:
	case c.ErrorCodes[code] == 0 && len(c.ErrorCodes) == MaxErrorCodes:
		c.ErrorCodes, c.tooManyCodes = map[string]int64{"ERRORSTATS_DISABLED": 1}, true
	default:
		c.ErrorCodes[strings.Clone(code)]++ // or the key would keep the whole message alive
	}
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

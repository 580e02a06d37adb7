package engine

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxErrorCodes bounds the codes that are counted, since a script can invent any number.
const maxErrorCodes = 128

// errorStats counts error replies by their codes, such as WRONGTYPE.
type errorStats struct {
	counts   map[string]int64
	disabled bool // there were too many codes
}

// add counts an error. As in Redis 8, one code too many replaces all the counts
// with a notice, which stays until the statistics are reset.
func (s *errorStats) add(message string) {
	if s.disabled {
		return
	}
	code := errorCode(message)
	if s.counts == nil {
		s.counts = map[string]int64{}
	}
	if s.counts[code] == 0 && len(s.counts) == maxErrorCodes {
		*s = errorStats{counts: map[string]int64{"ERRORSTATS_DISABLED": 1}, disabled: true}
		return
	}
	s.counts[strings.Clone(code)]++ // or the key would keep the whole message alive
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

func infoErrorStats(e *Engine, r *report) {
	counts := e.Stats.errorCodes.counts
	for _, code := range slices.Sorted(maps.Keys(counts)) {
		r.text("errorstat_"+code, "count="+strconv.FormatInt(counts[code], 10))
	}
}

// countError counts an error reply.
func (e *Engine) countError(message string) {
	e.Stats.errors++
	e.Stats.errorCodes.add(message)
}

// countedError is an error that is in the statistics already.
type countedError struct{ error }

// scriptErrors are the latest errors that a script's commands have given it. They
// were counted then, and must not count again if the script passes them on.
type scriptErrors []string

func (s *scriptErrors) remember(message string) {
	const kept = 64
	if len(*s) == kept {
		*s = slices.Delete(*s, 0, 1)
	}
	*s = append(*s, message)
}

// include reports whether message is one of the errors. The place in the script may follow it.
func (s *scriptErrors) include(message string) bool {
	return slices.ContainsFunc(*s, func(given string) bool { return strings.HasPrefix(message, given) })
}

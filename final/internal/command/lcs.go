package command

import (
	"slices"

	"example.com/redigo/internal/lcs"
	"example.com/redigo/internal/resp"
)

var lcsSpecs = []Spec{
	{"lcs", -3, ReadOnly, TwoKeys, commonSubsequence, "key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN]", "Find the longest common subsequence of two strings."},
}

// maxLCSCells is Redis's bound: its table, of four bytes a cell, may be as large
// as a string. Our table is smaller, but the bound also limits the time.
const maxLCSCells = resp.MaxBulk / 4

type lcsOptions struct {
	length, indexes bool
	minMatchLen     int64
	withMatchLen    bool
}

func commonSubsequence(c *call) error {
	first, _, errFirst := c.lookupString(c.args[0])
	a := first.Bytes
	if first.Blob == nil {
		a = append(c.room(), a...) // it must outlast the next lookup
	}
	second, _, errSecond := c.lookupString(c.args[1])
	if errFirst != nil || errSecond != nil {
		return Error("ERR The specified keys must contain string values")
	}
	o, err := parseLCSOptions(c.args[2:])
	if err != nil {
		return err
	}
	if (len(a)+1)*(len(second.Bytes)+1) > maxLCSCells {
		return Error("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len")
	}
	matches := lcs.Find(a, second.Bytes)
	switch {
	case o.indexes:
		c.replyLCSMatches(matches, o)
	case o.length:
		c.out.Count(lcs.Len(matches))
	default:
		c.out.Bulk(lcs.Bytes(a, matches))
	}
	return nil
}

func parseLCSOptions(args [][]byte) (o lcsOptions, err error) {
	for i := 0; i < len(args) && err == nil; i++ {
		switch {
		case Is(args[i], "len"):
			o.length = true
		case Is(args[i], "idx"):
			o.indexes = true
		case Is(args[i], "withmatchlen"):
			o.withMatchLen = true
		case Is(args[i], "minmatchlen") && i+1 < len(args):
			i++
			o.minMatchLen, err = ParseInt(args[i])
		default:
			err = ErrSyntax
		}
	}
	if err == nil && o.length && o.indexes {
		err = Error("ERR If you want both the length and indexes, please just use IDX.")
	}
	return o, err
}

func (c *call) replyLCSMatches(matches []lcs.Match, o lcsOptions) {
	total := lcs.Len(matches)
	matches = slices.DeleteFunc(matches, func(m lcs.Match) bool { return int64(m.Len) < o.minMatchLen })
	c.out.Map(2)
	c.out.String("matches")
	c.out.Array(len(matches))
	for _, m := range matches {
		c.out.Array(2 + CountTrue(o.withMatchLen))
		for _, start := range []int{m.A, m.B} {
			c.out.Array(2)
			c.out.Count(start)
			c.out.Count(start + m.Len - 1)
		}
		if o.withMatchLen {
			c.out.Count(m.Len)
		}
	}
	c.out.CountPair("len", total)
}

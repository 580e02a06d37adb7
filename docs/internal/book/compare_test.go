package book

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (p *Page) exchanges(t *testing.T, b Block) []Exchange {
	all, err := p.Exchanges(b)
	require.NoError(t, err)
	return all
}

// logHas reports whether the wanted lines stand in log, in order, whatever their numbers.
func logHas(log string, want []string) bool {
	loose := Exchange{remarks: "numbers vary"}
	want = slices.DeleteFunc(loose.normalize(want), func(line string) bool { return line == "..." })
	for _, line := range loose.normalize(strings.Split(log, "\n")) {
		if len(want) > 0 && strings.HasSuffix(line, want[0]) {
			want = want[1:]
		}
	}
	return len(want) == 0
}

func TestComparisonIsOnlyAsLooseAsAsked(t *testing.T) {
	for _, c := range []struct {
		remarks, want, got string
		matches            bool
	}{
		{"", "(integer) 1", "(integer) 1\r\n", true},
		{"", "(integer) 1", "(integer) 2", false},
		{"", "OK", "OK\nOK", false},
		{"", "27 appendonly.aof", "      27 appendonly.aof\n", true},   // BSD wc
		{"", "      3 OK\n     12 (nil)", "   3 OK\n  12 (nil)", true}, // GNU and BSD uniq -c
		{"", "27", "     2 7", false},
		{"", "a\n...\nd", "a\nb\nc\nd", true},
		{"numbers vary", "(integer) 1", "(integer) 25", true},
		{"numbers vary", "(integer) 1", "(integer) -2", false},
		{"order varies", "1) a\n2) b", "1) b\n2) a", true},
		{"order varies", "1) a\n2) b", "1) a\n2) c", false},
		{"members vary", `"a"`, "(nil)", false},
	} {
		e := Exchange{want: strings.Split(c.want, "\n"), remarks: c.remarks}
		assert.Equal(t, c.matches, e.Matches(c.got), "%+v", c)
	}
}

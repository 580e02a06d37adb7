package differential

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
)

// A family is a group of commands, and what the test must know of their type.
type family struct {
	rows    []row
	keys    []string          // where the family's values mostly live
	readers map[string]reader // by the name that TYPE gives
}

// A row says how to generate one command and how to judge the replies.
type row struct {
	name   string // as in "GET" or "CLIENT SETNAME"
	args   arg    // nil: none
	weight int    // relative frequency; 0 means defaultWeight

	// Both functions get the whole command, with its name at index 0.
	avoid   func(cmd []string) bool // true: do not send this
	compare comparison              // nil: exact
}

const defaultWeight = 10

// A reader compares the whole value of a key on the two servers.
type reader func(p *pair, key string)

// table is all the families as one.
var table = family{readers: map[string]reader{}}

// lottery holds each row as many times as its weight.
var lottery []*row

func register(f family) {
	for _, r := range f.rows {
		if r.args == nil {
			r.args = seq()
		}
		if r.weight == 0 {
			r.weight = defaultWeight
		}
		if r.compare == nil {
			r.compare = exact
		}
		table.rows = append(table.rows, r)
		lottery = append(lottery, slices.Repeat([]*row{&r}, r.weight)...)
	}
	table.keys = append(table.keys, f.keys...)
	maps.Copy(table.readers, f.readers)
}

// generate returns a command that is safe to send, and its row.
func generate(rng *rand.Rand) (*row, []string) {
	for {
		r := pick(rng, lottery)
		cmd := slices.Concat(words(strings.Fields(r.name)...)(rng), r.args(rng))
		for rng.IntN(8) == 0 {
			cmd = append(cmd[:1:1], damage(rng, cmd[1:])...)
		}
		if r.avoid == nil || !r.avoid(cmd) {
			return r, cmd
		}
	}
}

// damage makes one of the mistakes that a caller can make.
func damage(rng *rand.Rand, args []string) []string {
	if len(args) == 0 {
		return junk(rng)
	}
	i, j := rng.IntN(len(args)), rng.IntN(len(args))
	switch rng.IntN(6) {
	case 0:
		return args[:i]
	case 1:
		return slices.Delete(args, i, i+1)
	case 2:
		return slices.Insert(args, i+1, junk(rng)...)
	case 3:
		return slices.Concat(args, args[i:])
	case 4:
		args[i], args[j] = args[j], args[i]
	default:
		args[i] = junk(rng)[0]
	}
	return args
}

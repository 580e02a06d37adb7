package sweep

import (
	"crypto/sha1"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// size is n elements of width bytes each. A string is one element.
type size struct {
	n, width int
}

// integers is the width of elements that are numbers.
const integers = 0

func (s size) String() string {
	if s.width == integers {
		return fmt.Sprintf("%dxint", s.n)
	}
	return fmt.Sprintf("%dx%d", s.n, s.width)
}

// isTenTimes reports whether s has ten times as many elements as small, or is a
// string ten times as long.
func (s size) isTenTimes(small size) bool {
	return s == size{10 * small.n, small.width} || s.n == 1 && s == size{small.n, 10 * small.width}
}

// member returns element r. The elements are distinct, and in no order.
func (s size) member(r int) string {
	const prime, stride = 999_983, 618_033
	number := (r + 1) * stride % prime
	if s.width == integers {
		return strconv.Itoa(number)
	}
	text := "m:" + strconv.Itoa(1_000_000 + number)[1:] // six digits
	return strings.Repeat(text, s.width/len(text)+1)[:s.width]
}

// command is a command's words.
type command []string

// scope is what the variables of one cycle stand for.
type scope struct {
	size
	i    int    // the cycle's number
	r    int    // the element that it works on
	dump string // the server's own DUMP of k
}

// cycle returns the scope of cycle i. Cycle 0 works on the middle element, and
// the next ones hop over the whole collection.
func (s size) cycle(i int) scope {
	const hop = 7919
	return scope{size: s, i: i, r: (s.n/2 + i*hop) % s.n}
}

// commands fills in a template of commands that are separated by " ; ".
func (s scope) commands(template string) (commands []command) {
	for text := range strings.SplitSeq(template, " ; ") {
		commands = append(commands, s.words(text))
	}
	return commands
}

func (s scope) words(template string) (words []string) {
	for word := range strings.FieldsSeq(template) {
		switch word {
		case "<m10>":
			words = append(words, s.repeat("<m>", s.r, 10)...)
		case "<f10>":
			words = append(words, s.repeat("<f>", s.r, 10)...)
		case "<all>":
			words = append(words, s.repeat("<m>", 0, s.n)...)
		case "<pairs>":
			words = append(words, s.repeat("<f> <v>", 0, s.n)...)
		case "<scored>":
			words = append(words, s.repeat("<r> <m>", 0, s.n)...)
		case "<ids>":
			words = append(words, s.repeat("<r>-1", 0, s.n/2)...)
		case "<place>": // within one degree by one
			rng := rand.New(rand.NewPCG(uint64(s.r), 0))
			words = append(words, fmt.Sprintf("%.6f", 10+rng.Float64()), fmt.Sprintf("%.6f", 45+rng.Float64()))
		default:
			words = append(words, s.word(word))
		}
	}
	return words
}

// word fills in a word that has one variable at most.
func (s scope) word(template string) string {
	start, end := strings.IndexByte(template, '<'), strings.IndexByte(template, '>')+1
	if start < 0 {
		return template
	}
	return template[:start] + s.variable(template[start:end]) + template[end:]
}

// repeat fills in a template for count elements, starting at first and going round.
func (s scope) repeat(template string, first, count int) (words []string) {
	for j := range count {
		s.r = (first + j) % s.n
		words = append(words, s.words(template)...)
	}
	return words
}

func (s scope) variable(name string) string {
	switch name {
	case "<i>":
		return strconv.Itoa(s.i)
	case "<r>":
		return strconv.Itoa(s.r)
	case "<n>":
		return strconv.Itoa(s.n)
	case "<half>":
		return strconv.Itoa(s.n / 2)
	case "<top>":
		return strconv.Itoa(s.n - 1)
	case "<width>":
		return strconv.Itoa(s.width)
	case "<f>": // a hash's field, which is short however long its value is
		return "field:" + strconv.Itoa(s.r)
	case "<m>", "<v>":
		return s.member(s.r)
	case "<first>":
		return s.member(0)
	case "<middle>":
		return s.member(s.n / 2)
	case "<last>":
		return s.member(s.n - 1)
	case "<new>": // in neither k nor k2
		return s.member(2*s.n + s.i)
	case "<dump>":
		return s.dump
	}
	script, ok := scripts[strings.Trim(name, "<>")]
	if !ok {
		panic("sweep: a workload has the unknown variable " + name)
	}
	return fmt.Sprintf("%x", sha1.Sum([]byte(script)))
}

// each loads the same commands at each size.
func each(template string) func(size) []command {
	return func(s size) []command { return s.cycle(0).commands(template) }
}

// elements loads every element with one command, and then sends any others.
func elements(prefix, element string, others ...string) func(size) []command {
	return func(s size) []command {
		commands := []command{append(strings.Fields(prefix), s.cycle(0).repeat(element, 0, s.n)...)}
		for _, other := range others {
			commands = append(commands, strings.Fields(other))
		}
		return commands
	}
}

// twoKeys loads k, and a k2 of the same size that has the second half of k's elements.
func twoKeys(add, element string) func(size) []command {
	return func(s size) []command {
		both := size{2 * s.n, s.width}.cycle(0)
		return []command{
			append(command{add, "k"}, both.repeat(element, 0, s.n)...),
			append(command{add, "k2"}, both.repeat(element, s.n/2, s.n)...),
		}
	}
}

func sortable(s size) []command {
	return append(elements("MSET", "w:<m> <r>")(s), each("RPUSH k <all> ; SADD set <all>")(s)...)
}

var threeTypes = each("HSET hash <pairs> ; SADD set <all> ; ZADD zset <scored>")

// stream loads k with a group g that has every entry pending, and a group that has read none.
func stream(s size) (commands []command) {
	for r := range s.n {
		commands = append(commands, scope{size: s, r: r}.words("XADD k <r>-1 f <v>"))
	}
	return append(commands, each("XGROUP CREATE k g 0 ; XGROUP CREATE k idle 0 ; XREADGROUP GROUP g c STREAMS k >")(s)...)
}

func scripted(s size) []command {
	commands := elements("HSET hash", "<f> <r>", "MSET k token json "+order)(s)
	for _, script := range scripts {
		commands = append(commands, command{"SCRIPT", "LOAD", script})
	}
	return commands
}

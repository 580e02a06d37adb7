package command

import (
	"iter"
	"math"
	"math/rand/v2"
)

// With a negative count, a tiny request can ask for an endless reply. These
// limits bound the time and the memory that it may take.
const (
	maxRepeats     = 10_000_000
	maxRepeatBytes = 256 << 20
)

const errEndlessReply = Error("ERR value is out of range, the reply would be too large")

// draw is a request for random elements of a collection.
type draw struct {
	counted bool  // without a count, the reply is one element, not an array
	count   int64 // negative if elements may repeat
	pairs   bool  // each element comes with its value
}

// parseDraw reads "[count [option]]", where the option asks for pairs.
func parseDraw(args [][]byte, option string) (d draw, err error) {
	if len(args) == 0 {
		return d, nil
	}
	if len(args) > 1 && option == "" {
		return d, ErrSyntax
	}
	d.count, err = ParseInt(args[0])
	if err != nil {
		return d, err
	}
	d.counted = true
	d.pairs = len(args) > 1
	switch {
	case d.count == math.MinInt64:
		err = errNoNegation
	case len(args) > 2 || (d.pairs && !Is(args[1], option)):
		err = ErrSyntax
	case d.pairs && max(d.count, -d.count) > math.MaxInt64/2:
		err = Error("ERR value is out of range")
	}
	return d, err
}

// sampler is a collection whose elements can be picked with equal probability.
type sampler[Element any] interface {
	Len() int
	Size() int
	At(i int) Element
}

// replyDraw replies with the elements that d asks for, each through reply.
func replyDraw[Element any](c *call, d draw, from sampler[Element], reply func(Element)) error {
	switch {
	case !d.counted && from.Len() == 0:
		c.out.Null()
	case !d.counted:
		reply(from.At(rand.IntN(from.Len())))
	case d.count >= -1 || from.Len() == 0: // one pick cannot repeat
		n := int(min(max(d.count, -d.count), int64(from.Len())))
		c.startArray(n, d.pairs)
		for i := range choose(n, from.Len()) {
			reply(from.At(i))
		}
	case -d.count > maxRepeats || -d.count*int64(from.Size()/from.Len()) > maxRepeatBytes:
		return errEndlessReply
	default:
		c.startArray(int(-d.count), d.pairs)
		for range -d.count {
			reply(from.At(rand.IntN(from.Len())))
		}
	}
	return nil
}

// choose yields n different numbers below limit, each choice equally likely. It draws
// again when a number is taken. To choose most of them, it draws those to leave out,
// and the rest come in order, much as in Redis.
func choose(n, limit int) iter.Seq[int] {
	return func(yield func(int) bool) {
		most := n > limit/2
		draws := min(n, limit-n)
		var dense []uint64      // a bit for each number,
		var sparse map[int]bool // unless that would be far more than are drawn
		if words := limit/64 + 1; words <= 32*n {
			dense = append(make([]uint64, 0, 32), make([]uint64, words)...)
		} else {
			sparse = make(map[int]bool, n)
		}
		take := func(i int) (free bool) {
			if dense == nil {
				free, sparse[i] = !sparse[i], true
				return free
			}
			free = dense[i/64]&(1<<(i%64)) == 0
			dense[i/64] |= 1 << (i % 64)
			return free
		}
		for draws > 0 {
			if i := rand.IntN(limit); take(i) {
				draws--
				if !most && !yield(i) {
					return
				}
			}
		}
		for i := 0; most && i < limit; i++ {
			if take(i) && !yield(i) {
				return
			}
		}
	}
}

// startArray starts an array of n elements or n pairs. In RESP2, a pair is two
// elements of that array. In RESP3, each pair is a nested array.
func (c *call) startArray(n int, pairs bool) {
	if pairs && !c.out.RESP3 {
		n *= 2
	}
	c.out.Array(n)
}

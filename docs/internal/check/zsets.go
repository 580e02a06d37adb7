package check

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Chapter 9.

var (
	badScore = newHint(9, "Checkpoint 1: Scores by member",
		"ZADD counts only the members that are new, and ZREM only those that it removes. A score is sent as a bulk string.")
	badSortedSetKey = newHint(9, "Checkpoint 1: Scores by member",
		"Every command must check the type of its key first. TYPE calls a sorted set zset.")
	zsetLosesDeadline = newHint(9, "Checkpoint 1: Scores by member",
		"SaveZSet must keep the key's deadline. Look the entry up, and replace only its value.")
	zsetStaysEmpty = newHint(9, "Checkpoint 1: Scores by member",
		"SaveZSet must delete the key when its last member is gone.")
	badScoreAccepted = newHint(9, "Checkpoint 2: Bad scores",
		"Read every score before you change any member, so that a command that fails changes nothing.")
	nanParsed = newHint(9, "Checkpoint 2: Bad scores",
		"strconv.ParseFloat accepts nan. Refuse it, because NaN has no place in an order.")
	nanSummed = newHint(9, "Checkpoint 2: Bad scores",
		"ZINCRBY must test the sum before it stores it: inf plus -inf is NaN.")
	scoreHasExponent = newHint(9, "Checkpoint 3: Short scores",
		"A score from 0.0001 up to 1e17 has no exponent. Use the format 'f' for it, not 'g' or %v.")
	scoreTooLong = newHint(9, "Checkpoint 3: Short scores",
		"The format 'f' prints hundreds of digits for a very large or very small score. Use 'e' there, with the precision -1.")
	scoreInfinity = newHint(9, "Checkpoint 3: Short scores",
		"Go prints infinity as +Inf or -Inf. Redis clients expect inf and -inf.")
	rangeStartsEarly = newHint(9, "Checkpoint 4: A skiplist",
		"List the members from the lowest score up. The head holds no element, so the rank 0 is the node after the head.")
	badScoreTie = newHint(9, "Checkpoint 4: A skiplist",
		"Members with equal scores are ordered by name. Insert and Delete must both compare the score and then the member.")
	badRangeRanks = newHint(9, "Checkpoint 5: Members in order",
		"ZRANGE includes the rank stop. A negative rank counts from the end, and ranks outside the set are left out.")
	staleElement = newHint(9, "Checkpoint 5: Members in order",
		"To change a score, delete the element under its old score, and then insert it with the new one.")
	badInsertSpan = newHint(9, "Checkpoint 6: Spans",
		"Ranks count from 0, and a rank is the sum of the spans on the way. Insert must add 1 to a span on every level, also above the new node's height.")
	badDeleteSpan = newHint(9, "Checkpoint 6: Spans",
		"Delete must subtract 1 from a span on every level, also above the deleted node's height.")
	badSpan = newHint(9, "Checkpoint 6: Spans",
		"A span went wrong after many changes. Check how Insert cuts a link in two, and how Delete joins two links.")
	badScoreBound = newHint(9, "Checkpoint 7: Ranges of scores",
		"Both bounds are included, unless they start with a (. So the range ends after the scores that equal max.")
	backwardRange = newHint(9, "Checkpoint 7: Ranges of scores",
		"If min is above max, the range is empty. Never let its end be lower than its start.")
)

var sortedSetChecks = []Check{
	{
		"Scores", "`ZADD` and `ZREM` count the members that they add and remove, `ZADD` and `ZINCRBY` change scores, `ZSCORE` and `ZCARD` show the result, and a missing key reads as empty.",
		badScore, scoresByMember,
	},
	{
		"Bad scores", "A score that is no number or is NaN, a sum that is NaN, and a score without a member each get an error and change nothing.",
		badScoreAccepted, refusedScores,
	},
	{
		"Short scores", "A 16-digit integer and 0.125 have no exponent, infinity is `inf` or `-inf`, and 1e300, 1e-300 and 0.30000000000000004 read back exactly from at most 24 bytes.",
		scoreHasExponent, shortScores,
	},
	{
		"Sorted sets as keys", "`TYPE` gives `zset`, a command on the wrong type gets `-WRONGTYPE`, a change keeps the key's deadline, and the key goes with its last member.",
		badSortedSetKey, sortedSetKeys,
	},
	{
		"Ranks", "`ZRANK` is right for each of 600 members that were added in random order, and again after a third of them are removed. For a missing member it is null.",
		badInsertSpan, ranksOfMembers,
	},
	{
		"Order", "`ZRANGE` lists members by score and then by name, follows changes of score, takes negative and oversized ranks, and adds the scores for `WITHSCORES`.",
		rangeStartsEarly, scoreOrder,
	},
	{
		"Many changes", "After each of three rounds of 1,000 random changes, `ZRANK` and `ZRANGE` agree with a sorted list on every member.",
		badSpan, ranksAfterChanges,
	},
	{
		"Ranges of scores", "`ZCOUNT` and `ZRANGE` with `BYSCORE` include both bounds unless one starts with `(`, take `-inf` and `+inf`, find nothing if min is above max, and refuse a bound that is no number.",
		badScoreBound, scoreRanges,
	},
}

// bulksInOrder wants an array of these bulk strings, in this order.
func bulksInOrder(all ...string) want {
	if len(all) == 0 {
		return members()
	}
	return exactly(request(all[0], all[1:]...))
}

// scoreText writes a number with the fewest digits, and no exponent.
func scoreText(score float64) string {
	return strconv.FormatFloat(score, 'f', -1, 64)
}

// scoreboard is the model of a sorted set.
type scoreboard map[string]float64

// ranking returns the members in order.
func (b scoreboard) ranking() []string {
	return slices.SortedFunc(maps.Keys(b), func(x, y string) int {
		return cmp.Or(cmp.Compare(b[x], b[y]), strings.Compare(x, y))
	})
}

// store returns a new key that holds the members.
func (b scoreboard) store(c *conn) string {
	args := []string{c.t.key("z")}
	for member, score := range b {
		args = append(args, scoreText(score), member)
	}
	c.ask("ZADD", args...).is(integer(len(b)))
	return args[0]
}

// scoresByMember uses quarters, which have the same text in every version of Redis.
func scoresByMember(t *session) {
	c, key, m := t.dial(), t.key("z"), words(3)
	small, large := float64(rand.IntN(1000))+0.25, strconv.Itoa(1000+rand.IntN(1000))
	c.ask("ZCARD", key).is(integer(0))
	c.ask("ZSCORE", key, m[0]).is(null)
	c.ask("ZADD", key, "1", m[0], "-7", m[1], scoreText(small), m[0]).is(integer(2))
	c.ask("ZSCORE", key, m[0]).is(bulk(scoreText(small)))
	c.ask("ZSCORE", key, m[1]).is(bulk("-7"))
	c.ask("ZADD", key, large, m[1]).is(integer(0))
	c.ask("ZSCORE", key, m[1]).is(bulk(large))
	c.ask("ZINCRBY", key, "1.75", m[0]).is(bulk(scoreText(small + 1.75)))
	c.ask("ZSCORE", key, m[0]).is(bulk(scoreText(small + 1.75)))
	c.ask("ZINCRBY", key, "-2.5", m[2]).is(bulk("-2.5"))
	c.ask("ZREM", key, m[0], word(), m[0]).is(integer(1))
	c.ask("ZSCORE", key, m[0]).is(null)
	c.ask("ZCARD", key).is(integer(2))
}

func refusedScores(t *session) {
	c, key, m := t.dial(), t.key("z"), words(2)
	notFloat := errorWith("ERR value is not a valid float")
	c.ask("ZADD", key, "5", m[0]).is(integer(1))
	c.ask("ZADD", key, "1", m[0], "high", m[1]).is(notFloat)
	c.ask("ZINCRBY", key, "high", m[1]).is(notFloat)
	c.ask("ZADD", key, "1", m[0], "2").is(syntaxError)
	c.ask("ZSCORE", key, m[0]).is(bulk("5"))
	c.ask("ZCARD", key).is(integer(1))

	t.suspect(nanParsed)
	c.ask("ZADD", key, "nan", m[1]).is(notFloat)
	c.ask("ZINCRBY", key, "nan", m[1]).is(notFloat)

	t.suspect(nanSummed)
	c.ask("ZADD", key, "inf", m[0]).is(integer(0))
	c.ask("ZINCRBY", key, "-inf", m[0]).is(errorWith("ERR resulting score is not a number"))
	c.ask("ZSCORE", key, m[0]).is(shortScore(math.Inf(1)))
}

// shortScore wants any short text for this very number. Redis 7.0 prints 17
// digits where later versions print the fewest, and both pass.
func shortScore(score float64) want {
	return want{"$", fmt.Sprint(score, ", in at most 24 bytes"), func(r reply) bool {
		got, err := strconv.ParseFloat(r.text, 64)
		return err == nil && got == score && len(r.text) <= 24
	}}
}

func shortScores(t *session) {
	c, key := t.dial(), t.key("z")
	readBack := func(text string) exchange {
		member := word()
		c.ask("ZADD", key, text, member).is(integer(1))
		return c.ask("ZSCORE", key, member)
	}
	large := scoreText(float64(1<<51 + rand.Int64N(1<<51)))
	readBack(large).is(bulk(large))
	readBack("0.125").is(bulk("0.125"))

	t.suspect(scoreTooLong)
	for _, score := range []float64{1e300, -1e300, 1e-300, 0.30000000000000004} {
		readBack(fmt.Sprint(score)).is(shortScore(score))
	}

	t.suspect(scoreInfinity)
	readBack("+inf").is(bulk("inf"))
	readBack("-inf").is(bulk("-inf"))
}

func sortedSetKeys(t *session) {
	c, key, m := t.dial(), t.key("z"), words(2)
	set := newSet(c, "s", m[0])
	c.ask("ZADD", set, "1", m[0]).is(wrongType)
	c.ask("ZINCRBY", set, "1", m[0]).is(wrongType)
	c.ask("ZREM", set, m[0]).is(wrongType)
	c.ask("ZSCORE", set, m[0]).is(wrongType)
	c.ask("ZCARD", set).is(wrongType)
	c.ask("ZADD", key, "1", m[0]).is(integer(1))
	c.ask("TYPE", key).is(status("zset"))
	c.ask("GET", key).is(wrongType)
	c.ask("SADD", key, m[0]).is(wrongType)
	c.ask("EXPIRE", key, "500").is(integer(1))
	c.ask("ZADD", key, "2", m[1]).is(integer(1))
	c.ask("ZINCRBY", key, "2", m[1]).is(bulk("4"))
	c.ask("ZREM", key, m[0]).is(integer(1))
	t.suspect(zsetLosesDeadline)
	c.ask("TTL", key).is(between(500-slack, 500))
	t.suspect(zsetStaysEmpty)
	c.ask("ZREM", key, m[1]).is(integer(1))
	c.ask("EXISTS", key).is(integer(0))
}

// ranksOfMembers has no ties and no change of score, so only a span can be wrong.
func ranksOfMembers(t *session) {
	c, board := t.dial(), scoreboard{}
	for i, member := range words(600) {
		board[member] = float64(i)
	}
	key := board.store(c)
	verify := func() {
		var questions [][]string
		for _, member := range board.ranking() {
			questions = append(questions, []string{"ZRANK", key, member})
		}
		for rank, answer := range c.pipeline(questions) {
			answer.is(integer(rank))
		}
	}
	verify()
	c.ask("ZRANK", key, word()).is(null)
	c.ask("ZRANK", t.key("missing"), word()).is(null)

	t.suspect(badDeleteSpan)
	removed := slices.Collect(maps.Keys(board))[:200]
	c.ask("ZREM", append([]string{key}, removed...)...).is(integer(len(removed)))
	for _, member := range removed {
		delete(board, member)
	}
	verify()
}

func scoreOrder(t *session) {
	c, m := t.dial(), words(6)
	key := scoreboard{m[0]: -3, m[1]: 8, m[2]: 9, m[3]: 9.5, m[4]: 10, m[5]: 100}.store(c)
	c.ask("ZRANGE", key, "0", "-1").ifGot("*5\r\n", badRangeRanks).is(bulksInOrder(m...))

	t.suspect(badRangeRanks)
	c.ask("ZRANGE", key, "1", "3").is(bulksInOrder(m[1:4]...))
	c.ask("ZRANGE", key, "-2", "99", "WITHSCORES").is(bulksInOrder(m[4], "10", m[5], "100"))
	c.ask("ZRANGE", key, "-99", "0").is(bulksInOrder(m[0]))
	for _, empty := range [][2]string{{"3", "2"}, {"6", "9"}, {"0", "-99"}} {
		c.ask("ZRANGE", key, empty[0], empty[1]).is(bulksInOrder())
	}
	c.ask("ZRANGE", t.key("missing"), "0", "-1").is(bulksInOrder())

	t.suspect(staleElement)
	c.ask("ZADD", key, "-4", m[5]).is(integer(0))
	c.ask("ZINCRBY", key, "20", m[0]).is(bulk("17"))
	c.ask("ZRANGE", key, "0", "-1").is(bulksInOrder(m[5], m[1], m[2], m[3], m[4], m[0]))

	// The members arrive neither in order nor in reverse order.
	t.suspect(badScoreTie)
	slices.Sort(m)
	ties := t.key("ties")
	c.ask("ZADD", ties, "1", m[1], "1", m[2], "1", m[0]).is(integer(3))
	c.ask("ZRANGE", ties, "0", "-1").is(bulksInOrder(m[:3]...))
	c.ask("ZREM", ties, m[1]).is(integer(1))
	c.ask("ZRANGE", ties, "0", "-1").is(bulksInOrder(m[0], m[2]))
}

func ranksAfterChanges(t *session) {
	c, key, pool, board := t.dial(), t.key("z"), words(600), scoreboard{}
	for range 3 {
		var changes, questions [][]string
		for range 1000 {
			if member := pool[rand.IntN(len(pool))]; rand.IntN(3) > 0 {
				board[member] = float64(rand.IntN(100))
				changes = append(changes, []string{"ZADD", key, scoreText(board[member]), member})
			} else {
				delete(board, member)
				changes = append(changes, []string{"ZREM", key, member})
			}
		}
		for _, x := range c.pipeline(changes) {
			x.is(anyInteger)
		}
		order := board.ranking()
		for rank, member := range order {
			at := strconv.Itoa(rank)
			questions = append(questions, []string{"ZRANK", key, member}, []string{"ZRANGE", key, at, at})
		}
		answers := c.pipeline(questions)
		for rank, member := range order {
			answers[2*rank].is(integer(rank))
			answers[2*rank+1].is(bulksInOrder(member))
		}
	}
}

func scoreRanges(t *session) {
	c, m, base := t.dial(), words(6), float64(rand.IntN(1000))
	board := scoreboard{m[0]: -1, m[1]: base, m[2]: base, m[3]: base + 0.5, m[4]: base + 1, m[5]: base + 1}
	key, order, low, high := board.store(c), board.ranking(), scoreText(base), scoreText(base+1)
	finds := func(from, to string, found ...string) {
		c.ask("ZCOUNT", key, from, to).is(integer(len(found)))
		c.ask("ZRANGE", key, from, to, "BYSCORE").is(bulksInOrder(found...))
	}
	finds("-inf", "+inf", order...)
	finds(low, high, order[1:]...)
	finds("("+low, high, order[3:]...)
	finds(low, "("+high, order[1:4]...)
	finds(low, low, order[1:3]...)
	finds("("+high, "+inf")
	c.ask("ZRANGE", key, "-inf", "-0.5", "BYSCORE", "WITHSCORES").is(bulksInOrder(m[0], "-1"))
	c.ask("ZCOUNT", key, low, "high").is(errorWith("ERR min or max is not a float"))
	c.ask("ZRANGE", key, "low", high, "BYSCORE").is(errorWith("ERR min or max is not a float"))

	t.suspect(backwardRange)
	finds(high, low)
	finds("("+low, "("+low)
}

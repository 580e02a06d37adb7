package command

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/resp"
)

func TestPackedHashesAndSetsAreUsedWithoutAllocating(t *testing.T) {
	f := newFixture()
	for i := range 100 {
		f.run(t, fmt.Sprint("hset hash f", i, " 5"))
		f.run(t, fmt.Sprint("sadd texts m", i))
		f.run(t, fmt.Sprint("sadd ints ", i))
	}
	var out resp.Output
	for _, line := range []string{
		"hget hash f7", "hmget hash f7 none", "hget none f7", "hgetall hash", "hset hash f7 6", "hincrby hash f8 0",
		"sismember texts m7", "sismember ints 7", "sismember texts 7", "sadd texts m7", "sadd ints 7",
		"smembers texts", "smembers ints", "hrandfield hash 5", "srandmember ints", "hscan hash 0", "sscan ints 0",
	} {
		r := f.parse(t, line)
		assert.Zero(t, testing.AllocsPerRun(10, func() {
			_, _ = f.executor.Run(r, f.data.DB(0), &out, false)
			out.Discard(out.Len())
		}), line)
	}
}

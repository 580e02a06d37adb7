package differential

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/servertest"
)

// A row that Redis always refuses would compare nothing but error messages.
func TestRedisAcceptsEveryRow(t *testing.T) {
	redis := servertest.Dial(t, startReference(t))
	rng := rand.New(rand.NewPCG(1, 1))
	pending := map[string]bool{}
	for _, r := range table.rows {
		pending[r.name] = true
	}
	delete(pending, unknownCommand)
	delete(pending, "SRAND")
	delete(pending, "READONLY") // outside a cluster, these two have no reply but an error
	delete(pending, "READWRITE")
	delete(pending, "SCRIPT KILL") // no script is running
	if otherLongDouble(nil) {
		delete(pending, "INCRBYFLOAT")
	}
	for i := 0; i < 500 && len(pending) > 0; i++ {
		var names []string
		var batch [][]string
		for range 100 {
			r, cmd := generate(rng)
			names = append(names, r.name)
			batch = append(batch, []string{"MULTI"}, cmd, []string{"EXEC"}) // in which nothing blocks
		}
		replies := pipeline(redis, batch...)
		for j, name := range names {
			answer := replies[3*j+1]
			if ran := replies[3*j+2]; len(ran.Elems) > 0 {
				answer = ran.Elems[0]
			}
			if answer.Kind != servertest.Error {
				delete(pending, name)
			}
		}
	}
	assert.Empty(t, pending)
}

// panicker turns a fatal failure into a panic, which a test can expect.
type panicker struct{ testing.TB }

func (panicker) Fatalf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }

// Each comparison must pass two servers that agree, and fail once one of them
// has been changed behind its back.
func TestComparisonsNoticeDifferences(t *testing.T) {
	state := func(p *pair, _ []string) reply { p.compareState(); return reply{} }
	tests := []struct {
		cmd     string
		compare comparison
		change  string
	}{
		{"GET s", exact, "APPEND s x"},
		{"SMEMBERS set", unordered, "RENAME other set"},
		{"SRANDMEMBER set 2", sample, "RENAME other set"},
		{"SPOP set", pop, "SADD set x"},
		{"RANDOMKEY", randomKey, "SWAPDB 0 15"},
		{"TTL s", timeToLive(ex), "PEXPIREAT s 7258118405000"},
		{"EXPIRE s 9000000 LT", setsTimeToLive, "EXPIRE s 8000000"},
		{"HELLO 3", hello, "CLIENT SETNAME x"},
		{"state", state, "SETRANGE s 0 x"},
		{"state", state, "RENAME other set"},
		{"state", state, "PERSIST s"},
		{"state", state, "COPY s s DB 7"},
	}
	a, b := startReference(t), startReference(t)
	for _, test := range tests {
		t.Run(test.cmd+" after "+test.change, func(t *testing.T) {
			p := dialPair(panicker{t}, a, b, "2")
			compare := func() { test.compare(p, strings.Fields(test.cmd)) }
			fill(p)
			assert.NotPanics(t, compare)
			fill(p)
			p.ours.Do(strings.Fields(test.change)...)
			assert.Panics(t, compare)
		})
	}
}

func fill(p *pair) {
	for _, cmd := range []string{
		"FLUSHALL", "SELECT 15", "SET far v", "SELECT 0",
		"SET s v PXAT 7258118400000", "SADD set a b c", "SADD other x y z",
	} {
		p.same(strings.Fields(cmd)...)
	}
}

func TestSeedReplaysTheSameCommands(t *testing.T) {
	a, b := rand.New(rand.NewPCG(7, 2)), rand.New(rand.NewPCG(7, 2))
	for range 1000 {
		_, first := generate(a)
		_, second := generate(b)
		if !slices.Equal(first, second) {
			t.Fatalf("%q, then %q", first, second)
		}
	}
}

package store

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/set"
)

// modelEntry is a string, or a set of the numbers below members.
type modelEntry struct {
	text     string
	members  int
	deadline int64
}

func setOf(n int) Set {
	s := Set{set.New()}
	for i := range n {
		s.Add([]byte(strconv.Itoa(i)))
	}
	return s
}

func TestAgainstModel(t *testing.T) {
	rng, now := rand.New(rand.NewPCG(1, 2)), int64(1)
	s := New(func() int64 { return now })
	db, model, emptySize := s.DB(0), map[string]modelEntry{}, s.Size()
	for ; now < 10_000; now++ {
		s.Tick()
		name := strconv.Itoa(rng.IntN(50))
		if d := model[name].deadline; d != NoDeadline && d < now {
			delete(model, name)
		}
		key := []byte(name)
		want, exists := model[name]
		entry, found := db.Lookup(key)
		got := modelEntry{text: string(entry.Bytes), deadline: entry.Deadline}
		if entry.Kind == KindSet {
			got.text, got.members = "", entry.Open().Len()
		}
		require.Equal(t, exists, found)
		require.Equal(t, want, got)

		text, deadline := strings.Repeat(name, rng.IntN(200)), (now+rng.Int64N(200))*rng.Int64N(2)
		if rng.IntN(4) == 0 { // on either side of the size of a blob
			text = strings.Repeat(name, blob.MinSize/2+rng.IntN(200)-100)
		}
		switch op := rng.IntN(8); {
		case op == 0:
			db.Put(key, Entry{Bytes: []byte(text), Deadline: deadline})
			model[name] = modelEntry{text: text, deadline: deadline}
		case op == 1:
			want.text, want.members = "", 1+rng.IntN(700)
			db.Save(key, setOf(want.members))
			model[name] = want
		case op == 2 && exists:
			db.SetDeadline(key, deadline)
			want.deadline = deadline
			model[name] = want
		case op == 3 && want.members == 0:
			db.Overwrite(key, len(want.text)+20, []byte(text))
			want.text += strings.Repeat("\x00", 20) + text
			model[name] = want
		case op == 4:
			require.Equal(t, exists, db.Delete(key))
			delete(model, name)
		case op == 5 || op == 6:
			other := strconv.Itoa(rng.IntN(50))
			if op == 5 {
				require.Equal(t, exists, db.Move(key, db, []byte(other)))
				delete(model, name)
			} else {
				require.Equal(t, exists, db.Copy(key, db, []byte(other)))
			}
			if exists {
				model[other] = want
			}
		default:
			s.Expire(classic, func(Round) {})
		}
	}
	for name := range model {
		db.Delete([]byte(name))
	}
	assert.Equal(t, emptySize, s.Size(), "every byte that was counted is uncounted")
}

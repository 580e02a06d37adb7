package engine_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/blob"
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/loan"
	"example.com/redigo/internal/nodetest"
)

func checkLoans(t *testing.T, on bool) {
	loan.Checking = on
	t.Cleanup(func() { loan.Checking = false })
}

// Each misuse keeps the lent bytes "abc", and returns them after the loan has ended.
func TestKeptBytesAreOverwritten(t *testing.T) {
	for name, misuse := range map[string]func(*engine.Engine, *engine.Session) []byte{
		"an argument": func(e *engine.Engine, s *engine.Session) (kept []byte) {
			commands := engine.NewCommands()
			commands.Add("test", command.Spec{Name: "keep", Arity: 2})
			e.Extend(commands, func(c *engine.Call) error {
				kept = c.Args[0]
				return nil
			})
			e.Run(s, nodetest.Words("KEEP abc"))
			return kept
		},
		"a stored value": func(e *engine.Engine, s *engine.Session) []byte {
			e.Run(s, nodetest.Words("SET k abc"))
			entry, _ := s.DB.Lookup([]byte("k"))
			s.DB.Lookup([]byte("other"))
			return entry.Bytes
		},
		"a stored key": func(e *engine.Engine, s *engine.Session) []byte {
			e.Run(s, nodetest.Words("SET abc v"))
			key, _ := s.DB.RandomKey()
			s.DB.Lookup([]byte("other"))
			return key
		},
		"an event's key": func(e *engine.Engine, s *engine.Session) (kept []byte) {
			e.Effects.Listen(func(event effect.Event) { kept = event.Key })
			e.Effects.Notify(effect.Event{Key: []byte("abc")})
			return kept
		},
		"a propagated argument": func(e *engine.Engine, s *engine.Session) (kept []byte) {
			e.Effects.Attach(func(_ int, _ string, args [][]byte) { kept = args[0] })
			e.Effects.Propagate(0, "del", nodetest.Words("abc"))
			return kept
		},
		"a released blob": func(*engine.Engine, *engine.Session) []byte {
			b := blob.Of(bytes.Repeat([]byte("abc"), blob.MinSize))
			kept := b.Bytes()[:3]
			b.Release()
			return kept
		},
	} {
		t.Run(name, func(t *testing.T) {
			for on, want := range map[bool]string{false: "abc", true: "###"} { // unchecked, the misuse hides
				checkLoans(t, on)
				e := nodetest.New(t)
				assert.Equal(t, want, string(misuse(e.Engine, e.Session)))
			}
		})
	}
}

func TestOfferedArgumentIsAdoptedUnharmed(t *testing.T) {
	checkLoans(t, true)
	e := nodetest.New(t)
	s := e.Session
	value := bytes.Repeat([]byte("v"), blob.MinSize)
	offered := blob.Of(value)
	e.Store.Offer([]*blob.Blob{offered})
	e.Run(s, append(nodetest.Words("SET k"), offered.Bytes()))
	e.Store.Offer(nil)
	offered.Release()

	entry, _ := s.DB.Lookup([]byte("k"))
	assert.Same(t, offered, entry.Blob)
	assert.Equal(t, value, entry.Bytes)
}

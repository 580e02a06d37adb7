package deque

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// modelled is a list beside a plain model of it.
type modelled struct {
	*Deque
	model []string
}

// change makes a random change. The list grows while it is shorter than target.
func (m *modelled) change(t *testing.T, rng *rand.Rand, target int) {
	n := len(m.model)
	i := []int{0, max(n-1, 0), n, rng.IntN(n + 1)}[rng.IntN(4)]
	value := strings.Repeat("abc"[rng.IntN(3):][:1], rng.IntN(3)<<max(0, rng.IntN(150)-135))
	from := max(i-rng.IntN(1<<rng.IntN(10)), 0)
	switch op := rng.IntN(100); {
	case op < 10 && n > target:
		m.Delete(from, i)
		m.model = slices.Delete(m.model, from, i)
	case op < 20 && n > target:
		m.DeleteEqual(from, i, []byte(value))
		kept := slices.DeleteFunc(slices.Clone(m.model[from:i]), func(s string) bool { return s == value })
		m.model = slices.Replace(m.model, from, i, kept...)
	case op < 40 && i < n:
		require.Equal(t, m.model[i], string(m.At(i)))
		m.Delete(i, i+1)
		m.model = slices.Delete(m.model, i, i+1)
	case op < 55 && i < n:
		m.Set(i, []byte(value))
		m.model[i] = value
	case op < 56 && i < n:
		moved := m.model[i]
		m.Move(i, from)
		m.model = slices.Insert(slices.Delete(m.model, i, i+1), from, moved)
	case op < 58:
		values := strings.Split(strings.Repeat(value+",x,aa,", rng.IntN(1<<rng.IntN(7))), ",")
		elements := bytes.Split([]byte(strings.Join(values, ",")), []byte(","))
		if i == 0 {
			m.Prepend(elements...)
			slices.Reverse(values)
		} else {
			m.Insert(i, elements...)
		}
		m.model = slices.Insert(m.model, i, values...)
	default:
		m.Insert(i, []byte(value))
		m.model = slices.Insert(m.model, i, value)
	}
	require.Equal(t, len(m.model), m.Len())
}

func (m *modelled) check(t *testing.T) {
	forward, backward := make([]string, len(m.model)), make([]string, len(m.model))
	var want, found, foundBackward []int
	for i, element := range m.From(0) {
		forward[i] = string(element)
		if m.model[i] == "aa" {
			want = append(want, i)
		}
	}
	for i, element := range m.Backward() {
		backward[i] = string(element)
	}
	m.Find([]byte("aa"), m.Len(), func(i int) bool { found = append(found, i); return true })
	m.FindBackward([]byte("aa"), m.Len(), func(i int) bool { foundBackward = append(foundBackward, i); return true })
	slices.Reverse(foundBackward)
	require.True(t, slices.Equal(m.model, forward))
	require.True(t, slices.Equal(m.model, backward))
	require.Equal(t, want, found)
	require.Equal(t, want, foundBackward)
}

func TestListAndItsClonesFollowTheirModels(t *testing.T) {
	for _, target := range []int{0, 100, 2000} {
		rng := rand.New(rand.NewPCG(1, 2))
		m, other := &modelled{Deque: &Deque{}}, &modelled{Deque: &Deque{}}
		for step := range 20_000 {
			m.change(t, rng, target)
			if b, ok := m.Packed(); ok && step%2 == 0 {
				m.View(b)
			}
			if step%10 == 0 {
				other.change(t, rng, target)
			}
			if step%500 == 0 {
				m.check(t)
				other.check(t)
				other = &modelled{m.Clone(), slices.Clone(m.model)}
			}
		}
		m.Delete(0, m.Len())
		require.Zero(t, m.Size())
	}
}

func TestPushedElementsCostLittleMoreThanTheirBytes(t *testing.T) {
	for _, length := range []int{10, 50, 1000, 20_000} {
		d, element := &Deque{}, make([]byte, length)
		for i := range 2_000_000 / length {
			d.Insert(i%2*d.Len(), element)
		}
		assert.Less(t, d.Size(), d.Len()*(length*11/10+2), length)
	}
}

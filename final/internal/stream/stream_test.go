package stream

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func compareIDs(a, b ID) int {
	return cmp.Or(cmp.Compare(a.Ms, b.Ms), cmp.Compare(a.Seq, b.Seq))
}

// record is an entry in a form that can be compared.
type record struct {
	id     ID
	fields string
}

func recordOf(e Entry) record {
	var fields [][]byte
	for name, value := range e.Fields {
		fields = append(fields, name, value)
	}
	return record{e.ID, string(bytes.Join(fields, []byte("|")))}
}

// modelled is a stream with one group, beside a plain model of both.
type modelled struct {
	*Stream
	records []record
	pending map[ID]Delivery
}

func newModelled() *modelled {
	m := &modelled{Stream: New(), pending: map[ID]Delivery{}}
	g := m.CreateGroup([]byte("g"), Position{})
	g.CreateConsumer([]byte("0"), 0)
	g.CreateConsumer([]byte(""), 1)
	return m
}

func (m *modelled) fork() *modelled {
	return &modelled{m.Clone(), slices.Clone(m.records), maps.Clone(m.pending)}
}

func (m *modelled) someID(rng *rand.Rand) ID {
	return ID{1 + rng.Uint64N(m.History.LastID.Ms+1), rng.Uint64N(3)}
}

func (m *modelled) add(rng *rand.Rand) {
	id, _ := m.History.LastID.Next()
	if rng.IntN(2) == 0 {
		id = ID{id.Ms + 1, rng.Uint64N(2)}
	}
	fields := [][]byte{[]byte("f"), bytes.Repeat([]byte{byte(rng.Int())}, rng.IntN(1<<rng.IntN(13)))}
	if rng.IntN(5) == 0 {
		fields = append(fields, nil, []byte(strconv.Itoa(rng.Int())))
	}
	m.Add(id, fields)
	m.records = append(m.records, record{id, string(bytes.Join(fields, []byte("|")))})
}

func (m *modelled) change(t *testing.T, rng *rand.Rand, growing bool) {
	id, g := m.someID(rng), m.Group([]byte("g"))
	switch n := rng.IntN(100); {
	case n < 45 && growing:
		m.add(rng)
	case n < 75 && growing:
		m.pending[id] = Delivery{[]string{"", "0"}[rng.IntN(2)], rng.Int64N(3), 1} // some are released
		g.Assign(id, m.pending[id])
	case n < 80:
		id, _, found := g.NextPending(id)
		require.Equal(t, found, g.Ack(id))
		delete(m.pending, id)
	case n < 99:
		i, found := slices.BinarySearchFunc(m.records, id, func(r record, id ID) int { return compareIDs(r.id, id) })
		require.Equal(t, found, m.Delete(id))
		if found {
			m.records = slices.Delete(m.records, i, i+1)
		}
	default:
		keep := max(0, len(m.records)-rng.IntN(20))
		trim := Trim{MaxLen: keep, Approximate: rng.IntN(2) == 0}
		if keep > 0 && rng.IntN(2) == 0 {
			trim.MaxLen, trim.MinID = math.MaxInt, m.records[len(m.records)-keep].id
		}
		m.records = m.records[m.Trim(trim):]
		require.True(t, len(m.records) == keep || (trim.Approximate && len(m.records) > keep))
	}
}

func (m *modelled) check(t *testing.T, low, high ID) {
	outside := func(id ID) bool { return id.Less(low) || high.Less(id) }
	want := slices.DeleteFunc(slices.Clone(m.records), func(r record) bool { return outside(r.id) })
	var forward, backward []record
	for e := range m.Range(low, high) {
		forward = append(forward, recordOf(e))
	}
	for e := range m.Backward(low, high) {
		backward = append(backward, recordOf(e))
	}
	slices.Reverse(backward)
	require.True(t, slices.Equal(want, forward))
	require.True(t, slices.Equal(want, backward))
	require.Equal(t, min(len(want), 50), m.Count(low, high, 50))
	require.Equal(t, len(m.records), m.Len())

	g := m.Group([]byte("g"))
	require.True(t, maps.Equal(m.pending, maps.Collect(g.Pending(ID{}, MaxID))))
	for i, c := range g.Consumers() {
		ids := slices.SortedFunc(maps.Keys(m.pending), compareIDs)
		ids = slices.DeleteFunc(ids, func(id ID) bool { return outside(id) || m.pending[id].Consumer != c.Name })
		require.True(t, slices.Equal(ids, slices.Collect(g.Holders()[i].Pending(low, high))))
		ids = slices.DeleteFunc(ids, func(id ID) bool { return m.pending[id].Released() })
		require.True(t, slices.Equal(ids, slices.Collect(c.Pending(low, high))))
	}
}

func TestStreamAndItsClonesFollowTheirModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	m, other := newModelled(), newModelled()
	for i := range 40_000 {
		m.change(t, rng, i < 25_000)
		if i%2000 > 1900 {
			other.change(t, rng, true)
		}
		if i%2000 == 1999 {
			m.check(t, m.someID(rng), m.someID(rng))
			m.check(t, ID{}, MaxID)
			other.check(t, ID{}, MaxID)
			other = m.fork()
		}
	}
	m.Trim(Trim{})
	m.Group([]byte("g")).DeleteConsumer(m.Group([]byte("g")).Consumer([]byte("0")))
	m.DestroyGroup(m.Group([]byte("g")))
	assert.Equal(t, New().Size(), m.Size())
}

func filled(n int) *Stream {
	s := New()
	for i := range uint64(n) {
		s.Add(ID{1 + i/10, i % 10}, [][]byte{[]byte("sensor"), []byte("kitchen"), []byte("reading"), []byte("21.5")})
	}
	return s
}

func TestBothClonesCanAppendToOneBlock(t *testing.T) {
	a := filled(110)
	b := a.Clone()
	a.Add(MaxID, [][]byte{[]byte("from"), []byte("a")})
	b.Add(MaxID, [][]byte{[]byte("from"), []byte("b")})
	assert.Equal(t, "from|a", recordOf(a.Last()).fields)
	assert.Equal(t, "from|b", recordOf(b.Last()).fields)
}

func TestApproximateTrimRemovesWholeBlocksUpToItsLimit(t *testing.T) {
	s := filled(1000)
	assert.Equal(t, 0, s.Trim(Trim{MaxLen: 901, Approximate: true}))
	assert.Equal(t, 200, s.Trim(Trim{Approximate: true, Limit: 299}))
	assert.Equal(t, 700, s.Trim(Trim{MaxLen: 1, Approximate: true}))
}

func deliverAll(s *Stream) *Group {
	g := s.CreateGroup([]byte("g"), Position{})
	g.CreateConsumer([]byte("c"), 0)
	for e := range s.Range(ID{}, MaxID) {
		g.Assign(e.ID, Delivery{Consumer: "c"})
	}
	return g
}

func TestBusyConsumersCostNothingForIdleOnes(t *testing.T) {
	for _, pending := range []int{10, 6000} { // fewer than the consumers, and more
		g := deliverAll(filled(pending))
		for i := range 5000 {
			g.CreateConsumer([]byte(strconv.Itoa(i)), 0)
		}
		g.Assign(ID{1, 1}, Delivery{Consumer: "7"})
		g.Release(ID{1, 2}, 1)
		assert.Equal(t, []*Consumer{g.consumers["7"], g.consumers["c"]}, g.BusyConsumers())
		assert.Less(t, testing.AllocsPerRun(5, func() { g.BusyConsumers() }), 12.0, "a list of all names takes more")
	}
}

func TestCloneCopiesNoEntries(t *testing.T) {
	s := filled(20_000)
	deliverAll(s)
	assert.Less(t, testing.AllocsPerRun(5, func() { s.Clone() }), 20.0)
}

func TestSizeIsCloseToTheHeap(t *testing.T) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	before := heap()
	s := filled(100_000)
	assert.InEpsilon(t, heap()-before, s.Size(), 0.2)
	assert.Less(t, s.Size(), 20*s.Len(), "the names are not repeated")
	deliverAll(s)
	assert.InEpsilon(t, heap()-before, s.Size(), 0.2)
}

func TestLag(t *testing.T) {
	s := filled(5)
	g := s.CreateGroup([]byte("g"), Position{EntriesRead: Unknown})
	lag := func() string { return fmt.Sprint(g.Lag()) }
	assert.Equal(t, "5 true", lag())
	g.Advance(ID{1, 0})
	assert.Equal(t, "4 true", lag())
	s.Delete(ID{1, 2})
	assert.True(t, strings.HasSuffix(lag(), "false"), "a deletion lies ahead")
	for e := range s.Range(ID{1, 1}, MaxID) {
		g.Advance(e.ID)
	}
	assert.Equal(t, "0 true", lag())
}

func BenchmarkAdd(b *testing.B) {
	filled(b.N)
}

func BenchmarkCloneThenWrite(b *testing.B) {
	s := filled(1_000_000)
	g := deliverAll(s)
	for b.Loop() {
		s.Clone()
		g.Assign(ID{50_000, 5}, Delivery{Consumer: "c"})
	}
}

func BenchmarkAckAmongAMillion(b *testing.B) {
	g := deliverAll(filled(1_000_000))
	for b.Loop() {
		id := ID{1 + rand.Uint64N(100_000), rand.Uint64N(10)}
		g.Ack(id)
		g.Assign(id, Delivery{Consumer: "c"})
	}
}

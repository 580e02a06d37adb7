package rdb

import (
	"bufio"
	"bytes"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/bloom"
	"example.com/redigo/internal/countmin"
	"example.com/redigo/internal/crc64"
	"example.com/redigo/internal/deque"
	"example.com/redigo/internal/dict"
	"example.com/redigo/internal/set"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
	"example.com/redigo/internal/zset"
)

// churn makes seeded random changes of every kind to a store.
type churn struct {
	*rand.Rand
	data *store.Store
	now  int64
}

const (
	churnDBs   = 3
	churnKinds = int(store.KindStream) + 1
	smallKeys  = 300  // names in each database, besides one large key of each kind
	largeLen   = 1500 // elements
)

func newChurn(seed uint64) *churn {
	c := &churn{Rand: rand.New(rand.NewPCG(seed, 0)), now: 1_000_000}
	c.data = store.New(func() int64 { return c.now })
	c.data.TrackRecency(seed%2 == 0)
	c.fill(c.data)
	return c
}

func (c *churn) fill(data *store.Store) {
	for i := range churnDBs {
		for key := range churnKinds {
			c.edit(data.DB(i), key, largeLen)
		}
		for range smallKeys / 2 {
			c.edit(data.DB(i), churnKinds+c.IntN(smallKeys), 1+c.IntN(4))
		}
	}
}

func (c *churn) db() *store.DB { return c.data.DB(c.IntN(churnDBs)) }

// key returns the number of a key, which is a large one half of the time.
func (c *churn) key() int {
	if c.IntN(2) == 0 {
		return c.IntN(churnKinds)
	}
	return churnKinds + c.IntN(smallKeys)
}

func churnKey(n int) []byte { return []byte("key" + strconv.Itoa(n)) }

// word returns one of a few thousand strings, some of which are numbers.
func (c *churn) word() []byte {
	n := c.IntN(2 * largeLen)
	if n%5 == 0 {
		return []byte(strconv.Itoa(n * n * n))
	}
	return []byte(strconv.Itoa(n) + strings.Repeat("w", n%90))
}

// change makes one change. Those to whole databases are rare.
func (c *churn) change() {
	c.data.Writing = true
	defer func() { c.data.Writing = false }()
	switch n := c.IntN(1000); {
	case n < 1:
		fresh := store.New(func() int64 { return c.now })
		fresh.TrackRecency(c.IntN(2) == 0)
		c.edit(fresh.DB(0), c.key(), 3)
		c.data.Adopt(fresh)
	case n < 4:
		c.db().Flush()
	case n < 20:
		c.data.Swap(c.db(), c.db())
	case n < 70:
		c.db().Move(churnKey(c.key()), c.db(), churnKey(c.key()))
	case n < 80:
		c.db().Copy(churnKey(c.key()), c.db(), churnKey(c.key()))
	case n < 110:
		c.db().Delete(churnKey(c.key()))
	case n < 150:
		c.db().SetDeadline(churnKey(c.key()), c.now+c.Int64N(100))
	case n < 300:
		c.data.Writing = false
		c.changeWithoutWrite()
	default:
		c.edit(c.db(), c.key(), 1+c.IntN(20))
	}
}

func (c *churn) changeWithoutWrite() {
	c.now++
	c.data.Tick()
	switch c.IntN(3) {
	case 0:
		c.data.Evict(store.Eviction{Order: store.LRU}, func([]byte) bool { return false })
	case 1:
		c.data.ExpireDue()
	default:
		c.db().Lookup(churnKey(c.key()))
	}
}

// edit makes n changes to the value of a key, which it creates if need be.
func (c *churn) edit(db *store.DB, number, n int) {
	key := churnKey(number)
	entry, found := db.Lookup(key)
	if !found {
		entry = store.Entry{Kind: store.Kind(number % churnKinds)}
		entry.Object = emptyObject(entry.Kind, n)
	}
	if entry.Kind == store.KindString {
		db.Overwrite(key, c.IntN(n)+50*n, c.word())
	} else {
		object := entry.Open()
		for range n {
			c.editObject(object)
		}
		db.Save(key, object)
	}
	if !found && c.IntN(4) == 0 {
		db.SetDeadline(key, c.now+c.Int64N(100))
	}
}

func emptyObject(kind store.Kind, n int) store.Object {
	switch kind {
	case store.KindSet:
		return store.Set{Set: set.New()}
	case store.KindZSet:
		return store.ZSet{Set: zset.New()}
	case store.KindHash:
		return store.Hash{Dict: &dict.Dict{}}
	case store.KindList:
		return store.List{Deque: &deque.Deque{}}
	case store.KindBloom:
		filter, _ := bloom.New(bloom.Options{Rate: 1e-9, Capacity: n/2 + 1, Expansion: 8})
		return store.Bloom{Filter: filter}
	case store.KindCountMin:
		sketch, _ := countmin.New(3*n, 3)
		return store.CountMin{Sketch: sketch}
	case store.KindStream:
		return store.Stream{Stream: stream.New()}
	default:
		return nil
	}
}

func (c *churn) editObject(object store.Object) {
	removes := c.IntN(5) == 0
	switch object := object.(type) {
	case store.Set:
		object.Add(c.word())
		object.Remove(c.word())
	case store.ZSet:
		object.Put(c.word(), c.NormFloat64())
		object.Remove(c.word())
	case store.Hash:
		object.Put(c.word(), c.word())
		object.Remove(c.word())
	case store.List:
		object.Insert(c.IntN(object.Len()+1), c.word())
		if at := c.IntN(object.Len()); removes {
			object.Delete(at, at+1)
		}
	case store.Bloom:
		_, _ = object.Add(c.word())
	case store.CountMin:
		object.Add(c.word(), 1)
	case store.Stream:
		c.editStream(object.Stream, removes)
	}
}

func (c *churn) editStream(s *stream.Stream, removes bool) {
	id := stream.ID{Ms: s.History.LastID.Ms + 1, Seq: c.Uint64() >> c.IntN(64)}
	fields := [][]byte{[]byte("name"), c.word()}
	if c.IntN(4) == 0 {
		fields = append(fields, c.word(), c.word())
	}
	s.Add(id, fields)
	groupName, consumerName := churnKey(c.IntN(2)), churnKey(c.IntN(3))
	g := s.Group(groupName)
	if g == nil {
		g = s.CreateGroup(groupName, stream.Position{EntriesRead: stream.Unknown})
	}
	if g.Consumer(consumerName) == nil {
		g.CreateConsumer(consumerName, c.now)
	}
	g.Advance(id)
	g.Assign(id, stream.Delivery{Consumer: string(consumerName), Time: c.now, Count: c.Int64N(100)})
	if old, _, found := g.NextPending(stream.ID{Ms: c.Uint64N(id.Ms + 1)}); found && removes {
		s.Delete(old)
		if c.IntN(2) == 0 {
			g.Ack(old)
		}
	}
}

// fingerprints returns a short description of each key, made without this package's encoder.
func fingerprints(data *store.Store) map[string]string {
	all := map[string]string{}
	for i := range store.Databases {
		for key, entry := range data.DB(i).All() {
			all[fmt.Sprintf("%d/%s", i, key)] = fmt.Sprint(fingerprint(entry), " until ", entry.Deadline)
		}
	}
	return all
}

// fingerprint sums up what spell says of a value, and when a stream's consumers were seen.
func fingerprint(entry store.Entry) string {
	entry.Deadline = store.NoDeadline
	text := []byte(spell(entry))
	if s, isStream := entry.Object.(store.Stream); isStream {
		for _, g := range s.Groups() {
			for _, c := range g.Holders() {
				text = fmt.Append(text, " ", c.SeenTime)
			}
		}
	}
	return fmt.Sprint(entry.Kind, len(text), crc32.ChecksumIEEE(text))
}

func fingerprintsOfFile(t *testing.T, file []byte) map[string]string {
	t.Helper()
	loaded := store.New(func() int64 { return 1 })
	r := bufio.NewReader(bytes.NewReader(file))
	_, err := Load(r, loaded, LoadOptions{KeepExpired: true})
	require.NoError(t, err)
	require.Zero(t, r.Buffered(), "bytes after the checksum")
	return fingerprints(loaded)
}

// finishAmidChanges takes the rest of a snapshot, and makes changes between its
// steps, which are far more than its slices.
func (c *churn) finishAmidChanges(s *Snapshot) (file []byte) {
	for steps := c.IntN(300); steps > 0 && !s.walked; steps-- {
		for range c.IntN(8) {
			c.change()
		}
		file = s.step(file, 1+c.IntN(8000))
	}
	s.crc = crc64.Update(s.crc, file)
	for more := true; more; {
		for range c.IntN(50) {
			c.change()
		}
		file, more = s.Continue(file)
	}
	return file
}

func TestSnapshotIsOneInstant(t *testing.T) {
	for seed := range uint64(10) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newChurn(seed)
			for range 2 { // the second starts from the epochs that the first has left
				want := fingerprints(c.data)
				s := StartSnapshot(c.data, Meta{})
				require.Equal(t, want, fingerprintsOfFile(t, c.finishAmidChanges(s)))
				require.Zero(t, s.Held())
			}
		})
	}
}

func TestSaveDuringSnapshot(t *testing.T) {
	c := newChurn(1)
	atStart := fingerprints(c.data)
	s := StartSnapshot(c.data, Meta{})
	for range 100 {
		c.change()
	}
	var saved bytes.Buffer
	require.NoError(t, Save(&saved, c.data, Meta{}))
	require.Equal(t, fingerprints(c.data), fingerprintsOfFile(t, saved.Bytes()))
	require.Equal(t, atStart, fingerprintsOfFile(t, c.finishAmidChanges(s)))
}

func TestAbandonedSnapshotKeepsNothing(t *testing.T) {
	for seed := range uint64(3) {
		c := newChurn(seed)
		s := StartSnapshot(c.data, Meta{})
		s.Continue(nil)
		for range 50 {
			c.change()
		}
		require.Positive(t, s.Held())
		s.Abandon()
		for range 50 {
			c.change()
		}
		require.Zero(t, s.Held())
		require.Empty(t, c.finishAmidChanges(s))

		want := fingerprints(c.data)
		require.Equal(t, want, fingerprintsOfFile(t, c.finishAmidChanges(StartSnapshot(c.data, Meta{}))))
	}
}

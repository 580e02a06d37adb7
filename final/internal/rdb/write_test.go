package rdb

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/set"
	"example.com/redigo/internal/store"
	"example.com/redigo/internal/stream"
)

// edgeStream has items of the sizes around which a listpack's encodings change, and the extreme IDs.
func edgeStream() store.Stream {
	s := stream.New()
	for i, size := range []int{0, 63, 64, 125, 126, 4095, 4096, 16377, 16378, 16379, 2097146} {
		s.Add(stream.ID{Ms: 1 << (5 * i)}, [][]byte{[]byte("f"), bytes.Repeat([]byte("v"), size)})
	}
	for seq := range uint64(2) {
		s.Add(stream.ID{Ms: 1 << 55, Seq: seq}, [][]byte{bytes.Repeat([]byte("n"), 16378), []byte("v")})
	}
	s.Add(stream.ID{Ms: 1 << 60, Seq: math.MaxInt64}, [][]byte{[]byte("1"), []byte("2")})
	s.Add(stream.MaxID, [][]byte{[]byte("1"), []byte("2")})
	return store.Stream{Stream: s}
}

func TestEncodeIsUndoneByDecode(t *testing.T) {
	for key, entry := range newChurn(3).data.DB(0).All() {
		decoded, err := new(Codec).Decode(new(Codec).Encode(entry))
		require.NoError(t, err, "%s", key)
		require.Equal(t, fingerprint(entry), fingerprint(decoded), "%s", key)
	}
}

func TestOneCodecServesManyValues(t *testing.T) {
	entries := []store.Entry{{Bytes: bytes.Repeat([]byte("long "), 10_000)}}
	for _, largest := range []string{"7", "70000", "-7000000000", "text"} {
		members := set.New()
		members.Add([]byte("-1"))
		members.Add([]byte(largest))
		entries = append(entries, store.EntryOf(store.Set{Set: members}, store.NoDeadline))
	}
	var codec Codec
	for _, entry := range slices.Repeat(entries, 2) {
		payload := codec.Encode(entry)
		require.Less(t, len(payload), 1000)
		decoded, err := codec.Decode(payload)
		require.NoError(t, err)
		require.Equal(t, fingerprint(entry), fingerprint(decoded))
	}
}

func TestOnlyPlainNumbersBecomeIntegers(t *testing.T) {
	for _, s := range []string{"", "0", "00", "07", "-1", "+1", "127", "128", "32767", "32768", "2147483647", "2147483648", "1 "} {
		decoded, err := new(Codec).Decode(new(Codec).Encode(store.Entry{Bytes: []byte(s)}))
		require.NoError(t, err)
		require.Equal(t, s, string(decoded.Bytes))
	}
}

func TestSaveReportsAFailedWrite(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, r.Close())
	require.ErrorIs(t, Save(w, newChurn(1).data, Meta{}), io.ErrClosedPipe)
}

// storeOfOneValue holds a value of n elements, or a string or sketch of a like size.
func storeOfOneValue(kind store.Kind, n int) *store.Store {
	c := newChurn(1)
	data := store.New(func() int64 { return 1 })
	object := emptyObject(kind, n)
	for i := range n {
		member := strconv.AppendInt([]byte("member:"), int64(i), 10)
		switch object := object.(type) {
		case store.Set:
			object.Add(member)
		case store.ZSet:
			object.Put(member, float64(i))
		case store.Hash:
			object.Put(member, member)
		case store.List:
			object.Insert(i, member)
		default:
			c.editObject(object)
		}
	}
	if kind == store.KindString {
		data.DB(0).PutString([]byte("key"), make([]byte, 50*n), store.NoDeadline)
	} else {
		data.DB(0).Save([]byte("key"), object)
	}
	return data
}

func TestLargeValueIsNeverCopiedWhole(t *testing.T) {
	for kind := range store.Kind(churnKinds) {
		s := StartSnapshot(storeOfOneValue(kind, 30_000), Meta{})
		var slice []byte
		for more := true; more; {
			slice, more = s.Continue(slice[:0])
			require.LessOrEqual(t, len(slice), sliceBytes+9, kind)
			require.LessOrEqual(t, s.Held(), 2*stepBytes, kind)
		}
	}
}

func TestSmallKeysNeedNoAllocations(t *testing.T) {
	const keys = 20_000
	data := storeAtLoadTime()
	for i := range keys {
		data.DB(0).PutString(fmt.Appendf(nil, "key:%012d", i), []byte("sixteen bytes..."), store.NoDeadline)
	}
	slice := make([]byte, 0, 2*sliceBytes)
	allocations := testing.AllocsPerRun(1, func() {
		s := StartSnapshot(data, Meta{})
		for more := true; more; {
			slice, more = s.Continue(slice[:0])
		}
	})
	require.Less(t, allocations, float64(keys/50))
}

package snapshot_test

import (
	"bytes"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/effect"
	"example.com/redigo/internal/rdb"
	"example.com/redigo/internal/resp"
)

// repeat runs commands n times. In them, # stands for the round's number, and @ for 4 KB.
func (s *scene) repeat(t *testing.T, n int, commands string) {
	var table command.Table
	for _, family := range command.Families() {
		for _, spec := range family.Specs {
			table.Add(family.Group, spec)
		}
	}
	executor := command.NewExecutor(s.data, &effect.Bus{})
	commands = strings.ReplaceAll(commands, "@", strings.Repeat("v", 3900))
	for i := range n {
		for line := range strings.SplitSeq(strings.ReplaceAll(commands, "#", strconv.Itoa(i+1)), ";") {
			args := bytes.Fields([]byte(line))
			cmd, err := table.Resolve(args)
			require.NoError(t, err)
			_, err = executor.Run(command.Request{Command: cmd, Args: args}, s.data.DB(0), &resp.Output{}, false)
			require.NoError(t, err)
		}
	}
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// Each case has about 4 MB of data. What the snapshot kept is what its end frees.
func TestHeldIsWhatOnlyTheSnapshotKeeps(t *testing.T) {
	const all, few, many = 4 << 20, 8, 1000
	const large = "SETRANGE # 500000 x"
	for _, c := range []struct {
		n            int
		fill, change string
		want         int
	}{
		{few, large, "SETBIT # 7 1; SETRANGE # 90000 x; APPEND # x; BITFIELD # SET u8 0 1 SET u8 3000000 1", 0},
		{few, large, "RENAME # other#; EXPIRE other# 100; MOVE other# 1; SWAPDB 1 2", 0},
		{few, large, "SET # short", all},
		{few, large, "SETRANGE # 600000 x", all},
		{few, large, "FLUSHALL", all},
		{few, large, "SETBIT # 7 1; FLUSHDB", all},
		{many, "SET # @", "DEL #", all},
		{many, "SET # @", "FLUSHALL", all},
		{many, "HSET k # @", "HSET k 1 short", 0},
		{many, "HSET k # @", "HSET k # short", all},
		{many, "HSET k # @", "DEL k", all},
		{many, "SADD k #@", "SREM k #@", all},
		{many / 3, "ZADD k 1 #@", "UNLINK k", all},
		{many, "RPUSH k @", "RPUSH k @; RPOP k; LREM k 1 absent", 0},
		{many, "RPUSH k @", "LMOVE k k LEFT RIGHT", all},
		{many, "RPUSH k @", "LTRIM k 0 9", all},
		{many, "XADD k # f @", "XADD k 9000-# f @; XDEL k 9000-#", 0},
		{many, "XADD k # f @", "XADD k MAXLEN 1000 * f @", all},
		{1, "CMS.INITBYDIM k 250000 4; CMS.INITBYDIM j 250000 4", "CMS.INCRBY k x 1; CMS.MERGE j 1 k", 0},
		{many, "BF.INSERT k CAPACITY 3000000 ITEMS x", "BF.ADD k #", all},
	} {
		s := newScene(0)
		s.repeat(t, c.n, c.fill)
		stalled := s.request("stalled", never)
		s.repeat(t, c.n, c.change)
		held, heap := s.Held(), liveHeap()
		s.Cancel(stalled)
		s.pass(0)
		assert.InDelta(t, c.want, held, all/4, "counted: %v", c)
		assert.InDelta(t, c.want, heap-liveHeap(), all/4, "freed: %v", c)
		runtime.KeepAlive(s)
	}
}

func TestEditsInPlaceNeverReachTheSnapshot(t *testing.T) {
	for _, edit := range []string{
		"SETBIT k 32767 1; SETBIT k 32768 1",
		"BITFIELD k SET i64 32760 -1 INCRBY u8 700000 1", // the first field lies on two pages
		"SETRANGE k 4000 @; SETRANGE k 99500 @",
		"APPEND k @; SETBIT k 799999 0",
		"COPY k j; SETBIT j 0 1; DEL j; SETBIT k 1 1",
	} {
		s := newScene(0)
		s.repeat(t, 1, "SETRANGE k 99999 a")
		var want bytes.Buffer
		require.NoError(t, rdb.Save(&want, s.data, rdb.Meta{}))
		got := s.request("got", always)
		s.repeat(t, 1, edit)
		s.pass(0)
		assert.True(t, bytes.Equal(want.Bytes(), got.Bytes()), edit)
	}
}

package aof_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"myredis/internal/aof"
)

// Two commands, as they stand in a log.
const (
	setA = "*3\r\n$3\r\nSET\r\n$1\r\na\r\n$1\r\n1\r\n"
	delB = "*2\r\n$3\r\nDEL\r\n$1\r\nb\r\n"
)

// open returns a log that starts with the given contents, and its path.
func open(t *testing.T, contents string) (*aof.Log, string) {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, aof.FileName)
	require.NoError(t, os.WriteFile(path, []byte(contents), 0o600))
	log, err := aof.Open(dir, aof.Never)
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	return log, path
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func replay(log *aof.Log) (commands [][]string, err error) {
	err = log.Replay(func(args []string) error {
		commands = append(commands, args)
		return nil
	})
	return commands, err
}

func TestLogWritesAtTheEndOnFlush(t *testing.T) {
	log, path := open(t, setA)
	log.Append([]string{"DEL", "b"})
	assert.Equal(t, setA, read(t, path), "Append must only fill the buffer")
	require.NoError(t, log.Flush())
	require.NoError(t, log.Flush())
	assert.Equal(t, setA+delB, read(t, path))
}

func TestLogKeepsFailingAfterAFailedWrite(t *testing.T) {
	log, err := aof.Open(t.TempDir(), aof.Never)
	require.NoError(t, err)
	require.NoError(t, log.Close()) // so that the next write fails
	log.Append([]string{"DEL", "b"})
	require.Error(t, log.Flush())
	assert.Error(t, log.Flush())
}

func TestLogCutsATailThatIsTornAtAnyByte(t *testing.T) {
	for n := range len(delB) {
		log, path := open(t, setA+delB[:n])
		commands, err := replay(log)
		require.NoError(t, err)
		require.Equal(t, [][]string{{"SET", "a", "1"}}, commands)
		require.Equal(t, setA, read(t, path), "the tail was %q", delB[:n])
	}
}

func TestLogReportsDamageAndLeavesTheFile(t *testing.T) {
	damaged := setA + "*x\r\n" + delB
	log, path := open(t, damaged)
	_, err := replay(log)
	require.ErrorContains(t, err, "offset 27")
	assert.Equal(t, damaged, read(t, path))

	log, path = open(t, setA+delB)
	require.ErrorContains(t, log.Replay(func([]string) error { return errors.New("refused") }), "refused")
	assert.Equal(t, setA+delB, read(t, path))
}

func TestLogStaysInUseAfterAFailedRewrite(t *testing.T) {
	log, path := open(t, setA)
	require.NoError(t, os.Mkdir(path+".rewrite", 0o700)) // no file can have that name now
	log.Append([]string{"DEL", "b"})
	require.Error(t, log.Rewrite(slices.Values([][]string{{"SET", "c", "3"}})))
	require.NoError(t, log.Flush())
	assert.Equal(t, setA+delB, read(t, path))
}

func TestLogRewriteIgnoresTheRemainsOfAnEarlierOne(t *testing.T) {
	log, path := open(t, setA)
	require.NoError(t, os.WriteFile(path+".rewrite", []byte(setA[:9]), 0o600))
	require.NoError(t, log.Rewrite(slices.Values([][]string{{"DEL", "b"}})))
	assert.Equal(t, delB, read(t, path))
	assert.NoFileExists(t, path+".rewrite")
}

func TestLogAgreesWithASlice(t *testing.T) {
	for _, policy := range []string{aof.Always, aof.EverySecond, aof.Never} {
		rng, dir := rand.New(rand.NewPCG(14, 1)), t.TempDir()
		log, err := aof.Open(dir, policy)
		require.NoError(t, err)
		var model [][]string
		for step := range 100 {
			args := []string{"ECHO", strings.Repeat("\r\n*\x00", rng.IntN(5))}
			model = append(model, args)
			log.Append(args)
			switch rng.IntN(10) {
			case 0:
				model = model[len(model)/2:]
				require.NoError(t, log.Rewrite(slices.Values(model)))
			case 1:
				require.NoError(t, log.Flush())
				require.NoError(t, log.Close())
				log, err = aof.Open(dir, policy)
				require.NoError(t, err)
				commands, err := replay(log)
				require.NoError(t, err)
				for i := range min(len(model), len(commands)) {
					require.Equal(t, model[i], commands[i], "%s, step %d: command %d of the replay", policy, step, i)
				}
				require.Zero(t, len(model)-len(commands), "%s, step %d: commands missing from the end of the replay", policy, step)
			}
		}
		require.NoError(t, log.Close())
	}
}

func FuzzReplay(f *testing.F) {
	f.Add(setA + delB[:9])
	f.Add(setA + "*x\r\n")
	f.Fuzz(func(t *testing.T, contents string) {
		log, path := open(t, contents)
		first, err := replay(log)
		if err != nil {
			require.Equal(t, contents, read(t, path))
			return
		}
		restarted, _ := open(t, read(t, path))
		second, err := replay(restarted)
		require.NoError(t, err)
		require.Equal(t, first, second, "cutting the tail lost a command")
	})
}

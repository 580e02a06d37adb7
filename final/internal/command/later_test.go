package command

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// What these do is compared with the real servers in package differential.
var (
	laterOptions = []string{
		"set a 2 ifeq 1", "set a 2 ifdne 0000000000000000 keepttl", "bitop one b a a",
		"zunionstore u 1 z aggregate count", "geosearchstore u z bypolygon 3 0 0 0 5 5 0",
		"xadd x idmp p i 9 f v", "xadd x delref maxlen 1 9 f v", "xtrim x maxlen 0 acked",
	}
	laterCommands = []string{
		"delex a", "msetex 2 a 1 b 2 xx pxat 5", "hsetex h fnx fields 1 f v", "hgetdel h fields 1 f",
		"pfdebug getreg p", "function flush", "function restore 0123456789 flush",
		"xdelex x delref ids 2 1 2", "xackdel x g acked ids 1 1", "xnack x g fail ids 1 1 retrycount 2 force",
	}
)

// runLater runs a request on a new store that has a key of each type.
func runLater(t *testing.T, args [][]byte, replaying bool) error {
	f := newFixture()
	for _, line := range []string{
		"set a 1", "hset h f v", "geoadd z 1 1 m", "pfadd p e",
		"xadd x 1 f v", "xadd x 2 f v", "xgroup create x g 0", "xclaim x g c 0 1 force",
	} {
		f.run(t, line)
	}
	for _, spec := range LogOnly {
		f.table.Add("generic", spec)
	}
	cmd, err := f.table.Resolve(args)
	if err == nil {
		f.data.Freeze(replaying)
		err = f.try(Request{Command: cmd, Args: args})
	}
	return err
}

func TestClientsCannotSendLaterOptions(t *testing.T) {
	for _, line := range laterOptions {
		assert.Error(t, runLater(t, bytes.Fields([]byte(line)), false), line)
	}
}

func TestDamagedLaterWritesDoNotPanic(t *testing.T) {
	for _, line := range slices.Concat(laterOptions, laterCommands) {
		args := bytes.Fields([]byte(line))
		require.NoError(t, runLater(t, args, true), line)
		for i := 1; i < len(args); i++ {
			damaged := [][][]byte{args[:i], slices.Concat(args[:i], args[i+1:])}
			for _, junk := range []string{"", "0", "-1", "9223372036854775807"} {
				damaged = append(damaged, slices.Concat(args[:i], [][]byte{[]byte(junk)}, args[i+1:]))
			}
			for _, request := range damaged {
				assert.NotPanics(t, func() { _ = runLater(t, request, true) }, "%q", request)
			}
		}
	}
}

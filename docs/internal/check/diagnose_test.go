package check

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAWrongReplyIsToldApart(t *testing.T) {
	array := exactly("*2\r\n:1\r\n:2\r\n")
	for _, test := range []struct {
		want      want
		got, seen string
		likeliest Hint
		certain   bool
	}{
		{bulk("ab"), "$4\r\nab\r\n", "announces 4 bytes, but 2", wrongFraming, true},
		{bulk("ab"), "$2\r\nab", "does not end", wrongFraming, true},
		{want{start: "="}, "=2\r\ntxt:ab\r\n", "announces 2 bytes, but 6", wrongFraming, true},
		{okay, "OK\r\n", "not valid RESP", wrongFraming, true},
		{array, "*3\r\n:1\r\n:2\r\n", "ends before", wrongElementCount, false},
		{array, "*1\r\n:1\r\n:2\r\n", "More bytes", wrongElementCount, false},
		{integer(1), "$1\r\n1\r\n", "is a bulk string, and should be an integer", wrongReplyType, false},
		{okay, "-ERR wrong number of arguments\r\n", "refuses", wrongArity, false},
		{okay, "-ERR syntax error\r\n", "refuses", misreadsArguments, false},
		{syntaxError, "+ERR syntax error\r\n", "should be an error", wrongReplyType, false},
		{okay, null.start, "", badStore, false},
		{syntaxError, okay.start, "", badStore, false},
		{array, "*1\r\n:1\r\n", "", badStore, false},
	} {
		d := diagnoseReply(test.want, test.got, badStore)
		assert.Contains(t, d.seen, test.seen, "%q", test.got)
		assert.Equal(t, test.likeliest.Causes[0], d.hint.Causes[0], "%q", test.got)
		assert.Equal(t, test.certain, d.hint.Certain, "%q", test.got)
	}
}

func TestCrashSiteIsTheLearnersInnermostLine(t *testing.T) {
	dir := program(t, "package main\n\tinner()\n\touter()\n")
	require.NoError(t, os.WriteFile(filepath.Join(dir, "..", "outside.go"), []byte("secret\n"), 0o600))
	for _, root := range []string{dir, "myredis"} {
		for _, crash := range []string{"panic: oops", "fatal error: stack overflow"} {
			output := "\t" + root + "/main.go:1\n" + crash + "\n\ngoroutine 1 [running]:\n" +
				"\t/usr/lib/go/src/cmd/main.go:1 +0x1\n\t" + root + "/../outside.go:1\n\t" + root + "/main.go:99\n" +
				"\t" + root + "/main.go:2 +0x1d\n\t" + root + "/main.go:3\n"
			assert.Equal(t, &sourceLine{"main.go", 2, "inner()", &sourceLine{"main.go", 3, "outer()", nil}}, crashSite(output, dir))
		}
	}
	assert.Nil(t, crashSite("listening\n\tmyredis/main.go:2\n", dir))
}

package command

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFindTakesOnlyTheWholeNameInAnyCase(t *testing.T) {
	var table Table
	get := table.Add("", Spec{Name: "get"})
	long := table.Add("", Spec{Name: "zrangebyscore"})
	assert.Same(t, get, table.Find([]byte("gEt")))
	assert.Same(t, long, table.Find([]byte("ZRangeByScore")))
	for _, name := range []string{"", "\x00get", "get\x00", "\x47\x45\x14", "xrangebyscore", "ebyscore"} {
		assert.Nil(t, table.Find([]byte(name)), "%q", name)
	}
}

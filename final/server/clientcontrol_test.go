package server_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// sendAndStall sends a request, and returns once the server shows that c waits.
func sendAndStall(t *testing.T, c, observer *servertest.Client, request string) (id string) {
	id = c.Do("CLIENT", "ID").Text
	c.Send(request)
	eventually(t, "the client waits", func() bool {
		return strings.Contains(observer.Do("CLIENT", "LIST", "ID", id).Text, "flags=b")
	})
	return id
}

func TestClientUnblock(t *testing.T) {
	srv := start(t, server.Config{})
	c, admin := srv.dial(), srv.dial()
	for reason, want := range map[string]string{"TIMEOUT": "*-1\r\n", "ERROR": "-UNBLOCKED client unblocked via CLIENT UNBLOCK\r\n"} {
		id := sendAndStall(t, c, admin, "BLPOP q 0\nPING\n")
		expect(t, admin, "CLIENT UNBLOCK "+id+" "+reason, ":1\r\n")
		assert.Equal(t, want, c.Read().Raw)
		assert.Equal(t, "PONG", c.Read().Text)
		expect(t, admin, "CLIENT UNBLOCK "+id, ":0\r\n")
	}
}

func TestClientReplyOffCoversABlockedCommand(t *testing.T) {
	srv := start(t, server.Config{})
	c, pusher := srv.dial(), srv.dial()
	sendAndStall(t, c, pusher, "CLIENT REPLY OFF\nBLPOP q 0\nCLIENT REPLY ON\n")
	pusher.Do("RPUSH", "q", "job")
	assert.Equal(t, "+OK\r\n", c.Read().Raw)
	expect(t, c, "LLEN q", ":0\r\n")
}

func TestClientPauseWriteKeepsTheDataStill(t *testing.T) {
	srv := start(t, server.Config{})
	writer, admin := srv.dial(), srv.dial()
	admin.Do("SET", "brief", "v", "PX", "10")
	expect(t, admin, "CLIENT PAUSE 60000 WRITE", "+OK\r\n")
	sendAndStall(t, writer, admin, "SET k v\nGET k\n")

	srv.clock.Advance(time.Second)
	expect(t, admin, "MGET k brief", "*2\r\n$-1\r\n$-1\r\n")
	assert.Equal(t, "0", info(t, admin, "expired_keys"))

	expect(t, admin, "CLIENT UNPAUSE", "+OK\r\n")
	assert.Equal(t, "OK", writer.Read().Text)
	assert.Equal(t, "v", writer.Read().Text)
}

func TestClientPauseEndsByItself(t *testing.T) {
	srv := start(t, server.Config{})
	c := srv.dial()
	before := c.Do("TIME").Elems[0].Text
	c.Send("CLIENT PAUSE 50\nTIME\n")
	assert.Equal(t, "OK", c.Read().Text)
	srv.clock.Advance(time.Second)
	assert.NotEqual(t, before, c.Read().Elems[0].Text, "TIME ran only after the pause")
}

func TestWritePauseHoldsTheSameScriptsAsRedis(t *testing.T) {
	const reader, writer = "#!lua flags=allow-oom,no-writes\nreturn 1", "#!lua\nreturn 1"
	for _, addr := range []string{servertest.NeedPeer(t, "redis-7.0.15").Launch(t).Addr, start(t, server.Config{}).addr} {
		operator := servertest.Dial(t, addr)
		sha := func(source string) string { return operator.Do("SCRIPT", "LOAD", source).Text }
		for _, test := range []struct {
			command, script string
			waits           bool
		}{
			{"EVAL", reader + " -- not cached", false},
			{"EVALSHA", strings.ToUpper(sha(reader)), false},
			{"EVAL_RO", "return 1", false},
			{"EVAL", "return 1", true},
			{"EVAL", writer, true},
			{"EVALSHA", sha(writer), true},
		} {
			direct, queued := servertest.Dial(t, addr), servertest.Dial(t, addr)
			request := servertest.Encode(test.command, test.script, "0")
			queued.Do("MULTI")
			queued.Do(test.command, test.script, "0")
			expect(t, operator, "CLIENT PAUSE 60000 WRITE", "+OK\r\n")
			direct.Send(request)
			queued.Send("EXEC\r\n")
			if test.waits {
				eventually(t, "both wait", func() bool { return strings.Count(operator.Do("CLIENT", "LIST").Text, "b db=") == 2 })
				operator.Do("CLIENT", "UNPAUSE")
			}
			assert.Equal(t, ":1\r\n*1\r\n:1\r\n", direct.Read().Raw+queued.Read().Raw, test)
			operator.Do("CLIENT", "UNPAUSE")
		}
	}
}

package server_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/servertest"
	"example.com/redigo/server"
)

// countsAfterMistakes makes every kind of mistake, and returns what INFO has counted.
func countsAfterMistakes(c *servertest.Client) []string {
	for _, request := range []string{
		"GET before", "NOPE", "CONFIG RESETSTAT",
		"GET", "NOPE", "CLIENT", "CLIENT NOPE", "CLIENT SETNAME", "CLIENT ID",
		"MULTI", "SET a b", "INCR a", "LPUSH a b", "EXEC",
		"MULTI", "GET", "SET a b", "EXEC", "EXEC x",
		"BLPOP a 0", "EVALSHA none 0",
		"EVAL return(redis.call('incr','a')) 0",
		"EVAL return(redis.pcall('get')) 0",
		"EVAL return({redis.pcall('incr','a'),redis.pcall('llen','a')})[1] 0",
		"EVAL redis.pcall('incr','a') 0",
		"EVAL return(redis.error_reply(redis.pcall('incr','a').err)) 0",
		"EVAL return(function(e)for--[[]]i=1,99--[[]]do(redis.pcall)('get')end--[[]]return(e)end)(redis.pcall('incr','a')) 0",
		"EVAL (function(e)for--[[]]i=1,99--[[]]do(redis.pcall)('get')end--[[]]error(e)end)(redis.pcall('incr','a')) 0",
		"EVAL redis.call('nope') 0",
		"EVAL redis.call('multi') 0",
		"EVAL error('mine') 0",
		"EVAL ( 0",
		"EVAL_RO return(redis.pcall('del','a')) 0",
		"EVAL return{err='word'} 0",
		`EVAL return{{err='A:b#c\32x'},{err='MINE\32y'}} 0`,
		"CONFIG SET maxmemory 1", "SET b c", "CONFIG SET maxmemory 0",
	} {
		c.Do(strings.Fields(request)...)
	}
	info := regexp.MustCompile(`usec\w*=[\d.]+,`).ReplaceAllString(c.Do("INFO", "all").Text, "")
	return regexp.MustCompile(`(cmdstat_|errorstat_|total_error_replies)\S+`).FindAllString(info, -1)
}

func TestCallsAndErrorsAreCountedAsInRedis(t *testing.T) {
	t.Parallel()
	redis := servertest.NeedPeer(t, "redis-7.0.15").Launch(t)
	want := countsAfterMistakes(servertest.Dial(t, redis.Addr))
	assert.Contains(t, want, "errorstat_MINE:count=1")
	assert.ElementsMatch(t, want, countsAfterMistakes(start(t, server.Config{}).dial()))
}

package engine_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/nodetest"
)

// streamRig is a rig whose clock starts at 1000, and which has a client for each request.
type streamRig struct{ *nodetest.Rig }

func newStreamRig(t *testing.T) streamRig {
	r := nodetest.New(t)
	r.Now = 1000
	return streamRig{r}
}

// send runs requests on a new session.
func (r streamRig) send(requests ...string) *engine.Session {
	s := r.Connect()
	r.Send(s, requests...)
	return s
}

func (r streamRig) do(requests ...string) string {
	return plainReplies(r.send(requests...))
}

var lengthLines = regexp.MustCompile(`[*$]\d+\r\n`)

// plainReplies takes a session's output, and returns it as words without lengths.
func plainReplies(s *engine.Session) string {
	return strings.Join(strings.Fields(lengthLines.ReplaceAllString(nodetest.Output(s), "")), " ")
}

func TestStreamCommands(t *testing.T) {
	r := newStreamRig(t)
	for _, step := range []struct {
		wait          int64
		request, want string
	}{
		{0, "XADD s * a 1", "1000-0"},
		{0, "XADD s * a 2", "1000-1"},
		{-500, "XADD s * b 3", "1000-2"},
		{501, "XADD s * a 4", "1001-0"},
		{0, "XADD s 1000-* a 5", "-ERR The ID specified in XADD is equal or smaller than the target stream top item"},
		{0, "XRANGE s (1000-0 1000", "1000-1 a 2 1000-2 b 3"},
		{0, "XREVRANGE s + - COUNT 1", "1001-0 a 4"},
		{0, "XGROUP CREATE s g 0", "+OK"},
		{0, "XREADGROUP GROUP g ann COUNT 2 STREAMS s >", "s 1000-0 a 1 1000-1 a 2"},
		{50, "XREADGROUP GROUP g bob COUNT 1 STREAMS s >", "s 1000-2 b 3"},
		{10, "XPENDING s g IDLE 60 - + 9", "1000-0 ann :60 :1 1000-1 ann :60 :1"},
		{0, "XINFO CONSUMERS s g", "name ann pending :2 idle :60 name bob pending :1 idle :10"},
		{0, "XCLAIM s g bob 61 1000-0", ""},
		{0, "XDEL s 1000-1", ":1"},
		{0, "XAUTOCLAIM s g bob 60 0", "0-0 1000-0 a 1 1000-1"},
		{0, "XCLAIM s g ann 0 1000-2 IDLE 7 JUSTID", "1000-2"},
		{0, "XPENDING s g - + 9", "1000-0 bob :0 :2 1000-2 ann :7 :1"},
		{0, "COPY s t", ":1"},
		{0, "XACK s g 1000-0 1000-2 9-9", ":2"},
		{0, "XTRIM s MAXLEN 0", ":3"},
		{0, "TYPE s", "+stream"},
		{0, "DEL s", ":1"},
		{0, "RENAME t u", "+OK"},
		{0, "SCAN 0 TYPE stream", "0 u"},
		{0, "XPENDING u g", ":2 1000-0 1000-2 ann 1 bob 1"},
		{0, "XLEN u", ":3"},
		{0, "COMMAND GETKEYS XREADGROUP GROUP streams c STREAMS a b > >", "a b"},
	} {
		r.Now += step.wait
		assert.Equal(t, step.want, r.do(step.request), step.request)
	}
	assert.Contains(t, r.do("XGROUP HELP"), "CREATECONSUMER")
}

func TestStreamWaitersAreSkippedUntilThereIsNews(t *testing.T) {
	r := newStreamRig(t)
	r.do("XGROUP CREATE s g $ MKSTREAM")
	far := r.send("XREAD BLOCK 0 STREAMS other s 0 5")
	ann := r.send("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >")
	bob := r.send("XREADGROUP GROUP g bob BLOCK 0 STREAMS s >")
	tail := r.send("XREAD BLOCK 0 STREAMS s $")
	brief := r.send("XREAD BLOCK 10 STREAMS s 9")
	replies := func() []string {
		return []string{plainReplies(far), plainReplies(ann), plainReplies(bob), plainReplies(tail)}
	}

	r.do("MULTI", "XADD s 1 f gone", "XDEL s 1", "EXEC")
	assert.Equal(t, []string{"", "", "", ""}, replies())
	r.do("XADD s 2 f v")
	assert.Equal(t, []string{"", "s 2-0 f v", "", "s 2-0 f v"}, replies())
	r.do("XADD s 6 f w")
	assert.Equal(t, []string{"s 6-0 f w", "", "s 6-0 f w", ""}, replies())
	r.Now += 11
	r.do("PING")
	r.Background()
	assert.Equal(t, "*-1", plainReplies(brief))
	assert.Zero(t, r.Waits.Blocked.Len())
}

func TestGroupReadersAreToldWhatHasGone(t *testing.T) {
	const keyGone = "-UNBLOCKED the stream key no longer exists"
	for request, want := range map[string]string{
		"DEL s": keyGone, "SET s v": keyGone, "RENAME s t": keyGone, "FLUSHALL": keyGone, "SWAPDB 0 1": keyGone, "PEXPIRE s 0": keyGone,
		"XGROUP DESTROY s g": "-NOGROUP the consumer group this client was blocked on no longer exists",
	} {
		r := newStreamRig(t)
		r.do("XGROUP CREATE s g $ MKSTREAM")
		plain := r.send("XREAD BLOCK 0 STREAMS s $")
		ann := r.send("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >")
		bob := r.send("XREADGROUP GROUP g bob BLOCK 0 STREAMS s >")
		r.do(request)
		assert.Equal(t, want, plainReplies(ann), request)
		assert.Equal(t, want, plainReplies(bob), request)
		assert.True(t, plain.Blocked(), request)
	}
}

func TestStreamWritesArePropagatedExactly(t *testing.T) {
	r := newStreamRig(t)
	for range 100 {
		r.do("XADD s * f v")
	}
	r.do("XGROUP CREATE s g $")
	c := consume(r.Engine)
	r.send("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >")
	r.do("XADD s MAXLEN ~ 1 * f v", "XTRIM s MINID ~ 5", "XACK s g 1000-100", "XACK s g 1000-100")
	assert.Equal(t, []string{
		"xadd s maxlen 1 1000-100 f v",
		"multi",
		"xgroup createconsumer s g ann",
		"xclaim s g ann 0 1000-100 time 1000 retrycount 1 force justid",
		"xgroup setid s g 1000-100 entriesread 101",
		"exec",
		"xack s g 1000-100",
	}, c.commands)
}

func TestPendingEntriesCountAsMemory(t *testing.T) {
	r := newStreamRig(t)
	for range 1000 {
		r.do("XADD s * f v")
	}
	r.do("XGROUP CREATE s g 0", "XGROUP CREATECONSUMER s g ann")
	size := func() int {
		n, _ := r.Store.DB(0).SizeOf([]byte("s"))
		return n
	}
	before := size()
	r.do("XREADGROUP GROUP g ann STREAMS s >")
	assert.Greater(t, size(), before+50_000)
	r.do("XGROUP DELCONSUMER s g ann", "XGROUP CREATECONSUMER s g ann")
	assert.Equal(t, before, size())
}

func TestStreamRangesAllocateNothing(t *testing.T) {
	r := newStreamRig(t)
	s := r.send("XADD s 1 f v", "XADD s 2 f v")
	for _, request := range []string{"XRANGE s 2 + COUNT 1", "XREVRANGE s + 2", "XLEN s"} {
		args := nodetest.Words(request)
		assert.Zero(t, testing.AllocsPerRun(50, func() { r.Run(s, args) }), request)
	}
}

func TestRedisFormOfATrimIsReplayed(t *testing.T) {
	r := newStreamRig(t)
	const logged = "XADD s MAXLEN = 0 LIMIT 3 2-0 f v"
	assert.Contains(t, r.do(logged), "LIMIT cannot be used without")
	r.Store.Freeze(true)
	assert.Equal(t, "2-0 :0", r.do(logged, "XLEN s"))
}

func TestGroupReaderIsToldOnAnIdleServer(t *testing.T) {
	for _, request := range []string{"PEXPIRE s 300", "CONFIG SET maxmemory 1 maxmemory-policy allkeys-lru"} {
		r := newStreamRig(t)
		r.do("XGROUP CREATE s g $ MKSTREAM")
		ann := r.send("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >")
		r.do(request)
		r.Now += 1000
		r.Store.Tick()
		r.Store.ExpireDue()
		r.Background()
		assert.Equal(t, "-UNBLOCKED the stream key no longer exists", plainReplies(ann), request)
		assert.Same(t, ann, r.Waits.NextWoken(), request)
	}
}

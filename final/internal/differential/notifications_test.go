package differential

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/internal/servertest"
)

// missesDiffer are the commands that announce fewer missing keys than Redis does.
var missesDiffer = []string{"XREAD", "XREADGROUP"}

// isLeveled reports whether the comparison of cmd writes to one server alone, to
// undo a difference that chance or rounding has made.
func isLeveled(cmd []string) bool {
	return slices.ContainsFunc(cmd, func(arg string) bool { return strings.EqualFold(arg, "SPOP") || strings.EqualFold(arg, "STOREDIST") })
}

// TestNotifications compares the keyspace notifications of each random command.
func TestNotifications(t *testing.T) {
	t.Parallel()
	redisAddr, ourAddr := startReference(t), startServer(t)
	p, listeners := dialPair(t, redisAddr, ourAddr, "2"), dialPair(t, redisAddr, ourAddr, "2")
	p.same("CONFIG", "SET", "notify-keyspace-events", "KEAnm")
	listeners.same("PSUBSCRIBE", "__key*")
	rng := rand.New(rand.NewPCG(seed(), 4))
	reported := map[string]bool{}
	for range *commands / 2 {
		r, cmd := generate(rng)
		r.compare(p, cmd)
		want, got := notified(listeners.redis), notified(listeners.ours)
		isExact := reflect.ValueOf(r.compare).Pointer() == reflect.ValueOf(exact).Pointer() // others read more keys from Redis alone
		if !isExact || slices.Contains(missesDiffer, r.name) {
			want, got = slices.DeleteFunc(want, isMiss), slices.DeleteFunc(got, isMiss)
		}
		if isLeveled(cmd) {
			continue
		}
		if !slices.Equal(want, got) && !reported[r.name] {
			reported[r.name] = true
			assert.Failf(t, "the notifications differ", "-seed %d: %q\nredis: %q\n ours: %q", seed(), cmd, want, got)
		}
	}
}

func isMiss(message string) bool { return strings.Contains(message, "keymiss") }

// notified returns the messages that a subscriber has been sent so far. It leaves
// out expiries, since each server finds an expired key in its own time.
func notified(subscriber *servertest.Client) (messages []string) {
	for r := subscriber.Do("PING"); r.Elems[0].Text != "pong"; r = subscriber.Read() {
		message := r.Elems[2].Text + " " + r.Elems[3].Text
		if !strings.Contains(message, "expired") {
			messages = append(messages, message)
		}
	}
	return messages
}

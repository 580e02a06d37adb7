package server_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"myredis/server"
)

func TestPubSubDropsASubscriberThatDoesNotRead(t *testing.T) {
	addr := start(t, server.DefaultConfig())
	dial(t, addr).do("SUBSCRIBE news", confirmationReply("subscribe", "news", 1))
	publisher := dial(t, addr)
	request := wordsReply("PUBLISH", "news", strings.Repeat("x", 1<<20)) + "\r\n"
	for range 320 { // megabytes: the limit, and more than the kernel's buffers hold
		require.NoError(t, publisher.SetDeadline(time.Now().Add(patience)))
		publisher.send(request)
		receivers, err := publisher.in.ReadString('\n')
		require.NoError(t, err)
		if receivers == ":0\r\n" {
			return
		}
		require.Equal(t, ":1\r\n", receivers)
	}
	t.Fatal("the subscriber is over the limit, and still connected")
}

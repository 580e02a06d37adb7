package check

import (
	"strings"
	"time"
)

// Chapter 2. Chapter 3 repeats these checks in RESP.

var (
	oneAtATime = newHint(2, "Wait for everyone at once",
		"The server waits on one client while another is ready. Block only in the poller, and make every socket non-blocking.")
	neverReplies = newHint(2, "Clients come and go",
		"The first client is not served. Read from a descriptor when the poller reports it, and write the reply in the same turn.")
	keepsSentBytes = newHint(2, "A write may be short",
		"Bytes are sent again. Drop from the output buffer what a write has taken, and from the input what has been answered.")
	mixesClients = newHint(2, "Wait for everyone at once",
		"Clients are lost or mixed up. Handle every event of a wake-up, and give each client buffers of its own.")
	dropsShortWrite = newHint(2, "A write may be short",
		"Output is lost, or never sent, when the socket is full. A partial write takes only some of the bytes, or none: EAGAIN is no reason to close. Keep the rest in the output buffer, watch for writability, and send the rest when the socket has room.")
	blocksOnWrite = newHint(2, "A write may be short",
		"The loop waits for one client's full socket, in a blocking write or by retrying. Make every accepted socket non-blocking, keep what it does not take, and return to the poller.")
	stopsReading = newHint(2, "Keep reading",
		"The server will not read until it has sent its output, and the client will not read until it has sent its input. That is a deadlock. Keep watching for input while output waits.")
	closesEarly = newHint(2, "Saying goodbye",
		"The connection is closed as soon as a read returns 0. That means only that the client will send no more: send the rest of its output buffer before you close.")
	neverCloses = newHint(2, "Saying goodbye",
		"A read of 0 bytes is the end of the stream. Once the output buffer is empty too, close the descriptor and forget the client.")
	diesOnReset = newHint(2, "Saying goodbye",
		"A reset (ECONNRESET or EPIPE) stops the loop, or the next client with that descriptor inherits the old client's state. Close the descriptor, delete the client from the map, and carry on.")
)

const (
	// overflow is more than a socket's send buffer holds: 4 MB on Linux.
	overflow = 8 << 20
	// flood is more than that and the receive buffer, which may reach 32 MB.
	flood = 40 << 20
	// piece is the size of the messages that these are made of.
	piece = 64 << 10
)

// dialect is a way to make a server send a message back.
type dialect struct {
	what    string // the messages, in a claim
	request func(message string) string
	reply   func(message string) string
}

var (
	echoes = dialect{
		what:    "data",
		request: func(message string) string { return message },
		reply:   func(message string) string { return message },
	}
	respEchoes = dialect{
		what:    "`ECHO` requests",
		request: func(message string) string { return request("ECHO", message) },
		reply:   func(message string) string { return bulk(message).start },
	}
)

// awaitTurn returns once the server has read what was sent before: a loop that
// has accepted and closed a later client has been through the earlier events.
func (t *session) awaitTurn() {
	hint := t.hint
	t.suspect(neverCloses)
	c := t.dial()
	c.halfClose()
	exchange{c: c, how: "a new client half-closes, and sends nothing"}.isClosed()
	c.close()
	t.suspect(hint)
}

// roundTrip requires that c be served.
func (d dialect) roundTrip(c *conn) {
	message := word()
	c.send(d.request(message)).is(exactly(d.reply(message)))
}

// networkChecks returns the checks of the event loop, in one dialect.
func networkChecks(d dialect) []Check {
	return []Check{
		{
			"Two clients", "A second client is served while the first stays connected and silent, and then the first is served again.",
			oneAtATime, d.twoClients,
		},
		{
			"Many clients", "100 clients that send " + d.what + " at the same time, each in two parts, all get their own replies.",
			mixesClients, d.manyClients,
		},
		{
			"A slow reader", "A client that sends 8 MB of " + d.what + " and is late to read gets every byte of the replies, in order.",
			dropsShortWrite, func(t *session) {
				x, replies, _ := d.backUp(t.dial())
				x.is(replies)
			},
		},
		{
			"A client that stops reading", "While one client leaves 8 MB of replies unread, another is served. The first client can then read them all.",
			blocksOnWrite, d.stopsReading,
		},
		{
			"Write first, read later", "A client can send 40 MB of " + d.what + " before it reads anything, and then gets every reply.",
			stopsReading, d.writeFirst,
		},
		{
			"Half-close", "A client that sends a short message and closes its sending side gets the reply, and then the end of the stream.",
			closesEarly, func(t *session) {
				x := d.lastWords(t.dial())
				t.suspect(neverCloses)
				x.isClosed()
			},
		},
		{
			"Resets", "Clients that reset their connections, when idle, in mid-message or with replies unread, disturb neither an old client nor new ones.",
			diesOnReset, d.resets,
		},
	}
}

// halfCloseWithOutput has no RESP twin: Redis itself drops the output that is
// still waiting when it reads the end of the stream.
var halfCloseWithOutput = Check{
	"Half-close with output waiting", "A client that sends 8 MB and closes its sending side before it reads gets all 8 MB, and then the end of the stream.",
	closesEarly, func(t *session) {
		c := t.dial()
		x, replies, sent := echoes.backUp(c)
		<-sent
		c.halfClose()
		t.sleep(100 * time.Millisecond)
		// A busy server may not have reached the end of the stream yet. It reads
		// about one piece in a turn, so give it a turn for each.
		history := t.history
		for range overflow / piece {
			t.awaitTurn()
		}
		t.history = history
		x.as("followed by a half-close").is(replies)
		t.suspect(neverCloses)
		x.isClosed()
	},
}

func (d dialect) twoClients(t *session) {
	first := t.dial()
	t.suspect(neverReplies)
	d.roundTrip(first)
	t.suspect(oneAtATime)
	message := word()
	t.dial().send(d.request(message)).as("by a second client, while the first stays connected").is(exactly(d.reply(message)))
	t.suspect(anyOf(keepsSentBytes, mixesClients))
	message = word()
	first.send(d.request(message)).as("by the first client").ifGot("", oneAtATime).is(exactly(d.reply(message)))
}

func (d dialect) manyClients(t *session) {
	conns, messages := make([]*conn, 100), make([]string, 100)
	for i := range conns {
		conns[i], messages[i] = t.dial(), word()
		data := d.request(messages[i])
		conns[i].send(data[:len(data)-5])
	}
	for i, c := range conns {
		data := d.request(messages[i])
		c.send(data[len(data)-5:])
	}
	for i, c := range conns {
		x := exchange{c: c, sent: d.request(messages[i])}
		x.as("by client %d of %d, in two parts", i+1, len(conns)).is(exactly(d.reply(messages[i])))
	}
}

// backUp sends more than the server can write back, and reads nothing. It
// returns the replies that are owed, and a channel that is closed once all is
// sent. It does not wait long for that: a server that stops reading is for
// another check to find.
func (d dialect) backUp(c *conn) (exchange, want, <-chan struct{}) {
	var requests, replies strings.Builder
	requests.Grow(overflow + piece)
	replies.Grow(overflow + piece)
	for range overflow / piece {
		message := noise(piece)
		requests.WriteString(d.request(message))
		replies.WriteString(d.reply(message))
	}
	x, sent := c.stream(requests.String())
	select {
	case <-sent:
	case <-time.After(c.t.patience / 4):
	}
	time.Sleep(50 * time.Millisecond) // for the server to take in the last of it
	return x.as("before the client began to read"), exactly(replies.String()), sent
}

func (d dialect) stopsReading(t *session) {
	x, replies, _ := d.backUp(t.dial())
	t.remember(event{note: "(another client sends 8 MB, and reads nothing)"})
	// Each round trip gives the server a turn in which to read about one piece.
	// With no input left, only watching for writability can send the replies.
	other := t.dial()
	for range overflow / piece {
		d.roundTrip(other)
	}
	t.suspect(dropsShortWrite)
	x.is(replies)
}

func (d dialect) writeFirst(t *session) {
	c, message := t.dial(), noise(piece)
	data, owed := d.request(message), exactly(d.reply(message))
	var x exchange
	for range flood / piece {
		x = c.send(data)
	}
	t.suspect(dropsShortWrite)
	for i := range flood / piece {
		x.as("message %d of %d, all sent before the first read", i+1, flood/piece).is(owed)
	}
}

// lastWords sends a message and half-closes, and requires the reply.
func (d dialect) lastWords(c *conn) exchange {
	message := word()
	x := c.send(d.request(message)).as("followed by a half-close")
	c.halfClose()
	x.is(exactly(d.reply(message)))
	return x
}

func (d dialect) resets(t *session) {
	old := t.dial()
	d.roundTrip(old)
	for _, prepare := range []func(*conn){
		func(*conn) {},
		func(c *conn) { c.send(d.request(word())[:5]) },
		func(c *conn) { d.backUp(c) },
	} {
		c := t.dial()
		d.roundTrip(c)
		prepare(c)
		c.reset()
		t.remember(event{note: "(that client resets its connection)"})
		d.roundTrip(old)
		d.roundTrip(t.dial())
	}
}

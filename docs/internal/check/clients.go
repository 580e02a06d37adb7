package check

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// Chapter 7.

var (
	badSession = newHint(7, "Hand the session to the handlers",
		"CLIENT's subcommands read and write the connection's own session. A call needs a pointer to it, not a copy.")
	reusedID = newHint(7, "What a connection remembers",
		"Take each session's ID from a counter that only goes up. A descriptor, or the number of clients, repeats.")
	badClientInfo = newHint(7, "Checkpoint 2: Names",
		"CLIENT INFO shows what SETNAME and SETINFO stored. Check the subcommand and its number of arguments, and refuse any other with ERR.")
	unprintableName = newHint(7, "A name that forges a field",
		"A name with a space or a line break would forge a field in CLIENT INFO. Refuse it before you store it, in SETINFO too.")
	badHelloReply = newHint(7, "Agreeing on a protocol",
		"HELLO replies with a map of seven pairs. In RESP2, Map counts keys and values, so the header is *14.")
	hastyHello = newHint(7, "Agreeing on a protocol",
		"A refused HELLO must change nothing. Check all the arguments before you switch the protocol.")
	badHello = newHint(7, "Agreeing on a protocol",
		"HELLO stores the name and switches the protocol before it writes its reply. In RESP3, Map counts pairs, so the header is %7.")
	forgottenProtocol = newHint(7, "An output buffer that knows its protocol",
		"The protocol must last until HELLO names another. After a write, replace only the Output's Bytes, and keep its RESP3.")
	badRESP3 = newHint(7, "One meaning, two spellings",
		"The reply has the wrong type. Handlers call Null, Set or Text, and those look at the protocol of their own connection.")
	repeatsInSet = newHint(7, "One meaning, two spellings",
		"SRANDMEMBER can repeat members, so it replies with an array in RESP3 too.")
	badInfo = newHint(7, "Figures for people and programs",
		"INFO is one string. It has a heading for each section that was asked for, and then name:value lines, each ended by CRLF.")
	staleFigure = newHint(7, "Figures for people and programs",
		"A figure does not follow the server. Count commands in Run and clients in OpenSession, and ask the store about its keys.")
	uncountedExit = newHint(7, "Count the clients that leave",
		"Call CloseSession wherever you close a client's connection, with or without QUIT.")
	rudeExit = newHint(7, "Finish what you owe",
		"After the signal, close the listener, but keep the loop turning until every client's output is sent. Then return nil.")
	idleClientKept = newHint(7, "Finish what you owe",
		"An idle client causes no event. When the shutdown begins, treat every client as if it had sent QUIT, and close those that are owed nothing.")
	endlessShutdown = newHint(7, "Do not wait forever",
		"Stop waiting for clients after five seconds, and return nil. Pass the time that is left to the poller, or it sleeps past the limit.")
	badIncr = newHint(7, "Count in one command",
		"INCR reads the value as an integer, with 0 for a missing key. It checks everything first, and then stores the sum as text.")
	incrLosesDeadline = newHint(7, "Count in one command",
		"Put replaces the deadline too. Change the value in the Entry that Lookup returned, and put that back.")
)

// gracePeriod is how long a stopping server waits for its clients to read.
const gracePeriod = 5 * time.Second

var clientChecks = []Check{
	{
		"Sessions", "`CLIENT ID` is higher for each new connection, and `CLIENT GETNAME` gives null, or what `CLIENT SETNAME` last set on that connection.",
		badSession, separateSessions,
	},
	{
		"Libraries", "`CLIENT INFO` shows `id`, `name`, and the `lib-name` and `lib-ver` from `CLIENT SETINFO`; a value with a space or a line break, an unknown attribute or subcommand, or a missing argument gets `-ERR` and changes nothing.",
		badClientInfo, libraryInfo,
	},
	{
		"HELLO", "`HELLO` replies with its seven pairs in the protocol that it chose, or with no version in the present one, and takes `SETNAME`; version 4 gets `-NOPROTO`, a bad option gets `-ERR`, and neither changes the protocol.",
		badHelloReply, helloReplies,
	},
	{
		"RESP3", "After `HELLO 3`, on that connection only and until `HELLO 2`, null is `_`, `SMEMBERS`, `SINTER`, `SUNION`, `SDIFF` and `SPOP` with a count give a set, `SRANDMEMBER` with a count still gives an array, and `CLIENT INFO` and `INFO` give a verbatim string.",
		badRESP3, resp3Replies,
	},
	{
		"INFO", "`INFO` has the five sections of checkpoint 4, or only the one named, with `redis_version:7.0.15`, `loading:0` and a `process_id`; `connected_clients`, `total_commands_processed` and the `keys` and `expires` of `db0` follow what clients do.",
		badInfo, infoFigures,
	},
	{
		"Graceful shutdown", "After SIGTERM, an idle client is closed at once, a client that is owed 16 MB and reads a moment later gets all of it and then the end of the stream, and the server exits with status 0.",
		rudeExit, drainsOnSignal,
	},
	{
		"A grace period", "A client that never reads its reply delays that exit by five seconds, and not forever.",
		endlessShutdown, func(t *session) {
			signalWhileOwing(t, strings.Repeat(word(), 2<<20))
			awaitCleanExit(t, gracePeriod+t.patience)
		},
	},
	{
		"INCR", "`INCR` adds one to the integer in a string, counts a missing key as 0, and keeps the deadline. A value that is no integer, the largest `int64` and a set each get their error, and stay as they are.",
		badIncr, increments,
	},
}

func increments(t *session) {
	c := t.dial()
	c.say("INCR $new").is(integer(1))
	c.say("INCR $new").is(integer(2))
	c.say("GET $new").is(bulk("2"))
	c.say("TTL $new").is(integer(-1))
	refuses := func(value string, refusal want) {
		key := t.key("bad")
		c.ask("SET", key, value).is(okay)
		c.ask("INCR", key).is(refusal)
		c.ask("GET", key).is(bulk(value))
	}
	refuses("", notInteger)
	refuses("0043", notInteger)
	refuses("9223372036854775807", errorWith("ERR increment or decrement would overflow"))
	set := newSet(c, "s", "a")
	c.ask("INCR", set).is(wrongType)
	c.ask("SMEMBERS", set).is(members("a"))
	c.say("SET $n -42 EX 500").is(okay)
	c.say("INCR $n").is(integer(-41))
	t.suspect(incrLosesDeadline)
	c.say("TTL $n").is(between(500-slack, 500))
	t.suspect(badArity)
	c.requireArities(map[string]int{"INCR": 2})
}

func separateSessions(t *session) {
	a, name := t.dial(), word()
	id := a.ask("CLIENT", "ID").is(anyInteger).number()
	a.ask("client", "id").is(integer(id))
	a.ask("CLIENT", "GETNAME").is(null)
	a.ask("CLIENT", "SETNAME", name).is(okay)
	for range 3 { // each gets the descriptor of the one before
		b := t.dial()
		t.suspect(reusedID)
		id = b.ask("CLIENT", "ID").is(between(id+1, id+1_000_000)).number()
		t.suspect(badSession)
		b.ask("CLIENT", "GETNAME").is(null)
		b.ask("CLIENT", "SETNAME", word()).is(okay)
		b.ask("QUIT").is(okay)
		exchange{c: b}.isClosed()
	}
	a.ask("CLIENT", "GETNAME").is(bulk(name))
}

func libraryInfo(t *session) {
	c, name, library, version := t.dial(), word(), word(), word()
	id := c.ask("CLIENT", "ID").is(anyInteger).text
	c.ask("CLIENT", "SETNAME", name).is(okay)
	c.ask("CLIENT", "SETINFO", "LIB-NAME", library).is(okay)
	c.ask("CLIENT", "SETINFO", "lib-ver", version).is(okay)
	described := textWith("id="+id, "name="+name, "lib-name="+library, "lib-ver="+version)
	c.ask("CLIENT", "INFO").is(described)
	c.ask("CLIENT", "SETINFO", word(), word()).is(errorWith("ERR"))
	c.ask("CLIENT", word()).is(errorWith("ERR"))
	c.ask("CLIENT", "SETNAME").is(errorWith("ERR"))
	t.suspect(unprintableName)
	c.ask("CLIENT", "SETNAME", "two words").is(errorWith("ERR"))
	c.ask("CLIENT", "SETINFO", "LIB-NAME", "two\nlines").is(errorWith("ERR"))
	c.ask("CLIENT", "INFO").is(described)
}

// textWith wants a bulk string that has these among its words.
func textWith(words ...string) want {
	return want{"$", "text with " + strings.Join(words, ", "), func(r reply) bool {
		have := strings.Fields(r.text)
		return !slices.ContainsFunc(words, func(w string) bool { return !slices.Contains(have, w) })
	}}
}

// helloReply wants HELLO's pairs, in any order.
func helloReply(protocol, id int) want {
	pairs := map[string]string{
		"server": bulk("redis").start, "version": bulk("7.0.15").start,
		"proto": integer(protocol).start, "id": integer(id).start,
		"mode": bulk("standalone").start, "role": bulk("master").start, "modules": "*0\r\n",
	}
	start := map[int]string{2: "*14\r\n", 3: "%7\r\n"}[protocol]
	return want{start, fmt.Sprintf("the seven pairs, with proto %d and id %d", protocol, id), func(r reply) bool {
		got := map[string]string{}
		for pair := range slices.Chunk(r.items, 2) {
			got[pair[0].text] = pair[1].raw
		}
		return maps.Equal(pairs, got)
	}}
}

func helloReplies(t *session) {
	c, name := t.dial(), word()
	id := c.ask("CLIENT", "ID").is(anyInteger).number()
	c.ask("HELLO").is(helloReply(2, id))
	t.suspect(hastyHello)
	c.ask("HELLO", "4").is(errorWith("NOPROTO"))
	c.ask("HELLO", "3", word()).is(errorWith("ERR"))
	c.ask("HELLO").is(helloReply(2, id))
	t.suspect(badHello)
	c.ask("HELLO", "3", "SETNAME", name).is(helloReply(3, id))
	c.ask("CLIENT", "GETNAME").is(bulk(name))
	t.suspect(forgottenProtocol)
	c.ask("HELLO").is(helloReply(3, id))
	t.suspect(badHello)
	c.ask("HELLO", "2").is(helloReply(2, id))
}

func resp3Replies(t *session) {
	c, other, key, member := t.dial(), t.dial(), t.key("s"), word()
	item := bulk(member).start
	c.ask("HELLO", "3").is(anything)
	c.ask("GET", key).is(exactly("_\r\n"))
	other.ask("GET", key).is(null)
	c.ask("SADD", key, member).is(integer(1))
	for _, name := range []string{"SMEMBERS", "SINTER", "SUNION", "SDIFF"} {
		c.ask(name, key).is(exactly("~1\r\n" + item))
		other.ask(name, key).is(members(member))
	}
	t.suspect(repeatsInSet)
	c.ask("SRANDMEMBER", key, "1").is(members(member))
	t.suspect(badRESP3)
	c.ask("SPOP", key, "1").is(exactly("~1\r\n" + item))
	verbatim := want{"=", "a verbatim string that starts with txt:", func(r reply) bool { return strings.HasPrefix(r.text, "txt:") }}
	c.ask("CLIENT", "INFO").is(verbatim)
	c.ask("INFO").is(verbatim)
	c.ask("HELLO", "2").is(anything)
	c.ask("GET", key).is(null)
}

// infoSectionsAre wants INFO's text to have these headings, and if only is set, no other.
func infoSectionsAre(only bool, titles ...string) want {
	return want{"$", "text with the sections " + strings.Join(titles, ", "), func(r reply) bool {
		lacks := func(title string) bool { return !strings.Contains(r.text, "# "+title+"\r\n") }
		return !slices.ContainsFunc(titles, lacks) && (!only || strings.Count("\n"+r.text, "\n# ") == len(titles))
	}}
}

// infoNumber returns the number that follows label in a section of INFO.
func infoNumber(c *conn, section, label string) (n int) {
	c.ask("INFO", section).is(want{"$", "text with " + label + " and a number", func(r reply) bool {
		_, rest, _ := strings.Cut(r.text, label)
		_, err := fmt.Sscanf(rest, "%d", &n)
		return err == nil
	}})
	return n
}

// awaitInfoNumber allows for a server that has yet to notice a closed connection.
func awaitInfoNumber(c *conn, section, label string, wanted int) {
	for end := time.Now().Add(c.t.patience); ; c.t.sleep(10 * time.Millisecond) {
		got := infoNumber(c, section, label)
		if got == wanted {
			return
		}
		if time.Now().After(end) {
			c.t.fail(Failure{Problem: fmt.Sprintf("INFO says %s%d, not %d.", label, got, wanted)})
		}
	}
}

func infoFigures(t *session) {
	c := t.dial()
	c.ask("INFO").is(infoSectionsAre(false, "Server", "Clients", "Persistence", "Stats", "Keyspace"))
	c.ask("INFO", "CLIENTS").is(infoSectionsAre(true, "Clients"))
	c.ask("INFO").is(textWith("redis_version:7.0.15", "loading:0"))
	infoNumber(c, "server", "process_id:")

	t.suspect(staleFigure)
	const processed = "total_commands_processed:"
	before := infoNumber(c, "stats", processed)
	c.ask("SET", t.key("lasting"), word()).is(okay)
	if after := infoNumber(c, "stats", processed); after < before+2 {
		t.fail(Failure{Problem: fmt.Sprintf("After an INFO and a SET, %s went from %d to %d.", processed, before, after)})
	}
	if !t.server.owned() {
		return // other people's clients and keys come and go
	}
	c.ask("SET", t.key("expiring"), word(), "EX", "500").is(okay)
	awaitInfoNumber(c, "keyspace", "db0:keys=", c.ask("DBSIZE").is(anyInteger).number())
	awaitInfoNumber(c, "keyspace", ",expires=", 1)
	other := t.dial()
	other.ask("PING").is(pong)
	if infoNumber(c, "clients", "connected_clients:") >= 2 {
		t.suspect(uncountedExit) // arrivals are counted
	}
	awaitInfoNumber(c, "clients", "connected_clients:", 2)
	other.reset()
	awaitInfoNumber(c, "clients", "connected_clients:", 1)
}

// signalWhileOwing sends SIGTERM to a server that has begun to send value.
func signalWhileOwing(t *session, value string) (owed exchange) {
	t.needProcess()
	if t.server.opts.Command != "" {
		t.skip("with --cmd, the signal would end the shell that the server runs in")
	}
	c, key := t.dial(), t.key("big")
	c.ask("SET", key, value).is(okay)
	owed = c.ask("GET", key).as("just before SIGTERM")
	_, _ = c.peek(t.patience) // once the reply has begun, the command has run

	t.server.disturbed = true
	t.server.process.Signal(syscall.SIGTERM)
	t.remember(event{note: "(the server gets SIGTERM)"})
	return owed
}

// awaitCleanExit requires that the server exit within d, with status 0.
func awaitCleanExit(t *session, d time.Duration) {
	process := t.server.process
	if !process.ExitsWithin(d) {
		t.fail(Failure{Problem: "The server was still running after " + d.String() + "."})
	}
	if code := process.Wait().ExitCode(); code != 0 {
		t.fail(Failure{Problem: "The server's exit status was " + strconv.Itoa(code) + ", not 0."})
	}
}

func drainsOnSignal(t *session) {
	idle, value := t.dial(), strings.Repeat(word(), 2<<20)
	idle.ask("PING").is(pong)
	owed := signalWhileOwing(t, value)

	t.suspect(idleClientKept)
	signalled := time.Now()
	exchange{c: idle}.isClosed()
	if time.Since(signalled) > gracePeriod*9/10 {
		t.fail(Failure{Problem: "An idle client stayed open until the grace period was over."})
	}

	t.suspect(rudeExit)
	t.sleep(100 * time.Millisecond)
	owed.is(bulk(value))
	owed.isClosed()
	awaitCleanExit(t, t.patience)
}

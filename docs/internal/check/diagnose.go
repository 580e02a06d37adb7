package check

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Some wrong replies have the same causes in every chapter, whatever the check
// was looking for. This file tells those apart.

var (
	wrongFraming = newHint(3, "Lengths, not delimiters",
		`The reply is framed wrongly. Every line ends in \r\n. A string's length is in bytes, not in characters, and counts all between its header and its last \r\n. An array's header counts the elements that follow it.`)
	wrongElementCount = newHint(3, "Lengths, not delimiters",
		"An array's header is missing, or does not count the elements that follow it. An array inside an array needs a header of its own.")
	wrongReplyType = newHint(3, "Lengths, not delimiters",
		"The handler calls the wrong method of Output, or that method writes the wrong byte. The first byte of a reply gives its type, and clients depend on it.")
	extraReply = newHint(4, "One request, one reply",
		"The earlier command wrote too much. Its handler goes on after it has replied, where it should return. Or a header counts less than follows it.")
	missingReply = newHint(4, "One request, one reply",
		"The handler returns without a reply. Every way through it must append one reply, or return an error.")
	wrongArity = newHint(4, "The command table",
		"The command's arity in the table is wrong, or its handler miscounts. An arity counts the name too, and -n means at least n.")
	valueNotSaved = newHint(6, "Adding and reading members",
		"The new value is never stored, or its key is deleted too soon. A missing key reads as an empty value that is not in the store yet, so a write must end by saving it.")
	misreadsArguments = newHint(4, "SET and its options",
		"The handler misreads valid arguments. c.args starts after the name, an option may be in any letter case, and an option's value must not be read as the next option.")
)

// diagnosis is what was seen, in a sentence, and what that points to.
type diagnosis struct {
	seen string
	hint Hint
}

// diagnose looks into a wrong reply. got is all that has arrived for x, and err
// is what cut it short, if anything.
func (x exchange) diagnose(w want, got string, err error) diagnosis {
	suspected := x.c.t.hint
	switch {
	case x.command != nil && got != "" && strings.HasPrefix(got, x.sent):
		return diagnosis{hint: certain(stillEchoes)}
	case strings.HasPrefix(got, "-ERR unknown command") && x.isNewCommand():
		return diagnosis{hint: certain(notInTable)}
	}
	for _, c := range x.clues {
		if c.fits(got) {
			return diagnosis{hint: c.hint}
		}
	}
	timedOut := errors.Is(err, os.ErrDeadlineExceeded)
	switch {
	case x.command == nil && !isOneReply(w.start), len(got) >= maxDiagnosed:
	case x.answeredEarly:
		return diagnosis{"These bytes had arrived before the request was sent, so they belong to an earlier one.", anyOf(extraReply, suspected)}
	case got == "" && timedOut && x.command != nil && x.c.answers(request("PING"), pong):
		return diagnosis{"It did answer a PING that was sent next on the same connection.", anyOf(missingReply, suspected)}
	case (isNull(got) || got == ":0\r\n" || got == "*0\r\n") && x.lostItsKey():
		return diagnosis{"EXISTS says that the key is missing.", anyOf(valueNotSaved, suspected)}
	case got != "" && (err == nil || timedOut || errors.Is(err, errNotRESP)):
		return diagnoseReply(w, got, suspected)
	}
	return diagnosis{hint: suspected}
}

// isNewCommand reports whether x is one that only a command table would hold,
// spelled in the usual way.
func (x exchange) isNewCommand() bool {
	return x.command != nil && x.c.t.hint.chapter() > firstRESP && x.command[0] == strings.ToUpper(x.command[0])
}

// lostItsKey reports whether x names a key that an earlier command named too, and
// that does not exist. After a restart or under a limit, that would show nothing.
func (x exchange) lostItsKey() bool {
	const firstWithTypes = 6
	t := x.c.t
	if len(x.command) < 2 || t.hint.chapter() < firstWithTypes || t.server.disturbed {
		return false
	}
	key := x.command[1]
	named := func(e event) bool { return len(e.command) > 2 && e.command[1] == key }
	return t.usedKeys[key] && slices.ContainsFunc(t.history, named) && x.c.answers(request("EXISTS", key), integer(0))
}

// maxDiagnosed is the size from which a reply may be incomplete only because the
// rest is on its way.
const maxDiagnosed = 16 << 10

// diagnoseReply judges a reply's framing first, then its type, and last its content.
func diagnoseReply(w want, got string, suspected Hint) diagnosis {
	first, err := firstReply(got)
	wanted := (w.start + "?")[0]
	switch {
	case err != nil && isAggregate(got[0]) && errors.Is(err, io.EOF):
		return diagnosis{"The reply ends before all that its header announces has come.", anyOf(wrongElementCount, wrongFraming, suspected)}
	case err != nil:
		return diagnosis{framingFault(got), certain(wrongFraming)}
	case first.kind == '-' && wanted != '-':
		return diagnoseRefusal(first.text, suspected)
	case isAggregate(wanted) && first.raw != got:
		return diagnosis{"More bytes follow the end of the reply.", anyOf(wrongElementCount, suspected)}
	case wanted == '-' && strings.HasPrefix(first.text, w.start[1:]) && first.kind != '-':
		return diagnosis{fmt.Sprintf("It is %s, and should be an error.", typeNames[first.kind]), wrongReplyType}
	case wanted != first.kind && typeNames[wanted] != "" && wanted != '-' && !isNull(first.raw) && !isNull(w.start):
		return diagnosis{fmt.Sprintf("It is %s, and should be %s.", typeNames[first.kind], typeNames[wanted]), anyOf(wrongReplyType, suspected)}
	}
	return diagnosis{hint: suspected}
}

// diagnoseRefusal looks into an error that answers a valid command.
func diagnoseRefusal(message string, suspected Hint) diagnosis {
	const seen = "The server refuses a request that is valid."
	switch {
	case suspected.chapter() <= firstRESP:
	case strings.Contains(message, "wrong number of arguments"):
		return diagnosis{seen, wrongArity}
	case strings.Contains(message, "syntax error"), strings.Contains(message, "value is not"):
		return diagnosis{seen, anyOf(misreadsArguments, suspected)}
	}
	return diagnosis{hint: suspected}
}

// framingFault says why got, which is not empty, is no reply.
func framingFault(got string) string {
	header, rest, _ := strings.Cut(got[1:], "\r\n")
	length, err := strconv.Atoi(header)
	if err != nil || (got[0] != '$' && got[0] != '=') {
		return "It is not valid RESP."
	}
	content, ended := strings.CutSuffix(rest, "\r\n")
	if !ended {
		return `The string does not end in \r\n.`
	}
	return fmt.Sprintf("Its header announces %s, but %d come before the last \\r\\n.", size(length), len(content))
}

var typeNames = map[byte]string{
	'+': "a simple string", '-': "an error", ':': "an integer", '$': "a bulk string", '*': "an array",
	'_': "a null", '#': "a boolean", ',': "a double", '(': "a big number", '!': "a bulk error",
	'=': "a verbatim string", '%': "a map", '~': "a set", '>': "a push",
}

func isAggregate(kind byte) bool {
	return strings.IndexByte("*%~>", kind) >= 0
}

func isNull(raw string) bool {
	return raw == "$-1\r\n" || raw == "*-1\r\n" || raw == "_\r\n"
}

func firstReply(bytes string) (reply, error) {
	return readReply(bufio.NewReaderSize(strings.NewReader(bytes), maxDiagnosed))
}

func isOneReply(bytes string) bool {
	first, err := firstReply(bytes)
	return err == nil && first.raw == bytes
}

// drain returns what arrives until the server pauses, up to about maxDiagnosed bytes.
func (c *conn) drain() (rest string) {
	for len(rest) < maxDiagnosed {
		more, _ := c.peek(100 * time.Millisecond)
		if more == "" {
			break
		}
		_, _ = c.in.Discard(len(more)) // it is buffered, so this cannot fail
		rest += more
	}
	return rest
}

// answers sends a request, and reports whether the next bytes are exactly w.
func (c *conn) answers(request string, w want) bool {
	if c.write(request) != nil {
		return false
	}
	got, _ := c.peek(c.t.patience / 4)
	return got == w.start
}

package check

import (
	"maps"
	"slices"
	"strings"
)

// Helpers for checks that try many short commands.

// wordsOf splits a line into words. A word such as $k stands for t.key("k").
func (t *session) wordsOf(line string) []string {
	words := strings.Fields(line)
	for i, w := range words {
		if name, isKey := strings.CutPrefix(w, "$"); isKey {
			words[i] = t.key(name)
		}
	}
	return words
}

// say sends the words of a line as a command.
func (c *conn) say(line string) exchange {
	words := c.t.wordsOf(line)
	return c.ask(words[0], words[1:]...)
}

// each requires the same reply to each line, and no second one.
func (c *conn) each(w want, lines ...string) {
	for _, line := range lines {
		c.say(line).is(w)
		c.ask("PING").as("after %s, which must get one reply only", line).is(pong)
	}
}

// requireArities sends each command one argument too few, and one too many if its
// number is fixed. As in the command table, an arity counts the name, and -n means at least n.
func (c *conn) requireArities(arities map[string]int) {
	for _, name := range slices.Sorted(maps.Keys(arities)) {
		arity := arities[name]
		c.each(arityError, name+strings.Repeat(" $k", max(arity, -arity)-2))
		if arity > 0 {
			c.each(arityError, name+strings.Repeat(" $k", arity))
		}
	}
}

// dialRESP3 connects a client that speaks RESP3. It skips the check on a server without chapter 7.
func (t *session) dialRESP3() *conn {
	c := t.dial()
	if strings.HasPrefix(c.ask("HELLO", "3").is(anything).raw, "-ERR unknown command") {
		t.skip("it needs chapter 7's HELLO")
	}
	return c
}

// oddNames are strings that a careless server confuses with each other, or with an option.
func oddNames(options ...string) []string {
	return append(options, "", "mixed", "MiXed", "two words", "a\r\nb", "\x00\xff", "-1")
}

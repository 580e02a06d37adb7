package chaos

import (
	"fmt"
	"strings"

	"example.com/redigo/docs/internal/resp"
)

// followQueued checks the reply to MULTI, or to a command inside a transaction.
func (r *round) followQueued(c *client, step Step, got resp.Reply) {
	want := resp.Reply{Kind: '+', Text: "QUEUED"}
	switch {
	case step.spec == nil:
		want = resp.Reply{Kind: '-', Text: "ERR"}
	case c.queue == nil:
		want.Text = "OK"
	}
	r.compare(step, got, want)
	c.queue = append(c.queue, exchange{step, got})
}

// followTransaction checks the reply to EXEC or DISCARD, and returns the commands that have run.
func (r *round) followTransaction(c *client, end Step, got resp.Reply) []exchange {
	queued, inDoubt := c.queue[1:], c.inDoubt
	c.queue, c.watched, c.inDoubt = nil, nil, false
	if r.setup.Policy != "" && len(queued) > r.setup.MaxKeys && isError(got) && strings.Contains(got.Text, "OOM") {
		c.ref.ask("UNWATCH") // final refuses a transaction whose keys could never fit together
		return nil
	}
	if inDoubt {
		c.ref.ask("UNWATCH")
		if got.Null() {
			return nil
		}
	}
	commands := [][]string{{"MULTI"}}
	var mirrors []mirror
	for i := range queued {
		queued[i].reply = item(got, i)
		mirrors = append(mirrors, mirrorOf(queued[i].step, queued[i].reply))
		commands = append(commands, mirrors[i].commands...)
	}
	replies := c.ref.askAll(append(commands, end.Args))
	want := replies[len(replies)-1]
	if want.Kind != '*' || want.Null() {
		r.compare(end, got, want)
		return nil
	}
	if got.Kind != '*' || got.Null() || len(got.Items) != len(queued) {
		r.requireRight(end, got, fmt.Sprintf("an array with a reply for each of the %d queued commands", len(queued)))
	}
	for i, m := range mirrors {
		r.requireRight(queued[i].step, queued[i].reply, m.judge(want.Items[:len(m.commands)]))
		want.Items = want.Items[len(m.commands):]
	}
	return append(queued, exchange{end, got})
}

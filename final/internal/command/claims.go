package command

import (
	"strconv"

	"example.com/redigo/internal/stream"
)

// claimBuilder builds the XCLAIM commands that make entries of one group pending,
// with the deliveries that they have. Neighbours that were delivered together share
// a command. The zero value is ready to use.
type claimBuilder struct {
	delivery stream.Delivery
	args     [][]byte // up to the latest ID
	text     []byte   // holds the arguments that had to be formatted
}

// Add adds an entry. key must stay valid until Flush.
func (c *claimBuilder) Add(emit Emitter, key []byte, group string, id stream.ID, d stream.Delivery) {
	if d != c.delivery || len(c.args) > maxBuiltArgs {
		c.Flush(emit)
	}
	if len(c.args) == 0 {
		c.delivery = d
		c.args = append(c.args, key)
		c.addWords(group, d.Consumer, "0")
	}
	c.addArg(id.Append(c.text))
}

// Flush emits the command for the entries so far, if there are any.
func (c *claimBuilder) Flush(emit Emitter) {
	if len(c.args) == 0 {
		return
	}
	c.addWords("time")
	c.addArg(strconv.AppendInt(c.text, c.delivery.Time, 10))
	c.addWords("retrycount")
	c.addArg(strconv.AppendInt(c.text, c.delivery.Count, 10))
	c.addWords("force", "justid")
	emit("xclaim", c.args)
	c.args = c.args[:0]
	c.text = c.text[:0]
}

func (c *claimBuilder) addWords(words ...string) {
	for _, word := range words {
		c.addArg(append(c.text, word...))
	}
}

// addArg takes c.text with one more argument appended to it.
func (c *claimBuilder) addArg(text []byte) {
	c.args = append(c.args, text[len(c.text):])
	c.text = text
}

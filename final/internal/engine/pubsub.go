package engine

import (
	"slices"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/glob"
	"example.com/redigo/internal/pubsub"
)

// subscribing has the flags of SUBSCRIBE and its siblings.
const subscribing = command.PubSub | command.WhileSubscribed | command.NoScript

var pubSubSpecs = []spec{
	{"subscribe", -2, subscribing, command.NoKeys, subscribe(pubsub.Channel), "channel...", "Receive what is published on channels."},
	{"psubscribe", -2, subscribing, command.NoKeys, subscribe(pubsub.Pattern), "pattern...", "Receive what is published on channels whose names match."},
	{"unsubscribe", -1, subscribing, command.NoKeys, unsubscribe(pubsub.Channel), "[channel...]", "Leave some channels, or all."},
	{"punsubscribe", -1, subscribing, command.NoKeys, unsubscribe(pubsub.Pattern), "[pattern...]", "Leave some patterns, or all."},
	{"publish", 3, command.PubSub | command.Fast | command.Publishes, command.NoKeys, publish, "channel message", "Send a message to a channel's subscribers."},
	{"ssubscribe", -2, subscribing, command.AllKeys, subscribe(pubsub.Shard), "shardchannel...", "Receive what is published on shard channels."},
	{"sunsubscribe", -1, subscribing, command.AllKeys, unsubscribe(pubsub.Shard), "[shardchannel...]", "Leave some shard channels, or all."},
	{"spublish", 3, command.PubSub | command.Fast | command.Publishes, command.OneKey, shardPublish, "shardchannel message", "Send a message to a shard channel's subscribers."},
	{"pubsub", -2, 0, command.NoKeys, nil, "", "Inspect subscriptions."},
	{"pubsub|channels", -2, command.PubSub, command.NoKeys, listChannels(pubsub.Channel), "[pattern]", "Return the channels that have subscribers."},
	{"pubsub|numsub", -2, command.PubSub, command.NoKeys, countSubscribers(pubsub.Channel), "[channel...]", "Count the subscribers of channels."},
	{"pubsub|numpat", 2, command.PubSub, command.NoKeys, pubSubNumPat, "", "Count the patterns that have subscribers."},
	{"pubsub|shardchannels", -2, command.PubSub, command.NoKeys, listChannels(pubsub.Shard), "[pattern]", "Return the shard channels that have subscribers."},
	{"pubsub|shardnumsub", -2, command.PubSub, command.NoKeys, countSubscribers(pubsub.Shard), "[shardchannel...]", "Count the subscribers of shard channels."},
	{"pubsub|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

// listensOnly reports whether the session is limited to a few commands. A RESP2
// subscriber is, because it could not tell a message from the reply to a command.
func (s *Session) listensOnly() bool {
	return !s.Out.RESP3 && s.subscriptions > 0
}

func errListensOnly(name string) error {
	return command.Error("ERR Can't execute '" + name + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context")
}

// subscribe makes the handler of SUBSCRIBE or a sibling.
func subscribe(kind pubsub.Kind) func(*call) error {
	return func(c *call) error {
		for _, topic := range c.args {
			c.engine.broker.Subscribe(c.session, kind, string(topic))
			c.confirm(kind, topic, true)
		}
		return nil
	}
}

// unsubscribe makes the handler of UNSUBSCRIBE or a sibling.
func unsubscribe(kind pubsub.Kind) func(*call) error {
	return func(c *call) error {
		topics := slices.Clip(c.args)
		if len(topics) == 0 {
			for _, topic := range c.engine.broker.Topics(c.session, kind) {
				topics = append(topics, []byte(topic))
			}
		}
		for _, topic := range topics {
			c.engine.broker.Unsubscribe(c.session, kind, string(topic))
			c.confirm(kind, topic, true)
		}
		if len(topics) == 0 {
			c.confirm(kind, nil, false)
		}
		return nil
	}
}

// confirm tells a session of one change to its subscriptions.
func (c *call) confirm(kind pubsub.Kind, topic []byte, named bool) {
	c.session.subscriptions = c.engine.broker.Count(c.session)
	c.engine.limitOutput(c.session)
	c.out.Push(3)
	c.out.String(c.cmd.Name)
	c.out.BulkOrNull(topic, named)
	c.out.Count(c.engine.broker.CountLike(c.session, kind))
}

func publish(c *call) error {
	c.engine.publishNotifications() // those of a transaction's earlier commands come first
	c.replicate()
	c.out.Count(c.engine.broadcast(c.args[0], c.args[1]))
	return nil
}

func shardPublish(c *call) error {
	e, channel := c.engine, c.args[0]
	e.publishNotifications()
	c.replicate()
	c.out.Count(e.deliver(e.broker.SubscribersOf(pubsub.Shard, channel), []byte("smessage"), channel, c.args[1]))
	return nil
}

// replicate passes a message on to the subscribers of replicas. It is not a propagated
// command, because it has no place in a log.
func (c *call) replicate() {
	c.engine.source.Append(c.session.db.Index(), c.cmd.Name, c.args)
}

// broadcast sends a message to the subscribers of a channel and of the patterns
// that match it, and returns how many got it.
func (e *Engine) broadcast(channel, message []byte) int {
	received := e.deliver(e.broker.Subscribers(channel), []byte("message"), channel, message)
	for pattern, sessions := range e.broker.Matches(channel) {
		received += e.deliver(sessions, []byte("pmessage"), []byte(pattern), channel, message)
	}
	return received
}

// deliver pushes a message to each session, and returns how many got it.
// A subscriber that does not read is dropped at its output limit.
func (e *Engine) deliver(sessions []*Session, parts ...[]byte) (received int) {
	for _, s := range sessions {
		if s.Closing() {
			continue
		}
		out := e.pushTo(s)
		out.Push(len(parts))
		for _, part := range parts {
			out.Bulk(part)
		}
		received++
	}
	return received
}

// listChannels makes the handler of PUBSUB CHANNELS or SHARDCHANNELS.
func listChannels(kind pubsub.Kind) func(*call) error {
	return func(c *call) error {
		if len(c.args) > 2 {
			return c.errExtraArguments()
		}
		var names [][]byte
		for channel := range c.engine.broker.Active(kind) {
			if len(c.args) == 1 || glob.Match(c.args[1], []byte(channel)) {
				names = append(names, []byte(channel))
			}
		}
		c.out.Bulks(names)
		return nil
	}
}

// errExtraArguments is the error of a subcommand with too many arguments.
func (c *call) errExtraArguments() error {
	parent, _, _ := strings.Cut(c.cmd.Name, "|")
	return command.ErrQuoting("ERR unknown subcommand or wrong number of arguments for '%s'. Try "+strings.ToUpper(parent)+" HELP.", c.args[0])
}

// countSubscribers makes the handler of PUBSUB NUMSUB or SHARDNUMSUB.
func countSubscribers(kind pubsub.Kind) func(*call) error {
	return func(c *call) error {
		c.out.Array(2 * len(c.args[1:]))
		for _, channel := range c.args[1:] {
			c.out.CountPair(string(channel), len(c.engine.broker.SubscribersOf(kind, channel)))
		}
		return nil
	}
}

func pubSubNumPat(c *call) error {
	c.out.Count(c.engine.broker.Len(pubsub.Pattern))
	return nil
}

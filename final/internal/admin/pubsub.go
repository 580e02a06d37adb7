package admin

import (
	"slices"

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
	{"publish", 3, command.PubSub | command.Fast | command.Publishes, command.NoKeys, publish(pubsub.Channel), "channel message", "Send a message to a channel's subscribers."},
	{"ssubscribe", -2, subscribing, command.AllKeys, subscribe(pubsub.Shard), "shardchannel...", "Receive what is published on shard channels."},
	{"sunsubscribe", -1, subscribing, command.AllKeys, unsubscribe(pubsub.Shard), "[shardchannel...]", "Leave some shard channels, or all."},
	{"spublish", 3, command.PubSub | command.Fast | command.Publishes, command.OneKey, publish(pubsub.Shard), "shardchannel message", "Send a message to a shard channel's subscribers."},
	{"pubsub", -2, 0, command.NoKeys, nil, "", "Inspect subscriptions."},
	{"pubsub|channels", -2, command.PubSub, command.NoKeys, listChannels(pubsub.Channel), "[pattern]", "Return the channels that have subscribers."},
	{"pubsub|numsub", -2, command.PubSub, command.NoKeys, countSubscribers(pubsub.Channel), "[channel...]", "Count the subscribers of channels."},
	{"pubsub|numpat", 2, command.PubSub, command.NoKeys, pubSubNumPat, "", "Count the patterns that have subscribers."},
	{"pubsub|shardchannels", -2, command.PubSub, command.NoKeys, listChannels(pubsub.Shard), "[pattern]", "Return the shard channels that have subscribers."},
	{"pubsub|shardnumsub", -2, command.PubSub, command.NoKeys, countSubscribers(pubsub.Shard), "[shardchannel...]", "Count the subscribers of shard channels."},
	{"pubsub|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

// subscribe makes the handler of SUBSCRIBE or a sibling.
func subscribe(kind pubsub.Kind) func(call) error {
	return func(c call) error {
		for _, topic := range c.Args {
			c.Engine.Pushes.Broker.Subscribe(c.Session, kind, string(topic))
			c.confirm(kind, topic, true)
		}
		return nil
	}
}

// unsubscribe makes the handler of UNSUBSCRIBE or a sibling.
func unsubscribe(kind pubsub.Kind) func(call) error {
	return func(c call) error {
		topics := slices.Clip(c.Args)
		if len(topics) == 0 {
			for _, topic := range c.Engine.Pushes.Broker.Topics(c.Session, kind) {
				topics = append(topics, []byte(topic))
			}
		}
		for _, topic := range topics {
			c.Engine.Pushes.Broker.Unsubscribe(c.Session, kind, string(topic))
			c.confirm(kind, topic, true)
		}
		if len(topics) == 0 {
			c.confirm(kind, nil, false)
		}
		return nil
	}
}

// confirm tells a session of one change to its subscriptions.
func (c call) confirm(kind pubsub.Kind, topic []byte, named bool) {
	c.Session.Subscriptions = c.Engine.Pushes.Broker.Count(c.Session)
	c.Engine.LimitOutput(c.Session)
	c.Out.Push(3)
	c.Out.String(c.Command.Name)
	c.Out.BulkOrNull(topic, named)
	c.Out.Count(c.Engine.Pushes.Broker.CountLike(c.Session, kind))
}

// publish makes the handler of PUBLISH or SPUBLISH. The message also goes to the subscribers
// of replicas. It is not a propagated command, because it has no place in a log.
func publish(kind pubsub.Kind) func(call) error {
	return func(c call) error {
		c.Engine.Source.Append(c.Session.DB.Index(), c.Command.Name, c.Args)
		c.Out.Count(c.Engine.Pushes.Publish(kind, c.Args[0], c.Args[1]))
		return nil
	}
}

// listChannels makes the handler of PUBSUB CHANNELS or SHARDCHANNELS.
func listChannels(kind pubsub.Kind) func(call) error {
	return func(c call) error {
		if len(c.Args) > 2 {
			return c.errExtraArguments()
		}
		var names [][]byte
		for channel := range c.Engine.Pushes.Broker.Active(kind) {
			if len(c.Args) == 1 || glob.Match(c.Args[1], []byte(channel)) {
				names = append(names, []byte(channel))
			}
		}
		c.Out.Bulks(names)
		return nil
	}
}

// countSubscribers makes the handler of PUBSUB NUMSUB or SHARDNUMSUB.
func countSubscribers(kind pubsub.Kind) func(call) error {
	return func(c call) error {
		c.Out.Array(2 * len(c.Args[1:]))
		for _, channel := range c.Args[1:] {
			c.Out.CountPair(string(channel), len(c.Engine.Pushes.Broker.SubscribersOf(kind, channel)))
		}
		return nil
	}
}

func pubSubNumPat(c call) error {
	c.Out.Count(c.Engine.Pushes.Broker.Len(pubsub.Pattern))
	return nil
}

package command

// errSubscribed is the error for a command without the flag subscriberOK.
const errSubscribed = replyError("ERR only SUBSCRIBE, UNSUBSCRIBE, PING and QUIT are allowed in this context")

// subscribed reports whether the session has a channel.
func (s *Session) subscribed() bool {
	return s.channels.Len() > 0
}

// subscribe handles SUBSCRIBE channel [channel ...].
func subscribe(c *call) error {
	for _, channel := range c.args {
		c.engine.subscribers.add(channel, c.session)
		c.session.channels.Add(channel)
		c.confirm(channel)
	}
	return nil
}

// unsubscribe handles UNSUBSCRIBE [channel ...]. With no channel, it leaves them all.
func unsubscribe(c *call) error {
	channels := c.args
	if len(channels) == 0 {
		channels = c.session.channels.Members()
	}
	for _, channel := range channels {
		c.engine.subscribers.remove(channel, c.session)
		c.session.channels.Remove(channel)
		c.confirm(channel)
	}
	if len(channels) == 0 { // even so, the client expects one reply
		c.out.Push(3)
		c.out.Bulk(c.name)
		c.out.Null()
		c.out.Int(0)
	}
	return nil
}

// confirm replies with the command's name, a channel, and how many channels
// the session has now.
func (c *call) confirm(channel string) {
	c.out.Push(3)
	c.out.Bulk(c.name)
	c.out.Bulk(channel)
	c.out.Int(int64(c.session.channels.Len()))
}

// publish handles PUBLISH channel message.
func publish(c *call) error {
	channel, message := c.args[0], c.args[1]
	subscribers := c.engine.subscribers[channel]
	for _, s := range subscribers {
		s.out.Push(3)
		s.out.Bulk("message")
		s.out.Bulk(channel)
		s.out.Bulk(message)
		s.Wake()
	}
	c.out.Int(int64(len(subscribers)))
	return nil
}

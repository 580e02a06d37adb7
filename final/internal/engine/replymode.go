package engine

import "example.com/redigo/internal/command"

// ReplyMode is what CLIENT REPLY has set.
type ReplyMode uint8

// The reply modes.
const (
	RepliesOn ReplyMode = iota
	RepliesOff
	SkipNextReply // CLIENT REPLY SKIP is running
	skipThisReply // the command after it is running
)

// applyReplyMode drops the reply that starts at from in the session's output, if
// the client has asked for that.
func (s *Session) applyReplyMode(from int) {
	if s.ReplyMode == RepliesOn {
		return
	}
	s.Out.Truncate(from)
	switch {
	case s.ReplyMode == SkipNextReply:
		s.ReplyMode = skipThisReply
	case s.ReplyMode == skipThisReply && !s.Blocked():
		s.ReplyMode = RepliesOn
	}
}

// replyStart returns where the reply to cmd starts in the session's output. SUBSCRIBE
// and its like have none: they answer with pushes, which CLIENT REPLY leaves alone.
func replyStart(s *Session, cmd *command.Command, before mark) int {
	if cmd != nil && cmd.Group == "pubsub" && cmd.Flags&command.WhileSubscribed != 0 && !s.tx.open {
		return s.Out.Len()
	}
	return before.out
}

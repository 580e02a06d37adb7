package admin

import (
	"slices"
	"strings"

	"example.com/redigo/internal/command"
)

const (
	// maxFailedLogins is how many entries ACL LOG keeps, as in Redis.
	maxFailedLogins = 128
	// longestLoggedName bounds what a client that has not logged in can make us keep.
	longestLoggedName = 256
	// A failure joins a like one that is at most this old.
	groupFailuresFor = 60 * second
)

// failedLogin is an entry of ACL LOG. The one user may do everything, so nothing
// but a login can be denied.
type failedLogin struct {
	attempt loginAttempt
	count   int
	at      int64
	client  string
}

// loginAttempt is what failures must share to be counted as one entry.
type loginAttempt struct {
	context, command, user string
}

// noteFailedAuth puts the running AUTH or HELLO at the front of ACL LOG.
func (c call) noteFailedAuth(user []byte) {
	e := c.Engine
	attempt := loginAttempt{"toplevel", c.Command.Name, string(user[:min(len(user), longestLoggedName)])}
	if c.Nested {
		attempt.context = "multi"
	}
	entry := failedLogin{attempt, 1, e.Store.Now(), strings.TrimSuffix(c.describe(c.Session), "\n")}
	log := c.failedLogins
	i := slices.IndexFunc(log, func(old failedLogin) bool { return old.attempt == attempt && entry.at-old.at <= groupFailuresFor })
	if i >= 0 {
		entry.count += log[i].count
		log = slices.Delete(log, i, i+1)
	}
	c.failedLogins = slices.Insert(log[:min(len(log), maxFailedLogins-1)], 0, entry)
}

func aclLog(c call) (err error) {
	e, n := c.Engine, int64(10)
	switch {
	case len(c.Args) > 2:
		return c.errExtraArguments()
	case len(c.Args) == 2 && command.Is(c.Args[1], "reset"):
		c.failedLogins = nil
		c.Out.OK()
		return nil
	case len(c.Args) == 2:
		n, err = command.ParseInt(c.Args[1])
	}
	if err != nil {
		return err
	}
	entries := c.failedLogins[:min(max(n, 0), int64(len(c.failedLogins)))]
	c.Out.Array(len(entries))
	for _, entry := range entries {
		c.Out.Map(7)
		c.Out.CountPair("count", entry.count)
		c.Out.TextPair("reason", "auth")
		c.Out.TextPair("context", entry.attempt.context)
		c.Out.TextPair("object", entry.attempt.command)
		c.Out.TextPair("username", entry.attempt.user)
		c.Out.String("age-seconds")
		c.Out.Float(float64(e.Store.Now()-entry.at) / float64(second))
		c.Out.TextPair("client-info", entry.client)
	}
	return nil
}

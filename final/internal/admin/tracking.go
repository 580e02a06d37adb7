package admin

import (
	"example.com/redigo/internal/command"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/tracking"
)

const errSwitchMode = " before disabling tracking for this client, and then re-enabling it with a different mode."

func clientTracking(c call) error {
	options, err := c.parseTracking(c.Args[2:])
	switch {
	case err != nil:
	case command.Is(c.Args[1], "on"):
		if err = checkTracking(options, c.Session.Tracking); err == nil {
			c.Engine.Tracker.Start(c.Session, options)
		}
	case command.Is(c.Args[1], "off"):
		c.Engine.Tracker.Stop(c.Session)
	default:
		err = command.ErrSyntax
	}
	return c.okUnless(err)
}

func (c call) parseTracking(args [][]byte) (o engine.TrackingOptions, err error) {
	for len(args) > 0 && err == nil {
		option := args[0]
		args = args[1:]
		switch {
		case command.Is(option, "bcast"):
			o.Broadcast = true
		case command.Is(option, "optin"):
			o.OptIn = true
		case command.Is(option, "optout"):
			o.OptOut = true
		case command.Is(option, "noloop"):
			o.NoLoop = true
		case command.Is(option, "prefix") && len(args) > 0:
			o.Prefixes = append(o.Prefixes, string(args[0]))
			args = args[1:]
		case command.Is(option, "redirect") && len(args) > 0:
			o.Redirect, err = c.parseRedirect(args[0], o.Redirect)
			args = args[1:]
		default:
			err = command.ErrSyntax
		}
	}
	return o, err
}

func (c call) parseRedirect(arg []byte, earlier int64) (int64, error) {
	if earlier != 0 {
		return 0, command.Error("ERR A client can only redirect to a single other client")
	}
	id, err := command.ParseInt(arg)
	if err == nil && c.Engine.Sessions[id] == nil {
		err = command.Error("ERR The client ID you want redirect to does not exist")
	}
	return id, err
}

// checkTracking returns why the options cannot follow those in force, which may be nil.
func checkTracking(o engine.TrackingOptions, old *engine.Tracking) error {
	switch {
	case !o.Broadcast && len(o.Prefixes) > 0:
		return command.Error("ERR PREFIX option requires BCAST mode to be enabled")
	case old != nil && old.Broadcast != o.Broadcast:
		return command.Error("ERR You can't switch BCAST mode on/off" + errSwitchMode)
	case o.Broadcast && (o.OptIn || o.OptOut):
		return command.Error("ERR OPTIN and OPTOUT are not compatible with BCAST")
	case o.OptIn && o.OptOut:
		return command.Error("ERR You can't specify both OPTIN mode and OPTOUT mode")
	case old != nil && ((o.OptIn && old.OptOut) || (o.OptOut && old.OptIn)):
		return command.Error("ERR You can't switch OPTIN/OPTOUT mode" + errSwitchMode)
	}
	for i, prefix := range o.Prefixes {
		if old != nil {
			if err := checkOverlap(prefix, old.Prefixes, "an existing"); err != nil {
				return err
			}
		}
		if err := checkOverlap(prefix, o.Prefixes[i+1:], "another provided"); err != nil {
			return err
		}
	}
	return nil
}

func checkOverlap(prefix string, others []string, which string) error {
	for _, other := range others {
		if tracking.Overlap(prefix, other) {
			return command.Error("ERR Prefix '" + prefix + "' overlaps with " + which + " prefix '" + other +
				"'. Prefixes for a single client must not overlap.")
		}
	}
	return nil
}

func clientCaching(c call) error {
	t := c.Session.Tracking
	yes, no := command.Is(c.Args[1], "yes"), command.Is(c.Args[1], "no")
	switch {
	case t == nil:
		return command.Error("ERR CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled")
	case yes && !t.OptIn:
		return command.Error("ERR CLIENT CACHING YES is only valid when tracking is enabled in OPTIN mode.")
	case no && !t.OptOut:
		return command.Error("ERR CLIENT CACHING NO is only valid when tracking is enabled in OPTOUT mode.")
	case !yes && !no:
		return command.ErrSyntax
	}
	t.Caching = true
	c.Out.OK()
	return nil
}

func clientGetRedir(c call) error {
	c.Out.Int(redirectOf(c.Session))
	return nil
}

// redirectOf returns the ID to which the session's invalidations go: 0 for itself,
// or -1 if it does not track.
func redirectOf(s *engine.Session) int64 {
	if s.Tracking == nil {
		return -1
	}
	return s.Tracking.Redirect
}

func clientTrackingInfo(c call) error {
	flags, prefixes := []string{"off"}, []string(nil)
	if t := c.Session.Tracking; t != nil {
		flags, prefixes = flagWords(t), t.Prefixes
	}
	c.Out.Map(3)
	c.Out.String("flags")
	c.replyStrings(c.Out.Set, flags...)
	c.Out.CountPair("redirect", int(redirectOf(c.Session)))
	c.Out.String("prefixes")
	c.replyStrings(c.Out.Array, prefixes...)
	return nil
}

func flagWords(t *engine.Tracking) []string {
	words := []string{"on"}
	add := func(applies bool, word string) {
		if applies {
			words = append(words, word)
		}
	}
	add(t.Broadcast, "bcast")
	add(t.OptIn, "optin")
	add(t.OptIn && t.Caching, "caching-yes")
	add(t.OptOut, "optout")
	add(t.OptOut && t.Caching, "caching-no")
	add(t.NoLoop, "noloop")
	add(t.BrokenRedirect, "broken_redirect")
	return words
}

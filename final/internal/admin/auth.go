package admin

import (
	"crypto/subtle"
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
)

const defaultUser = config.DefaultUser

const (
	errWrongPass   = command.Error("WRONGPASS invalid username-password pair or user is disabled.")
	errNoPassword  = command.Error("ERR AUTH <password> called without any password configured for the default user. Are you sure your configuration is correct?")
	errHelloNoAuth = command.Error("NOAUTH HELLO must be called with the client already authenticated, otherwise the HELLO AUTH <user> <pass> option can be used to authenticate the client and select the RESP protocol version at the same time")
)

func auth(c call) error {
	user := []byte(defaultUser)
	switch {
	case len(c.Args) > 2:
		return command.ErrSyntax
	case len(c.Args) == 2:
		user = c.Args[0]
	case !c.Engine.Config.HasPassword():
		return errNoPassword
	}
	return c.okUnless(c.logIn(user, c.Args[len(c.Args)-1]))
}

// logIn checks a user's password. It compares hashes, in constant time, so that
// the time taken betrays neither the real password's bytes nor its length.
func (c call) logIn(user, password []byte) error {
	cfg := c.Engine.Config
	got := config.HashPassword(string(password))
	matches := slices.ContainsFunc(cfg.PasswordHashes(), func(want config.PasswordHash) bool {
		return subtle.ConstantTimeCompare(got[:], want[:]) == 1
	})
	if string(user) != defaultUser || (cfg.HasPassword() && !matches) {
		c.noteFailedAuth(user)
		return errWrongPass
	}
	c.Session.Authenticated = true
	c.Engine.LimitOutput(c.Session)
	return nil
}

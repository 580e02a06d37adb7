package config

// The default user.
//
// Redis ends every file that it rewrites with a line that describes its default
// user. Ours may do everything, so we take such a line if it says the same, and
// keep its passwords. Any rule that would restrict the user is an error.
//
// As in Redis, the line's passwords replace requirepass, wherever that stands in
// the file, until requirepass is set again by a flag or by CONFIG SET. But where
// Redis lets nopass cancel requirepass, we keep the password.

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"example.com/redigo/internal/resp"
)

// DefaultUser is the name of the only user there is.
const DefaultUser = "default"

// PasswordHash is the SHA-256 of a password.
type PasswordHash [sha256.Size]byte

// String returns the hash in the form in which ACL shows it.
func (h PasswordHash) String() string { return hex.EncodeToString(h[:]) }

// HashPassword returns the hash of a password.
func HashPassword(password string) PasswordHash { return sha256.Sum256([]byte(password)) }

// HasPassword reports whether clients must log in.
func (c *Config) HasPassword() bool {
	return c.Password != "" || len(c.UserPasswords) > 0
}

// PasswordHashes returns the hashes of all the passwords that let a client in.
func (c *Config) PasswordHashes() []PasswordHash {
	if len(c.UserPasswords) == 0 && c.Password != "" {
		return []PasswordHash{HashPassword(c.Password)}
	}
	return c.UserPasswords
}

// DescribeUser returns the words that follow "user" in the line for a default
// user with these passwords.
func DescribeUser(passwords []PasswordHash) []string {
	words := []string{DefaultUser, "on"}
	if len(passwords) == 0 {
		words = append(words, "nopass")
	}
	for _, hash := range passwords {
		words = append(words, "#"+hash.String())
	}
	return append(words, "~*", "&*", "+@all")
}

// password is requirepass. Setting it drops the user's other passwords.
type password struct{ cfg *Config }

func (v password) String() string { return v.cfg.Password }

func (v password) Set(s string) error {
	v.cfg.Password, v.cfg.UserPasswords = s, nil
	return nil
}

// user is a user's name and rules. It reads as "" unless they give a password.
type user struct{ passwords *[]PasswordHash }

func (v user) String() string { return strings.Join(slices.Concat(v.lines()...), " ") }

func (v user) lines() [][]string {
	if len(*v.passwords) == 0 {
		return nil
	}
	return [][]string{DescribeUser(*v.passwords)}
}

// continuesWith is false because the rules need quotes in a shell anyway.
func (user) continuesWith(string) bool { return false }

func (v user) Set(s string) error {
	words, err := resp.SplitWords(s)
	if err != nil {
		return errors.New("unbalanced quotes")
	}
	*v.passwords = nil
	if len(words) > 0 {
		*v.passwords, err = parseUser(words)
	}
	return err
}

var (
	errOtherUser  = errors.New("only the default user is supported, and without the others their passwords and permissions would not hold")
	errRestricted = errors.New("the default user cannot be restricted: its rules must be 'on ~* &* +@all', with nopass or passwords")
	errBadHash    = errors.New("a password's hash must be 64 hexadecimal digits")
)

// parseUser returns the passwords of a default user who may do everything.
func parseUser(words []string) ([]PasswordHash, error) {
	if len(words) == 0 || words[0] != DefaultUser {
		return nil, errOtherUser
	}
	var rules userRules
	for _, rule := range words[1:] {
		if err := rules.apply(rule); err != nil {
			return nil, err
		}
	}
	canLogIn := rules.on && (rules.noPassword || len(rules.passwords) > 0)
	if !canLogIn || !rules.allKeys || !rules.allChannels || !rules.allCommands {
		return nil, errRestricted
	}
	return rules.passwords, nil
}

// userRules is what a user's rules have granted so far. They start from nothing.
type userRules struct {
	on, noPassword                    bool
	allKeys, allChannels, allCommands bool
	passwords                         []PasswordHash
}

func (r *userRules) apply(rule string) error {
	switch strings.ToLower(rule) {
	case "on":
		r.on = true
	case "nopass":
		r.noPassword, r.passwords = true, nil
	case "resetpass":
		r.noPassword, r.passwords = false, nil
	case "~*", "%rw~*", "allkeys":
		r.allKeys = true
	case "resetkeys":
		r.allKeys = false
	case "&*", "allchannels":
		r.allChannels = true
	case "resetchannels":
		r.allChannels = false
	case "+@all", "allcommands":
		r.allCommands = true
	case "reset":
		*r = userRules{}
	case "alldbs": // only a rule that we refuse could take a database away
	case "sanitize-payload", "skip-sanitize-payload": // RESTORE always checks its payload
	default:
		return r.addPassword(rule)
	}
	return nil
}

// addPassword applies ">password" or "#hash".
func (r *userRules) addPassword(rule string) error {
	var hash PasswordHash
	switch {
	case strings.HasPrefix(rule, ">"):
		hash = HashPassword(rule[1:])
	case strings.HasPrefix(rule, "#"):
		decoded, err := hex.DecodeString(rule[1:])
		if err != nil || len(decoded) != len(hash) {
			return errBadHash
		}
		hash = PasswordHash(decoded)
	default:
		return errRestricted
	}
	r.noPassword = false
	if !slices.Contains(r.passwords, hash) {
		r.passwords = append(r.passwords, hash)
	}
	return nil
}

// warnOfTwoPasswords returns a warning if a file's user line and its requirepass disagree.
func (c *Config) warnOfTwoPasswords() string {
	switch {
	case c.Password == "" || slices.Contains(c.UserPasswords, HashPassword(c.Password)):
		return ""
	case len(c.UserPasswords) == 0:
		return "user says nopass, but requirepass is set: clients must give that password"
	}
	return "the passwords of user replace requirepass, as in Redis: remove this line to use requirepass"
}

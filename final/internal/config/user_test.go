package config

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// userLine returns the line of a default user who may do everything.
func userLine(login string) string {
	return "user default on " + login + " ~* &* +@all\n"
}

func hashRule(password string) string {
	return "#" + HashPassword(password).String()
}

func hashesOf(passwords string) (hashes []PasswordHash) {
	for password := range strings.FieldsSeq(passwords) {
		hashes = append(hashes, HashPassword(password))
	}
	return hashes
}

func TestWhichPasswordsHold(t *testing.T) {
	for _, tt := range []struct{ text, passwords, warning string }{
		{userLine("nopass"), "", ""},
		{userLine("nopass sanitize-payload alldbs"), "", ""},
		{userLine(">a nopass"), "", ""},
		{userLine("nopass >a"), "a", ""},
		{userLine(">a resetpass >b"), "b", ""},
		{userLine(hashRule("a") + " >b >a"), "a b", ""},
		{"USER default reset ON >a allkeys resetchannels allchannels allcommands", "a", ""},
		{userLine(hashRule("a")) + "requirepass a", "a", ""},
		{userLine(">a >b") + "requirepass a", "a b", ""},
		{userLine(">a") + `requirepass ""`, "a", ""},
		{userLine(">new") + "requirepass old", "new", "my.conf:1: the passwords of user replace requirepass"},
		{"requirepass old\n" + userLine(">new"), "new", "my.conf:2: the passwords of user replace requirepass"},
		{"requirepass a\n" + userLine("nopass"), "a", "clients must give that password"},
	} {
		c, warnings, err := read(tt.text)
		require.NoError(t, err, tt.text)
		assert.Equal(t, hashesOf(tt.passwords), c.PasswordHashes(), tt.text)
		assert.Equal(t, tt.passwords != "", c.HasPassword(), tt.text)
		assert.Equal(t, tt.warning == "", len(warnings) == 0, tt.text)
		assert.Contains(t, strings.Join(warnings, "\n"), tt.warning, tt.text)
	}
}

func TestAnyRestrictionIsRefused(t *testing.T) {
	lines := []string{
		"user default nopass ~* &* +@all", "user default on ~* &* +@all", "user default on nopass &* +@all",
		"user default on nopass ~* +@all", "user default on nopass ~* &*", "user default on nopass ~sesame* &* +@all",
	}
	for _, rule := range []string{"off", "-debug", "-@dangerous", "nocommands", "resetkeys", "resetchannels", "resetpass", "reset", "db=0", "resetdbs", "<sesame"} {
		lines = append(lines, "user default on >sesame ~* &* +@all "+rule)
	}
	for _, line := range lines {
		_, _, err := read(line)
		assert.ErrorIs(t, err, errRestricted, line)
	}
}

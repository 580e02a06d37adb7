package introspect

import (
	"slices"

	"example.com/redigo/internal/command"
)

// Redact returns a request in a form that may be shown: without passwords.
func Redact(table *command.Table, args [][]byte) [][]byte {
	shown := slices.Clone(args)
	cmd := table.Find(args[0])
	for i := 1; cmd != nil && i < len(args); i++ {
		if cmd.Flags&command.AllSecret != 0 || (cmd.Flags&command.HasSecrets != 0 && isCredential(args, i)) {
			shown[i] = []byte("(redacted)")
		}
	}
	return shown
}

// isCredential reports whether argument i is the value of requirepass or
// masterauth, or the user or the password after AUTH.
func isCredential(args [][]byte, i int) bool {
	if command.Is(args[i-1], "requirepass") || command.Is(args[i-1], "masterauth") {
		return true
	}
	return command.Is(args[i-1], "auth") || (i > 1 && command.Is(args[i-2], "auth"))
}

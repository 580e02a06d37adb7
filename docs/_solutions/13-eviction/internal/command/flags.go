package command

// flags say how the engine must treat a command. Combine them with |.
type flags uint

// A command may change keys, unless it has the flag readOnly.
const (
	write    flags = 0      // no flag, but it reads better in the table
	readOnly flags = 1 << 0 // it changes no key
	denyOOM  flags = 1 << 1 // it may create the key in its first argument
)

// errOOM is the error for a new key that the store has no room for.
const errOOM = replyError("OOM command not allowed when the number of keys would exceed 'maxkeys'.")

// has reports whether the command has a flag.
func (cmd command) has(flag flags) bool {
	return cmd.flags&flag != 0
}

// run calls the handler, unless that might create a key that there is no room for.
func (cmd command) run(c *call) error {
	if cmd.has(denyOOM) && !c.db.HasRoomFor(c.args[0]) {
		return errOOM
	}
	return cmd.handler(c)
}

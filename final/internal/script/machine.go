package script

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script/codec"
	"example.com/redigo/internal/script/lua"
	"example.com/redigo/internal/script/stdlib"
)

// maxErrorLength is how much of the text of an error reaches the client.
const maxErrorLength = 1 << 20

// machine is the Lua state that all scripts share, and the state of the one that runs.
type machine struct {
	*lua.State
	log        *slog.Logger
	keys, args *lua.Table // KEYS and ARGV, the only globals that scripts may write to
	resets     []func()

	host    Host
	resp3   bool // as redis.setresp has chosen
	command command
}

func newMachine(log *slog.Logger) *machine {
	m := &machine{log: log, keys: &lua.Table{}, args: &lua.Table{}}
	m.State = lua.NewState(log, func() error { return m.host.Poll() })
	t := m.Main
	m.resets = []func(){stdlib.Open(t), codec.Open(t)}
	m.openRedis(t)
	m.Globals.Meta = t.Record("__index", t.NewFunction(missingGlobal)).Table()
	seal(t, m.StringMeta)
	seal(t, m.Globals)
	m.Globals.ReadOnly = false
	t.SetField(m.Globals, "KEYS", m.keys.Value())
	t.SetField(m.Globals, "ARGV", m.args.Value())
	m.Globals.ReadOnly = true
	return m
}

// seal makes a table read-only, with all the tables that can be reached from it.
func seal(t *lua.Thread, table *lua.Table) {
	if table != nil && !table.ReadOnly {
		table.ReadOnly = true
		seal(t, table.Meta)
		for _, v := range t.All(table) {
			seal(t, v.Table())
		}
	}
}

func missingGlobal(t *lua.Thread) int {
	name, ok := t.Arg(2).ToString()
	if !ok {
		return t.Errorf("Second argument to luaProtectedTableError must be a string or number")
	}
	return t.Errorf("Script attempted to access nonexistent global variable '%.999s'", name)
}

func (m *machine) run(s *Script, keys, args [][]byte, host Host, out *resp.Output) error {
	m.host, m.resp3 = host, false
	start, replying := out.Len(), false
	failure := m.Run(func(t *lua.Thread) {
		fill(t, m.keys, keys)
		fill(t, m.args, args)
		result := t.Call(s.function)
		replying = true
		(&encoder{machine: m, t: t, out: out, start: start}).value(result)
	})
	defer m.end()
	switch {
	case failure == nil:
		return nil
	case !replying:
		return m.report(failure, s)
	case !out.Overflowed():
		out.Truncate(start)
	}
	return failure.Stopped
}

func fill(t *lua.Thread, list *lua.Table, items [][]byte) {
	t.Resize(list, len(items))
	for i, item := range items {
		t.SetItem(list, i+1, t.CopyString(item))
	}
}

// end undoes all that the script has done in Lua.
func (m *machine) end() {
	m.keys.Clear()
	m.args.Clear()
	m.command.shrink()
	for _, reset := range m.resets {
		reset()
	}
}

// report returns the error that a client gets for a script that has failed.
func (m *machine) report(f *lua.Error, s *Script) error {
	where := fmt.Sprintf("script: %s, on @%s.", s.SHA, cmp.Or(f.Place(), scriptName+":1"))
	if errors.Is(f.Stopped, lua.ErrMemory) {
		return fmt.Errorf("ERR %w: script-memory-limit is %d bytes. %s", f.Stopped, m.MaxMemory, where)
	}
	if f.Stopped != nil {
		return fmt.Errorf("%w %s", f.Stopped, where)
	}
	message := "ERR " + f.Value.String()
	if table := f.Value.Table(); table != nil {
		var ok bool
		if message, ok = table.Field("err").ToString(); !ok {
			message = "ERR unknown error"
		}
	}
	err := fmt.Errorf("%s %s", lua.UntilZero(message[:min(len(message), maxErrorLength)]), where)
	if isPassedOn(f.Value.Table()) {
		return PassedOn{err}
	}
	return err
}

package script

import (
	"context"
	"fmt"
	"log/slog"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"example.com/redigo/internal/resp"
)

const (
	// pollInterval is how many instructions run between two calls of Host.Poll.
	pollInterval = 100_000
	// Work that is done in Go counts as this many instructions.
	instructionsPerCall = 1000 // a command, a new thread or a compilation
	bytesPerInstruction = 16
)

// machine is the Lua state that all scripts share, and the state of the one that runs.
type machine struct {
	context.Context // see Done

	log        *slog.Logger
	root       *lua.LState // makes the threads, and runs no script itself
	globals    *lua.LTable // the writable table behind _G
	stringMeta *lua.LTable // what getmetatable("") shows
	keys, args inputList
	provided   []lua.LValue              // to rewritten code: the operators, then the shortcuts
	idle       [largeThreads]*lua.LState // a thread to use again, for each of the outermost depths

	host       Host
	resp3      bool  // as redis.setresp has chosen
	budget     int   // instructions until the next poll
	stopped    error // from the host
	depth      int   // of protected calls and coroutines inside each other
	coroutines coroutines
	command    command
}

func newMachine(log *slog.Logger) *machine {
	L := lua.NewState(lua.Options{SkipOpenLibs: true, CallStackSize: 8, RegistrySize: minSlots})
	m := &machine{Context: context.Background(), log: log, root: L, globals: L.G.Global}
	openLibraries(L, m.poll)
	m.openBase()
	m.openCoroutines()
	m.openRedis()
	for _, operator := range operators {
		m.provided = append(m.provided, L.NewFunction(operator.run))
	}
	m.seal()
	m.keys, m.args = m.newInputList("KEYS"), m.newInputList("ARGV")
	m.provided = append(m.provided, m.shortcutValues()...)
	return m
}

// machineOf returns the machine that a thread belongs to.
func machineOf(L *lua.LState) *machine { return L.Context().(*machine) }

// Done makes the machine a context that counts instructions, because gopher-lua calls it
// before each one. It is never done: poll stops a script by a panic.
func (m *machine) Done() <-chan struct{} {
	m.spend(1)
	return nil
}

func (m *machine) spend(instructions int) {
	m.budget -= instructions
	if m.budget < 0 {
		m.poll()
	}
}

// poll lets the host have its word, and unwinds the script if that is to stop.
func (m *machine) poll() {
	if m.stopped == nil {
		m.stopped = m.host.Poll()
	}
	if m.stopped != nil {
		throw(lua.LNil)
	}
	m.budget = pollInterval
}

func (m *machine) run(s *Script, keys, args [][]byte, host Host, out *resp.Output) error {
	if s.function == nil {
		s.function = m.instantiate(s.code)
	}
	m.begin(keys, args, host)
	defer m.end()
	L := m.borrowThread()
	L.Push(s.function)
	if failure := m.protect(L); failure != nil {
		return m.report(failure, s)
	}
	result := L.Get(1)
	m.returnThread(L)
	return m.reply(result, out)
}

func (m *machine) begin(keys, args [][]byte, host Host) {
	m.host = host
	m.resp3 = false
	m.budget = pollInterval
	m.stopped = nil
	m.keys.fill(keys)
	m.args.fill(args)
	resetLibraries(m.root)
}

// end lets go of all that the script has made.
func (m *machine) end() {
	m.coroutines.stopAll()
	m.command.shrink()
	m.keys.reset()
	m.args.reset()
	m.host = nil
}

// report returns the error that a client gets for a script that has failed.
func (m *machine) report(f *failure, s *Script) error {
	where := fmt.Sprintf("script: %s, on @%s:%d.", s.SHA, f.source, f.line)
	if m.stopped != nil {
		return fmt.Errorf("%w %s", m.stopped, where)
	}
	message := "ERR " + plainText(f.value)
	if t, ok := f.value.(*lua.LTable); ok {
		message, ok = asString(t.RawGetString("err"))
		if !ok {
			message = "ERR unknown error"
		}
	}
	err := fmt.Errorf("%s %s", untilZero(message), where)
	if isPassedOn(f.value) {
		return PassedOn{err}
	}
	return err
}

// untilZero returns as much of s as Redis sees where it takes s for a C string.
func untilZero(s string) string {
	s, _, _ = strings.Cut(s, "\x00")
	return s
}

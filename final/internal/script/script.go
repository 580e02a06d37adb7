// Package script runs Lua scripts as Redis does. It is the only package that imports
// gopher-lua, and it knows the server only as a [Host], which runs commands.
//
// Redis embeds Lua 5.1, and scripts depend on its details. A number that is joined to a
// key has 14 digits, and a loop may count up to the string "10". gopher-lua differs in
// many such details, which are mended from outside, in three ways.
//
// The syntax tree is rewritten between the parser and the compiler (rewrite.go). For
// example, a .. b becomes a call of a Go function, which formats numbers as Lua does and
// refuses to make a string that Redis could not store.
//
// The libraries are our own (base.go, coroutine.go, redis.go and lib*.go). None of them
// can reach a file, the environment or the network. All scripts share one copy, and see
// it through read-only tables (readonly.go), so no script leaves anything for the next.
//
// Every call that may fail gets a Lua thread of its own, which is thrown away if it does
// fail (protect.go). An error, a full stack and a Go panic therefore need no cleaning up.
//
// A script runs to its end while the server waits. The interpreter counts instructions,
// and lets the host have a word now and then. That is how the server can answer BUSY,
// and how SCRIPT KILL stops an endless loop.
package script

import (
	"crypto/sha1"
	"encoding/hex"
	"fmt"
	"log/slog"

	lua "github.com/yuin/gopher-lua"

	"example.com/redigo/internal/resp"
)

// maxString is the length of the longest string that a script can make.
const maxString = 512 << 20

// Host is the server, as a running script sees it.
type Host interface {
	// Call runs one command, and returns its reply in RESP2 or RESP3, errors included. The
	// reply is valid until the next Call. Call keeps no reference to args.
	Call(args [][]byte, resp3 bool) []byte
	// Poll is called about every 100,000 instructions, and during long library calls. An
	// error stops the script: pcall cannot catch it, and it becomes the reply.
	Poll() error
	// ReturnsError is told of each {err = message} in the script's reply. It is passed on
	// if it is the very table that a failed Call gave the script.
	ReturnsError(message string, passedOn bool)
}

// PassedOn is the error of a script that failed with the error of one of its Calls.
type PassedOn struct{ error }

// Script is a compiled script. It belongs to the Interpreter that loaded it.
type Script struct {
	SHA string // the SHA-1 of the source, in lower-case hexadecimal

	// What a first line such as "#!lua flags=no-writes" declares.
	HasShebang, NoWrites, AllowOOM, AllowStale bool

	code     *lua.FunctionProto
	function *lua.LFunction // made from code for the first run
}

// digest is a SHA-1 in lower-case hexadecimal.
type digest [2 * sha1.Size]byte

func digestOf(data []byte) digest {
	var d digest
	sum := sha1.Sum(data)
	hex.Encode(d[:], sum[:])
	return d
}

// Interpreter compiles, caches and runs scripts, one at a time.
type Interpreter struct {
	log     *slog.Logger
	scripts map[digest]*Script
	size    int
	machine *machine // nil until a script runs
}

// New returns an interpreter with no scripts. redis.log writes to log.
func New(log *slog.Logger) *Interpreter {
	return &Interpreter{log: log, scripts: map[digest]*Script{}}
}

// Load compiles source and caches it. An error's text is the whole reply.
func (i *Interpreter) Load(source []byte) (*Script, error) {
	sha := digestOf(source)
	if s, ok := i.scripts[sha]; ok {
		return s, nil
	}
	s := &Script{SHA: string(sha[:])}
	body, err := s.readShebang(string(source))
	if err != nil {
		return nil, err
	}
	s.code, err = compile(body, scriptName)
	if err != nil {
		return nil, fmt.Errorf("ERR Error compiling script (new function): %w", err)
	}
	i.scripts[sha] = s
	i.size += len(source)
	return s, nil
}

// Find returns the cached script with this SHA-1, in any letter case, or nil.
func (i *Interpreter) Find(sha []byte) *Script {
	var lower digest
	if len(sha) != len(lower) {
		return nil
	}
	if s, ok := i.scripts[digest(sha)]; ok {
		return s
	}
	for n, c := range sha {
		if 'A' <= c && c <= 'F' {
			c += 'a' - 'A'
		}
		lower[n] = c
	}
	return i.scripts[lower]
}

// Flush forgets every script.
func (i *Interpreter) Flush() {
	i.scripts = map[digest]*Script{}
	i.size = 0
}

// Len returns the number of cached scripts.
func (i *Interpreter) Len() int { return len(i.scripts) }

// Size returns the bytes of source that the cached scripts were made from.
func (i *Interpreter) Size() int { return i.size }

// Run runs s and appends one reply to out. If s fails, Run appends nothing, and returns an
// error whose text is the whole reply.
func (i *Interpreter) Run(s *Script, keys, args [][]byte, host Host, out *resp.Output) error {
	if i.machine == nil {
		i.machine = newMachine(i.log)
	}
	return i.machine.run(s, keys, args, host, out)
}

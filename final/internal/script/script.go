// Package script runs Lua scripts as Redis does. It knows the server only as a [Host], which
// runs commands.
//
// The language is package lua, and its libraries are stdlib and codec. Here is Redis's side:
// the cache of scripts, the redis table, and the conversions between Lua's values and replies.
// All scripts share one set of globals, which is read-only, so none leaves anything for the next.
//
// A script runs to its end while the server waits. The interpreter counts its work, and lets
// the host have a word now and then. That is how the server can answer BUSY, and how
// SCRIPT KILL stops an endless loop.
package script

import (
	"container/list"
	"crypto/sha1"
	"encoding/hex"
	"fmt"
	"log/slog"

	"example.com/redigo/internal/resp"
	"example.com/redigo/internal/script/lua"
)

const (
	// scriptName is what error messages call a script.
	scriptName = "user_script"
	// maxEvictable is how many scripts are kept that only EVAL has sent, as in Redis 7.4. A
	// client that writes its arguments into the text sends a new one each time.
	maxEvictable = 500
	// maxCacheSize makes them fewer if they are large. Compiled, a script takes far more than in Redis.
	maxCacheSize = 128 << 20
)

// Host is the server, as a running script sees it.
type Host interface {
	// Call runs one command, and returns its reply in RESP2 or RESP3, errors included. The
	// reply is valid until the next Call, and empty if it is too large. Call keeps no reference to args.
	Call(args [][]byte, resp3 bool) []byte
	// Poll is called several times a millisecond, even during long library calls. An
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

	function lua.Value
	size     int
	use      *list.Element // in Interpreter.evictable, or nil if the script stays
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
	Evicted int64 // scripts that were dropped to make room

	scripts   map[digest]*Script
	evictable list.List // of digests, with the least recently used in front
	size      int
	machine   *machine
}

// New returns an interpreter with no scripts. redis.log writes to log.
func New(log *slog.Logger) *Interpreter {
	return &Interpreter{scripts: map[digest]*Script{}, machine: newMachine(log)}
}

// Load compiles source and caches it: until Flush if it is to stay, and otherwise while it is
// in use. An error's text is the whole reply.
func (i *Interpreter) Load(source []byte, stay bool) (*Script, error) {
	sha := digestOf(source)
	if s, ok := i.scripts[sha]; ok {
		if stay && s.use != nil {
			i.evictable.Remove(s.use)
			s.use = nil
		}
		return s, nil
	}
	s := &Script{SHA: string(sha[:])}
	body, err := s.readShebang(string(source))
	if err != nil {
		return nil, err
	}
	s.function, s.size, err = i.machine.Compile(body, scriptName)
	if err != nil {
		return nil, fmt.Errorf("ERR Error compiling script (new function): %w", err)
	}
	i.scripts[sha] = s
	i.size += s.size
	if !stay {
		s.use = i.evictable.PushBack(sha)
	}
	for i.evictable.Len() > maxEvictable || i.evictable.Len() > 1 && i.size > maxCacheSize {
		oldest := i.evictable.Remove(i.evictable.Front()).(digest)
		i.size -= i.scripts[oldest].size
		delete(i.scripts, oldest)
		i.Evicted++
	}
	return s, nil
}

// Find returns the cached script with this SHA-1, in any letter case, or nil.
func (i *Interpreter) Find(sha []byte) *Script {
	if len(sha) != len(digest{}) {
		return nil
	}
	if s, ok := i.scripts[digest(sha)]; ok {
		return s
	}
	lower := digest(sha)
	for n, c := range lower {
		if 'A' <= c && c <= 'F' {
			lower[n] += 'a' - 'A'
		}
	}
	return i.scripts[lower]
}

// Flush forgets every script.
func (i *Interpreter) Flush() {
	i.scripts = map[digest]*Script{}
	i.evictable.Init()
	i.size = 0
}

// Len returns the number of cached scripts.
func (i *Interpreter) Len() int { return len(i.scripts) }

// Size returns about how many bytes the cached scripts take.
func (i *Interpreter) Size() int { return i.size }

// TakeFootprint returns the most memory that one script may have taken since the last call.
func (i *Interpreter) TakeFootprint() (bytes int) {
	bytes, i.machine.Footprint = i.machine.Footprint, 0
	return bytes
}

// Run runs s, whose values may take maxMemory bytes, and appends one reply to out. If s fails,
// Run appends nothing, and returns an error whose text is the whole reply.
func (i *Interpreter) Run(s *Script, keys, args [][]byte, maxMemory int, host Host, out *resp.Output) error {
	if s.use != nil {
		i.evictable.MoveToBack(s.use)
	}
	i.machine.MaxMemory = maxMemory
	return i.machine.run(s, keys, args, host, out)
}

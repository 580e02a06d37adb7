package script

import (
	"errors"
	"fmt"
	"strings"

	"example.com/redigo/internal/resp"
)

// readShebang sets the flags that source's first line declares, and returns the Lua code.
// The line's break stays, so that errors count lines from the top.
func (s *Script) readShebang(source string) (string, error) {
	if !strings.HasPrefix(source, "#!") {
		return source, nil
	}
	line, _, found := strings.Cut(source, "\n")
	if !found {
		return "", errors.New("ERR Invalid script shebang")
	}
	words, err := resp.SplitWords(line)
	if err != nil {
		return "", errors.New("ERR Invalid engine in script shebang")
	}
	if words[0] != "#!lua" {
		return "", fmt.Errorf("ERR Unexpected engine in script shebang: %s", words[0])
	}
	for _, option := range words[1:] {
		if err := s.setOption(option); err != nil {
			return "", err
		}
	}
	s.HasShebang = true
	return source[len(line):], nil
}

func (s *Script) setOption(option string) error {
	flags, ok := strings.CutPrefix(option, "flags=")
	if !ok {
		return fmt.Errorf("ERR Unknown lua shebang option: %s", option)
	}
	if flags == "" {
		return nil
	}
	for flag := range strings.SplitSeq(flags, ",") {
		switch flag {
		case "no-writes":
			s.NoWrites = true
		case "allow-oom":
			s.AllowOOM = true
		case "allow-stale":
			s.AllowStale = true
		case "no-cluster", "allow-cross-slot-keys": // both hold on a server that is no cluster
		default:
			return fmt.Errorf("ERR Unexpected flag in script shebang: %s", flag)
		}
	}
	return nil
}

// NeverWrites reports whether a script declares no-writes. It takes the script's source,
// which it does not compile, or the SHA-1 of a cached one.
func (i *Interpreter) NeverWrites(sourceOrSHA []byte) bool {
	if cached := i.Find(sourceOrSHA); cached != nil {
		return cached.NoWrites
	}
	var s Script
	_, err := s.readShebang(string(sourceOrSHA))
	return err == nil && s.NoWrites
}

package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/redigo/internal/aof"
)

// Value is a setting's value, as text. Its errors are worded as Redis's CONFIG
// SET words them.
type Value interface {
	String() string
	Set(string) error
}

// phrase is a Value that may have several words.
type phrase interface {
	continuesWith(word string) bool
	lines() [][]string // the words after the name, for each line that it takes in a file
}

// ContinuesWith reports whether word looks like a further word of s's value. On a
// command line, that tells it from a file's name or the next flag.
func (s Setting) ContinuesWith(word string) bool {
	value, ok := s.Value.(phrase)
	return ok && value.continuesWith(word)
}

// text is a string that check accepts, in the form that check returns.
type text struct {
	field *string
	check func(string) (string, error)
}

func (v text) String() string { return *v.field }

func (v text) Set(s string) error {
	s, err := v.check(s)
	if err == nil {
		*v.field = s
	}
	return err
}

func anything(s string) (string, error) { return s, nil }

// oneOf accepts a few words, in any letter case.
func oneOf(words ...string) func(string) (string, error) {
	return func(s string) (string, error) {
		if !slices.Contains(words, strings.ToLower(s)) {
			return "", errors.New("argument(s) must be one of the following: " + strings.Join(words, ", "))
		}
		return strings.ToLower(s), nil
	}
}

// directory makes a path absolute.
func directory(s string) (string, error) {
	if s == "" {
		return "", errors.New("argument must be the path of a directory")
	}
	return filepath.Abs(s)
}

// fileName accepts the name of a file in the server's directory, or "".
func fileName(s string) (string, error) {
	if strings.ContainsAny(s, "/\\\x00") || s == "." || s == ".." {
		return "", errors.New("argument can't be a path, just a filename")
	}
	if strings.EqualFold(s, aof.FileName) {
		return "", errors.New("argument can't be the name of the log")
	}
	return s, nil
}

// hostName accepts an address that a primary can put among the fields of its INFO.
func hostName(s string) (string, error) {
	if len(s) > 255 || strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' || r == ',' || r == '=' }) {
		return "", errors.New("argument must be an IP address or a host name")
	}
	return s, nil
}

// permissions is a file's mode, in octal.
type permissions struct{ field *fs.FileMode }

func (v permissions) String() string { return strconv.FormatUint(uint64(*v.field), 8) }

func (v permissions) Set(s string) error {
	mode, err := strconv.ParseUint(s, 8, 32)
	if err != nil || mode > uint64(fs.ModePerm) {
		return errors.New("argument must be an octal number between 0 and 777 inclusive")
	}
	*v.field = fs.FileMode(mode)
	return nil
}

// integer is a whole number within bounds.
type integer struct {
	field    *int
	min, max int
}

func (v integer) String() string { return strconv.Itoa(*v.field) }

func (v integer) Set(s string) error {
	n, err := strconv.Atoi(s)
	if err != nil {
		return errors.New("argument couldn't be parsed into an integer")
	}
	if n < v.min || n > v.max {
		return fmt.Errorf("argument must be between %d and %d inclusive", v.min, v.max)
	}
	*v.field = n
	return nil
}

// duration is a length of time with its unit, within bounds.
type duration struct {
	field    *time.Duration
	min, max time.Duration
}

func (v duration) String() string { return v.field.String() }

func (v duration) Set(s string) error {
	d, err := time.ParseDuration(strings.ToLower(s))
	if err != nil || d < v.min || d > v.max {
		return fmt.Errorf("argument must be a duration such as 100ms, between %v and %v", v.min, v.max)
	}
	*v.field = d
	return nil
}

// fixed is a Redis setting of which we implement only one value.
type fixed string

func (v fixed) String() string { return string(v) }

func (v fixed) Set(s string) error {
	if s != string(v) {
		return fmt.Errorf("only '%s' is supported", v)
	}
	return nil
}

// yesNo is a switch.
type yesNo struct{ field *bool }

func (v yesNo) String() string {
	if *v.field {
		return "yes"
	}
	return "no"
}

func (v yesNo) Set(s string) error {
	if !strings.EqualFold(s, "yes") && !strings.EqualFold(s, "no") {
		return errors.New("argument must be 'yes' or 'no'")
	}
	*v.field = strings.EqualFold(s, "yes")
	return nil
}

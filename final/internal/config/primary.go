package config

import (
	"errors"
	"strconv"
	"strings"
)

// primary is the server that a replica follows: "host port". For none, it is set
// to "no one" or "", and reads as "".
type primary struct{ field *string }

func (v primary) String() string { return *v.field }

func (v primary) lines() [][]string {
	if *v.field == "" {
		return nil
	}
	return [][]string{strings.Fields(*v.field)}
}

func (v primary) Set(s string) error {
	words := strings.Fields(s)
	if len(words) == 0 || strings.EqualFold(strings.Join(words, " "), "no one") {
		*v.field = ""
		return nil
	}
	if len(words) != 2 {
		return errors.New("argument must be a host and a port, with a space between them")
	}
	port, err := strconv.ParseUint(words[1], 10, 16)
	if err != nil {
		return errors.New("the port must be between 0 and 65535 inclusive")
	}
	*v.field = words[0] + " " + strconv.FormatUint(port, 10)
	return nil
}

func (primary) continuesWith(word string) bool {
	_, err := strconv.Atoi(word)
	return err == nil || strings.EqualFold(word, "one")
}

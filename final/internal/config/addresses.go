package config

import (
	"errors"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// BindAddress is one address of the bind setting.
type BindAddress struct {
	Host      string
	Optional  bool // the machine need not have it
	OneFamily bool // if it is IPv6, it takes no IPv4 clients
}

// BindAddresses returns the addresses to listen on. A lone "::" may take IPv4
// clients too. In a list it must not, or it would clash with "*".
func (c *Config) BindAddresses() []BindAddress {
	var list []BindAddress
	words := strings.Fields(c.Bind)
	for _, word := range words {
		host, optional := strings.CutPrefix(word, "-")
		address := BindAddress{Host: host, Optional: optional, OneFamily: len(words) > 1}
		switch host {
		case "*":
			address.Host = "0.0.0.0"
		case "::*":
			address.Host, address.OneFamily = "::", true
		}
		list = append(list, address)
	}
	return list
}

// wordList is a text that takes one line of several words in a file, or none if it is empty.
type wordList struct {
	text
	isFurtherWord func(string) bool
}

func (v wordList) continuesWith(word string) bool { return v.isFurtherWord(word) }

func (v wordList) lines() [][]string {
	if *v.field == "" {
		return nil
	}
	return [][]string{strings.Fields(*v.field)}
}

// addresses accepts IP addresses or host names, with spaces between them.
func addresses(s string) (string, error) {
	words := strings.Fields(s)
	// An empty host would listen on every address, so a lone "-" must not pass.
	if len(words) == 0 || slices.Contains(words, "-") || strings.Contains(s, "#") {
		return "", errors.New("argument must be one or more addresses")
	}
	return strings.Join(words, " "), nil
}

// isAddress leaves out most host names, since they look like files' names.
func isAddress(word string) bool {
	host := strings.TrimPrefix(word, "-")
	_, err := netip.ParseAddr(host)
	return err == nil || host == "*" || host == "::*" || host == "localhost"
}

// primary accepts the server that a replica follows: "host port". "no one" becomes "".
func primary(s string) (string, error) {
	words := strings.Fields(s)
	if len(words) == 0 || strings.EqualFold(strings.Join(words, " "), "no one") {
		return "", nil
	}
	if len(words) != 2 {
		return "", errors.New("argument must be a host and a port, with a space between them")
	}
	port, err := strconv.ParseUint(words[1], 10, 16)
	if err != nil {
		return "", errors.New("the port must be between 0 and 65535 inclusive")
	}
	return words[0] + " " + strconv.FormatUint(port, 10), nil
}

func endsPrimary(word string) bool {
	_, err := strconv.Atoi(word)
	return err == nil || strings.EqualFold(word, "one")
}

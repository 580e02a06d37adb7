package config

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/internal/store"
)

// valkeyNames are the names under which Valkey rewrites some of our settings.
var valkeyNames = map[string]string{
	"primaryauth":                       "masterauth",
	"commandlog-execution-slower-than":  "slowlog-log-slower-than",
	"commandlog-slow-execution-max-len": "slowlog-max-len",
}

// directiveName returns our name for the first word of a line.
func directiveName(word string) string {
	name := strings.ToLower(word)
	return cmp.Or(valkeyNames[name], name)
}

// databases is the one value of that setting.
var databases = strconv.Itoa(store.Databases)

// laterEventClasses are the letters that Redis 8 adds to notify-keyspace-events.
const laterEventClasses = "ocaSTIV"

// adapt is for a value in a file that asks for more than we do, where doing less
// loses no data. It returns the value to use instead, with a warning.
func adapt(name, value string) (adapted, warning string) {
	switch name {
	case "databases":
		if n, err := strconv.Atoi(value); err == nil && n >= 1 && n < store.Databases {
			return databases, "databases below " + databases + " is not supported: there are " + databases
		}
	case "maxmemory-policy":
		if slices.Contains([]string{"allkeys-lrm", "volatile-lrm"}, strings.ToLower(value)) {
			return "noeviction", "maxmemory-policy by least recent modification is not supported: nothing will be evicted"
		}
	case "notify-keyspace-events":
		if strings.ContainsAny(value, laterEventClasses) {
			return without(value, laterEventClasses), "notify-keyspace-events does not support the classes " + laterEventClasses + ": ignored"
		}
	}
	return value, ""
}

// without returns text with none of the letters.
func without(text, letters string) string {
	for _, letter := range letters {
		text = strings.ReplaceAll(text, string(letter), "")
	}
	return text
}

// Package keyspace knows Redis's keyspace notifications: which events there are,
// and which letter of notify-keyspace-events turns each on.
//
// An event can be published twice. The channel __keyspace@0__:KEY gets the event's
// name, for those who follow a key. The channel __keyevent@0__:EVENT gets the key,
// for those who follow a kind of event. The letters K and E choose between these,
// and the others choose classes of events, so a setting needs one of each sort.
package keyspace

import (
	"errors"
	"strings"
)

// Classes is a set of the letters of notify-keyspace-events.
type Classes uint16

// letters has the letter of each class, in the order of the constants.
const letters = "g$lshzxetdnKEm"

// The classes.
const (
	Generic Classes = 1 << iota
	String
	List
	Set
	Hash
	SortedSet
	Expired
	Evicted
	Stream
	Module // there are no modules, so it has no events
	New
	ByKey   // publish on the key's channel
	ByEvent // publish on the event's channel
	Miss

	// All is the letter A. It leaves out New and Miss.
	All = New - 1
)

// The events that are no change of their own.
const (
	NewEvent  = "new"
	MissEvent = "keymiss"
)

var classOf = index(map[Classes]string{
	Generic: "del expire persist restore rename_from rename_to move_from move_to copy_to",
	String:  "set setrange incrby incrbyfloat append setbit pfadd",
	List:    "lpush rpush lpop rpop linsert lset lrem ltrim sortstore",
	Set:     "sadd srem spop sinterstore sunionstore sdiffstore",
	Hash:    "hset hdel hincrby hincrbyfloat",
	SortedSet: "zadd zincr zrem zpopmin zpopmax zremrangebyrank zremrangebyscore zremrangebylex " +
		"zinterstore zunionstore zdiffstore zrangestore georadiusstore geosearchstore",
	Stream:  "xadd xtrim xdel xsetid xgroup-create xgroup-setid xgroup-destroy xgroup-createconsumer xgroup-delconsumer",
	Expired: "expired",
	Evicted: "evicted",
	New:     NewEvent,
	Miss:    MissEvent,
})

func index(events map[Classes]string) map[string]Classes {
	classes := map[string]Classes{}
	for class, names := range events {
		for name := range strings.FieldsSeq(names) {
			classes[name] = class
		}
	}
	return classes
}

// Includes reports whether an event's class is in c. A name that Redis does not
// have is in no class.
func (c Classes) Includes(event string) bool {
	return c&classOf[event] != 0
}

// Set reads letters in any order.
func (c *Classes) Set(text string) error {
	var classes Classes
	for _, letter := range text {
		switch i := strings.IndexRune(letters, letter); {
		case letter == 'A':
			classes |= All
		case i >= 0:
			classes |= 1 << i
		default:
			return errors.New("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.") //nolint:staticcheck,revive // Redis's text
		}
	}
	*c = classes
	return nil
}

// String returns the letters as Redis 7.0 does, which shows no n beside A.
func (c Classes) String() string {
	var text []byte
	if c&All == All {
		text = append(text, 'A')
		c &^= All | New
	}
	for i := range len(letters) {
		if c&(1<<i) != 0 {
			text = append(text, letters[i])
		}
	}
	return string(text)
}

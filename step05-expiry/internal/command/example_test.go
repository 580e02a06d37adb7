package command

import (
	"fmt"

	"example.com/redigo/step05-expiry/internal/resp"
	"example.com/redigo/step05-expiry/internal/store"
)

// printReplyOf calls one handler, and prints its reply or its error.
func printReplyOf(db *store.Store, handler func(*call) error, name string, args ...string) {
	db.Tick()
	var out resp.Output
	if err := handler(&call{db: db, out: &out, name: name, args: args}); err != nil {
		out.Error(err.Error())
	}
	fmt.Printf("%s %v: %q\n", name, args, out)
}

func Example_keys() {
	db := store.New(func() int64 { return 1000 })
	db.Put("a", store.Entry{})
	printReplyOf(db, exists, "exists", "a", "a", "b")
	printReplyOf(db, del, "del", "a", "a", "b")
	printReplyOf(db, dbsize, "dbsize")
	// Output:
	// exists [a a b]: ":2\r\n"
	// del [a a b]: ":1\r\n"
	// dbsize []: ":0\r\n"
}

func Example_deadlines() {
	now := int64(1000)
	db := store.New(func() int64 { return now })
	printReplyOf(db, setString, "set", "k", "v", "EX", "10")
	printReplyOf(db, setString, "set", "k", "w", "EX", "0")
	now += 2400
	printReplyOf(db, pttl, "pttl", "k")
	printReplyOf(db, ttl, "ttl", "k")
	printReplyOf(db, get, "get", "k")
	// Output:
	// set [k v EX 10]: "+OK\r\n"
	// set [k w EX 0]: "-ERR invalid expire time in 'set' command\r\n"
	// pttl [k]: ":7600\r\n"
	// ttl [k]: ":8\r\n"
	// get [k]: "$1\r\nv\r\n"
}

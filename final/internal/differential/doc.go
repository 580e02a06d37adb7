// Package differential tests the server against real Redis. It sends both the
// same random commands, bad arguments included, in RESP2 and in RESP3. It
// compares every reply and, at intervals, the contents of every database.
// The server runs with the checks of package loan on.
//
// The default run is short, unless CI is set, and its seed is fixed. To search further:
//
//	go test ./final/internal/differential -run TestAgainstRedis -seed 0 -commands 200000
//
// A failure prints the seed, which replays the same commands, the latest of
// those commands, and both replies. If the databases differ, -state-every 1
// finds the command that made them differ.
//
// # Replication
//
// TestReplicasEqualTheirPrimary sends the same kind of commands to a primary with
// two replicas and a replica's replica. Each is a process, of this server or of
// Redis. It cuts their links at random bytes, kills them and promotes them, and
// after each fault every replica must equal the primary. Redis is each release from
// 7.0 on that servertest.Peers finds, Valkey too, if CI is set or with -all. To search further:
//
//	go test ./final/internal/differential -run TestReplicasEqualTheirPrimary -all -seed 0 -rounds 10 -batches 100
//
// A failure prints the seed, the faults so far and each server's last lines. A seed
// repeats the random choices, but not the timing, so it may take several runs to
// fail again. With -control, clusters of Redis alone run too: if they fail, the
// test asks for more than Redis does.
//
// # Adding a command family
//
// Add one file, family_NAME_test.go, that registers a table with a row for
// each command; family_strings_test.go is a plain example. Replies must match
// byte for byte unless the row names another comparison. A row describes
// well-formed arguments, and the generator damages some of them afterwards, so
// a command that can hang Redis or race the clock needs an avoid function,
// which sees the arguments as they would be sent.
//
// TestEveryCommandIsCovered fails until each command that the server lists has
// a row, or a reason to have none.
package differential

package chaos

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"example.com/redigo/server"
)

// reference is final, inside this process and on the round's own clock. It has no
// files, no limit on keys and no replica.
type reference struct {
	*conn
	addr string
}

func (r *round) newReference() *reference {
	srv, err := server.Listen(server.Config{Clock: r.clock.Load, Settings: map[string]string{"io-busy-poll": "0"}})
	r.check(err)
	ctx, cancel := context.WithCancel(context.Background())
	var serving sync.WaitGroup
	serving.Go(func() { _ = srv.Serve(ctx) }) // if it fails, so does its connection
	r.cleanUps = append(r.cleanUps, func() {
		cancel()
		serving.Wait()
	})
	return &reference{r.dial(srv.Addr().String(), nil), srv.Addr().String()}
}

// stored is a key as DUMP gives it. The zero value is a missing key.
type stored struct {
	payload  string
	deadline int64 // 0 for none
}

// contents is all of the reference's data.
type contents map[string]stored

func (ref *reference) save() contents {
	var commands [][]string
	for _, key := range allKeys {
		commands = append(commands, []string{"DUMP", key}, []string{"PEXPIRETIME", key})
	}
	replies := ref.askAll(commands)
	data := contents{}
	for i, key := range allKeys {
		if dump := replies[2*i]; !dump.Null() {
			data[key] = stored{dump.Text, max(integer(replies[2*i+1]), 0)}
		}
	}
	return data
}

// load replaces the data. Keys whose deadline has passed since they were saved stay away.
func (ref *reference) load(data contents) {
	commands := [][]string{{"FLUSHALL"}}
	for key, value := range data {
		commands = append(commands, []string{"RESTORE", key, strconv.FormatInt(value.deadline, 10), value.payload, "ABSTTL"})
	}
	for _, reply := range ref.askAll(commands) {
		if isError(reply) {
			ref.r.check(fmt.Errorf("the reference cannot load its own data: %s", reply.Text))
		}
	}
}

func (ref *reference) isBlocked(clientID string) bool {
	return strings.Contains(ref.ask("CLIENT", "LIST", "ID", clientID).Text, " flags=b")
}

package chaos

import (
	"context"
	"fmt"

	"example.com/redigo/docs/internal/resp"
)

// CountSyncs has clients write without pipelines, under appendfsync always and on a slow
// disk. It returns how many writes they made, and how many fsyncs those took.
func (s *Subject) CountSyncs(ctx context.Context, clients int) (writes, syncs int, err error) {
	const writesEach = 8
	err = s.inRound(ctx, func(r *round) {
		n := r.newNode()
		n.start(Setup{Fsync: "always"}.Flags())
		var conns []*conn
		for range clients {
			conns = append(conns, n.dial())
			conns[len(conns)-1].ask("PING")
		}
		before, err := n.disk.Syncs()
		r.check(err)
		r.check(n.disk.Slow())
		for range writesEach {
			for _, c := range conns {
				writes++
				c.send([]string{"SET", fmt.Sprint("key:", writes), "v"})
			}
			for _, c := range conns {
				r.compare(Step{Args: c.asked}, c.read(c.asked), resp.Reply{Kind: '+', Text: "OK"})
			}
		}
		after, err := n.disk.Syncs()
		r.check(err)
		syncs = after - before
	})
	return writes, syncs, err
}

package server

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"testing"

	"example.com/redigo/internal/config"
	"example.com/redigo/internal/engine"
	"example.com/redigo/internal/servertest"
)

// BenchmarkProcess measures all that lies between a read and a write, per
// request, in pipelines of 64 on a million keys.
func BenchmarkProcess(b *testing.B) {
	const keys, depth = 1 << 20, 64
	cfg := config.Default()
	s := &Server{cfg: &cfg, engine: engine.New(&cfg), readBuf: make([]byte, readSize)}
	c := &client{session: s.engine.Open(0, engine.Address{AddrPort: netip.MustParseAddrPort("127.0.0.1:1")}, engine.Address{})}
	serve := func(in []byte) {
		s.process(c, in)
		for out := &c.session.Out; out.Len() > 0; {
			out.Discard(len(out.Next()))
		}
	}
	pipelines := func(name string, rest ...string) [][]byte {
		all := make([][]byte, keys/depth)
		for i, key := range rand.Perm(keys) {
			all[i/depth] = append(all[i/depth], servertest.Encode(append([]string{name, fmt.Sprintf("key:%012d", key)}, rest...)...)...)
		}
		return all
	}
	value := "0123456789abcdef0123456789abcdef"
	for _, in := range pipelines("SET", value) {
		serve(in)
	}
	for _, request := range [][]string{{"GET"}, {"SET", value}} {
		input := pipelines(request[0], request[1:]...)
		b.Run(request[0], func(b *testing.B) {
			b.ReportAllocs()
			for i := range b.N / depth {
				serve(s.readBuf[:copy(s.readBuf, input[i%len(input)])])
			}
		})
	}
}

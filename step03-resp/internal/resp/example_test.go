package resp_test

import (
	"fmt"

	"example.com/redigo/step03-resp/internal/resp"
)

func ExampleOutput() {
	var out resp.Output
	out.Simple("PONG")
	out.Bulk("a\r\nb")
	out.Error("ERR a\r\nb")
	fmt.Printf("%q\n", out)
	// Output: "+PONG\r\n$4\r\na\r\nb\r\n-ERR a  b\r\n"
}

func ExampleParser() {
	var p resp.Parser
	var in []byte
	for _, read := range []string{"*2\r\n$4\r\nECHO\r\n$5\r\nhel", "lo\r\n", "*x\r\n"} {
		in = append(in, read...)
		args, used, err := p.Parse(in)
		in = in[used:]
		fmt.Printf("args %q, left %q, error %v\n", args, in, err)
	}
	// Output:
	// args [], left "$5\r\nhel", error <nil>
	// args ["ECHO" "hello"], left "", error <nil>
	// args [], left "*x\r\n", error ERR Protocol error: invalid multibulk length
}

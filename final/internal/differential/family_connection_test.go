package differential

import (
	"slices"

	"example.com/redigo/internal/servertest"
)

func init() {
	name := mostly(oneOf("alpha", "beta", ""), text)
	user := oneOf("default", "default", "nobody")
	version := mostly(oneOf("2", "3"), integer(0, 4))
	helloOptions := options(seq(keyword("SETNAME"), name), seq(keyword("AUTH"), user, text))

	register(family{
		rows: []row{
			{name: "PING", args: maybe(value), weight: 5},
			{name: "ECHO", args: value, weight: 5},
			{name: "AUTH", args: seq(maybe(user), text), weight: 5},
			{name: "HELLO", args: mostly(seq(version, helloOptions), seq()), compare: hello},
			{name: "RESET", weight: 2, compare: reset},
			{name: "READONLY", weight: 1},
			{name: "READWRITE", weight: 1},
			{name: "CLIENT SETNAME", args: name, weight: 5},
			{name: "CLIENT GETNAME", weight: 5},
			{name: unknownCommand, args: repeat(0, 3, value), weight: 3},
		},
	})
}

const unknownCommand = "NOSUCHCOMMAND"

// hello judges HELLO. Three fields identify the server or the connection, and
// for those only the type must match.
func hello(p *pair, cmd []string) reply {
	want, got := p.both(cmd...)
	p.require(header(want) == header(got), "the replies differ", cmd, want, got)
	for i := 0; i < len(want.Elems); i += 2 {
		field, a, b := want.Elems[i], want.Elems[i+1], got.Elems[i+1]
		ok := a.Raw == b.Raw
		if slices.Contains([]string{"server", "version", "id"}, field.Text) {
			ok = a.Kind == b.Kind
		}
		p.require(ok && field.Raw == got.Elems[i].Raw, "the replies differ at "+field.Text, cmd, want, got)
	}
	restoreProtocol(p)
	return want
}

func reset(p *pair, cmd []string) reply {
	want := exact(p, cmd)
	restoreProtocol(p)
	return want
}

// restoreProtocol compares the connections' names and, by the form of a null,
// their protocols. Then it returns both to the protocol under test.
func restoreProtocol(p *pair) {
	p.same("CLIENT", "GETNAME")
	p.same("GET", "never set")
	cmd := []string{"HELLO", p.protocol}
	want, got := p.both(cmd...)
	p.require(want.Kind == got.Kind && got.Kind != servertest.Error, "the protocol was not restored", cmd, want, got)
}

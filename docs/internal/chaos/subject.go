package chaos

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// Subject is a server whose abilities are known, so that it is asked for nothing that it lacks.
type Subject struct {
	Target
	commands map[string]bool
	flags    map[string]bool
}

// optionalFlags are those that a server has only from some chapter on, with a harmless value each.
var optionalFlags = [][]string{
	{"--dir", "."},
	{"--appendonly", "no"},
	{"--expire-interval", "100ms"},
	{"--maxkeys", "0"},
	{"--replicaof"},
}

// Examine starts the server a few times, to find out which flags and commands it has.
func Examine(ctx context.Context, target Target) (*Subject, error) {
	s := &Subject{Target: target, commands: map[string]bool{}, flags: map[string]bool{}}
	err := s.inRound(ctx, func(r *round) {
		for _, flag := range optionalFlags {
			n := r.newNode()
			if flag[0] != "--replicaof" {
				s.flags[flag[0]] = n.tryStart(s.withDir(n, flag)) == nil
				continue
			}
			primary := r.newLink() // it leads nowhere, but it is ours
			s.flags[flag[0]] = n.tryStart(s.withDir(n, []string{flag[0], primary.hostAndPort()})) == nil
		}
		n := r.newNode()
		n.start(nil)
		for _, name := range commandNames() {
			c := n.dial()
			reply := c.ask(name)
			if reply.Kind == '*' && len(reply.Items) == 1 && reply.Items[0].Text == name {
				r.check(errors.New("this is an echo server: chaos needs the commands of chapter 4"))
			}
			s.commands[name] = !strings.Contains(reply.Text, "unknown command")
			c.close()
		}
	})
	if err == nil && !s.commands["SET"] {
		err = errors.New("the server has no SET: chaos needs the commands of chapter 4")
	}
	return s, err
}

// withDir keeps a node's files in its own directory, if the server can be told to.
func (s *Subject) withDir(n *node, flags []string) []string {
	if s.flags["--dir"] || slices.Contains(flags, "--dir") {
		return append(slices.Clone(flags), "--dir", n.dir)
	}
	return flags
}

func commandNames() []string {
	names := []string{"HELLO", "INFO", "REPLICAOF"}
	for _, s := range specs {
		if !slices.Contains(names, s.name()) {
			names = append(names, s.name())
		}
	}
	return names
}

// needs names a command that comes with a chapter's new options for older commands.
var needs = map[int]string{5: "PEXPIRE", 14: "PEXPIREAT"}

func (s *Subject) has(form *spec) bool {
	return s.commands[form.name()] && (form.name() != "SET" || needs[form.chapter] == "" || s.commands[needs[form.chapter]])
}

// HasFiles reports whether the server keeps a log or a snapshot, so that a disk can fail it.
func (s *Subject) HasFiles() bool {
	return s.flags["--dir"]
}

// Chapters returns the chapters from 4 on of which the server has a part.
func (s *Subject) Chapters() (chapters []int) {
	for _, form := range specs {
		// INCR is no sign of its chapter, because many learners add it earlier on their own.
		if form.chapter >= 4 && form.chapter < HashProject && s.has(form) && form.name() != "INCR" {
			chapters = append(chapters, form.chapter)
		}
	}
	if s.flags["--maxkeys"] {
		chapters = append(chapters, 13)
	}
	if s.flags["--appendonly"] {
		chapters = append(chapters, 14)
	}
	slices.Sort(chapters)
	return slices.Compact(chapters)
}

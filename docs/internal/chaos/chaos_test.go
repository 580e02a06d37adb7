package chaos

import (
	"bufio"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/resp"
)

// Rounds on real servers are tested in package check, which builds them.

// complete is a server that has every command and flag.
func complete() *Subject {
	s := &Subject{Target: Target{Recorded: true}, commands: map[string]bool{}, flags: map[string]bool{}}
	for _, name := range commandNames() {
		s.commands[name] = true
	}
	for _, flag := range optionalFlags {
		s.flags[flag[0]] = true
	}
	return s
}

func stepsOf(t *testing.T, s *Subject, plan Plan) (steps []Step) {
	scripts, err := s.scripts(plan)
	require.NoError(t, err)
	for _, script := range scripts {
		steps = append(steps, script.Steps...)
	}
	return steps
}

func TestASeedGivesOneScript(t *testing.T) {
	several, err := complete().scripts(Plan{Seed: 5, Rounds: 3})
	require.NoError(t, err)
	alone, err := complete().scripts(Plan{Seed: 7, Rounds: 1})
	require.NoError(t, err)
	assert.Equal(t, several[2], alone[0])
	assert.NotEqual(t, several[1].Steps, several[2].Steps)
}

func TestADefaultRunHasEveryCommandAndFault(t *testing.T) {
	steps := stepsOf(t, complete(), Plan{Seed: 1, Rounds: 70})
	for _, form := range specs {
		assert.True(t, slices.ContainsFunc(steps, func(s Step) bool { return s.spec == form }), form.pattern)
	}
	for _, fault := range Faults {
		assert.True(t, slices.ContainsFunc(steps, func(s Step) bool { return s.Fault == fault }), fault)
	}
}

func TestAScriptAsksOnlyForWhatTheServerHas(t *testing.T) {
	s := complete()
	s.Recorded, s.commands["ZADD"] = false, false
	for _, step := range stepsOf(t, s, Plan{Seed: 1, Rounds: 12, Chapter: 14}) {
		assert.NotContains(t, []string{"ZADD", "MULTI", "XADD", "SAVE"}, step.Name())
		assert.NotContains(t, []Fault{PowerCut, FullDisk, FailedSync, Promotion}, step.Fault)
	}
	_, err := s.scripts(Plan{Rounds: 1, Fault: PowerCut})
	assert.ErrorContains(t, err, "cannot be tried")
}

func TestAgrees(t *testing.T) {
	parse := func(text string) resp.Reply {
		reply, err := resp.Read(bufio.NewReader(strings.NewReader(strings.ReplaceAll(text, " ", "\r\n") + "\r\n")))
		require.NoError(t, err)
		return reply
	}
	for _, c := range []struct {
		name, got, want string
		agree           bool
	}{
		{"SMEMBERS", "*2 $1 a $1 b", "*2 $1 b $1 a", true},
		{"SMEMBERS", "*2 $1 a $1 a", "*2 $1 b $1 a", false},
		{"SMEMBERS", "*1 $1 a", "~1 $1 a", false},
		{"LRANGE", "*2 $1 a $1 b", "*2 $1 b $1 a", false},
		{"ZSCORE", "$18 1.1000000000000001", "$3 1.1", true},
		{"ZSCORE", "$3 1.2", "$3 1.1", false},
		{"TTL", ":2990", ":3000", true},
		{"TTL", ":2000", ":3000", false},
		{"TTL", ":-1", ":0", false},
		{"GET", "-ERR", "-WRONGTYPE", false},
		{"GET", "-ERROR", "-ERR", true},
		{"GET", "$0 ", "$-1", false},
	} {
		form := specs[slices.IndexFunc(specs, func(s *spec) bool { return s.name() == c.name })]
		assert.Equal(t, c.agree, agrees(Step{Args: []string{c.name}, spec: form}, parse(c.got), parse(c.want)), "%+v", c)
	}
}

func TestContrast(t *testing.T) {
	words, fact := contrast("k", []string{"milk", "tea"}, []string{"milk"})
	assert.Equal(t, "k lacks tea", words)
	assert.Equal(t, "tea", fact)
	words, _ = contrast("k", nil, []string{"a", "b", "c", "d", "e"})
	assert.Equal(t, "k should be gone, but has a, b, c and 2 more", words)
}

func TestSpellKeepsBytesAsText(t *testing.T) {
	assert.Equal(t, `SET k "\x1b[2J" "" "a b"`, Spell([]string{"SET", "k", "\x1b[2J", "", "a b"}))
}

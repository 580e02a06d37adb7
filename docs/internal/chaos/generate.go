package chaos

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// stepsInRound is about how long a script is.
const stepsInRound = 220

// theme is what a round is about.
type theme int

const (
	aboutCommands theme = iota
	aboutEviction
	aboutLog
	aboutSnapshots
	aboutReplicas
)

// themesOf says what the rounds of a chapter are about, in turn. 0 is the whole course.
var themesOf = map[int][]theme{
	0:  {aboutLog, aboutReplicas, aboutSnapshots, aboutLog, aboutEviction, aboutReplicas, aboutCommands},
	13: {aboutEviction, aboutEviction, aboutCommands},
	14: {aboutLog},
	15: {aboutLog, aboutCommands, aboutLog, aboutLog, aboutEviction},
	16: {aboutLog, aboutCommands, aboutLog, aboutLog, aboutEviction},
	17: {aboutSnapshots, aboutSnapshots, aboutSnapshots, aboutLog, aboutSnapshots},
	18: {aboutReplicas},

	HashProject: {aboutLog, aboutSnapshots, aboutReplicas, aboutEviction},
}

// scripts returns the script of each seed.
func (s *Subject) scripts(plan Plan) ([]Script, error) {
	var forms []*spec
	for _, form := range specs {
		if s.has(form) && (plan.Chapter == 0 || form.chapter <= plan.Chapter) {
			forms = append(forms, form)
		}
	}
	themes := slices.DeleteFunc(slices.Clone(themesOf[plan.Chapter]), func(t theme) bool {
		return !s.canPlay(t) || (plan.Fault != "" && !slices.Contains(s.faultsOf(t), plan.Fault))
	})
	if len(themes) == 0 && plan.Fault != "" {
		return nil, fmt.Errorf("the fault %s cannot be tried on this server", plan.Fault)
	}
	if len(themes) == 0 {
		themes = []theme{aboutCommands}
	}
	var scripts []Script
	for i := range uint64(plan.Rounds) {
		seed := plan.Seed + i
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), subject: s, plan: plan, forms: forms}
		var turn int
		g.theme, turn = themeOf(seed, themes)
		scripts = append(scripts, g.script(seed, turn))
	}
	return scripts, nil
}

// themeOf returns a seed's theme, and how many lower seeds have had that theme.
func themeOf(seed uint64, themes []theme) (t theme, turn int) {
	seed %= 1000 * uint64(len(themes))
	t = themes[seed%uint64(len(themes))]
	for lower := range int(seed) {
		if themes[lower%len(themes)] == t {
			turn++
		}
	}
	return t, turn
}

func (s *Subject) canPlay(t theme) bool {
	switch t {
	case aboutEviction:
		return s.flags["--maxkeys"]
	case aboutLog:
		return s.flags["--appendonly"] && s.HasFiles()
	case aboutSnapshots:
		return s.commands["SAVE"] && s.HasFiles()
	case aboutReplicas:
		return s.commands["REPLICAOF"] && s.commands["WAIT"] && s.canPlay(aboutLog)
	}
	return true
}

// faultsOf returns the faults of a theme. One that stands twice is twice as likely.
func (s *Subject) faultsOf(t theme) []Fault {
	faults := map[theme][]Fault{
		aboutCommands:  {SlowReader},
		aboutLog:       {Kill, Kill, Kill, Stop, PowerCut, PowerCut, PowerCut, PowerCut, FullDisk, FullDisk, NoRoom, FailedSync, SlowReader},
		aboutSnapshots: {Kill, Kill, Kill, Stop, PowerCut, PowerCut, FullDisk, NoRoom},
		aboutReplicas:  {Lag, Lag, Lag, Cut, KillReplica, KillReplica, Promotion, Promotion, Kill, PowerCut},
	}[t]
	return slices.DeleteFunc(faults, func(f Fault) bool {
		return !s.Recorded && (f == PowerCut || f == FullDisk || f == NoRoom || f == FailedSync)
	})
}

// generator draws one script.
type generator struct {
	*rand.Rand
	subject  *Subject
	plan     Plan
	forms    []*spec
	theme    theme
	setup    Setup
	families []family // the few that this round uses, so that their commands meet often
	steps    []Step

	family     family // of the key that the latest commands were about
	key, group string
	lastID     int
	lifetimes  []int // each is used once, so that GT and LT never see a tie
	waits      int   // for the sync of everysec, each of which takes a second
}

// script draws a script. turn counts the rounds of its theme, and takes each family
// and each policy in turn, so that a few rounds cover them all.
func (g *generator) script(seed uint64, turn int) Script {
	g.chooseFamilies(turn)
	g.chooseSetup(turn)
	g.lifetimes = g.Perm(8 * stepsInRound)
	g.moveOn()
	for len(g.steps) < stepsInRound {
		g.story()
	}
	g.ending()
	return Script{seed, g.setup, g.steps}
}

func (g *generator) chooseFamilies(turn int) {
	var all []family
	for _, form := range g.forms {
		if keysOf[form.family] != nil && !slices.Contains(all, form.family) {
			all = append(all, form.family)
		}
	}
	g.families = []family{all[turn%len(all)], all[(turn+len(all)/2)%len(all)], oneOf(g, all...)}
	if taught := map[int]family{15: lists, 16: streams, HashProject: hashes}[g.plan.Chapter]; slices.Contains(all, taught) {
		g.families = append(g.families, taught, taught, taught)
	}
	if g.theme == aboutEviction || g.theme == aboutSnapshots {
		g.families = append(g.families, all...)
	}
}

func (g *generator) chooseSetup(turn int) {
	g.setup.RESP3 = g.subject.commands["HELLO"] && g.chance(50)
	g.setup.Replicated = g.theme == aboutReplicas
	if g.theme == aboutLog || g.theme == aboutReplicas {
		g.setup.Fsync = []string{"always", "everysec", "always", "no", "always"}[turn%5]
	}
	switch {
	case g.theme == aboutEviction:
		g.setup.Policy = []string{"allkeys-lru", "volatile-lru", "allkeys-lru", "noeviction"}[(turn+g.IntN(2))%4]
	case g.theme != aboutCommands && g.subject.canPlay(aboutEviction) && turn%4 == 2:
		g.setup.Policy = "allkeys-lru"
	}
	if g.setup.Policy != "" {
		g.setup.MaxKeys = 2 + g.IntN(2)
	}
	if g.subject.flags["--expire-interval"] {
		g.setup.Expiry = "10ms"
		if g.setup.Policy == "" && turn%2 == 1 {
			g.setup.Expiry = "1h" // expired keys stay until a command finds them
		}
	}
}

func (g *generator) chance(percent int) bool {
	return g.IntN(100) < percent
}

func oneOf[T comparable](g *generator, choices ...T) T {
	return choices[g.IntN(len(choices))]
}

// moveOn picks the key that the next commands are about.
func (g *generator) moveOn() {
	g.family = oneOf(g, g.families...)
	g.key = oneOf(g, keysOf[g.family]...)
	g.group = oneOf(g, groups[0], groups[0], groups[1])
}

// form draws one of the server's forms that fit, or returns nil.
func (g *generator) form(fits func(*spec) bool) *spec {
	var fitting []*spec
	for _, form := range g.forms {
		if fits(form) {
			fitting = append(fitting, form)
		}
	}
	if len(fitting) == 0 {
		return nil
	}
	return oneOf(g, fitting...)
}

// send adds a command of the given form about the current key. A nil form adds nothing.
func (g *generator) send(client Client, form *spec) {
	if form == nil {
		return
	}
	step := Step{Client: client, spec: form, Luck: g.Uint64()}
	for word := range strings.FieldsSeq(form.pattern) {
		args := g.expand(oneOf(g, strings.Split(word, "|")...))
		step.Args = append(step.Args, args...)
		if (word == "<key>" || word == "<peer>" || word == "<any>") && !slices.Contains(step.keys, args[0]) {
			step.keys = append(step.keys, args[0])
		}
	}
	if n := g.IntN(100); n < 4 {
		step.Delivery = Split
	} else if n < 25 {
		step.Delivery = Together
	}
	g.steps = append(g.steps, step)
}

// sendNamed adds a command whose pattern starts with the given words.
func (g *generator) sendNamed(client Client, start string) {
	g.send(client, g.form(func(s *spec) bool { return strings.HasPrefix(s.pattern+" ", start+" ") }))
}

// shortLifetime stands in a script for the lifetime that the round's pace gives.
const shortLifetime = "<short>"

// farDate is in the year 2100, in Unix milliseconds. It is a multiple of lifetimeStep.
const farDate = 4_103_000_000_000

// lifetimeStep is the least difference between two long lifetimes, in milliseconds.
const lifetimeStep = 1_000_000

func (g *generator) longLifetime() int {
	n := g.lifetimes[0]
	g.lifetimes = g.lifetimes[1:]
	return (n + 1) * lifetimeStep
}

var (
	scores = strings.Fields("1 1 2 2.5 -3 0.1 7 1e21 inf -inf")
	cities = []string{"13.4 52.5", "13.06 52.39", "2.35 48.86", "-0.13 51.51", "179.9 -16.8", "-179.9 -16.8", "151.2 -33.9"}
	// oddValues could be taken for a number, an option or a part of the protocol.
	oddValues = []string{"", "42", "-7", "007", "nx", "two words", "a\r\nb", "\x00\xff", "*1", "MULTI", strings.Repeat("v", 64)}
)

// expand turns a word of a pattern into arguments.
func (g *generator) expand(word string) []string {
	switch word {
	case "<place>":
		return strings.Fields(oneOf(g, cities...))
	case "<key>":
		word = g.key
	case "<peer>":
		word = oneOf(g, keysOf[g.family]...)
	case "<any>":
		word = oneOf(g, allKeys...)
	case "<item>":
		word = oneOf(g, items...)
	case "<value>":
		word = g.value()
	case "<score>":
		word = oneOf(g, scores...)
	case "<bound>":
		word = oneOf(g, "", "(") + oneOf(g, scores...)
	case "<index>":
		word = strconv.Itoa(g.IntN(9) - 4)
	case "<seconds>":
		word = strconv.Itoa(g.longLifetime() / 1000)
	case "<millis>":
		word = strconv.Itoa(g.longLifetime())
	case "<date>":
		word = strconv.FormatInt(farDate+int64(g.longLifetime()), 10)
	case "<group>":
		word = g.group
	case "<consumer>":
		word = oneOf(g, consumers...)
	case "<newid>":
		word = "*"
		if g.key != autoStream {
			g.lastID++
			word = streamID(g.lastID)
		}
	case "<id>":
		word = streamID(max(g.lastID-g.IntN(3), 1))
	}
	return []string{word}
}

func streamID(n int) string {
	return fmt.Sprintf("%d-%d", 1+n/2, n%2)
}

func (g *generator) value() string {
	switch n := g.IntN(100); {
	case n < 2:
		return strings.Repeat("long", 5000) // more than a length of two bytes in a snapshot
	case n < 35:
		return oneOf(g, oddValues...)
	}
	return oneOf(g, items...)
}

// Package check tests a learner's server from outside, over TCP, and explains
// the first thing that it gets wrong.
//
// A chapter's checks stand in one file, with their hints, and in the table
// below. A check talks to the server through a session, and ends at its first
// wrong reply:
//
//	c, key := t.dial(), t.key("k")
//	c.ask("SET", key, "v").is(okay)
//	t.suspect(anotherHint)
//	c.ask("TTL", key).is(integer(-1))
package check

import (
	"slices"

	"example.com/redigo/docs/internal/catalog"
)

// Check is one behaviour that a server must have.
type Check struct {
	Name  string
	Claim string // one Markdown sentence that states all that it asserts
	hint  Hint   // blamed for a failure, until run suspects another
	run   func(t *session)
}

// introduced holds the checks that each chapter adds, in the order that they
// run. Each relies only on what the earlier ones have shown to work, so that
// the first failure points at its cause.
var introduced = map[int][]Check{
	1: slices.Concat(echoChecks, mainChecks),
	2: slices.Concat(slices.Insert(networkChecks(echoes), 1, survivesPause), []Check{halfCloseWithOutput}, loopChecks),
	3: slices.Concat(respChecks, networkChecks(respEchoes), respEdges),
	4: slices.Concat(commandChecks, commandEdges),
	5: slices.Concat(expiryChecks, expiryEdges, []Check{expirySettings}),
	6: slices.Concat(setChecks, setEdges),

	7:  slices.Concat(clientChecks, clientEdges),
	8:  slices.Concat(scanChecks, scanEdges),
	9:  slices.Concat(sortedSetChecks, sortedSetEdges),
	10: slices.Concat(geoChecks, geoEdges),
	11: slices.Concat(bloomChecks, bloomEdges),
	12: slices.Concat(countMinChecks, countMinEdges),
	13: slices.Concat(evictionChecks, []Check{evictionSettings, propertyChecks[13]}),
	14: slices.Concat(logChecks, logEdges, []Check{propertyChecks[14]}),
	15: slices.Concat(waitingChecks, waitingEdges, []Check{propertyChecks[15]}),
	16: slices.Concat(streamChecks, streamEdges, []Check{propertyChecks[16]}),
	17: slices.Concat(snapshotChecks, snapshotEdges, []Check{propertyChecks[17]}),
	18: slices.Concat(replicationChecks, replicationEdges, []Check{propertyChecks[18]}),
}

// firstRESP is the chapter in which the server stops being an echo.
const firstRESP = 3

// Introduced returns the checks that a chapter adds.
func Introduced(chapter int) []Check {
	return slices.Clone(introduced[chapter])
}

// chaptersOf returns the chapters whose checks a chapter's server must pass.
func chaptersOf(chapter int) []int {
	first := 1
	if chapter >= firstRESP {
		first = firstRESP
	}
	var chapters []int
	for n := first; n < chapter && n <= catalog.Steps; n++ {
		chapters = append(chapters, n)
	}
	return slices.Concat(chapters, catalog.BuildsOn(chapter), []int{chapter})
}

package check

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/chaos"
)

// A shrunk failure holds only the steps that matter. So its steps say where to look,
// although they cannot say which mistake it is.

var (
	writeSkipsLog = newHint(14, "Log what changed something",
		"The command changes its value in place and does not save it, so nothing is propagated. Every change must end in a call that tells the store.")
	effectDiffers = newHint(14, "Replay must not depend on the time",
		"The command is propagated in a form whose result depends on the clock or on chance. Propagate its effect.")
	repliesBeforeSync = newHint(14, "Sync before the reply",
		"Under always, the order is write, fsync, reply. The name of a new file needs a sync of its directory too.")
	noBackgroundSync = newHint(14, "Sync in the background",
		"Under everysec, the file that is the log now must be synced once a second, also after a rewrite.")
	syncFailureIgnored = newHint(14, "Sync in the background",
		"When a sync in the background fails, the next Flush must fail, and every later one.")
	repliesDespiteFailure = newHint(14, "The reply waits for the write",
		"If writing or syncing the log fails, no reply to that command may be sent.")
	rewriteNotDurable = newHint(14, "Write beside it, then rename",
		"A rewrite must write the whole new file, sync it, rename it, and sync the directory, in that order. After an error, the old log stays.")
	rewriteLosesData = newHint(14, "Turn the keys back into commands",
		"The commands of a rewrite must rebuild every part of every value, and its deadline.")
	transactionNotAtomic = newHint(15, "Checkpoint 10: Transactions in the log",
		"A transaction's effects go between MULTI and EXEC, and a replay must apply none of them if the EXEC is missing.")
	snapshotUnderLog = newHint(17, "Checkpoint 4: Load at the start",
		"The log holds every write, so a server with a log must not load the snapshot as well.")
	snapshotLosesData = newHint(17, "Checkpoint 2: Save every key",
		"A snapshot must hold every part of every value, and its deadline.")
	snapshotNotCopied = newHint(17, "Checkpoint 6: Copy on write",
		"A key must be written to the snapshot before a command changes or deletes it, also when it is changed in place.")
	snapshotNotDurable = newHint(17, "Checkpoint 1: The bytes of a file",
		"A save must write a temporary file, sync it, rename it, and sync the directory. After an error, the old snapshot stays.")
	evictionLeavesTraces = newHint(13, "Evict after the command",
		"An evicted key must leave the table and every index, the index of deadlines too, just as a deleted key does.")
	usesUncounted = newHint(13, "A read is a use",
		"Each command that reads or writes a key, of any type, must move it to the new end of the list. Then evict from the old end until the limit holds.")
	hiddenKeysLost = newHint(18, "Checkpoint 8: Only the primary decides",
		"A replica only hides an expired key, since the primary may have saved it. A rewrite, a save and a full sync must still see that key.")
	unconfirmedCounts = newHint(18, "Checkpoint 4: WAIT",
		"WAIT may count a replica only for an offset that the replica itself has confirmed with REPLCONF ACK, after applying it.")
	bytesOutsideOffset = newHint(18, "Checkpoint 2: A link that is never silent",
		"Every byte that a replica is sent after its snapshot, a PING too, must go through the backlog and count in the offset.")
	offsetBeforeSnapshot = newHint(18, "Checkpoint 1: A full sync",
		"Making the snapshot can delete expired keys, and so move the offset. Read the offset for FULLRESYNC after that.")
	replicaDrifts = newHint(18, "Checkpoint 7: Apply it on the loop",
		"A full sync must replace all of the replica's keys, in its log too, and each later command must be applied once.")
	neverRests = newHint(5, "A timer in the loop",
		"The loop keeps finding work that it cannot finish, such as a key that is still in the index of deadlines, or a timeout of 0.")
)

// generalHints stand for the property checks until a failure says more.
var generalHints = map[int]Hint{13: usesUncounted, 14: writeSkipsLog, 15: transactionNotAtomic, 16: effectDiffers, 17: snapshotLosesData, 18: replicaDrifts, chaos.HashProject: badHash}

// evidence is what a shrunk failure has in it.
type evidence struct {
	*chaos.Failure
}

func (e evidence) has(names ...string) bool {
	return slices.ContainsFunc(e.Script.Steps, func(s chaos.Step) bool { return slices.Contains(names, s.Name()) })
}

func (e evidence) suffers(faults ...chaos.Fault) bool {
	return slices.ContainsFunc(e.Script.Steps, func(s chaos.Step) bool { return slices.Contains(faults, s.Fault) })
}

func (e evidence) timePasses() bool {
	return slices.ContainsFunc(e.Events, func(event chaos.Event) bool { return event.HasShortLifetime() })
}

// candidate is a hint, and whether the evidence fits it.
type candidate struct {
	fits bool
	hint Hint
}

// hintFor returns the likeliest few causes of a broken property.
func hintFor(f *chaos.Failure) Hint {
	const most = 3
	var hints []Hint
	for _, c := range (evidence{f}).candidates() {
		if c.fits && len(hints) < most {
			hints = append(hints, c.hint)
		}
	}
	return anyOf(hints...)
}

// candidates returns the causes to consider, from the most specific to the most general.
func (e evidence) candidates() []candidate {
	setup := e.Script.Setup
	evicts, logs := setup.Policy != "", setup.Fsync != ""
	switch e.Property {
	case chaos.WaitIsTrue:
		return []candidate{{true, unconfirmedCounts}}
	case chaos.ReplicaRefuses:
		return []candidate{{true, replicaTakesWrites}}
	case chaos.OffsetsAgree:
		return []candidate{
			{e.timePasses(), offsetBeforeSnapshot}, {true, bytesOutsideOffset}, {e.suffers(chaos.Cut), badPsyncOffset}, {true, badReplicaOffset},
		}
	case chaos.EvictsRightly:
		return []candidate{{true, usesUncounted}, {true, evictionLeavesTraces}}
	case chaos.Rests:
		return []candidate{{evicts, evictionLeavesTraces}, {true, neverRests}}
	}
	power, failingDisk := e.suffers(chaos.PowerCut), e.suffers(chaos.FullDisk, chaos.NoRoom, chaos.FailedSync)
	restarts := power || failingDisk || e.suffers(chaos.Kill, chaos.Stop)
	propagates, rewrites := (logs && restarts) || setup.Replicated, e.has("BGREWRITEAOF")
	snapshots := !logs && restarts
	return []candidate{
		{e.Property == chaos.Atomic, transactionNotAtomic},
		{propagates && !failingDisk && e.has("XCLAIM"), effectDiffers},
		{e.suffers(chaos.FailedSync) && setup.Fsync == "everysec", syncFailureIgnored},
		{logs && failingDisk && !rewrites, repliesDespiteFailure},
		{logs && (power || failingDisk) && rewrites, rewriteNotDurable},
		{power && setup.Fsync == "always", repliesBeforeSync},
		{power && setup.Fsync == "everysec", noBackgroundSync},
		{logs && restarts && e.has("SAVE", "BGSAVE"), snapshotUnderLog},
		{snapshots && (power || failingDisk), snapshotNotDurable},
		{snapshots && e.has("BGSAVE"), snapshotNotCopied},
		{snapshots, snapshotLosesData},
		{setup.Replicated && e.timePasses(), hiddenKeysLost},
		{propagates && evicts, evictionNotLogged},
		{propagates && rewrites, rewriteLosesData},
		{propagates && e.has("MULTI"), transactionNotAtomic},
		{propagates && e.timePasses(), expiryNotLogged},
		{propagates && e.has("XCLAIM", "XADD", "XREADGROUP", "SPOP", "BLPOP", "EXPIRE", "PEXPIRE"), effectDiffers},
		{setup.Replicated && e.suffers(chaos.KillReplica, chaos.Promotion, chaos.Cut), replicaDrifts},
		{propagates && !power && !failingDisk, writeSkipsLog},
		{logs && (power || failingDisk) && e.Property == chaos.Starts, tornTailKept},
		{evicts, evictionLeavesTraces},
		{e.Command != "", commandHint(e.Chapter, e.Command)},
	}
}

// commandHint points at the checkpoint whose task first names a command.
func commandHint(chapter int, command string) Hint {
	switch chapter {
	case 0:
		return Hint{}
	case chaos.HashProject:
		return badHash
	}
	section := Section{chapter, "Check it"}
	root, _ := catalog.Root() // without the text, the symptom table is the next best place
	text, _ := os.ReadFile(filepath.Join(root, catalog.Chapters[chapter-1].Text))
	named := regexp.MustCompile(`^>.*\b` + regexp.QuoteMeta(command) + `\b`)
	heading := ""
	for line := range strings.Lines(string(text)) {
		if title, ok := strings.CutPrefix(line, "## "); ok {
			heading = strings.TrimSpace(title)
		}
		if strings.HasPrefix(heading, "Checkpoint") && named.MatchString(line) {
			section.Heading = heading
			break
		}
	}
	return Hint{Causes: []Cause{{command + ", or a command before it, does not do what its task says in this case.", section}}}
}

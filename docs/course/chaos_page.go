package main

// This file turns a failed round into the frames of the trace player.

import (
	"fmt"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/chaos"
	"example.com/redigo/docs/internal/check"
	"example.com/redigo/docs/site/player"
)

// failurePage returns a page that plays a failure's round.
func failurePage(f *check.Failure) string {
	title := fmt.Sprintf("Seed %d fails on your server", f.Round.Script.Seed)
	return player.Page(title, aboutSetup(f.Round.Script.Setup), append(stepFrames(f.Round), verdictFrame(f)))
}

func aboutSetup(setup chaos.Setup) string {
	text := "It starts with no keys."
	if flags := setup.Flags(); flags != nil {
		text = "It starts with no keys, and with " + strings.Join(flags, " ") + "."
	}
	if setup.Replicated {
		text += " A second copy is its replica, whose client is R."
	}
	if setup.RESP3 {
		text += " Client B has sent HELLO 3."
	}
	return text
}

// stepFrames makes a frame of each event. One whose outcome is unknown shows the latest that is known.
func stepFrames(round *chaos.Failure) (frames []player.Frame) {
	var state *player.ChaosState
	for i, e := range round.Events {
		if e.Expected != nil {
			state = stateAfter(i+1, e, round.Script.Setup)
		}
		view := &player.ChaosView{Fault: e.Story(), State: state}
		if e.Args != nil {
			view.Client, view.Command, view.Reply = string(e.Client), chaos.Spell(e.Args), e.Reply
		}
		frames = append(frames, player.Frame{Caption: stepCaption(e, round.Events[i+1:]), Chaos: view})
	}
	return frames
}

func stateAfter(step int, e chaos.Event, setup chaos.Setup) *player.ChaosState {
	state := &player.ChaosState{After: step, Keys: player.Keys(e.Expected)}
	for _, file := range e.Files {
		state.Files = append(state.Files, player.File(file))
	}
	if setup.Replicated {
		state.Held = &e.Held
	}
	return state
}

// inspectedFaults are those after which the checker reads all of the primary's data.
var inspectedFaults = []chaos.Fault{chaos.Kill, chaos.Stop, chaos.PowerCut, chaos.FullDisk, chaos.FailedSync, chaos.Promotion}

func stepCaption(e chaos.Event, later []chaos.Event) string {
	var sentences []string
	if e.Args != nil {
		sentences = append(sentences, commandSentence(e, later))
	}
	if e.Fault != "" {
		sentences = append(sentences, "What happens: "+e.Story()+".")
	}
	if len(later) == 0 {
		sentences = append(sentences, "The round ends here, and the next frame says why.")
	} else if slices.Contains(inspectedFaults, e.Fault) {
		sentences = append(sentences, "The checker then reads every key, which empties each list and reads each group to its end.")
	}
	return strings.Join(sentences, " ")
}

func commandSentence(e chaos.Event, later []chaos.Event) string {
	text := fmt.Sprintf("Client %s sends %s", e.Client, e.Name())
	if e.Client == chaos.OnReplica {
		text += " to the replica"
	}
	switch {
	case e.Delivery == chaos.Split:
		text += " in two writes"
	case e.Delivery == chaos.Together && e.Expected == nil && len(later) > 0 && later[0].Args != nil:
		text += " together with the next command"
	}
	if e.Reply == "" {
		return text + ", and has no reply."
	}
	return text + "."
}

func verdictFrame(f *check.Failure) player.Frame {
	view := &player.VerdictView{
		Problem:   f.Problem,
		Key:       f.Round.Key,
		Wanted:    player.Keys(f.Round.Wanted),
		Seen:      player.Keys(f.Round.Seen),
		LastWords: f.LastWords(),
		Certain:   f.Hint.Certain,
	}
	for _, cause := range f.Hint.Causes {
		shown := player.Cause{Mistake: cause.Mistake}
		if cause.Section != (check.Section{}) {
			shown.Heading, shown.Path = cause.Section.Heading, cause.Section.Link()
		}
		view.Causes = append(view.Causes, shown)
	}
	return player.Frame{Caption: "The promise that is broken: " + string(f.Round.Property), Verdict: view}
}

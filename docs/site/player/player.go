// Package player draws traces of the real servers, one frame at a time, for
// the web edition. It also draws a learner's failed round of random commands, on a
// page of its own.
//
// The files in traces/ are what the servers printed under --trace. Replay works
// out the state behind each line, and player.js only draws it. To record the
// traces again, run
//
//	go run ./docs/site/player/record
package player

import (
	"embed"
	"encoding/json"
	"fmt"
	"html"
	"io/fs"
	"strings"
)

//go:embed player.js player.css
var assets embed.FS

//go:embed traces
var traces embed.FS

// Assets holds the files that the site copies under player/.
var Assets fs.FS = assets

// Frame is one step of a player. One of its views is set.
type Frame struct {
	Lines   []string    `json:"lines,omitempty"` // as printed: one line, or a few that belong together
	Lead    int         `json:"lead,omitempty"`  // how many of them only lead up to what the caption is about
	Caption string      `json:"caption"`
	Loop    *LoopView   `json:"loop,omitempty"`
	Input   *InputView  `json:"input,omitempty"`
	Expiry  *ExpiryView `json:"expiry,omitempty"`

	Replication *ReplicationView `json:"replication,omitempty"`
	Chaos       *ChaosView       `json:"chaos,omitempty"`
	Verdict     *VerdictView     `json:"verdict,omitempty"`
}

// scene is a chapter's player: what the recorder did, and how to read the result.
type scene struct {
	title, script string
	replay        func([]event) ([]Frame, error)
}

var scenes = map[int]scene{
	2: {
		"One client stops reading",
		"Client A keeps sending and leaves its echo unread, then catches up. B and C each want a word echoed. " +
			"A asks for small segments and a small receive buffer, so that the kernel fills up early.",
		replayLoop,
	},
	3: {
		"A read is not a message",
		"A client sends one request whole, one in three pieces, and then a pipeline whose tail is cut off.",
		replayInput,
	},
	5: {
		"Polling for expired keys",
		fmt.Sprintf("A client sets keys that last and keys that soon expire. To keep the picture small, "+
			"a round draws only %d keys.", ExpireSample),
		replayExpiry,
	},
	18: {
		"A sync, a cut and a resume",
		"It is the primary. A script plays its replica, which takes a full sync, loses its link, and comes back.",
		replayReplication,
	},
}

// TraceFile returns the path of a chapter's trace, from this package's folder.
func TraceFile(chapter int) string {
	return fmt.Sprintf("traces/chapter%d.txt", chapter)
}

// Replay turns a trace of a chapter's server into frames. It fails on a line
// that it does not know, or that contradicts the state that it has worked out.
func Replay(chapter int, trace string) ([]Frame, error) {
	s, ok := scenes[chapter]
	if !ok {
		return nil, fmt.Errorf("chapter %d has no player", chapter)
	}
	events, err := parseTrace(trace)
	if err != nil {
		return nil, err
	}
	return s.replay(events)
}

// Title returns the name of a chapter's player.
func Title(chapter int) string {
	return scenes[chapter].title
}

// HTML returns a chapter's player without its title, or "" if it has none. toRoot is the relative
// way from the page to the site's root, such as "../". It panics if the embedded
// trace does not replay, which the recorder and the tests rule out.
func HTML(chapter int, toRoot string) string {
	if _, ok := scenes[chapter]; !ok {
		return ""
	}
	trace := must(traces.ReadFile(TraceFile(chapter)))
	return fragment(chapter, must(Replay(chapter, string(trace))), toRoot)
}

// fragment returns a chapter's player, with links to the site's copy of the assets.
func fragment(chapter int, frames []Frame, toRoot string) string {
	about := fmt.Sprintf("Recorded from chapter %d's server. %s", chapter, scenes[chapter].script)
	return fmt.Sprintf(assetLinks, html.EscapeString(toRoot)) + figure("", about, frames)
}

// figure fills in the markup. Marshal escapes <, > and &, so no traced byte
// can end the script element. Without JavaScript, the captions tell the story.
func figure(title, about string, frames []Frame) string {
	var story strings.Builder
	for _, frame := range frames {
		fmt.Fprintf(&story, "<li>%s</li>\n", html.EscapeString(frame.Caption))
	}
	return fmt.Sprintf(markup, html.EscapeString(title), html.EscapeString(about), len(frames)-1, &story, must(json.Marshal(frames)))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(fmt.Errorf("player: %w", err))
	}
	return value
}

const assetLinks = `<link rel="stylesheet" href="%[1]splayer/player.css">
<script defer src="%[1]splayer/player.js"></script>
`

const markup = `<figure class="player" data-frame="0" tabindex="0">
<figcaption><strong>%s</strong> <span>%s</span></figcaption>
<div class="player-controls">
<button type="button" data-action="back">Back</button>
<button type="button" data-action="play">Play</button>
<button type="button" data-action="next">Next</button>
<input type="range" min="0" max="%d" value="0" autocomplete="off" aria-label="Frame">
<span class="player-count"></span>
</div>
<div class="player-stage"></div>
<p class="player-caption" aria-live="polite"></p>
<div class="player-trace" role="group" aria-label="The server's trace"></div>
<noscript><ol>
%s</ol></noscript>
<script type="application/json">%s</script>
</figure>
`

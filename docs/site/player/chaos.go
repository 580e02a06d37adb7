package player

import (
	_ "embed"
	"fmt"
	"html"
)

// ChaosView is the picture of one step in a failed round of the course's chaos command.
type ChaosView struct {
	Client  string `json:"client"` // with Command and Reply, empty if the step is only a fault
	Command string `json:"command"`
	Reply   string `json:"reply"`
	Fault   string `json:"fault"` // in words

	State *ChaosState `json:"state,omitempty"` // the latest that is known, or nil
}

// Keys gives each key its facts, such as a set's members.
type Keys map[string][]string

// ChaosState is how things stand between two steps.
type ChaosState struct {
	After int    `json:"after"` // the step that it follows, counted from 1
	Keys  Keys   `json:"keys"`  // as they should be
	Files []File `json:"files,omitempty"`
	Held  *int   `json:"held,omitempty"` // bytes that the link holds back; nil without a replica
}

// File is one of the primary's files.
type File struct {
	Name    string `json:"name"`
	Size    int    `json:"size"`
	Durable int    `json:"durable"` // how many of its first bytes would survive a power cut
	Named   bool   `json:"named"`   // its name would survive too
}

// VerdictView is the last picture of a failed round.
type VerdictView struct {
	Problem   string  `json:"problem"`
	Key       string  `json:"key"` // with Wanted and Seen, empty unless the data was wrong
	Wanted    Keys    `json:"wanted,omitempty"`
	Seen      Keys    `json:"seen,omitempty"`
	LastWords string  `json:"lastWords"` // what the server printed
	Causes    []Cause `json:"causes,omitempty"`
	Certain   bool    `json:"certain"` // the evidence shows the one cause
}

// Cause is a mistake, and the section that explains it, if there is one.
type Cause struct {
	Mistake string `json:"mistake"`
	Heading string `json:"heading"`
	Path    string `json:"path"` // from the repository's root
}

// PageStart is how each result of Page begins, so that it can be told from other files.
const PageStart = "<!doctype html>\n<!-- Written by Redigo's trace player. -->\n"

//go:embed page.css
var pageStyle string

// Page returns a whole page with one player, which needs no other file.
func Page(title, about string, frames []Frame) string {
	style := pageStyle + string(must(assets.ReadFile("player.css")))
	script := must(assets.ReadFile("player.js"))
	return fmt.Sprintf(pageMarkup, html.EscapeString(title), style, figure(title, about, frames), script)
}

const pageMarkup = PageStart + `<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<style>
%s</style>
<main>
%s</main>
<script>
%s</script>
</html>
`

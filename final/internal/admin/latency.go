package admin

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/introspect"
	"example.com/redigo/internal/latency"
)

var latencySpecs = []spec{
	{"latency", -2, 0, command.NoKeys, nil, "", "Inspect how long the server's work takes."},
	{"latency|latest", 2, forOperators, command.NoKeys, latencyLatest, "", "Return the latest and the worst spike of each event."},
	{"latency|history", 3, forOperators, command.NoKeys, latencyHistory, "event", "Return the times and lengths of an event's spikes."},
	{"latency|reset", -2, forOperators, command.NoKeys, latencyReset, "[event...]", "Forget the spikes of some events, or of all."},
	{"latency|doctor", 2, forOperators, command.NoKeys, latencyDoctor, "", "Sum up the spikes in words."},
	{"latency|graph", 3, forOperators, command.NoKeys, latencyGraph, "event", "Draw an event's spikes."},
	{"latency|histogram", -2, forOperators, command.NoKeys, latencyHistogram, "[command...]", "Count the calls of timed commands by how long they took."},
	{"latency|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

func latencyLatest(c call) error {
	spikes := c.Engine.Stats.Spikes
	c.Out.Array(len(spikes))
	for _, name := range slices.Sorted(maps.Keys(spikes)) {
		h := spikes[name]
		c.Out.Array(4)
		c.Out.String(name)
		c.Out.Int(h.Latest().At)
		c.Out.Int(h.Latest().Millis)
		c.Out.Int(h.Worst)
	}
	return nil
}

func latencyHistory(c call) error {
	var samples []latency.Sample
	if h, ok := c.Engine.Stats.Spikes[string(c.Args[1])]; ok {
		samples = h.Samples
	}
	c.Out.Array(len(samples))
	for _, s := range samples {
		c.Out.Array(2)
		c.Out.Int(s.At)
		c.Out.Int(s.Millis)
	}
	return nil
}

func latencyReset(c call) error {
	spikes := c.Engine.Stats.Spikes
	before := len(spikes)
	if len(c.Args) == 1 {
		clear(spikes)
	}
	for _, name := range c.Args[1:] {
		delete(spikes, string(name))
	}
	c.Out.Count(before - len(spikes))
	return nil
}

func latencyDoctor(c call) error {
	spikes, threshold := c.Engine.Stats.Spikes, c.Engine.Config.LatencyMillis
	var report strings.Builder
	if threshold == 0 {
		report.WriteString("Latency monitoring is off. CONFIG SET latency-monitor-threshold <milliseconds> turns it on.\n")
	} else {
		fmt.Fprintf(&report, "Kinds of event that have taken %d ms or more: %d.\n", threshold, len(spikes))
	}
	for _, name := range slices.Sorted(maps.Keys(spikes)) {
		fmt.Fprintf(&report, "%s; seconds with a spike: %d\n", summarizeSpikes(name, spikes[name]), len(spikes[name].Samples))
	}
	report.WriteString("SLOWLOG GET names the slow commands. Quick ones, such as a short GET or SET, are not timed.\n")
	c.Out.Text(report.String())
	return nil
}

func summarizeSpikes(name string, h *latency.History) string {
	low, high := h.Range()
	return fmt.Sprintf("%s - high %d ms, low %d ms (all time high %d ms)", name, high, low, h.Worst)
}

func latencyGraph(c call) error {
	name := string(c.Args[1])
	h, ok := c.Engine.Stats.Spikes[name]
	if !ok {
		return command.ErrQuoting("ERR No samples available for event '%s'", c.Args[1])
	}
	c.Out.Text(summarizeSpikes(name, h) + "\n" + strings.Repeat("-", 80) + "\n" + h.Graph())
	return nil
}

func latencyHistogram(c call) error {
	e := c.Engine
	named := map[*command.Command]bool{}
	for _, name := range c.Args[1:] {
		cmd := introspect.FindByFullName(&e.Commands.Table, name)
		if cmd == nil {
			continue
		}
		if cmd.Flags&command.Untimed != 0 {
			return command.Error("ERR '" + cmd.Name + "' has no histogram, because its quick calls are not timed")
		}
		named[cmd] = true
		for _, sub := range cmd.Subcommands.List() {
			named[sub] = true
		}
	}
	var shown []*command.Command
	for _, parent := range e.Commands.List() {
		for _, cmd := range append([]*command.Command{parent}, parent.Subcommands.List()...) {
			if e.Stats.Of(cmd).Histogram != nil && (len(c.Args) == 1 || named[cmd]) {
				shown = append(shown, cmd)
			}
		}
	}
	slices.SortFunc(shown, func(a, b *command.Command) int { return strings.Compare(a.Name, b.Name) })
	c.Out.Map(len(shown))
	for _, cmd := range shown {
		c.Out.String(cmd.Name)
		c.replyHistogram(e.Stats.Of(cmd).Histogram)
	}
	return nil
}

func (c call) replyHistogram(h *latency.Histogram) {
	counts := maps.Collect(h.Cumulative())
	c.Out.Map(2)
	c.Out.String("calls")
	c.Out.Int(h.Calls)
	c.Out.String("histogram_usec")
	c.Out.Map(len(counts))
	for bound, count := range h.Cumulative() {
		c.Out.Int(bound)
		c.Out.Int(count)
	}
}

package admin

import (
	"fmt"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/sysinfo"
)

var memorySpecs = []spec{
	{"memory", -2, 0, command.NoKeys, nil, "", "Inspect the use of memory."},
	{"memory|usage", -3, command.ReadOnly, command.KeyPositions{First: 2, Last: 2, Step: 1}, memoryUsage, "key [SAMPLES count]", "Return the bytes that a key and its value take."},
	{"memory|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

// memoryUsage counts every element, which is what any number of samples approximates.
func memoryUsage(c call) error {
	for args := c.Args[2:]; len(args) > 0; args = args[2:] {
		if len(args) < 2 || !command.Is(args[0], "samples") {
			return command.ErrSyntax
		}
		if n, err := command.ParseInt(args[1]); err != nil {
			return err
		} else if n < 0 {
			return command.ErrSyntax
		}
	}
	if size, found := c.Session.DB.SizeOf(c.Args[1]); found {
		c.Out.Count(size)
	} else {
		c.Out.Null()
	}
	return nil
}

func infoMemory(c call, r *report) {
	e := c.Engine
	e.Stats.NotePeak()
	used, peak := int64(e.Store.Size()), int64(e.Stats.PeakMemory)
	percentOfPeak := 100.0
	if used < peak {
		percentOfPeak = 100 * float64(used) / float64(peak)
	}
	r.bytes("used_memory", used)
	r.bytes("used_memory_peak", peak)
	r.text("used_memory_peak_perc", fmt.Sprintf("%.2f%%", percentOfPeak))
	r.number("used_memory_dataset", used)
	r.number("go_heap_bytes", sysinfo.Heap())
	infoResident(r, used)
	if total, err := sysinfo.TotalMemory(); err == nil {
		r.bytes("total_system_memory", total)
	}
	r.number("number_of_cached_scripts", int64(e.Script.Lua.Len()))
	r.number("used_memory_scripts_eval", int64(e.Script.Lua.Size()))
	r.bytes("used_memory_scripts", int64(e.Script.Lua.Size()))
	r.bytes("maxmemory", int64(e.Config.MaxMemory))
	r.text("maxmemory_policy", e.Config.Policy)
	r.number("maxkeys", int64(e.Config.MaxKeys))
}

// infoResident compares what the process holds with what the data uses.
func infoResident(r *report, used int64) {
	resident, err := sysinfo.Resident()
	if err != nil {
		return
	}
	r.bytes("used_memory_rss", resident)
	if used > 0 {
		r.text("mem_fragmentation_ratio", fmt.Sprintf("%.2f", float64(resident)/float64(used)))
	}
	r.number("mem_fragmentation_bytes", resident-used)
}

package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// tuneRuntime fits Go's runtime to a database, unless the environment has. It is
// here and not in package server, which must leave its host's settings alone.
func tuneRuntime() {
	if os.Getenv("GOGC") == "" {
		paceCollector(0)
	}
	// On one core, Go would let background work keep the loop waiting for 10 ms
	// at a time. With a second thread the kernel decides, and is quicker.
	if os.Getenv("GOMAXPROCS") == "" && runtime.GOMAXPROCS(0) < 2 {
		runtime.GOMAXPROCS(2)
	}
}

// paceCollector sets by how many percent the heap may grow before the next collection,
// and does so again after it. Go lets it double. Ours is nearly all data without
// pointers, which is quick to collect, so a quarter will do. But each collection has a
// fixed cost too, and a small heap would pay that every few requests.
func paceCollector(current int) {
	const leastPercent, mostPercent, leastGrowth = 25, 400, 12 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := min(max(int(100*leastGrowth/(live[0].Value.Uint64()+1)), leastPercent), mostPercent)
	if percent != current {
		debug.SetGCPercent(percent)
	}
	runtime.AddCleanup(new(*byte), paceCollector, percent) // it runs once this garbage is collected
}

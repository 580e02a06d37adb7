// Package sysinfo asks the runtime and the kernel what this process uses.
//
// Each kernel tells of memory in its own way, so Resident and TotalMemory have a
// file for each. A figure comes with an error where it cannot be had.
package sysinfo

import (
	"runtime/metrics"
	"syscall"
	"time"
)

// Heap returns the bytes of the objects on Go's heap, garbage included.
func Heap() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// CPUTime returns how long the process has run in the kernel and outside it.
func CPUTime() (system, user time.Duration, err error) {
	var usage syscall.Rusage
	err = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Stime.Nano()), time.Duration(usage.Utime.Nano()), err
}

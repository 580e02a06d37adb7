package process

import (
	"os"
	"strconv"
	"time"

	"golang.org/x/sys/unix"
)

// groupCPUTime adds up the CPU time of the processes in a process group.
func groupCPUTime(group int) (time.Duration, error) {
	entries, err := os.ReadDir("/proc")
	if err != nil {
		return 0, err
	}
	var total time.Duration
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		if its, err := unix.Getpgid(pid); err != nil || its != group {
			continue
		}
		var used unix.Timespec
		if err := unix.ClockGettime(cpuClockOf(pid), &used); err != nil {
			return 0, err
		}
		total += time.Duration(used.Nano())
	}
	return total, nil
}

// cpuClockOf returns the clock that counts a process's CPU time, as C's
// clock_getcpuclockid does. The figures in /proc are only good to 10 ms.
func cpuClockOf(pid int) int32 {
	const scheduledTime = 2
	return int32(^pid<<3 | scheduledTime)
}

//go:build !linux

package process

import (
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// groupCPUTime adds up the CPU time of the processes in a process group. BSD's
// ps prints it as minutes and seconds, such as 0:01.25.
func groupCPUTime(group int) (time.Duration, error) {
	out, err := exec.Command("ps", "-A", "-o", "pgid=", "-o", "time=").Output()
	if err != nil {
		return 0, err
	}
	var total time.Duration
	for line := range strings.Lines(string(out)) {
		var its int
		var clock string
		if _, err := fmt.Sscan(line, &its, &clock); err != nil || its != group {
			continue
		}
		used, err := time.ParseDuration(strings.NewReplacer(":", "m", ",", ".").Replace(clock) + "s")
		if err != nil {
			return 0, err
		}
		total += used
	}
	return total, nil
}

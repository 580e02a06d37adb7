package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// CPUTime returns how long the server has run on a processor: all its threads,
// in its own code and in the kernel.
func (s *Server) CPUTime(ctx context.Context) (time.Duration, error) {
	pid := strconv.Itoa(s.cmd.Process.Pid)
	if total := scheduledTime(pid); total > 0 {
		return total, nil
	}
	if used, err := s.UsedCPU(); err == nil { // a learner's server need not say
		return used, nil
	}
	return parseClock(output(ctx, "ps", "-o", "time=", "-p", pid))
}

// UsedCPU returns the CPU time of all the server's threads by its own account, to the microsecond.
func (c *Conn) UsedCPU() (time.Duration, error) {
	text, err := c.Text("INFO cpu")
	if err != nil {
		return 0, err
	}
	system, systemErr := time.ParseDuration(infoField(text, "used_cpu_sys") + "s")
	user, userErr := time.ParseDuration(infoField(text, "used_cpu_user") + "s")
	if systemErr != nil || userErr != nil {
		return 0, fmt.Errorf("INFO cpu gives no CPU time: %.100q", text)
	}
	return system + user, nil
}

// scheduledTime adds up Linux's count of nanoseconds for each thread. Elsewhere it is 0.
func scheduledTime(pid string) (total time.Duration) {
	files, _ := filepath.Glob("/proc/" + pid + "/task/*/schedstat") // the pattern is valid
	for _, file := range files {
		text, _ := os.ReadFile(file) // a thread may just have ended
		var nanoseconds int64
		if _, err := fmt.Sscan(string(text), &nanoseconds); err == nil {
			total += time.Duration(nanoseconds)
		}
	}
	return total
}

// parseClock reads a time as ps prints it, such as "1:02.50" or "00:01:02".
func parseClock(text string) (time.Duration, error) {
	seconds := 0.0
	for part := range strings.SplitSeq(text, ":") {
		n, err := strconv.ParseFloat(part, 64)
		if err != nil {
			return 0, fmt.Errorf("cannot read the server's CPU time: ps printed %q", text)
		}
		seconds = 60*seconds + n
	}
	return time.Duration(seconds * float64(time.Second)), nil
}

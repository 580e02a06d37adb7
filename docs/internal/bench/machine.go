package bench

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
)

// Cores says where programs run. The zero value pins nothing.
type Cores struct {
	Server, Load string // core numbers, for taskset
	all          string // every core that this process may use
}

// FindCores chooses one core for servers and another for the load. Where it
// cannot, it returns the zero Cores and the reason.
func FindCores() (Cores, error) {
	all := procField("/proc/self/status", "Cpus_allowed_list")
	if all == "" {
		return Cores{}, fmt.Errorf("%s does not list the cores that we may use", runtime.GOOS)
	}
	ends := strings.FieldsFunc(all, func(r rune) bool { return r == ',' || r == '-' })
	if len(ends) < 2 {
		return Cores{}, fmt.Errorf("only core %s is available", all)
	}
	// The first and the last are seldom two threads of one physical core.
	c := Cores{Server: ends[len(ends)-1], Load: ends[0], all: all}
	if err := exec.Command("taskset", "-c", c.Server, "true").Run(); err != nil {
		return Cores{}, fmt.Errorf("taskset: %w", err)
	}
	return c, nil
}

// PinSelf moves this process to the load's core, until unpin is called.
func (c Cores) PinSelf() (unpin func(), err error) {
	move := func(cores string) error {
		if cores == "" {
			return nil
		}
		return exec.Command("taskset", "-a", "-c", "-p", cores, strconv.Itoa(os.Getpid())).Run()
	}
	if err := move(c.Load); err != nil {
		return nil, fmt.Errorf("taskset: %w", err)
	}
	return func() { _ = move(c.all) }, nil // a failure only slows what follows
}

// Hardware describes the machine, and names the peers that ran on it.
func Hardware(ctx context.Context, peers ...string) string {
	cpu := procField("/proc/cpuinfo", "model name")
	for _, name := range []string{"machdep.cpu.brand_string", "hw.model"} {
		if cpu == "" {
			cpu = output(ctx, "sysctl", "-n", name)
		}
	}
	if cpu == "" {
		cpu = "Unknown CPU"
	}
	kernel, _, _ := strings.Cut(output(ctx, "uname", "-sr"), "-")
	machine := fmt.Sprintf("%s, %d cores, %s (%s), Go %s", cpu, runtime.NumCPU(),
		kernel, runtime.GOARCH, strings.TrimPrefix(runtime.Version(), "go"))
	return strings.Join(append([]string{machine}, peers...), ", ")
}

// procField returns the value on a file's first "name: value" line, or "".
func procField(path, name string) string {
	text, _ := os.ReadFile(path) // a system without the file has no such line
	return infoField(string(text), name)
}

// output returns what a program prints, or "" if it fails.
func output(ctx context.Context, program string, args ...string) string {
	out, err := exec.CommandContext(ctx, program, args...).Output()
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(out))
}

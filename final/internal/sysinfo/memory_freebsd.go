package sysinfo

import (
	"encoding/binary"
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// The layout of struct kinfo_proc of <sys/user.h>, on 64-bit machines.
const (
	procSize       = 1088
	pidOffset      = 72  // ki_pid
	residentOffset = 264 // ki_rssize, in pages
)

// Resident returns the bytes of physical memory that the process holds.
func Resident() (int64, error) {
	proc, err := unix.SysctlRaw("kern.proc.pid", os.Getpid())
	if err != nil {
		return 0, err
	}
	if len(proc) != procSize || int(binary.NativeEndian.Uint32(proc[pidOffset:])) != os.Getpid() {
		return 0, errors.ErrUnsupported // the layout is another
	}
	pages := binary.NativeEndian.Uint64(proc[residentOffset:])
	return int64(pages) * int64(os.Getpagesize()), nil
}

// TotalMemory returns the bytes of physical memory that the machine has.
func TotalMemory() (int64, error) {
	size, err := unix.SysctlUint64("hw.physmem")
	return int64(size), err
}

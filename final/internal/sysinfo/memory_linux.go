package sysinfo

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// Resident returns the bytes of physical memory that the process holds.
func Resident() (int64, error) {
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var mappedPages, residentPages int64
	_, err = fmt.Sscan(string(statm), &mappedPages, &residentPages)
	return residentPages * int64(os.Getpagesize()), err
}

// TotalMemory returns the bytes of physical memory that the machine has.
func TotalMemory() (int64, error) {
	var info unix.Sysinfo_t
	err := unix.Sysinfo(&info)
	return int64(info.Totalram) * int64(info.Unit), err
}

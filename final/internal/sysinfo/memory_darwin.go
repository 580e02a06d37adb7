package sysinfo

import (
	"errors"
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// taskInfo is struct proc_taskinfo of <sys/proc_info.h>.
type taskInfo struct {
	_        uint64 // the virtual size
	resident uint64
	_        [80]byte // times and counters
}

// Resident returns the bytes of physical memory that the process holds.
// It makes the system call behind proc_pidinfo, since that function needs cgo.
func Resident() (int64, error) {
	const callPIDInfo, flavorTaskInfo = 2, 4
	var info taskInfo
	size, _, errno := syscall.Syscall6(syscall.SYS_PROC_INFO, callPIDInfo, uintptr(os.Getpid()), flavorTaskInfo, 0,
		uintptr(unsafe.Pointer(&info)), unsafe.Sizeof(info))
	if errno != 0 {
		return 0, errno
	}
	if size != unsafe.Sizeof(info) {
		return 0, errors.ErrUnsupported
	}
	return int64(info.resident), nil
}

// TotalMemory returns the bytes of physical memory that the machine has.
func TotalMemory() (int64, error) {
	size, err := unix.SysctlUint64("hw.memsize")
	return int64(size), err
}

//go:build !linux && !darwin && !freebsd

package sysinfo

import "errors"

// Resident is not known on this system.
func Resident() (int64, error) { return 0, errors.ErrUnsupported }

// TotalMemory is not known on this system.
func TotalMemory() (int64, error) { return 0, errors.ErrUnsupported }

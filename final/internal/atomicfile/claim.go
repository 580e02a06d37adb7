package atomicfile

import (
	"os"
	"syscall"
)

// ClaimSuffix follows a file's name in that of the empty file which claims it.
const ClaimSuffix = ".redigo-lock"

// Claim is the sole right to replace a file, among those who ask for it. The lock
// is on a second file, because the first need not exist, and each Write makes a new one.
type Claim struct{ lock *os.File }

// NewClaim claims the file at path until Release, or the end of the process. It
// returns ErrTaken if someone else has it. Any other error means that Write would fail too.
func NewClaim(path string) (*Claim, error) {
	path, _, dir, err := locate(path)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	lock, err := createLocked(path + ClaimSuffix)
	if err != nil {
		return nil, err
	}
	return &Claim{lock}, nil
}

// Release ends the claim. It unlocks before it closes, because a child process
// that is just starting shares the descriptor.
func (c *Claim) Release() {
	if hasItsName(c.lock) {
		_ = os.Remove(c.lock.Name()) // if it stays, the next claim removes it
	}
	_ = syscall.Flock(int(c.lock.Fd()), syscall.LOCK_UN) // closing unlocks too
	c.lock.Close()
}

package carry

import (
	"errors"
	"fmt"
	"os"
	"os/exec"

	"example.com/redigo/docs/internal/tree"
)

func git(dir string, args ...string) (string, error) {
	cmd := exec.Command("git", args...)
	cmd.Dir = dir
	out, err := cmd.Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) {
		return "", fmt.Errorf("git %s: %w: %s", args[0], err, exit.Stderr)
	}
	return string(out), err
}

// merge makes in text the change from before to after. It fails if text has
// changed the same lines, or their neighbours.
func merge(text, before, after string) (string, error) {
	dir, err := os.MkdirTemp("", "carry")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := (tree.Tree{"text": text, "before": before, "after": after}).Write(dir); err != nil {
		return "", err
	}
	return git(dir, "merge-file", "--stdout", "text", "before", "after")
}

package clients

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"example.com/redigo/docs/internal/testenv"
)

func TestCLIHelp(t *testing.T) {
	t.Parallel()
	srv := start(t)
	if strings.HasPrefix(output(t, srv.cli(t, "--version")), "redis-cli 6.") {
		testenv.Missing(t, "redis-cli 7 or later, which asks the server for its help,")
	}
	term := inTerminal(t, srv.cli(t))
	prompt := regexp.QuoteMeta(srv.addr + "> ")
	term.await(prompt)
	// One line at a time: redis-cli drops what is typed ahead of its prompt.
	enter := func(line string) string {
		_, err := term.pty.WriteString(line + "\r")
		require.NoError(t, err)
		term.await(`\n`) // the end of the echo
		return term.await(prompt)
	}

	help := enter("help zadd")
	assert.Contains(t, help, "ZADD key [NX|XX] [GT|LT] [CH] [INCR] score member [score member ...]")
	assert.Contains(t, help, "summary: Add members to a sorted set")
	assert.Contains(t, help, "group: sorted-set")
	assert.NotContains(t, help, "(null)")
	assert.Contains(t, enter("help client setname"), "CLIENT SETNAME name")
	assert.Contains(t, enter("help @set"), "SADD key member [member ...]")
	// The help that is built into redis-cli lacks this one, so it came from the server.
	assert.Contains(t, enter("help bf.add"), "BF.ADD key item")
	assert.Contains(t, enter("incrby n 42"), "(integer) 42")
}

// Without a terminal, --stat keeps its lines in a buffer.
func TestCLIStat(t *testing.T) {
	t.Parallel()
	srv := start(t)
	client := srv.connect(t, redis.Options{})
	fill(t, client, 30)
	term := inTerminal(t, srv.cli(t, "--stat"))
	term.await(`keys +mem +clients +blocked +requests +connections`)
	term.await(`\n30 +[1-9][\d.]*[BKM] +2 +0 +\d+ \(\+0\) +2 `)
	fill(t, client, 50)
	term.await(`\n50 +[1-9][\d.]*[BKM] +2 +0 +\d+ \(\+[1-9]\d*\) +2 `)
}

// terminal is the user's side of a pseudo-terminal.
type terminal struct {
	t      *testing.T
	pty    *os.File
	unread []byte
}

// inTerminal starts a program in a terminal of its own.
func inTerminal(t *testing.T, cmd *exec.Cmd) *terminal {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	require.NoError(t, err)
	pty := os.NewFile(uintptr(fd), "pty")
	t.Cleanup(func() { pty.Close() })
	require.NoError(t, pty.SetDeadline(time.Now().Add(patience)))
	require.NoError(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 50, Col: 200}))
	number, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
	require.NoError(t, err)

	tty, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	defer tty.Close()
	cmd.Stdin, cmd.Stdout, cmd.Stderr = tty, tty, tty
	background(t, cmd)
	return &terminal{t: t, pty: pty}
}

// escapes are the sequences that set colours and move the cursor.
var escapes = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// await reads to the end of the next match, and returns that much as plain text.
func (term *terminal) await(pattern string) string {
	term.t.Helper()
	wanted, buf := regexp.MustCompile(pattern), make([]byte, 4096)
	for {
		text := escapes.ReplaceAll(term.unread, nil)
		if match := wanted.FindIndex(text); match != nil {
			term.unread = text[match[1]:]
			return string(text[:match[1]])
		}
		n, err := term.pty.Read(buf)
		require.NoError(term.t, err, "waiting for %q, with this on the screen:\n%s", pattern, text)
		term.unread = append(text, buf[:n]...)
	}
}

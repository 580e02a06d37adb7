package clients

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/docs/internal/testenv"
)

// A Sidekiq worker first looks for scheduled jobs 10 to 15 seconds after its start.
func TestSidekiq(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	sidekiq, ruby := testenv.Need(t, "sidekiq"), testenv.Need(t, "ruby")
	srv, jobs := startLive(t), script(t, "sidekiq_jobs.rb")
	stop := startDaemon(t, srv.app(t, sidekiq, "--require", "./"+jobs))
	out := output(t, srv.app(t, ruby, jobs))
	assert.Contains(t, out, "at once: 42\nscheduled: 100\nstill scheduled: 0\nworkers: 1\n")
	assert.NotRegexp(t, "WARN|ERROR", stop())
}

func TestCelery(t *testing.T) {
	t.Parallel()
	interpreter, srv := python(t, "celery"), startLive(t)
	stop := startDaemon(t, srv.app(t, interpreter, "-m", "celery", "--app", "celery_app", "worker"))
	passes(t, srv.app(t, interpreter, script(t, "celery_app.py")))
	assert.NotRegexp(t, "CRITICAL|ResponseError", stop())
}

func TestRQ(t *testing.T) {
	t.Parallel()
	interpreter, rq, srv := python(t, "rq"), testenv.Need(t, "rq"), startLive(t)
	stop := startDaemon(t, srv.app(t, rq, "worker", "--with-scheduler", "--url", "redis://"+srv.addr))
	passes(t, srv.app(t, interpreter, script(t, "rq_jobs.py")))
	assert.NotContains(t, stop(), "ResponseError")
}

// app prepares a program that finds the server in REDIS_URL. It does not get the
// user's environment, where a variable such as CELERY_BROKER_URL could name another.
func (r redigo) app(t *testing.T, program string, args ...string) *exec.Cmd {
	cmd := command(t, program, args...)
	cmd.Env = []string{
		"REDIS_URL=redis://" + r.addr,
		"PATH=" + os.Getenv("PATH"), "HOME=" + os.Getenv("HOME"), "LANG=C.UTF-8",
		"PYTHONPATH=testdata", "PYTHONDONTWRITEBYTECODE=1",
	}
	return cmd
}

package clients

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/redigo/docs/internal/testenv"
)

func TestPrometheusExporter(t *testing.T) {
	exporter := testenv.Need(t, "prometheus-redis-exporter")
	srv, web := startLive(t), freeAddr(t)
	client := srv.connect(t, redis.Options{})
	fill(t, client, 30)
	fill(t, srv.connect(t, redis.Options{DB: 3}), 5)
	replies(t, true, client.Expire(t.Context(), "key:0", time.Hour))
	require.ErrorIs(t, client.Get(t.Context(), "missing").Err(), redis.Nil)
	require.ErrorContains(t, client.LPush(t.Context(), "key:0", "x").Err(), "WRONGTYPE")
	require.Error(t, client.Eval(t.Context(), `return {err = "A:\255 invented"}`, nil).Err())
	others := strings.Count(client.ClientList(t.Context()).Val(), "\n")

	cmd := command(t, exporter, "-redis.addr", srv.addr, "-web.listen-address", web)
	cmd.Env = []string{} // it also takes options from the environment
	logPath := filepath.Join(t.TempDir(), "log")
	log, err := os.Create(logPath)
	require.NoError(t, err)
	defer log.Close()
	cmd.Stderr = log
	background(t, cmd)

	metrics := scrape(t, web)
	for _, name := range []string{"memory_used_peak_bytes", "memory_used_rss_bytes", "mem_fragmentation_ratio"} {
		assert.Regexp(t, "(?m)^redis_"+name+" [1-9]", strings.Join(metrics, "\n"))
	}
	assert.Subset(t, metrics, []string{
		`redis_commands_total{cmd="get"} 1`,
		`redis_commands_failed_calls_total{cmd="lpush"} 1`,
		`redis_errors_total{err="WRONGTYPE"} 1`,
		`redis_errors_total{err="A__"} 1`,
		`redis_up 1`,
		`redis_exporter_last_scrape_error{err=""} 0`,
		`redis_db_keys{db="db0"} 30`,
		`redis_db_keys{db="db3"} 5`,
		`redis_db_keys_expiring{db="db0"} 1`,
		`redis_keyspace_misses_total 1`,
		fmt.Sprint("redis_connected_clients ", others+1),
	})
	logged, err := os.ReadFile(logPath)
	require.NoError(t, err)
	assert.Contains(t, string(logged), "level=info")
	assert.NotRegexp(t, "level=(warn|error)", string(logged))
}

// freeAddr finds a port for the exporter, which would not say what port 0 gave it.
func freeAddr(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer listener.Close()
	return listener.Addr().String()
}

// scrape waits for the exporter to listen, and returns what it says about the server.
func scrape(t *testing.T, addr string) []string {
	var page []byte
	require.EventuallyWithT(t, func(t *assert.CollectT) {
		response, err := http.Get("http://" + addr + "/metrics")
		require.NoError(t, err)
		defer response.Body.Close()
		page, err = io.ReadAll(response.Body)
		require.NoError(t, err)
	}, patience, 10*time.Millisecond)
	return regexp.MustCompile(`(?m)^redis_.*`).FindAllString(string(page), -1)
}

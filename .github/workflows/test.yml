name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # Ubuntu 24.04 packages Redis 7.0.15, which the differential test needs. The runner
  # comes with conda, which installs the newer releases.
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26.x"
          cache-dependency-path: "*/go.sum"
      - uses: actions/setup-node@v5
        with:
          node-version: 22
      - run: bash .ci/run

  # This job runs the kqueue poller. Homebrew's Redis is newer than 7.0, so the
  # differential test skips itself. macOS comes with nc. Of the real clients, only
  # the Go libraries, redis-benchmark and redis-cli's batch modes run here: the Node,
  # Python and Ruby clients, the exporter, nutcracker, Sentinel, redis-cli in a terminal
  # and the web edition's browser test are left to the Linux job.
  macos:
    runs-on: macos-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26.x"
          cache-dependency-path: "*/go.sum"
      - run: brew install redis
      - run: go test -timeout 25m -skip '^Test(NodeRedis|IORedis|BullMQ|RateLimiterFlexible|PythonRedis|PythonLock|DjangoRedis|Celery|RQ|Sidekiq|PrometheusExporter|Nutcracker|Sentinel|Browser)$' work ./docs/clients

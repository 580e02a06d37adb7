// Package clients tests final with the programs and libraries that people use
// with Redis. Each is told the server's address and otherwise keeps its defaults,
// except where a comment says why not.
//
// The clients in other languages have one script each in testdata, with one test
// for each scenario. `go test work` leaves this package out, so name it, from the
// repository's root:
//
//	npm ci --prefix docs/clients/testdata
//	go test ./docs/clients
//
// The other programs are in the Debian packages redis-tools, python3-redis,
// python3-django-redis, python3-celery, python3-rq, ruby-sidekiq, nutcracker,
// redis-sentinel and prometheus-redis-exporter. A test skips if its client is
// missing, or fails when CI is set.
//
// To tell a fault in final from one in a test, add -redis. Each test that calls
// startLive, and the test of Sentinel, then starts a real redis-server instead.
package clients

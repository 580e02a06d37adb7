package main

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestServeCompletesAnAddressOrExplains(t *testing.T) {
	site := files{"a/b/index.html": []byte("b"), "a/c.html": []byte("c"), notFoundURL: []byte("help")}
	type reply struct {
		status         int
		location, body string
	}
	for address, want := range map[string]reply{
		"/a/b/":    {http.StatusOK, "", "b"},
		"/a/b":     {http.StatusFound, "b/", ""},
		"/a/b?x=1": {http.StatusFound, "b/?x=1", ""},
		"/a/c":     {http.StatusFound, "c.html", ""},
		"/a":       {http.StatusNotFound, "", "help"},
		"/a/gone/": {http.StatusNotFound, "", "help"},
	} {
		w := httptest.NewRecorder()
		site.ServeHTTP(w, httptest.NewRequest(http.MethodGet, address, nil))
		assert.Equal(t, want, reply{w.Code, w.Header().Get("Location"), w.Body.String()}, address)
	}
}

func TestBaseIsAPathForOut(t *testing.T) {
	for base, valid := range map[string]bool{"": true, "/": true, "/redigo": true, "/a/b/": true, "redigo": false, "//host": false} {
		_, err := parseOptions([]string{"--out", "x", "--base", base})
		assert.Equal(t, valid, err == nil, base)
	}
	_, err := parseOptions([]string{"--serve", "--base", "/redigo"})
	assert.ErrorContains(t, err, "--base goes with --out")
}

package main

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"
)

// serve shows the site on loopback until the program is stopped.
func serve(f files, port int) error {
	listener, err := listen(port)
	if err != nil {
		return fmt.Errorf("%w (choose another with --port)", err)
	}
	fmt.Printf("The course is at http://%s/ until you press Ctrl-C. Restart to see edits.\n", listener.Addr())
	server := http.Server{Handler: f, ReadHeaderTimeout: 10 * time.Second}
	return server.Serve(listener)
}

func listen(port int) (net.Listener, error) {
	return net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
}

// ServeHTTP answers from memory, so no request can reach the disk. As on GitHub
// Pages, an address may leave out its final slash, or ".html".
func (f files) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == "" || strings.HasSuffix(name, "/") {
		name += "index.html"
	}
	if data, found := f[name]; found {
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
		return
	}
	switch {
	case f[name+"/index.html"] != nil:
		redirect(w, r, path.Base(name)+"/")
	case f[name+".html"] != nil:
		redirect(w, r, path.Base(name)+".html")
	default:
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(http.StatusNotFound)
		_, _ = w.Write(f[notFoundURL]) // it fails only if the browser has left
	}
}

// redirect replaces the last part of the address. Unlike http.Redirect it keeps
// the target relative, so that it holds under any prefix.
func redirect(w http.ResponseWriter, r *http.Request, last string) {
	w.Header().Set("Location", (&url.URL{Path: last, RawQuery: r.URL.RawQuery}).String())
	w.WriteHeader(http.StatusFound)
}

package aof

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.com/redigo/internal/resp"
)

// Since version 7, Redis keeps its log in a directory. A manifest there has a line
// for each part:
//
//	file appendonly.aof.2.base.rdb seq 2 type b
//	file appendonly.aof.2.incr.aof seq 2 type i
//
// The base is the outcome of the last rewrite, and the increments follow it in
// order. Parts of type h are history, which Redis is about to delete.

const (
	partsDirectory  = "appendonlydir"
	maxManifestSize = 1 << 20
)

// readManifest returns the paths of the parts of Redis's log, in the order of their
// replay. It returns none if their directory is missing or empty.
func readManifest(dir directory) ([]string, error) {
	if !dir.has(partsDirectory) {
		return nil, nil
	}
	names, err := dir.list(partsDirectory)
	if err != nil || len(names) == 0 {
		return nil, err
	}
	manifests := slices.DeleteFunc(names, func(name string) bool {
		return !strings.HasSuffix(name, ".manifest") || strings.HasPrefix(name, "temp-")
	})
	if len(manifests) != 1 {
		return nil, fmt.Errorf("%q must hold one manifest, and holds %d", dir.path(partsDirectory), len(manifests))
	}
	name := filepath.Join(partsDirectory, manifests[0])
	f, err := dir.open(name, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	parts, err := parseManifest(io.NewSectionReader(f, 0, f.size))
	if err != nil {
		return nil, fmt.Errorf("%q: %w", dir.path(name), err)
	}
	return parts, nil
}

// manifest is what the lines so far have said.
type manifest struct {
	parts   []string
	hasBase bool
	lastSeq int64 // of an increment
}

func parseManifest(in *io.SectionReader) ([]string, error) {
	if in.Size() > maxManifestSize {
		return nil, errors.New("it is too large for a manifest")
	}
	text, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	var m manifest
	for line := range bytes.Lines(text) {
		if line[0] == '#' {
			continue
		}
		if err := m.add(line); err != nil {
			return nil, fmt.Errorf("the line %.200q %w", line, err)
		}
	}
	if len(m.parts) == 0 {
		return nil, errors.New("it names no part")
	}
	return m.parts, nil
}

// add takes one line. Its words are quoted as those of an inline command are.
func (m *manifest) add(line []byte) error {
	words, _, err := new(resp.Parser).Parse(nil, line)
	if err != nil || len(words) == 0 || len(words)%2 != 0 {
		return errors.New("is not a whole line of names and values")
	}
	fields := map[string]string{}
	for pair := range slices.Chunk(words, 2) {
		fields[string(pair[0])] = string(pair[1])
	}
	name := fields["file"]
	seq, err := strconv.ParseInt(fields["seq"], 10, 64)
	if err != nil || name != filepath.Base(name) || name == "." || !filepath.IsLocal(name) {
		return errors.New("needs a seq, and a file in the same directory")
	}
	return m.addPart(filepath.Join(partsDirectory, name), fields["type"], seq)
}

func (m *manifest) addPart(path, kind string, seq int64) error {
	switch {
	case kind == "h":
	case slices.Contains(m.parts, path):
		return errors.New("names a part again")
	case kind == "b" && !m.hasBase:
		m.hasBase = true
		m.parts = slices.Insert(m.parts, 0, path)
	case kind == "i" && seq > m.lastSeq:
		m.lastSeq = seq
		m.parts = append(m.parts, path)
	default:
		return errors.New("names a second base, an increment out of order, or an unknown type")
	}
	return nil
}

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"example.com/redigo/docs/internal/catalog"
	"example.com/redigo/docs/internal/folder"
	"example.com/redigo/docs/internal/position"
	"example.com/redigo/docs/internal/tree"
)

// learner is somebody's folder, beside the course.
type learner struct {
	root, dir string // dir is as they typed it
	course    position.Course
}

// place is where a learner stands at one moment.
type place struct {
	position.Position
	buildErrors string
}

func openLearner(dir string) (l learner, err error) {
	l.dir = dir
	if l.root, err = catalog.Root(); err == nil {
		l.course, err = position.Open(l.root)
	}
	return l, err
}

// locate returns the learner's place in a chapter, or for 0 in the one that they have reached.
func (l learner) locate(ctx context.Context, chapter int) (p place, err error) {
	files, err := folder.Read(l.dir)
	if err != nil {
		return p, err
	}
	if len(files) > 0 && files["go.mod"] == "" {
		return p, fmt.Errorf("there is no go.mod in %s: give the folder at the top of your server", l.dir)
	}
	if chapter == 0 {
		p.Position = l.course.Locate(files)
	} else {
		p.Position = l.course.LocateIn(chapter, files)
	}
	if len(files) == 0 {
		return p, nil
	}
	if p.buildErrors, err = l.build(); err == nil && p.buildErrors == "" {
		limited, cancel := context.WithTimeout(ctx, trialTime)
		defer cancel()
		p.Try(limited)
	}
	return p, errors.Join(err, ctx.Err())
}

// build returns the first few complaints of the compiler, or "". It writes no binary.
func (l learner) build() (string, error) {
	const shown = 8
	out, err := tree.Go(l.dir, "build", "-o", os.DevNull, "./...").CombinedOutput()
	if _, failed := errors.AsType[*exec.ExitError](err); !failed {
		return "", err
	}
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "# ") })
	return strings.Join(lines[:min(len(lines), shown)], "\n"), nil
}

// command returns a command line of this tool for the learner's folder.
func (l learner) command(start string) string {
	return "go run ./docs/course " + start + " " + shellWord(l.dir)
}

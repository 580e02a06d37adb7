package main

import (
	"fmt"

	"example.com/redigo/docs/internal/bugs"
	"example.com/redigo/docs/internal/catalog"
)

var bugCommand = command{
	name:    "bug",
	usage:   "list | start NAME DIR",
	summary: "Get a broken server and its symptom, to diagnose.",
	help: `
"bug list" shows each bug's name, chapter and symptom. "bug start" writes that
chapter's server to DIR, with the mistake in it and without its tests. DIR must
be new or empty. For that folder, "check" says what it saw, and names the likely
causes only if you add --causes.

Example:
  go run ./docs/course bug start holes ../holes`,
	run: func(args []string) error {
		switch {
		case len(args) == 1 && args[0] == "list":
			return listBugs()
		case len(args) == 3 && args[0] == "start":
			return startBug(args[1], args[2])
		}
		return errUsage
	},
}

func listBugs() error {
	all, err := bugs.All()
	if err != nil {
		return err
	}
	for _, bug := range all {
		fmt.Printf("%s (chapter %d)\n    %s\n", bug.Name, bug.Step, bug.Symptom)
	}
	return nil
}

func startBug(name, dir string) error {
	bug, err := bugs.Find(name)
	if err != nil {
		return err
	}
	root, err := catalog.Root()
	if err != nil {
		return err
	}
	files, err := bug.Plant(root)
	if err != nil {
		return err
	}
	if err := files.Write(dir); err != nil {
		return err
	}
	fmt.Printf("%s holds the server of chapter %d, with one mistake.\n\n  %s\n\n", dir, bug.Step, bug.Symptom)
	fmt.Printf("To see it fail, and later to test your fix:\n\n  go run ./docs/course check %d %s\n", bug.Step, dir)
	return nil
}

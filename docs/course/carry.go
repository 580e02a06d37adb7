package main

import (
	"fmt"

	"example.com/redigo/docs/internal/carry"
	"example.com/redigo/docs/internal/catalog"
)

var carryCommand = command{
	name:    "carry",
	usage:   "N",
	summary: "For authors: repeat a change to chapter N's code in every later copy.",
	help:    "It carries what you have not committed yet into the later steps, solutions and drafts,\nand names the declarations that you must edit by hand. See docs/writing.md.",
	run:     runCarry,
}

func runCarry(args []string) error {
	if len(args) != 1 {
		return errUsage
	}
	chapter, err := catalog.Find(args[0])
	if err != nil {
		return err
	}
	root, err := catalog.Root()
	if err != nil {
		return err
	}
	report, err := carry.Chapter(root, chapter)
	for _, name := range report.Changed {
		fmt.Println("changed", name)
	}
	for _, declaration := range report.Left {
		fmt.Println("differs, so edit it by hand:", declaration)
	}
	if err == nil && len(report.Left) > 0 {
		return errFailed
	}
	return err
}

// Site builds the web edition: a static site made from the course's Markdown.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"

	"example.com/redigo/docs/internal/catalog"
)

const usage = `Usage: go run ./docs/site MODE

  --out DIR           write the web edition to DIR, leaving other files there alone
    [--base PATH]     where it will be published, such as /redigo; only 404.html needs to know
  --serve [--port N]  show it on 127.0.0.1 (default port 8000; 0 picks a free one)
  --diagrams          draw new Mermaid blocks into docs/diagrams, and remove unused drawings
`

var basePath = regexp.MustCompile(`^(/[\w.~-]+)*/?$`)

type options struct {
	out      string
	base     string
	serve    bool
	port     int
	diagrams bool
}

func main() {
	opts, err := parseOptions(os.Args[1:])
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(usage)
		return
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "site: %v\n\n%s", err, usage)
		os.Exit(2)
	}
	if err := run(opts); err != nil {
		fmt.Fprintln(os.Stderr, "site:", err)
		os.Exit(1)
	}
}

func parseOptions(args []string) (options, error) {
	var o options
	flags := flag.NewFlagSet("site", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&o.out, "out", "", "")
	flags.StringVar(&o.base, "base", "", "")
	flags.BoolVar(&o.serve, "serve", false, "")
	flags.IntVar(&o.port, "port", 8000, "")
	flags.BoolVar(&o.diagrams, "diagrams", false, "")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	modes, portGiven := 0, false
	for _, chosen := range []bool{o.out != "", o.serve, o.diagrams} {
		if chosen {
			modes++
		}
	}
	flags.Visit(func(f *flag.Flag) { portGiven = portGiven || f.Name == "port" })
	switch {
	case flags.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case modes != 1:
		return o, errors.New("give one of --out, --serve and --diagrams")
	case portGiven && !o.serve:
		return o, errors.New("--port goes with --serve")
	case o.base != "" && o.out == "":
		return o, errors.New("--base goes with --out")
	case !basePath.MatchString(o.base):
		return o, errors.New("--base takes a path that starts with a slash, such as /redigo")
	case o.port < 0 || o.port > 65535:
		return o, errors.New("--port takes a number from 0 to 65535")
	}
	return o, nil
}

func run(o options) error {
	root, err := catalog.Root()
	if err != nil {
		return err
	}
	if o.diagrams {
		return updateDiagrams(root, os.Stdout)
	}
	s, err := build(root)
	if err != nil {
		return err
	}
	if err := s.addNotFound(o.base); err != nil {
		return err
	}
	for _, problem := range s.problems {
		fmt.Fprintln(os.Stderr, problem)
	}
	if o.serve { // a draft with problems is still worth looking at
		return serve(s.files, o.port)
	}
	if len(s.problems) > 0 {
		return errors.New("nothing was written, because of the problems above")
	}
	if err := write(s.files, o.out); err != nil {
		return err
	}
	fmt.Printf("Wrote %d files to %s. Open index.html there.\n", len(s.files), o.out)
	return nil
}

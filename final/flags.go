package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"example.com/redigo/internal/config"
	"example.com/redigo/server"
)

// options is what the command line says.
type options struct {
	files                []string // at most one
	settings             []assignment
	trace, help, version bool
}

// assignment is a setting's flag. It is kept for later, to win over the file.
type assignment struct{ name, value string }

// parseFlags reads a command line, in which flags may stand on both sides of the file.
// Package flag would not do, since a value may have several words, as in --save 60 1.
func parseFlags(args []string) (opts options, err error) {
	for len(args) > 0 && err == nil {
		arg := args[0]
		args = args[1:]
		switch name := strings.TrimLeft(arg, "-"); {
		case name == arg && len(opts.files) > 0: // not shown, since it may be the rest of a password
			err = errors.New("more than one file is named: a value of several words needs quotes; see --help")
		case name == arg:
			opts.files = []string{arg}
		case name == "help", name == "h":
			return options{help: true}, nil
		case name == "version":
			opts.version = true
		case name == "trace":
			opts.trace = true
		case arg != "--":
			args, err = opts.takeSetting(name, args)
		}
	}
	return opts, err
}

// takeSetting reads a setting's flag, "name" or "name=value". It returns args without the words of its value.
func (o *options) takeSetting(arg string, args []string) ([]string, error) {
	name, value, hasValue := strings.Cut(arg, "=")
	s, isSetting := new(config.Config).Find(name)
	switch {
	case !isSetting:
		return nil, fmt.Errorf("flag provided but not defined: --%s: see --help", name)
	case !hasValue && len(args) == 0:
		return nil, fmt.Errorf("flag needs an argument: --%s: see --help", name)
	case !hasValue:
		value, args = args[0], args[1:]
	}
	for len(args) > 0 && s.ContinuesWith(args[0]) && !isFile(args[0]) {
		value, args = value+" "+args[0], args[1:]
	}
	o.settings = append(o.settings, assignment{s.Name, value})
	return args, nil
}

// isFile reports whether path could be read as a configuration file.
func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// configure returns the server's settings: the defaults, then the file, then the flags.
func (o *options) configure(logger *slog.Logger) (server.Config, error) {
	cfg := config.Default()
	for _, path := range o.files {
		warnings, err := cfg.Load(path)
		if err != nil {
			return server.Config{}, err
		}
		for _, warning := range warnings {
			logger.Warn(warning)
		}
	}
	var earlierPoints []config.SavePoint
	for _, a := range o.settings {
		if err := cfg.Set(a.name, a.value); err != nil {
			return server.Config{}, fmt.Errorf("--%w", err)
		}
		if a.name == "save" {
			earlierPoints = cfg.AddSavePoints(earlierPoints)
		}
	}
	result := server.Config{Port: cfg.Port, Settings: cfg.Values(), Log: logger}
	if len(o.files) > 0 {
		result.RewriteFile = o.files[0]
	}
	if o.trace {
		result.Trace = os.Stderr
	}
	return result, nil
}

const helpIntro = `Usage: redigo [FILE] [flags]

Redigo is a Redis-compatible server. FILE holds settings in the syntax of
redis.conf, under the names of the flags. Flags win over the file.

  --help
      print this text
  --version
      print the version
  --trace
      print what the event loop does
`

// help returns the text for --help.
func help() string {
	var flags, fixed strings.Builder
	defaults := config.Default()
	for _, s := range defaults.Settings() {
		if s.Usage == "" {
			fmt.Fprintf(&fixed, "  --%s %s\n", s.Name, cmp.Or(s.String(), `""`))
			continue
		}
		argument, usage := flag.UnquoteUsage(&flag.Flag{Usage: s.Usage})
		if s.AliasOf() != "" {
			usage = "another name for --" + s.AliasOf()
		}
		fmt.Fprintf(&flags, "  --%s %s", s.Name, strings.ToUpper(argument))
		if s.String() != "" {
			fmt.Fprintf(&flags, "  (default %s)", s.String())
		}
		fmt.Fprintf(&flags, "\n      %s\n", usage)
	}
	return helpIntro + flags.String() + "\nThese are accepted with this one value:\n" + fixed.String()
}

// version returns the line for --version. Go stamps a build with its commit.
func version() string {
	stamp := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		stamp = cmp.Or(info.Main.Version, stamp)
	}
	return fmt.Sprintf("redigo %s %s %s/%s", stamp, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

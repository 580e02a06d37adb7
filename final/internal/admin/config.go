package admin

import (
	"bytes"
	"errors"
	"slices"

	"example.com/redigo/internal/command"
	"example.com/redigo/internal/config"
	"example.com/redigo/internal/glob"
)

var configSpecs = []spec{
	{"config", -2, command.HasSecrets, command.NoKeys, nil, "", "Read and change settings."},
	{"config|get", -3, forOperators, command.NoKeys, configGet, "pattern...", "Return the settings whose names match."},
	{"config|set", -4, forOperators, command.NoKeys, configSet, "(name value)...", "Change settings, all or none."},
	{"config|resetstat", 2, forOperators, command.NoKeys, configResetStat, "", "Zero the counters that INFO shows."},
	{"config|rewrite", 2, forOperators, command.NoKeys, configRewrite, "", "Write the current settings to the configuration file."},
	{"config|help", 2, 0, command.NoKeys, help, "", "List the subcommands."},
}

func configGet(c call) error {
	var found []config.Setting
	for _, s := range c.Engine.Config.Settings() {
		i := slices.IndexFunc(c.Args[1:], func(pattern []byte) bool { return glob.Match(bytes.ToLower(pattern), []byte(s.Name)) })
		if i < 0 {
			continue
		}
		if asked := c.Args[1+i]; command.Is(asked, s.Name) {
			s.Name = string(asked) // Redis repeats an exact name as it was typed
		}
		found = append(found, s)
	}
	c.Out.Map(len(found))
	for _, s := range found {
		c.Out.TextPair(s.Name, s.String())
	}
	return nil
}

// configSet changes a copy, so that one bad value leaves all as they were.
func configSet(c call) error {
	if len(c.Args)%2 == 0 {
		return command.ErrSyntax
	}
	next := *c.Engine.Config
	seen := map[string]bool{}
	for pair := range slices.Chunk(c.Args[1:], 2) {
		s, ok := next.Find(string(pair[0]))
		switch {
		case !ok:
			return command.ErrQuoting("ERR Unknown option or number of arguments for CONFIG SET - '%s'", pair[0])
		case !s.Live:
			return errConfig(s.Name, "can't set immutable config")
		case seen[s.Name]:
			return errConfig(s.Name, "duplicate parameter")
		}
		if err := s.Set(string(pair[1])); err != nil {
			return errConfig(s.Name, err.Error())
		}
		seen[s.Name] = true
	}
	if seen["save"] && len(next.SavePoints) > 0 && next.DBFilename == "" {
		return errConfig("save", "there is no snapshot file to save to: start the server with dbfilename set")
	}
	*c.Engine.Config = next
	c.node.Configure()
	c.Out.OK()
	return nil
}

func errConfig(name, reason string) error {
	return command.Error("ERR CONFIG SET failed (possibly related to argument '" + name + "') - " + reason)
}

func configResetStat(c call) error {
	c.node.ResetStats()
	c.Out.OK()
	return nil
}

func configRewrite(c call) error {
	cfg := c.Engine.Config
	err := cfg.Rewrite()
	switch {
	case errors.Is(err, config.ErrNoFile):
		return command.Error("ERR The server is running without a config file")
	case err != nil:
		cfg.Log.Warn("CONFIG REWRITE failed", "error", err)
		return command.Error("ERR Rewriting config file: " + diskCause(err))
	}
	cfg.Log.Info("rewrote the configuration file", "file", cfg.File)
	c.Out.OK()
	return nil
}

package config

import (
	"context"
	"log/slog"
)

// levels are Redis's names for how much to log.
var levels = map[string]slog.Level{
	"debug": slog.LevelDebug, "verbose": slog.LevelDebug, "notice": slog.LevelInfo, "warning": slog.LevelWarn,
	"nothing": slog.LevelError + 1,
}

// Filter returns a logger that drops the messages below c's loglevel. It reads the
// level for each message, so CONFIG SET takes effect at once.
func (c *Config) Filter(logger *slog.Logger) *slog.Logger {
	return slog.New(filter{logger.Handler(), c})
}

type filter struct {
	slog.Handler
	cfg *Config
}

func (f filter) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= levels[f.cfg.LogLevel] && f.Handler.Enabled(ctx, level)
}

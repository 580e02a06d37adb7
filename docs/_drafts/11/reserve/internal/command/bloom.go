package command

import (
	"myredis/internal/bloom"
	"myredis/internal/resp"
)

// parseReserve reads the arguments of BF.RESERVE that follow the key.
func parseReserve(args []string) (bloom.Options, error) {
	rate, ok := parseProbability(args[0])
	if !ok {
		return bloom.Options{}, replyError("ERR (0 < error rate range < 1)")
	}
	capacity, ok := resp.ParseInt(args[1])
	if !ok || capacity < 1 {
		return bloom.Options{}, replyError("ERR (capacity should be larger than 0)")
	}
	if len(args) > 2 {
		return bloom.Options{}, errSyntax
	}
	return bloom.Options{Rate: rate, Capacity: int(capacity), Expansion: bloomDefaults.Expansion}, nil
}

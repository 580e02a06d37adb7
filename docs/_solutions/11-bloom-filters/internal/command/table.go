package command

import "myredis/internal/set"

// table lists every command by its lower-case name.
var table = map[string]command{
	"ping": {-1, ping},
	"echo": {2, echo},
	"quit": {-1, quit},

	"get":  {2, get},
	"set":  {-3, setString},
	"incr": {2, incr},

	"del":    {-2, del},
	"exists": {-2, exists},
	"type":   {2, typeOf},
	"dbsize": {1, dbsize},

	"ttl":     {2, ttl},
	"pttl":    {2, pttl},
	"expire":  {-3, expire},
	"pexpire": {-3, pexpire},
	"persist": {2, persist},

	"sadd":        {-3, onSet(sadd)},
	"srem":        {-3, onSet(srem)},
	"scard":       {2, onSet(scard)},
	"sismember":   {3, onSet(sismember)},
	"smembers":    {2, onSet(smembers)},
	"spop":        {-2, spop},
	"srandmember": {-2, srandmember},
	"sinter":      {-2, combine(set.Intersection)},
	"sunion":      {-2, combine(set.Union)},
	"sdiff":       {-2, combine(set.Difference)},

	"client": {-2, clientCommand},
	"hello":  {-1, hello},
	"info":   {-1, info},

	"scan": {-2, scan},

	"zadd":    {-4, zadd},
	"zincrby": {4, zincrby},
	"zscore":  {3, zscore},
	"zrem":    {-3, zrem},
	"zcard":   {2, zcard},
	"zrange":  {-4, zrange},
	"zrank":   {3, zrank},
	"zcount":  {4, zcount},

	"geoadd":    {-5, geoadd},
	"geopos":    {-2, geopos},
	"geodist":   {-4, geodist},
	"geosearch": {-7, geosearch},

	"bf.add":     {3, bfAdd},
	"bf.madd":    {-3, bfMAdd},
	"bf.exists":  {3, bfExists},
	"bf.mexists": {-3, bfMExists},
	"bf.card":    {2, bfCard},
	"bf.reserve": {-4, bfReserve},
	"bf.info":    {3, bfInfo},
}

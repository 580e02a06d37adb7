package command

import "myredis/internal/set"

// table lists every command by its lower-case name.
var table = map[string]command{
	"ping": {-1, ping, readOnly | subscriberOK},
	"echo": {2, echo, readOnly},
	"quit": {-1, quit, readOnly | noQueue | subscriberOK},

	"get":  {2, get, readOnly},
	"set":  {-3, setString, write | denyOOM},
	"incr": {2, incr, write | denyOOM},

	"del":    {-2, del, write},
	"exists": {-2, exists, readOnly},
	"type":   {2, typeOf, readOnly},
	"dbsize": {1, dbsize, readOnly},

	"ttl":     {2, ttl, readOnly},
	"pttl":    {2, pttl, readOnly},
	"expire":  {-3, expire, write},
	"pexpire": {-3, pexpire, write},
	"persist": {2, persist, write},

	"sadd":        {-3, onSet(sadd), write | denyOOM},
	"srem":        {-3, onSet(srem), write},
	"scard":       {2, onSet(scard), readOnly},
	"sismember":   {3, onSet(sismember), readOnly},
	"smembers":    {2, onSet(smembers), readOnly},
	"spop":        {-2, spop, write},
	"srandmember": {-2, srandmember, readOnly},
	"sinter":      {-2, combine(set.Intersection), readOnly},
	"sunion":      {-2, combine(set.Union), readOnly},
	"sdiff":       {-2, combine(set.Difference), readOnly},

	"client": {-2, clientCommand, readOnly},
	"hello":  {-1, hello, readOnly},
	"info":   {-1, info, readOnly},

	"scan": {-2, scan, readOnly},

	"zadd":    {-4, zadd, write | denyOOM},
	"zincrby": {4, zincrby, write | denyOOM},
	"zscore":  {3, zscore, readOnly},
	"zrem":    {-3, zrem, write},
	"zcard":   {2, zcard, readOnly},
	"zrange":  {-4, zrange, readOnly},
	"zrank":   {3, zrank, readOnly},
	"zcount":  {4, zcount, readOnly},

	"geoadd":    {-5, geoadd, write | denyOOM},
	"geopos":    {-2, geopos, readOnly},
	"geodist":   {-4, geodist, readOnly},
	"geosearch": {-7, geosearch, readOnly},

	"bf.add":     {3, bfAdd, write | denyOOM},
	"bf.madd":    {-3, bfMAdd, write | denyOOM},
	"bf.exists":  {3, bfExists, readOnly},
	"bf.mexists": {-3, bfMExists, readOnly},
	"bf.card":    {2, bfCard, readOnly},
	"bf.reserve": {-4, bfReserve, write | denyOOM},
	"bf.info":    {3, bfInfo, readOnly},

	"cms.initbydim":  {4, cmsInitByDim, write | denyOOM},
	"cms.initbyprob": {4, cmsInitByProb, write | denyOOM},
	"cms.incrby":     {-4, cmsIncrBy, write},
	"cms.query":      {-3, cmsQuery, readOnly},
	"cms.info":       {2, cmsInfo, readOnly},
	"cms.merge":      {-4, cmsMerge, write},

	"pexpireat":    {3, pexpireAt, write},
	"bgrewriteaof": {1, bgRewriteAOF, readOnly | noMulti},
	"bf.load":      {-3, bfLoad, write | denyOOM},
	"cms.load":     {-3, cmsLoad, write | denyOOM},

	"lpush":  {-3, lpush, write | denyOOM},
	"rpush":  {-3, rpush, write | denyOOM},
	"lpop":   {2, lpop, write},
	"llen":   {2, llen, readOnly},
	"lrange": {4, lrange, readOnly},
	"blpop":  {-3, blpop, write},

	"multi":   {1, multi, readOnly | noQueue},
	"exec":    {1, exec, readOnly | noQueue},
	"discard": {1, discard, readOnly | noQueue},
	"watch":   {-2, watch, readOnly | noQueue},
	"unwatch": {1, unwatch, readOnly},

	"subscribe":   {-2, subscribe, readOnly | noMulti | subscriberOK},
	"unsubscribe": {-1, unsubscribe, readOnly | noMulti | subscriberOK},
	"publish":     {3, publish, readOnly},
}

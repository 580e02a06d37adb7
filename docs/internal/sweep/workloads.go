package sweep

// A workload is one line: a cycle of commands, separated by " ; ", that leaves the
// data about as it found it. Words in <> are filled in by scope.words.
//
// Commands before " => " are not timed. They give each cycle something to consume.
// They must not COPY a large string, a list or a stream: final copies those at the next write.
//
// A null, an empty array or a 0 usually means that a command has missed its data,
// so it fails the row. A line that expects one ends in " (0)".

// family is workloads that run on the same data, at each of its sizes.
type family struct {
	name        string
	sizes       []size
	load        func(size) []command
	resp3       bool
	subscribers bool // size.n clients listen to the channel k
	workloads   string
}

// The sizes lie on both sides of each change of encoding. Redis packs up to 128
// elements of up to 64 bytes (512 fields of a hash, 512 integers of a set, 8 KB of
// a list). Ours packs up to as many in 32 KB, and 512 bytes of a list.
var (
	collectionSizes = []size{{10, 8}, {100, 50}, {100, 100}, {1000, 8}, {10_000, 8}}
	hashSizes       = append([]size{{100, 8}, {100, 200}, {500, 8}}, collectionSizes...)
	setSizes        = append([]size{{10, integers}, {500, integers}, {5000, integers}}, collectionSizes...)
	stringSizes     = []size{{1, 10}, {1, 100}, {1, 5000}, {1, 50_000}}
	threeSizes      = []size{{10, 8}, {1000, 8}, {10_000, 8}}
	oneSize         = []size{{1, 8}}
)

// anyType is for the commands whose cost depends on the type of the value.
const anyType = `
	COPY k dst REPLACE
	DUMP k
	RESTORE dst 0 <dump> REPLACE`

var families = []family{
	{name: "string", sizes: stringSizes, load: each("MSET k <v> k2 <v>"), workloads: anyType + `
		GET k
		MGET k k2 k k2 k k2 k k2 k k2
		STRLEN k
		GETRANGE k 2 8
		SUBSTR k 0 -1
		GETEX k EX 1000
		SET k <v>
		SET k <v> EX 1000
		SET k <v> XX GET KEEPTTL
		SET c<i> <v> NX PX 100000 ; DEL c<i>
		SETNX k <v> (0)
		SETEX k 1000 <v>
		PSETEX k 1000000 <v>
		GETSET k <v>
		MSET k <v> k2 <v> k3 <v> k4 <v>
		MSETNX c<i> <v> d<i> <v> ; DEL c<i> d<i>
		SETRANGE k 2 abcd
		SET c<i> <v> => GETDEL c<i>
		SET c<i> <v> => APPEND c<i> abcdefgh ; APPEND c<i> abcdefgh ; APPEND c<i> abcdefgh`},
	{name: "lcs", sizes: []size{{1, 10}, {1, 100}, {1, 1000}}, load: each("MSET k <v> k2 <new>"), workloads: `
		LCS k k2
		LCS k k2 LEN
		LCS k k2 IDX MINMATCHLEN 4 WITHMATCHLEN`},
	{name: "counter", sizes: oneSize, load: each("MSET k 1000000000 f 10.5"), workloads: `
		GET k
		INCR k
		DECR k
		INCRBY k 17
		DECRBY k 17
		INCRBYFLOAT f 0.1
		INCRBYFLOAT k 1.5e3`},
	{name: "bitmap", sizes: stringSizes, load: each("MSET k <v> k2 <new> ; SETRANGE zeros <width> x"), workloads: `
		GETBIT k 1
		SETBIT k 7 1 ; SETBIT k 7 0 (0)
		BITCOUNT k
		BITCOUNT k 5 -5 BIT
		BITPOS zeros 1
		BITOP AND dst k k2
		BITOP XOR dst k k2 zeros
		BITOP NOT dst k
		BITFIELD k OVERFLOW SAT INCRBY u8 8 1 SET i16 19 77 GET u4 0
		BITFIELD_RO k GET u8 8`},
	{name: "hyperloglog", sizes: []size{{10, 8}, {100, 8}, {1000, 8}, {10_000, 8}}, load: twoKeys("PFADD", "<m>"), workloads: `
		PFADD k <m> (0)
		PFADD k <m10> (0)
		COPY k c<i> REPLACE => PFADD c<i> <new> ; PFCOUNT c<i> (0)
		PFCOUNT k
		PFCOUNT k k2
		PFMERGE dst k k2`},
	{name: "key", sizes: oneSize, load: each("SET k <v> ; SET k2 <v> EX 100000"), workloads: `
		GET nokey (0)
		DEL nokey (0)
		EXISTS k
		TYPE k
		TOUCH k k2
		TTL k2
		PTTL k2
		EXPIRETIME k2
		PEXPIRETIME k2
		EXPIRE k2 100000
		PEXPIRE k2 100000000 XX
		EXPIREAT k2 4000000000
		PEXPIREAT k2 4000000000000
		SET c<i> v EX 1000 => PERSIST c<i>
		SET c<i> v => UNLINK c<i>
		SET c<i> v => RENAME c<i> d<i>
		SET c<i> v ; DEL d<i> => RENAMENX c<i> d<i>
		SELECT 1 ; DEL c<i> ; SELECT 0 ; SET c<i> v => MOVE c<i> 1
		SWAPDB 2 3
		OBJECT ENCODING k
		OBJECT REFCOUNT k
		MEMORY USAGE k`},
	{name: "lru", sizes: oneSize, load: each("CONFIG SET maxmemory-policy allkeys-lru ; SET k <v>"), workloads: `
		OBJECT IDLETIME k (0)`},
	{name: "lfu", sizes: oneSize, load: each("CONFIG SET maxmemory-policy allkeys-lfu ; SET k <v>"), workloads: `
		GET k
		OBJECT FREQ k`},
	{name: "keyspace", sizes: threeSizes, load: elements("MSET", "<m> <v>"), workloads: `
		DBSIZE
		RANDOMKEY
		MGET <m10>
		KEYS *
		KEYS m:*3*
		SCAN 0
		SCAN 0 MATCH *5 COUNT 100 TYPE string`},
	{name: "flush", sizes: threeSizes, load: each("PING"), workloads: `
		MSET <pairs> ; FLUSHDB
		MSET <pairs> ; FLUSHALL ASYNC`},
	{name: "hash", sizes: hashSizes, load: elements("HSET k", "<f> <v>", "HSET k count 1000 float 10.5"), workloads: anyType + `
		HGET k <f>
		HGET k nofield (0)
		HMGET k <f10>
		HEXISTS k <f>
		HSTRLEN k <f>
		HLEN k
		HGETALL k
		HKEYS k
		HVALS k
		HRANDFIELD k
		HRANDFIELD k 5 WITHVALUES
		HSCAN k 0 COUNT 100
		HSET k <f> <v> (0)
		HSET k n<i> <v> ; HDEL k n<i>
		HMSET k <f> <v> count 5
		HSETNX k <f> <v> (0)
		HINCRBY k count 1
		HINCRBYFLOAT k float 0.1
		HSET c<i> <pairs> ; DEL c<i>`},
	{name: "set", sizes: setSizes, load: twoKeys("SADD", "<m>"), workloads: anyType + `
		SISMEMBER k <m>
		SISMEMBER k <new> (0)
		SMISMEMBER k <m10>
		SCARD k
		SMEMBERS k
		SRANDMEMBER k
		SRANDMEMBER k 5
		SRAND k
		SSCAN k 0 COUNT 100
		SADD k <m> (0)
		SADD k <new> ; SREM k <new>
		SMOVE k k2 <first> ; SMOVE k2 k <first>
		COPY k c<i> REPLACE => SPOP c<i> ; SPOP c<i> ; SPOP c<i> ; SPOP c<i> <half>
		SADD c<i> <all> ; UNLINK c<i>
		SINTER k k2
		SINTERCARD 2 k k2
		SINTERCARD 2 k k2 LIMIT 3
		SINTERSTORE dst k k2
		SUNION k k2
		SUNIONSTORE dst k k2
		SDIFF k k2
		SDIFFSTORE dst k k2`},
	{name: "list", sizes: collectionSizes, load: elements("RPUSH k", "<m>"), workloads: anyType + `
		LLEN k
		LINDEX k <r>
		LRANGE k 0 9
		LRANGE k 0 -1
		LPOS k <last>
		LPOS k <first> RANK -1 COUNT 0
		LSET k <r> <v>
		LPUSH k <v> ; LPOP k
		RPUSH k <v> ; LPOP k
		LPUSHX k <v> ; RPOP k
		RPUSHX k <m10> ; RPOP k 10
		LPUSH k <v> ; LTRIM k 0 <top>
		LINSERT k BEFORE <middle> <new> ; LREM k 1 <new>
		LREM k 0 <new> (0)
		RPUSH k <v> ; BLPOP k 1
		LPUSH k <v> ; BRPOP k 1
		RPUSH k <v> <v> ; LMPOP 1 k LEFT COUNT 2
		RPUSH k <v> ; BLMPOP 1 1 k LEFT
		LMOVE k k LEFT RIGHT
		BLMOVE k dst LEFT RIGHT 1 ; BRPOPLPUSH dst k 1
		RPOPLPUSH k k
		RPUSH c<i> <all> ; DEL c<i>`},
	{name: "sort", sizes: []size{{10, integers}, {100, integers}, {1000, integers}, {10_000, integers}}, load: sortable, workloads: `
		SORT k
		SORT k ALPHA DESC
		SORT k STORE dst
		SORT k BY w:* GET # GET w:*
		SORT set
		SORT_RO k LIMIT 0 10`},
	{name: "zset", sizes: collectionSizes, load: twoKeys("ZADD", "<r> <m>"), workloads: anyType + `
		ZSCORE k <m>
		ZMSCORE k <m10>
		ZCARD k
		ZRANK k <m>
		ZREVRANK k <m>
		ZCOUNT k 2 <half>
		ZRANGE k 0 -1
		ZRANGE k 0 -1 WITHSCORES
		ZRANGE k <r> -inf BYSCORE REV LIMIT 0 10
		ZREVRANGE k 0 9 WITHSCORES
		ZRANGEBYSCORE k -inf +inf LIMIT <half> 10
		ZREVRANGEBYSCORE k <half> 0
		ZRANGESTORE dst k 0 <half>
		ZRANDMEMBER k
		ZRANDMEMBER k 5 WITHSCORES
		ZSCAN k 0 COUNT 100
		ZADD k GT CH <r> <m> (0)
		ZADD k <r>.5 <new> ; ZREM k <new>
		ZINCRBY k 1.5 <m>
		ZADD k -1 <new> ; ZPOPMIN k
		ZADD k 1e9 <new> ; ZPOPMAX k
		ZADD k -1 <new> ; BZPOPMIN k 1
		ZADD k 1e9 <new> ; BZPOPMAX k 1
		ZADD k -1 <new> ; ZMPOP 1 k MIN
		ZADD k 1e9 <new> ; BZMPOP 1 1 k MAX
		ZADD k -1 <new> ; ZREMRANGEBYSCORE k -inf -1
		COPY k c<i> REPLACE => ZREMRANGEBYRANK c<i> 1 <half>
		ZADD c<i> <scored> ; UNLINK c<i>
		ZUNION 2 k k2 WITHSCORES
		ZUNIONSTORE dst 2 k k2
		ZINTER 2 k k2
		ZINTERSTORE dst 2 k k2 WEIGHTS 2 0.5 AGGREGATE MAX
		ZINTERCARD 2 k k2
		ZDIFF 2 k k2
		ZDIFFSTORE dst 2 k k2`},
	{name: "zlex", sizes: collectionSizes, load: elements("ZADD k", "0 <m>"), workloads: `
		ZLEXCOUNT k [<m> +
		ZRANGEBYLEX k [<m> + LIMIT 0 10
		ZREVRANGEBYLEX k + -
		ZADD k 0 <new> ; ZREMRANGEBYLEX k [<new> [<new>`},
	{name: "geo", sizes: []size{{10, 8}, {100, 8}, {1000, 8}, {10_000, 8}}, load: elements("GEOADD k", "<place> <m>"), workloads: `
		GEOADD k <place> <new> ; ZREM k <new>
		GEOPOS k <m>
		GEOHASH k <m>
		GEODIST k <first> <m> km
		GEOSEARCH k FROMMEMBER <m> BYRADIUS 10 km ASC
		GEOSEARCH k FROMLONLAT 10.5 45.5 BYBOX 80 80 km ASC COUNT 10 WITHDIST WITHCOORD
		GEOSEARCHSTORE dst k FROMMEMBER <m> BYRADIUS 10 km
		GEORADIUS k <place> 10 km WITHDIST
		GEORADIUS_RO k <place> 50 km COUNT 5 ANY
		GEORADIUSBYMEMBER k <m> 10 km STOREDIST dst
		GEORADIUSBYMEMBER_RO k <m> 10 km`},
	{name: "stream", sizes: []size{{10, 8}, {100, 100}, {1000, 8}, {10_000, 8}}, load: stream, workloads: anyType + `
		XLEN k
		XRANGE k - +
		XRANGE k <r> + COUNT 10
		XREVRANGE k + - COUNT 10
		XREAD COUNT 10 STREAMS k <r>
		XADD k MAXLEN ~ <n> * f <v>
		XADD k MAXLEN <n> * f <v> g <v>
		XSETID k 99999999
		RESTORE c<i> 0 <dump> REPLACE => XDEL c<i> <ids>
		RESTORE c<i> 0 <dump> REPLACE => XTRIM c<i> MINID <half>
		XGROUP SETID k idle 0 ; XREADGROUP GROUP idle c COUNT 10 NOACK STREAMS k >
		XGROUP SETID k idle 0 ; XREADGROUP GROUP idle c COUNT 1 STREAMS k > ; XACK k idle 0-1
		XREADGROUP GROUP g c COUNT 10 STREAMS k 0
		XPENDING k g
		XPENDING k g - + 10
		XCLAIM k g other 0 <r>-1
		XAUTOCLAIM k g other 0 <r> COUNT 10
		XGROUP CREATE k g<i> $ ; XGROUP DESTROY k g<i>
		XGROUP CREATECONSUMER k g c<i> ; XGROUP DELCONSUMER k g c<i> (0)
		XINFO STREAM k
		XINFO GROUPS k
		XINFO CONSUMERS k g`},
	{name: "bloom", sizes: threeSizes, load: elements("BF.MADD k", "<m>"), workloads: `
		BF.ADD k <m> (0)
		BF.MADD k <m10>
		BF.INSERT k NOCREATE ITEMS <m10>
		BF.EXISTS k <m>
		BF.MEXISTS k <m10>
		BF.CARD k
		BF.INFO k
		BF.RESERVE c<i> 0.01 <n> ; DEL c<i>`},
	{name: "countmin", sizes: threeSizes, load: each("CMS.INITBYDIM k <n> 5 ; CMS.INITBYDIM dst <n> 5"), workloads: `
		CMS.INCRBY k <m> 1
		CMS.QUERY k <m10>
		CMS.INFO k
		CMS.MERGE dst 1 k
		CMS.INITBYDIM c<i> <n> 5 ; DEL c<i>
		CMS.INITBYPROB c<i> 0.01 0.01 ; DEL c<i>`},
	{name: "resp3", sizes: []size{{10, 8}, {1000, 8}}, resp3: true, load: threeTypes, workloads: `
		HGETALL hash
		SMEMBERS set
		ZSCORE zset <m>
		ZRANGE zset 0 -1 WITHSCORES`},
	{name: "transaction", sizes: oneSize, load: each("SET k <v>"), workloads: `
		MULTI ; INCR count ; EXPIRE count 1000 ; EXEC
		WATCH k ; GET k ; MULTI ; SET dst <v> ; EXEC`},
	{name: "pubsub", sizes: []size{{1, 50}, {10, 50}, {10, 1000}}, subscribers: true, load: each("PING"), workloads: `
		PUBLISH k <v>
		PUBLISH nobody <v> (0)
		SPUBLISH k <v>`},
	{name: "script", sizes: oneSize, load: scripted, workloads: `
		EVAL return(1) 0
		EVAL_RO return(redis.call('get',KEYS[1])) 1 k
		EVALSHA <unlock> 1 k other (0)
		EVALSHA <limit> 1 count 1000
		EVALSHA <bucket> 1 bucket <i>
		EVALSHA <window> 1 window <i>
		EVALSHA <json> 1 json
		EVALSHA <msgpack> 1 json`},
	{name: "script", sizes: []size{{10, 8}, {100, 8}, {1000, 8}}, load: scripted, workloads: `
		EVALSHA_RO <sum> 1 hash
		EVALSHA <calls> 1 k <n>
		EVALSHA <loop> 0 <n>
		EVALSHA <text> 0 <all>
		EVALSHA <sort> 0 <all>`},
}

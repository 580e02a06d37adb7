package server_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/redigo/server"
)

const sketchWrongType = "WRONGTYPE Operation against a key holding the wrong kind of value"

func TestBloomInfoFields(t *testing.T) {
	c := start(t, server.Config{}).dial()
	expect(t, c, "BF.RESERVE b 0.001 2 expansion 3", "+OK\r\n")
	expect(t, c, "BF.MADD b x y z x", "*4\r\n:1\r\n:1\r\n:1\r\n:0\r\n")
	for field, want := range map[string]string{"CAPACITY": "8", "SIZE": "560", "filters": "2", "ITEMS": "3", "EXPANSION": "3"} {
		expect(t, c, "BF.INFO b "+field, "*1\r\n:"+want+"\r\n")
	}
	expect(t, c, "BF.CARD b", ":3\r\n")
	expect(t, c, "BF.CARD missing", ":0\r\n")
}

func TestSketchesInRESP3(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Do("HELLO", "3")
	expect(t, c, "BF.RESERVE b 0.001 2 NONSCALING", "+OK\r\n")
	expect(t, c, "BF.ADD b x", "#t\r\n")
	expect(t, c, "BF.MADD b x y z", "*3\r\n#f\r\n#t\r\n-ERR non scaling filter is full\r\n")
	expect(t, c, "BF.EXISTS b x", "#t\r\n")
	expect(t, c, "BF.MEXISTS b y z", "*2\r\n#t\r\n#f\r\n")
	expect(t, c, "BF.INFO b ITEMS", "%1\r\n+Number of items inserted\r\n:2\r\n")
	expect(t, c, "BF.INFO b", "%5\r\n+Capacity\r\n:2\r\n+Size\r\n:288\r\n+Number of filters\r\n:1\r\n"+
		"+Number of items inserted\r\n:2\r\n+Expansion rate\r\n_\r\n")
	expect(t, c, "CMS.INITBYDIM c 10 2", "+OK\r\n")
	expect(t, c, "CMS.INFO c", "%3\r\n+width\r\n:10\r\n+depth\r\n:2\r\n+count\r\n:0\r\n")
}

func TestBloomInsert(t *testing.T) {
	c := start(t, server.Config{}).dial()
	expect(t, c, "BF.INSERT b CAPACITY 50 ERROR 0.001 EXPANSION 4 ITEMS a items a", "*3\r\n:1\r\n:1\r\n:0\r\n")
	expect(t, c, "BF.INSERT b NOCREATE CAPACITY 7 ITEMS a z", "*2\r\n:0\r\n:1\r\n")
	expect(t, c, "BF.INFO b CAPACITY", "*1\r\n:50\r\n")
	expect(t, c, "BF.INFO b EXPANSION", "*1\r\n:4\r\n")
	expect(t, c, "BF.INSERT small NONSCALING CAPACITY 2 ITEMS a b c d", "*3\r\n:1\r\n:1\r\n-ERR non scaling filter is full\r\n")
}

func TestCountMinMerge(t *testing.T) {
	c := start(t, server.Config{}).dial()
	repeat(t, c, 3, "CMS.INITBYDIM c%d 100 4")
	repeat(t, c, 3, "CMS.INCRBY c%[1]d shared 10 own%[1]d 1")
	expect(t, c, "CMS.MERGE c0 2 c1 c2", "+OK\r\n")
	expect(t, c, "CMS.QUERY c0 shared own0 own1 own2", "*4\r\n:20\r\n:0\r\n:1\r\n:1\r\n")
	expect(t, c, "CMS.MERGE c0 3 c1 c0 c2 WEIGHTS 3 2 0", "+OK\r\n")
	expect(t, c, "CMS.QUERY c0 shared own1 own2", "*3\r\n:70\r\n:5\r\n:2\r\n")
	assert.Equal(t, int64(77), c.Do("CMS.INFO", "c0").Fields()["count"].Int)
	expect(t, c, "COMMAND GETKEYS CMS.MERGE a 1 b WEIGHTS 2", "*2\r\n$1\r\na\r\n$1\r\nb\r\n")
}

// sketchRefusals are commands and their errors, given a filter b, sketches c and
// narrow, and a string s.
var sketchRefusals = map[string]string{
	"BF.RESERVE x 0.01 400000000":                      "ERR filter would exceed the maximum size of 512 MB",
	"BF.RESERVE x 0.01 9223372036854775807":            "ERR filter would exceed the maximum size of 512 MB",
	"BF.RESERVE x 1e-300 1":                            "ERR error rate is below the minimum of 1e-20",
	"BF.RESERVE x nan 1":                               "ERR bad error rate",
	"BF.RESERVE x 0.1 1 EXPANSION":                     "ERR no expansion",
	"BF.RESERVE x 0.1 1 EXPANSION two":                 "ERR bad expansion",
	"BF.RESERVE x 0.1 1 EXPANSION 0":                   "ERR expansion must be between 1 and 32768",
	"BF.RESERVE x 0.1 1 EXPANSION 32769":               "ERR expansion must be between 1 and 32768",
	"BF.RESERVE x 0.1 1 FAST":                          "ERR syntax error",
	"BF.RESERVE s 0.1 1":                               sketchWrongType,
	"BF.MADD c a":                                      sketchWrongType,
	"BF.CARD s":                                        sketchWrongType,
	"BF.INFO s":                                        sketchWrongType,
	"BF.INFO b COLOUR":                                 "Invalid information value",
	"BF.INFO b SIZE ITEMS":                             "ERR wrong number of arguments for 'bf.info' command",
	"CMS.INITBYDIM s 1 1":                              "CMS: key already exists",
	"CMS.INITBYDIM x 4611686018427387904 4":            "CMS: sketch would exceed the maximum size of 512 MB",
	"CMS.INITBYDIM x 1 1025":                           "CMS: sketch would exceed the maximum depth of 1024",
	"CMS.INITBYPROB x 1e-320 0.5":                      "CMS: sketch would exceed the maximum size of 512 MB",
	"CMS.INCRBY c a 1 b":                               "ERR wrong number of arguments for 'cms.incrby' command",
	"CMS.INCRBY c a 1 b -1":                            "CMS: Number cannot be negative",
	"CMS.MERGE x 1 c":                                  "CMS: key does not exist",
	"CMS.MERGE c 2 c x":                                "CMS: key does not exist",
	"CMS.MERGE c 2 c b":                                sketchWrongType,
	"CMS.MERGE c 2 c narrow":                           "CMS: width/depth is not equal",
	"CMS.MERGE c 0 c":                                  "CMS: Number of keys must be positive",
	"CMS.MERGE c one c":                                "CMS: invalid numkeys",
	"BF.INSERT x NOCREATE ITEMS a":                     "ERR not found",
	"BF.INSERT c ITEMS a":                              sketchWrongType,
	"BF.INSERT x CAPACITY 0 ITEMS a":                   "Bad capacity",
	"BF.INSERT x CAPACITY 9223372036854775807 ITEMS a": "ERR filter would exceed the maximum size of 512 MB",
	"BF.INSERT x ERROR 1 ITEMS a":                      "Bad error rate",
	"BF.INSERT x EXPANSION 0 ITEMS a":                  "Bad expansion",
	"BF.INSERT x BOGUS ITEMS a":                        "Unknown argument received",
	"BF.INSERT x NOCREATE ITEMS":                       "ERR wrong number of arguments for 'bf.insert' command",
	"BF.INSERT x CAPACITY 5":                           "ERR wrong number of arguments for 'bf.insert' command",
	"CMS.MERGE c 9223372036854775807 c":                "CMS: wrong number of keys",
	"CMS.MERGE c 1 c c":                                "CMS: wrong number of keys",
	"CMS.MERGE c 2 c c WEIGHTS 1":                      "CMS: wrong number of keys/weights",
	"CMS.MERGE c 2 c c WEIGHTS 1.5 1":                  "CMS: invalid weight value",
	"CMS.MERGE c 2 c c WEIGHTS 3 -1":                   "CMS: Number cannot be negative",
	"CMS.MERGE c 1 c WEIGHTS 1073741824":               "CMS: MERGE overflow",
}

func TestSketchCommandsThatChangeNothing(t *testing.T) {
	c := start(t, server.Config{}).dial()
	c.Must("BF.ADD b a", "CMS.INITBYDIM c 100 4", "CMS.INITBYDIM narrow 9 4", "CMS.INCRBY c a 4", "SET s v")
	const changes = "rdb_changes_since_last_save"
	assert.Equal(t, "5", info(t, c, changes))
	for command, want := range sketchRefusals {
		expect(t, c, command, "-"+want+"\r\n")
	}
	expect(t, c, "BF.ADD b a", ":0\r\n")
	expect(t, c, "BF.MADD b a", "*1\r\n:0\r\n")
	expect(t, c, "CMS.MERGE c 1 c", "+OK\r\n")
	expect(t, c, "CMS.INCRBY c a 0", "*1\r\n:4\r\n")
	assert.Equal(t, "5", info(t, c, changes))
}

func TestSketchesAreOrdinaryKeys(t *testing.T) {
	c := start(t, server.Config{}).dial()
	empty := infoNumber(t, c, "used_memory")
	c.Do("BF.RESERVE", "b", "0.01", "100")
	c.Do("CMS.INITBYDIM", "c", "1000", "5")
	expect(t, c, "EXPIRE b 100", ":1\r\n")
	expect(t, c, "COPY b b2", ":1\r\n")
	expect(t, c, "COPY c c2", ":1\r\n")
	before, size := infoNumber(t, c, "used_memory"), c.Do("BF.INFO", "b", "SIZE").Elems[0].Int
	assert.Greater(t, before-empty, int64(2*4*1000*5))
	repeat(t, c, 2000, "BF.ADD b %d")
	c.Do("CMS.INCRBY", "c", "a", "1")
	grown := c.Do("BF.INFO", "b", "SIZE").Elems[0].Int - size
	assert.Greater(t, grown, int64(2000))
	assert.Equal(t, before+grown, infoNumber(t, c, "used_memory"))
	expect(t, c, "TTL b", ":100\r\n")
	expect(t, c, "BF.EXISTS b2 0", ":0\r\n")
	expect(t, c, "CMS.QUERY c2 a", "*1\r\n:0\r\n")
	expect(t, c, "DEL b b2 c c2", ":4\r\n")
	assert.Equal(t, empty, infoNumber(t, c, "used_memory"))
}

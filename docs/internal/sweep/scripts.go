package sweep

// scripts are loaded by name: in a workload, <unlock> is the SHA-1 of that one.
var scripts = map[string]string{
	"unlock": `
		if redis.call('get', KEYS[1]) == ARGV[1] then return redis.call('del', KEYS[1]) end
		return 0`,
	"limit": `
		local n = redis.call('incr', KEYS[1])
		if n == 1 then redis.call('expire', KEYS[1], ARGV[1]) end
		return n`,
	"bucket": `
		local state, now = redis.call('hmget', KEYS[1], 'tokens', 'at'), tonumber(ARGV[1])
		local tokens = math.min(100, (tonumber(state[1]) or 100) + math.abs(now - (tonumber(state[2]) or now)) * 0.75)
		local allowed = tokens >= 1
		redis.call('hset', KEYS[1], 'tokens', allowed and tokens - 1 or tokens, 'at', now)
		redis.call('pexpire', KEYS[1], 60000)
		return {allowed and 1 or 0, math.floor(tokens)}`,
	"window": `
		local now = tonumber(ARGV[1])
		redis.call('zremrangebyscore', KEYS[1], '-inf', now - 20)
		redis.call('zremrangebyscore', KEYS[1], now, '+inf')
		redis.call('zadd', KEYS[1], now, 'request:' .. now)
		return redis.call('zcard', KEYS[1])`,
	"json": `
		local order = cjson.decode(redis.call('get', KEYS[1]))
		order.visits = order.visits + 1
		return cjson.encode(order)`,
	"msgpack": `
		local job = {id = 12345, name = KEYS[1], tags = {'a', 'b', 'c'}, delay = 1.5}
		return cmsgpack.unpack(cmsgpack.pack(job)).id`,
	"sum": `
		local flat, total = redis.call('hgetall', KEYS[1]), 0
		for i = 2, #flat, 2 do total = total + tonumber(flat[i]) end
		return total`,
	"calls": `
		local total = 0
		for i = 1, tonumber(ARGV[1]) do total = total + #redis.call('get', KEYS[1]) end
		return total`,
	"loop": `
		local squares, total = {}, 0
		for i = 1, tonumber(ARGV[1]) do squares[#squares + 1] = i * i % 7 end
		for _, square in ipairs(squares) do total = total + square end
		return total`,
	"text": `
		local lines = {}
		for i, word in ipairs(ARGV) do
			table.insert(lines, string.format('%d=%s', i, word:match('%d+')) .. word:sub(1, 2):upper())
		end
		return table.concat(lines, ',')`,
	"sort": `
		local seen, words = {}, {}
		for _, word in ipairs(ARGV) do seen[word] = true end
		for word in pairs(seen) do words[#words + 1] = word end
		table.sort(words, function(a, b) return a > b end)
		return words`,
}

// order is 350 bytes of JSON.
const order = `{"id":1234567,"customer":{"name":"Ada_Lovelace","email":"ada@example.com","verified":true},` +
	`"items":[{"sku":"A-1001","quantity":2,"price":19.99},{"sku":"B-2002","quantity":1,"price":5.5},` +
	`{"sku":"C-3003","quantity":12,"price":0.75}],"tags":["gift","express","repeat"],` +
	`"status":"waiting_for_payment","created":"2024-05-01T12:00:00Z","visits":10000000000}`

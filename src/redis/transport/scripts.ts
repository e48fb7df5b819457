// The Lua side of `Backend`, which says what each operation does.
// A script touches the keys of one hash slot only, and takes all text through KEYS and ARGV.
// Times are Redis's own, so the clocks of the processes need not agree.
// A client may send a script again after it reconnects, so each is safe to repeat.

const NOW = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const HOLDS = `
local function holds(key, token)
  local lease = redis.pcall('GET', key)
  return type(lease) == 'string' and string.match(lease, '^%S*') == token
end`;

/** KEYS: any. A client never sends a script to a replica, as it may a `GET`. */
export const READ = `return redis.call('MGET', KEYS[1])[1]`;

/** KEYS: any. ARGV: ASCII text. */
export const STARTS_WITH = `return redis.call('GETRANGE', KEYS[1], 0, #ARGV[1] - 1) == ARGV[1] and 1 or 0`;

/** KEYS: any. ARGV: channel and message, or none. Gives 0 if it may not publish. */
export const REMOVE = `
redis.call('DEL', KEYS[1])
if ARGV[1] and type(redis.pcall('PUBLISH', ARGV[1], ARGV[2])) == 'table' then return 0 end
return 1`;

/** KEYS: any. ARGV: text, ms. Out of memory, Redis still lets a script write once it has deleted. */
export const SET = `
redis.call('DEL', KEYS[1])
return redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])`;

/** KEYS: any. ARGV: channel, message. Gives 0 if it may not publish, and the text of the key. */
export const PROBE = `
local refused = type(redis.pcall('PUBLISH', ARGV[1], ARGV[2])) == 'table'
return {refused and 0 or 1, redis.call('MGET', KEYS[1])[1] or ''}`;

/** KEYS: stamp. ARGV: a fresh stamp, ms. */
export const KEEP_STAMP = `
local stamp = redis.pcall('GET', KEYS[1])
if type(stamp) ~= 'string' or not string.match(stamp, '^[%w_-]+$') then
  redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
  return ARGV[1]
end
if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[2]) then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
return stamp`;

/** KEYS: entry, lease. ARGV: token, ms, the start of the entry that was seen. */
export const CLAIM = `${HOLDS}
local start = redis.pcall('GETRANGE', KEYS[1], 0, math.max(#ARGV[3] - 1, 0))
if type(start) == 'table' then
  if not string.find(start.err, 'WRONGTYPE') then return start end
  redis.call('DEL', KEYS[1])
  return {'corrupt'}
end
if start ~= '' and start ~= ARGV[3] and ARGV[3] ~= '*' then return {'changed'} end
local lease, left = redis.pcall('GET', KEYS[2]), redis.call('PTTL', KEYS[2])
if type(lease) == 'string' and left >= 0 and not holds(KEYS[2], ARGV[1]) then
  return {'held', lease, left}
end
redis.call('SET', KEYS[2], ARGV[1], 'PX', ARGV[2])
return {'won'}`;

/** KEYS: lease. ARGV: token, ms, channel, message. Gives 0 if it may not publish. */
export const SEIZE = `
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return type(redis.pcall('PUBLISH', ARGV[3], ARGV[4])) == 'table' and 0 or 1`;

/** KEYS: lease. ARGV: token, the text of the lease, ms. */
export const RENEW = `${HOLDS}
if not holds(KEYS[1], ARGV[1]) then return 0 end
redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
return 1`;

/** KEYS: entry, lease. ARGV: token, entry, ms. */
export const WRITE = `${HOLDS}
if not holds(KEYS[2], ARGV[1]) then return 0 end
if ARGV[2] == '' then redis.call('DEL', KEYS[1])
else redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3]) end
return 1`;

/** KEYS: lease. ARGV: token, channel, message. */
export const RELEASE = `${HOLDS}
if not holds(KEYS[1], ARGV[1]) then return 0 end
redis.call('DEL', KEYS[1])
redis.pcall('PUBLISH', ARGV[2], ARGV[3])
return 1`;

/**
 * KEYS: queue, leases. ARGV: token, ms, 1 to join the queue if not in it. Gives the place in it from
 * 0, or -1; and the ms until the next lease ends.
 */
export const QUEUE = `${NOW}
for _, dead in ipairs(redis.call('ZRANGEBYSCORE', KEYS[2], '-inf', now)) do
  redis.call('ZREM', KEYS[1], dead)
  redis.call('ZREM', KEYS[2], dead)
end
if not redis.call('ZSCORE', KEYS[1], ARGV[1]) then
  if ARGV[3] ~= '1' then return {-1, 0} end
  local last = redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')[2] or 0
  redis.call('ZADD', KEYS[1], last + 1, ARGV[1])
end
redis.call('ZADD', KEYS[2], now + ARGV[2], ARGV[1])
local ends = redis.call('ZRANGE', KEYS[2], -1, -1, 'WITHSCORES')[2]
redis.call('PEXPIREAT', KEYS[1], ends)
redis.call('PEXPIREAT', KEYS[2], ends)
local first = redis.call('ZRANGE', KEYS[2], 0, 0, 'WITHSCORES')[2]
return {redis.call('ZRANK', KEYS[1], ARGV[1]), first - now}`;

/** KEYS: queue, leases. ARGV: token, channel, message. */
export const LEAVE_QUEUE = `
redis.call('ZREM', KEYS[1], ARGV[1])
redis.call('ZREM', KEYS[2], ARGV[1])
if redis.call('EXISTS', KEYS[1]) == 1 then redis.pcall('PUBLISH', ARGV[2], ARGV[3]) end
return 1`;

/**
 * KEYS: starts. ARGV: token, limit, window, the longest wait or -1. Gives 1 if it booked, and the wait.
 * Each `limit` starts in a row rule out the times that would share a window with them all. Stepping
 * over those in order finds the gap that a cancelled booking left.
 */
export const BOOK = `${NOW}
local limit, per, patience = tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
local booked = tonumber(redis.call('ZSCORE', KEYS[1], ARGV[1]))
redis.call('ZREM', KEYS[1], ARGV[1])
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now - per)
local start = now
local lasts = redis.call('ZRANGE', KEYS[1], ARGV[2] - 1, -1, 'WITHSCORES')
local firsts = redis.call('ZRANGE', KEYS[1], 0, -limit, 'WITHSCORES')
for score = 2, #lasts, 2 do
  local first, last = tonumber(firsts[score]), tonumber(lasts[score])
  if last - first < per and last - per < start then start = math.max(start, first + per) end
end
if booked then start = math.min(start, booked)
elseif patience >= 0 and start - now > patience then return {0, start - now} end
redis.call('ZADD', KEYS[1], start, ARGV[1])
local latest = redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')[2]
redis.call('PEXPIREAT', KEYS[1], latest + per)
return {1, math.max(start - now, 0)}`;

/** KEYS: starts. ARGV: token. */
export const CANCEL_BOOKING = `return redis.call('ZREM', KEYS[1], ARGV[1])`;

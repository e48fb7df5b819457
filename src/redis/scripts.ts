// Each script touches the keys of one hash slot only, and takes all text through KEYS and ARGV.
// Times are Redis's own, so the clocks of the processes need not agree.

const NOW = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

/**
 * KEYS: entry, lease. ARGV: token, lease in ms, the SHA-1 of an entry that is of no use or `*`.
 * Gives a different entry if there is one, else the ms left on another's lease. For a lease won it
 * gives 0, or -1 if there is no entry at all. A client may send it again, so our own lease counts as won.
 */
export const CLAIM = `
local entry = redis.pcall('GET', KEYS[1])
if type(entry) == 'string' and ARGV[3] ~= '*' and redis.sha1hex(entry) ~= ARGV[3] then
  return {entry}
end
local left = redis.call('PTTL', KEYS[2])
if left >= 0 and redis.pcall('GET', KEYS[2]) ~= ARGV[1] then return left + 1 end
redis.call('SET', KEYS[2], ARGV[1], 'PX', ARGV[2])
return entry and 0 or -1`;

/** KEYS: lease. ARGV: token, lease in ms. Gives 1 if the lease was still held. */
export const RENEW = `
if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
return redis.call('PEXPIRE', KEYS[1], ARGV[2])`;

/**
 * KEYS: entry, lease. ARGV: token, channel, message, and to write, the entry and its life in ms; an
 * empty entry deletes. Only the holder of the lease can write. Gives 1 if it was still held.
 */
export const FINISH = `
if redis.call('GET', KEYS[2]) ~= ARGV[1] then return 0 end
redis.call('DEL', KEYS[2])
redis.pcall('PUBLISH', ARGV[2], ARGV[3])
if ARGV[4] == '' then redis.call('DEL', KEYS[1])
elseif ARGV[4] then redis.call('SET', KEYS[1], ARGV[4], 'PX', ARGV[5]) end
return 1`;

/** KEYS: entry, lease. ARGV: channel, message. Without its lease, a runner cannot write. */
export const INVALIDATE = `
redis.call('DEL', KEYS[1], KEYS[2])
redis.pcall('PUBLISH', ARGV[1], ARGV[2])
return 1`;

/**
 * KEYS: index. ARGV: an entry's key, how long to list it in ms. The score always rises, by which
 * UNLIST knows that the key was listed again.
 */
export const LIST = `${NOW}
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
local known = tonumber(redis.call('ZSCORE', KEYS[1], ARGV[1])) or 0
redis.call('ZADD', KEYS[1], math.max(now + ARGV[2], known + 1), ARGV[1])
local last = redis.call('ZRANGE', KEYS[1], -1, -1, 'WITHSCORES')[2]
return redis.call('PEXPIREAT', KEYS[1], last)`;

/** KEYS: index. ARGV: cursor. Gives the next cursor, and keys with their scores. */
export const SCAN = `return redis.call('ZSCAN', KEYS[1], ARGV[1], 'COUNT', 200)`;

/** KEYS: index. ARGV: keys with the scores that SCAN gave. */
export const UNLIST = `
for i = 1, #ARGV, 2 do
  if tonumber(redis.call('ZSCORE', KEYS[1], ARGV[i])) == tonumber(ARGV[i + 1]) then
    redis.call('ZREM', KEYS[1], ARGV[i])
  end
end
return 1`;

/**
 * KEYS: line, leases. ARGV: token, lease in ms, 1 to join the line if not in it. Holders and waiters
 * stand in one line, first come first. Gives the place in it from 0, or -1; and the ms until the
 * next lease ends.
 */
export const LINE_UP = `${NOW}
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

/** KEYS: line, leases. ARGV: token, channel, message. */
export const LEAVE = `
redis.call('ZREM', KEYS[1], ARGV[1])
redis.call('ZREM', KEYS[2], ARGV[1])
if redis.call('EXISTS', KEYS[1]) == 1 then redis.pcall('PUBLISH', ARGV[2], ARGV[3]) end
return 1`;

/**
 * KEYS: the latest starts, newest first. ARGV: limit, window in ms, the longest wait or -1. Books
 * the earliest start that the limit allows, unless that is too far off. Gives 1 if it did, and the wait.
 */
export const BOOK = `${NOW}
local oldest = redis.call('LINDEX', KEYS[1], ARGV[1] - 1)
local wait = oldest and math.max(oldest + ARGV[2] - now, 0) or 0
if tonumber(ARGV[3]) >= 0 and wait > tonumber(ARGV[3]) then return {0, wait} end
redis.call('LPUSH', KEYS[1], now + wait)
redis.call('LTRIM', KEYS[1], 0, ARGV[1] - 1)
redis.call('PEXPIRE', KEYS[1], wait + ARGV[2])
return {1, wait}`;

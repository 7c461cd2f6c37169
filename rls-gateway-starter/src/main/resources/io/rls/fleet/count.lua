-- Adds one node's counts to a step, and to the ranking of its minute.
--
-- KEYS  the step's hash, the minute's ranking
-- ARGV  seconds to keep them; then rule id, allowed, denied and shadow-denied of each rule. The total has the empty id.

local step, ranking = KEYS[1], KEYS[2]

for key, kind in pairs({ [step] = 'hash', [ranking] = 'zset' }) do
  local found = redis.call('TYPE', key).ok
  if found ~= kind and found ~= 'none' then
    redis.call('UNLINK', key)
  end
end

for i = 2, #ARGV, 4 do
  local id, allowed, denied, shadowDenied = ARGV[i], ARGV[i + 1], ARGV[i + 2], ARGV[i + 3]
  local a, d, s = string.match(redis.call('HGET', step, id) or '', '^(%d+) (%d+) (%d+)$')
  redis.call('HSET', step, id,
    string.format('%.0f %.0f %.0f', allowed + (a or 0), denied + (d or 0), shadowDenied + (s or 0)))
  if id ~= '' then
    redis.call('ZINCRBY', ranking, allowed + denied + shadowDenied, id)
  end
end

redis.call('EXPIRE', step, ARGV[1])
redis.call('EXPIRE', ranking, ARGV[1])
return {}

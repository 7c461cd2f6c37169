-- The stored rules and lists: one map in which, for each entry, the highest stamp wins.
--
-- KEYS  meta, entries, log, marks; then the rule key and the history key of each rule named in ARGV, in order
-- ARGV  operation, the last mark the caller saw, a fresh random mark; then the operation's own arguments
-- Reply status, seconds, microseconds, position, mark, horizon; then a list of the operation's own results.

local FORMAT = 1
local MARKS_KEPT = 10000
local REVISIONS_KEPT = 20
local LEASE_MS = 3000

local meta, entries, log, marks = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local operation, seenMark, freshMark = ARGV[1], ARGV[2], ARGV[3]
local time = redis.call('TIME')

local function is(key, kind)
  return redis.call('TYPE', key).ok == kind
end

local head = is(meta, 'hash') and redis.call('HMGET', meta, 'format', 'position', 'mark', 'horizon') or {}
if (tonumber(head[1]) or 0) > FORMAT then
  return redis.error_reply('ERR the stored state has format ' .. head[1] .. ', which needs a newer release')
end
local position, mark, horizon = tonumber(head[2]), head[3], head[4]

-- Each structure holds an empty-named member, so that one that is lost differs from one that is empty. After any
-- damage the entries that are left stay, and no mark is known: every node then compares all it holds.
if not (tonumber(head[1]) and position and mark and tonumber(horizon)
    and is(entries, 'hash') and is(log, 'zset') and is(marks, 'zset') and redis.call('ZSCORE', marks, mark)) then
  position, mark, horizon = 0, freshMark, '0'
  redis.call('UNLINK', meta, log, marks)
  if not is(entries, 'hash') then
    redis.call('UNLINK', entries)
  end
  redis.call('HSET', entries, '', '')
  redis.call('ZADD', log, 0, '')
  redis.call('ZADD', marks, 0, mark)
  redis.call('HSET', meta, 'format', FORMAT, 'position', position, 'mark', mark, 'horizon', horizon)
end

local function reply(status, results)
  return { status, time[1], time[2], string.format('%.0f', position), mark, horizon, results or {} }
end

if not redis.call('ZSCORE', marks, seenMark) then
  return reply('unknown')
end

local lastKey = 4
local function keysOf(field)
  if string.sub(field, 1, 5) ~= 'rule:' then
    return nil
  end
  lastKey = lastKey + 2
  return KEYS[lastKey - 1], KEYS[lastKey]
end

-- Whatever is no JSON object counts as missing, and so is written over by a node that still has the rule.
local function ruleAt(key)
  local text = redis.pcall('GET', key)
  return type(text) == 'string' and string.find(text, '^%s*{') and text or ''
end

local function stampOf(header)
  return header and tonumber(string.match(header, '^(%d+) %d+ %d+ %d+')) or 0
end

local function raiseHorizon(stamp)
  if tonumber(stamp) > tonumber(horizon) then
    redis.call('HSET', meta, 'horizon', stamp)
    horizon = stamp
  end
end

local operations = {}

-- after, count -> the position reached, then field and header of each entry changed since
function operations.pull()
  local changed = redis.call('ZRANGEBYSCORE', log, '(' .. ARGV[4], '+inf', 'WITHSCORES', 'LIMIT', 0, ARGV[5])
  local results = { #changed == 2 * tonumber(ARGV[5]) and changed[#changed] or string.format('%.0f', position) }
  for i = 1, #changed, 2 do
    results[i + 1] = changed[i]
    results[i + 2] = redis.call('HGET', entries, changed[i]) or ''
  end
  return reply('ok', results)
end

-- cursor, count -> the next cursor, then field and header of each entry
function operations.scan()
  local page = redis.call('HSCAN', entries, ARGV[4], 'COUNT', ARGV[5])
  table.insert(page[2], 1, page[1])
  return reply('ok', page[2])
end

-- the fields of rules -> header and JSON of each
function operations.rules()
  local results = {}
  for i = 4, #ARGV do
    results[#results + 1] = redis.call('HGET', entries, ARGV[i]) or ''
    results[#results + 1] = ruleAt((keysOf(ARGV[i])))
  end
  return reply('ok', results)
end

local function storeRule(ruleKey, historyKey, header, json)
  if json == '' then
    redis.call('UNLINK', ruleKey)
    return
  end
  redis.call('SET', ruleKey, json)
  if not is(historyKey, 'list') then
    redis.call('UNLINK', historyKey)
  end
  if stampOf(redis.call('LINDEX', historyKey, 0)) ~= stampOf(header) then
    redis.call('LPUSH', historyKey, header .. ' ' .. json)
    redis.call('LTRIM', historyKey, 0, REVISIONS_KEPT - 1)
  end
end

-- Takes each (field, header, JSON) from ARGV[first] on that is newer than what is here, as one commit.
local function commit(channel, first)
  local changed = {}
  for i = first, #ARGV, 3 do
    local field, header, json = ARGV[i], ARGV[i + 1], ARGV[i + 2]
    local ruleKey, historyKey = keysOf(field)
    local stamp, held = stampOf(header), stampOf(redis.call('HGET', entries, field))
    if stamp > held or (stamp == held and json ~= '' and ruleAt(ruleKey) == '') then
      redis.call('HSET', entries, field, header)
      position = position + 1
      redis.call('ZADD', log, position, field)
      changed[string.match(field, '^[^:]*')] = position
      if ruleKey then
        storeRule(ruleKey, historyKey, header, json)
      end
    end
  end
  if next(changed) then
    mark = freshMark
    for kind, at in pairs(changed) do
      redis.call('HSET', meta, 'changed:' .. kind, at)
    end
    redis.call('HSET', meta, 'position', position, 'mark', mark)
    redis.call('ZADD', marks, position, mark)
    redis.call('ZREMRANGEBYRANK', marks, 0, -MARKS_KEPT - 1)
    -- Only a nudge: a user who may not publish still writes.
    redis.pcall('PUBLISH', channel, position)
  end
end

-- channel, kind, the caller's position, its token, whether more follows, entries.
-- The caller judged If-Match and the limits on its own copy, so the write holds only if that copy is current. A write
-- of several parts leases its kind meanwhile, so that no other takes the room it counted on.
function operations.write()
  local kind, token = ARGV[5], ARGV[7]
  local nowMs = time[1] * 1000 + math.floor(time[2] / 1000)
  local guard = redis.call('HMGET', meta, 'changed:' .. kind, 'lease:' .. kind)
  local holder, since = string.match(guard[2] or '', '^(%S+) (%d+)$')
  local leased = holder and holder ~= token and math.abs(nowMs - tonumber(since)) < LEASE_MS
  if leased or (tonumber(guard[1]) or 0) > tonumber(ARGV[6]) then
    return reply('retry')
  end
  commit(ARGV[4], 9)
  if ARGV[8] == 'more' then
    redis.call('HSET', meta, 'lease:' .. kind, token .. string.format(' %.0f', nowMs))
  elseif holder then
    redis.call('HDEL', meta, 'lease:' .. kind)
  end
  return reply('ok')
end

-- channel, the caller's horizon, entries that Redis has lost
function operations.restore()
  raiseHorizon(ARGV[5])
  commit(ARGV[4], 6)
  return reply('ok')
end

-- the new horizon, then field and stamp of each ended entry that need no longer be remembered
function operations.drop()
  raiseHorizon(ARGV[4])
  for i = 5, #ARGV, 2 do
    local ruleKey, historyKey = keysOf(ARGV[i])
    if stampOf(redis.call('HGET', entries, ARGV[i])) == tonumber(ARGV[i + 1]) then
      redis.call('HDEL', entries, ARGV[i])
      redis.call('ZREM', log, ARGV[i])
      if ruleKey then
        redis.call('UNLINK', historyKey)
      end
    end
  end
  return reply('ok')
end

return operations[operation]()

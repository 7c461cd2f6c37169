-- One call decides many requests. This file and those after it are joined into one script.
--
-- KEYS     the distinct counters, then the side keys that some of them may touch
-- ARGV[1]  a MessagePack array of numbers:
--            time (0 for Redis's clock), counters, plans, whether a calendar follows
--            calendar: start and end of the minute, hour, day and month
--            each plan: see read_plans in decide.lua
--            each request: action + 8 * charges; each charge: counter, plan, cost,
--              and for a lease or a follow-up the receipt's stamp and time
-- reply    a MessagePack array: the time, then for each charge
--            verdict + PERIOD * reported quota + CHARGED, left, wait, time until the limiter is whole
--          The time alone means that the calendar is out of date and nothing was done.
--
-- Times are whole milliseconds. Redis runs the whole script for each call, so every part that a call may not need
-- is a function that builds it.

local call, pack, unpack_value = redis.call, struct.pack, struct.unpack

local ALLOWED, LIMIT_REACHED, BURST_REACHED, NEVER_FITS, QUOTA_REACHED = 0, 1, 2, 3, 4
local BREAKER_TRIPPED, BREAKER_OPEN, PROBE_DROPPED, FAILED = 5, 6, 7, 8
local PERIOD, CHARGED = 16, 128

local input = cmsgpack.unpack(ARGV[1])

local now = input[1]
-- A given time runs apart from the clock that expires keys, so they are kept an hour longer.
local grace = 3600
if now == 0 then
  local time = call('TIME')
  local micros = time[2] + 0
  now, grace = time[1] * 1000 + (micros - micros % 1000) / 1000, 0
end

local has_calendar = input[4] == 1
if has_calendar and (now < input[5] or now >= input[6]) then
  return cmsgpack.pack({now})
end

-- An algorithm's builder returns
--   judge(counter, plan, cost, t, commit, stamp) -> verdict, left, wait, the time when it is whole again
--   give_back(counter, plan, cost, t, stamp, charged_at)
-- t is the counter's time, which never goes back. The cost is one that could fit. Both keep their state in the
-- counter's used, mark and extra, and set dirty when they change it.

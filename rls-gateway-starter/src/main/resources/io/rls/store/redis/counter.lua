-- A counter's value, format 1, big-endian:
--   head     format (1 byte), sections (1), time of the last charge (6), end of the limiter (6), used (4), mark (double)
--   quota    if sections has 1: six numbers (6 each), as in quota.lua
--   circuit  if sections has 2: open until (6), count, passes, failures (4 each), end (6)
--   extra    the rest, which belongs to the algorithm
-- Each part carries its own end and is forgotten then, whatever keeps the key alive.
local QUOTA, CIRCUIT = '>I6I6I6I6I6I6', '>I6I4I4I4I6'

local function read_counter(key, value)
  if not value then
    return {key = key, at = 0, ends = 0, used = 0, mark = 0, extra = false, dirty = false}
  end
  local format, sections, at, ends, used, mark, from = unpack_value(HEAD, value)
  if format ~= 1 or sections > 3 then
    error('not a counter')
  elseif now >= ends then
    at, ends, used, mark = 0, 0, 0, 0
  end
  local counter = {key = key, at = at, ends = ends, used = used, mark = mark, extra = false, dirty = false}
  if sections % 2 == 1 then
    local minute, hour, day, month, charged_at, quota_ends
    minute, hour, day, month, charged_at, quota_ends, from = unpack_value(QUOTA, value, from)
    if now < quota_ends then
      counter.quota = {minute, hour, day, month, charged_at, quota_ends}
    end
  end
  if sections >= 2 then
    local open_until, count, passes, failures, circuit_ends
    open_until, count, passes, failures, circuit_ends, from = unpack_value(CIRCUIT, value, from)
    if now < circuit_ends then
      counter.circuit = {open_until = open_until, count = count, passes = passes, failures = failures, ends = circuit_ends}
    end
  end
  if from <= #value and ends > 0 then
    counter.extra = string.sub(value, from)
  end
  return counter
end

-- Turning a number into text is a good part of a write's cost, and most counters of a call live about as long.
local lifetimes = {}

local function write_counter(counter)
  local ends, counts, circuit = counter.ends, counter.quota, counter.circuit
  local sections = (counts and 1 or 0) + (circuit and 2 or 0)
  local value = pack(HEAD, 1, sections, counter.at, ends, counter.used, counter.mark)
  if counts then
    value = value .. pack(QUOTA, unpack(counts))
    ends = counts[6] > ends and counts[6] or ends
  end
  if circuit then
    value = value .. pack(CIRCUIT, circuit.open_until, circuit.count, circuit.passes, circuit.failures, circuit.ends)
    ends = circuit.ends > ends and circuit.ends or ends
  end
  if ends <= now then
    call('DEL', counter.key)
    return
  elseif counter.extra then
    value = value .. counter.extra
  end
  local seconds = (ends - now + EXPIRY_MARGIN) / 1000
  seconds = seconds - seconds % 1 + grace
  local lifetime = lifetimes[seconds]
  if not lifetime then
    lifetime = string.format('%d', seconds)
    lifetimes[seconds] = lifetime
  end
  call('SETEX', counter.key, lifetime, value)
  if counter.sided then
    call('EXPIRE', counter.key .. '+', lifetime)
  end
end

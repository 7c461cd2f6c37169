-- One call decides many requests. This file and those after it are joined into one script.
--
-- Numbers travel as MessagePack, in the formats of plain.lua and decide.lua. The first is the time, 0 for Redis's clock.
--
-- Times are whole milliseconds. Redis runs the whole script for each call, so every part that a call may not need
-- is a function that builds it.

local call, pack, unpack_value = redis.call, struct.pack, struct.unpack

-- See counter.lua.
local HEAD = '>BBI6I6I4d'
-- Added before a key's life is cut to whole seconds: one to round it up, and some since Redis may count from the start
-- of the script.
local EXPIRY_MARGIN = 1100

local input = cmsgpack.unpack(ARGV[1])

local now = input[1]
-- A given time runs apart from the clock that expires keys, so they are kept an hour longer.
local grace = 3600
if now == 0 then
  local time = call('TIME')
  local micros = time[2] + 0
  now, grace = time[1] * 1000 + (micros - micros % 1000) / 1000, 0
end

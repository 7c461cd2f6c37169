-- The usual call, in which each request has one plain bucket, ends here before the rest of the script is built. The
-- interpreter is most of a call's cost, so this spends the same few steps on a counter however many requests want it,
-- and leaves their answers to the caller.
--
-- A level is in units times the window: bucket.lua's used * window - credit. The caller keeps it below 2^52.
--
-- ARGV[1]  the time; then for each run of like counters: limit, window, capacity, the level that one request adds, that
--          which all of a counter's requests add, and the number of the run's last key
-- ARGV[2]  present
-- reply    the time, and an array with each counter's level before the call, plus 1. A 0 means that the counter is not
--          plain and was left alone
if ARGV[2] then
  local HEAD_BYTES = 26
  local keys, lifetimes, first = KEYS, {}, 1
  local values = call('MGET', unpack(keys))
  for run = 2, #input, 6 do
    local limit, window, capacity, each, all, last = unpack(input, run, run + 5)
    local full = capacity * window
    for number = first, last do
      local value, level, ends = values[number], 0, 0
      if value then
        level = -1
        if #value == HEAD_BYTES then
          local format, sections, at, stored_ends, used, mark = unpack_value(HEAD, value)
          if format == 1 and sections == 0 and at <= now then
            local credit = mark * window + 0.5
            if used > capacity then
              used, credit = capacity, 0
            end
            credit = credit >= window and window - 1 or credit - credit % 1
            level, ends = used * window - credit - (now - at) * limit, stored_ends
            if level < 0 or now >= ends then
              level = 0
            end
          end
        end
      end

      local after = level + all
      if after > full then
        after = full - (full - level) % each
      end
      if level >= 0 then
        local empty_in = (after + -after % limit) / limit
        if after > level then
          local credit, padded = -after % window, empty_in + EXPIRY_MARGIN
          local seconds = (padded - padded % 1000) / 1000
          local lifetime = lifetimes[seconds]
          if not lifetime then
            lifetime = string.format('%d', seconds + grace)
            lifetimes[seconds] = lifetime
          end
          call('SETEX', keys[number], lifetime, pack(HEAD, 1, 0, now, now + empty_in, (after + credit) / window, credit / window))
        elseif now + empty_in > ends then
          -- Its window has grown, which judge.lua sees to.
          level = -1
        end
      end
      values[number] = level + 1
    end
    first = last + 1
  end
  return cmsgpack.pack(now, values)
end

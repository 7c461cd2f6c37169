-- Concurrency: each request in flight is a member of a sorted set at the side key, scored by the end of its lease.
-- The member is the lease's id (the stamp) and its cost; used is the sum of the costs.
local function build_concurrency()
  local LEASE = '>dI4'
  local ADVISED_WAIT, SWEPT_A_CALL = 1000, 500

  local function drop_ended(counter, t)
    local side = counter.key .. '+'
    local ended = call('ZRANGEBYSCORE', side, '-inf', t, 'LIMIT', 0, SWEPT_A_CALL)
    if #ended > 0 then
      call('ZREM', side, unpack(ended))
      for i = 1, #ended do
        local _, cost = unpack_value(LEASE, ended[i])
        counter.used = math.max(0, counter.used - cost)
      end
      counter.dirty = true
    end
  end

  -- Starts a lease or renews it. A renewal also brings back a lease that Redis has lost.
  local function hold(counter, plan, cost, t, stamp)
    local side, ends = counter.key .. '+', t + plan.window
    if counter.used == 0 then
      call('DEL', side)
    end
    if call('ZADD', side, ends, pack(LEASE, stamp, cost)) == 1 then
      counter.used = counter.used + cost
    end
    counter.at, counter.ends, counter.dirty, counter.sided = t, math.max(counter.ends, ends), true, true
  end

  local function judge(counter, plan, cost, t, commit, stamp)
    if counter.used > 0 then
      drop_ended(counter, t)
      if counter.used + cost > plan.limit and call('EXISTS', counter.key .. '+') == 0 then
        counter.used, counter.dirty = 0, true
      end
    end
    local left = math.max(0, plan.limit - counter.used)
    if cost > left then
      return LIMIT_REACHED, left, math.min(ADVISED_WAIT, plan.window), counter.ends
    elseif commit then
      hold(counter, plan, cost, t, stamp)
      left = left - cost
    end
    return ALLOWED, left, 0, counter.used > 0 and counter.ends or t
  end

  local function give_back(counter, _, cost, _, stamp)
    if counter.used > 0 and call('ZREM', counter.key .. '+', pack(LEASE, stamp, cost)) == 1 then
      counter.used, counter.dirty = math.max(0, counter.used - cost), true
      if counter.used == 0 then
        counter.ends = 0
      end
    end
  end

  return judge, give_back, hold
end

-- Token bucket and leaky bucket: a level that drains at limit / window.
--
-- The level is used - credit / window, both whole numbers, so it never drifts. The credit is stored as a share of a
-- unit (mark), which keeps its meaning when the window changes.
local function build_bucket()
  local EXACT = 2 ^ 52
  local LONGEST = 100 * 365 * 86400000

  -- Quotient and remainder of a * b / c, where the product may not fit a double. b < 2^32 and c < 2^35.
  local function scale(a, b, c)
    local rest = a % c
    local low = b % 65536
    local upper = rest * ((b - low) / 65536)
    local carried = upper % c
    local lower = carried * 65536 + rest * low
    local remainder = lower % c
    return (a - rest) / c * b + (upper - carried) / c * 65536 + (lower - remainder) / c, remainder
  end

  -- The time, rounded up, in which units less a credit drain.
  local function drain_time(units, credit, window, limit)
    local time, work = 0, units * window
    if work >= EXACT then
      time, work = scale(window, units, limit)
    end
    work = work - credit
    time = time + (work + -work % limit) / limit
    return time < LONGEST and time or LONGEST
  end

  local function level_at(counter, plan, t)
    local used, window, credit = counter.used, plan.window, 0
    if used > plan.capacity then
      used = plan.capacity
    else
      credit = counter.mark * window + 0.5
      credit = credit >= window and window - 1 or credit - credit % 1
    end
    local drained, progress = 0, (t - counter.at) * plan.limit
    if progress >= EXACT then
      drained, progress = scale(t - counter.at, plan.limit, window)
    end
    progress = progress + credit
    credit = progress % window
    used = used - drained - (progress - credit) / window
    if used <= 0 then
      return 0, 0
    end
    return used, credit
  end

  local function judge(counter, plan, cost, t, commit)
    local used, credit = 0, 0
    if counter.used > 0 then
      used, credit = level_at(counter, plan, t)
    end
    local window, limit, left = plan.window, plan.limit, plan.capacity - used
    local max_delay = cost > 0 and plan.max_delay
    local delay = 0
    if cost > left or max_delay or not commit then
      local empty_in = used > 0 and drain_time(used, credit, window, limit) or 0
      local wait = cost > left and drain_time(cost - left, credit, window, limit) or 0
      if max_delay then
        delay = empty_in
        wait = math.max(wait, empty_in - max_delay)
      end
      if wait > 0 then
        return LIMIT_REACHED, left, wait, t + empty_in
      elseif not commit then
        return ALLOWED, left, delay, t + empty_in
      end
    end
    local ends = t + drain_time(used + cost, credit, window, limit)
    counter.used, counter.mark, counter.at, counter.ends, counter.dirty = used + cost, credit / window, t, ends, true
    return ALLOWED, left - cost, delay, ends
  end

  -- The stamp is when the bucket would have been empty after the charge. Only what has not drained by now comes back.
  local function give_back(counter, plan, cost, t, stamp)
    if stamp <= t or counter.used == 0 then
      return
    end
    local window = plan.window
    local units, part = scale(stamp - t, plan.limit, window)
    if units >= cost then
      units, part = cost, 0
    end
    local used, credit = level_at(counter, plan, t)
    used, credit = used - units, credit + part
    if credit >= window then
      used, credit = used - 1, credit - window
    end
    if used <= 0 then
      used, credit = 0, 0
    end
    counter.used, counter.mark, counter.at, counter.dirty = used, credit / window, t, true
    counter.ends = used > 0 and t + drain_time(used, credit, window, plan.limit) or 0
  end

  return judge, give_back
end

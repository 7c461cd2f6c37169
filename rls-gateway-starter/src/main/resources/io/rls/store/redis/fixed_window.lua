-- Fixed window: it starts at its first request (mark). A burst window inside it starts likewise; its start and use are
-- the counter's extra.
local function build_fixed_window()
  local BURST = '>I6I4'

  local function judge(counter, plan, cost, t, commit)
    local used, start, limit, burst = counter.used, counter.mark, plan.limit, plan.burst
    if used == 0 or t >= start + plan.window then
      used, start = 0, t
    end
    local ends = start + plan.window
    local left = used < limit and limit - used or 0
    if cost > left then
      return LIMIT_REACHED, left, ends - t, ends
    end
    local burst_start, burst_used = t, 0
    if burst and used > 0 and counter.extra then
      burst_start, burst_used = unpack_value(BURST, counter.extra)
      if burst_used == 0 or t >= burst_start + plan.burst_window then
        burst_start, burst_used = t, 0
      elseif cost > 0 and burst_used + cost > burst then
        return BURST_REACHED, left, math.min(ends, burst_start + plan.burst_window) - t, ends
      end
    end
    if not commit then
      return ALLOWED, left, 0, used > 0 and ends or t
    end
    counter.used, counter.mark, counter.at, counter.ends, counter.dirty = used + cost, start, t, ends, true
    counter.extra = burst and pack(BURST, burst_start, burst_used + cost) or false
    return ALLOWED, left - cost, 0, ends
  end

  -- The stamp is the end of the window that was charged. A window with nothing left in it has not begun.
  local function give_back(counter, plan, cost, _, stamp, charged_at)
    if counter.mark + plan.window ~= stamp then
      return
    end
    counter.used, counter.dirty = math.max(0, counter.used - cost), true
    if counter.extra then
      local burst_start, burst_used = unpack_value(BURST, counter.extra)
      if charged_at >= burst_start then
        counter.extra = pack(BURST, burst_start, math.max(0, burst_used - cost))
      end
    end
    if counter.used == 0 then
      counter.ends = 0
    end
  end

  return judge, give_back
end

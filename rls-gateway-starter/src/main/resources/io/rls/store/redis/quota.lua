-- Quotas: a counter's quota is {minute, hour, day, month, time of the last charge, end}. A count holds while the last
-- charge lies in the current period. The caller knows the time zone and sends the calendar: period p starts at
-- input[3 + 2p] and ends at input[4 + 2p].
local function build_quota()
  local CHARGED_AT, ENDS = 5, 6

  -- Gives the verdict, the period to report, the least left and the wait.
  local function judge(counter, plan, cost)
    local counts, quotas = counter.quota, plan.quotas
    local verdict, reported, least, wait = ALLOWED, 1, math.huge, 0
    for period = 1, 4 do
      local quota = quotas[period]
      if quota > 0 then
        local left = counts and counts[CHARGED_AT] >= input[3 + 2 * period] and quota - counts[period] or quota
        if left < 0 then
          left = 0
        end
        if cost > quota then
          verdict, reported, wait = NEVER_FITS, period, plan.window
        elseif cost > left and verdict ~= NEVER_FITS then
          verdict, reported, wait = QUOTA_REACHED, period, input[4 + 2 * period] - now
        elseif left < least and verdict == ALLOWED then
          reported = period
        end
        if left < least then
          least = left
        end
      end
    end
    return verdict, reported, least, wait
  end

  local function take(counter, plan, cost)
    local counts, quotas = counter.quota or {0, 0, 0, 0, 0, 0}, plan.quotas
    for period = 1, 4 do
      if counts[CHARGED_AT] < input[3 + 2 * period] then
        counts[period] = 0
      end
      if quotas[period] > 0 then
        counts[period] = counts[period] + cost
        if counts[ENDS] < input[4 + 2 * period] then
          counts[ENDS] = input[4 + 2 * period]
        end
      end
    end
    if counts[CHARGED_AT] < now then
      counts[CHARGED_AT] = now
    end
    counter.quota = counts
  end

  local function give_back(counter, plan, cost, charged_at)
    local counts = counter.quota
    for period = 1, counts and 4 or 0 do
      if plan.quotas[period] > 0 and charged_at >= input[3 + 2 * period] then
        counts[period], counter.dirty = math.max(0, counts[period] - cost), true
      end
    end
  end

  return {judge = judge, take = take, give_back = give_back}
end

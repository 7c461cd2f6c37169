-- Judges one charge by its breaker, its quotas and its limiter. The limiter and the quotas are charged together or not
-- at all.
local quota, breaker

-- watched marks the one judgement of a real request that the breaker sees. Gives the charge's four numbers of the reply.
local function judge(counter, plan, cost, stamp, commit, watched)
  local settings = watched and plan.breaker
  if settings then
    local verdict, wait = breaker.gate(counter, settings)
    if verdict then
      return verdict, 0, wait, 0
    end
  end
  local quota_verdict, period, quota_left, quota_wait
  if plan.quotas then
    quota_verdict, period, quota_left, quota_wait = quota.judge(counter, plan, cost)
    commit = commit and quota_verdict == ALLOWED
  end

  local t = counter.at > now and counter.at or now
  local fits = cost < plan.too_dear
  commit = commit and fits and cost > 0
  local verdict, left, wait, whole_at = plan.judge(counter, plan, fits and cost or 0, t, commit, stamp)
  if not fits then
    verdict, wait = NEVER_FITS, plan.window
  elseif verdict ~= ALLOWED then
    commit, wait = false, wait + t - now
    if watched and whole_at > counter.ends then
      -- A window that grew must not lose what it is denying for.
      counter.ends, counter.dirty = whole_at, true
    end
  end
  if settings and breaker.trips(counter, settings, verdict == ALLOWED) then
    verdict, wait = BREAKER_TRIPPED, settings.min_open
  end

  if period then
    if commit then
      quota.take(counter, plan, cost)
      quota_left = quota_left - cost
    end
    local limited = verdict == LIMIT_REACHED or verdict == BURST_REACHED
    if quota_verdict ~= ALLOWED and (verdict == ALLOWED or limited and (quota_verdict == NEVER_FITS or quota_wait > wait)) then
      verdict, wait = quota_verdict + PERIOD * period, quota_wait
    elseif verdict == ALLOWED and quota_left < left then
      verdict = PERIOD * period
    end
    left = quota_left < left and quota_left or left
  end
  return commit and verdict + CHARGED or verdict, left, wait, whole_at - now
end

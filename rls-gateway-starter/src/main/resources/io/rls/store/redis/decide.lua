-- Reads every counter once, decides the requests in order, and then writes each counter that changed.
--
-- KEYS     the distinct counters, then the side keys that some of them may touch
-- ARGV[1]  a MessagePack array of numbers:
--            time (0 for Redis's clock), counters, plans, whether a calendar follows
--            calendar: start and end of the minute, hour, day and month
--            each plan: see read_plans
--            each request: action + 8 * charges; each charge: counter, plan, cost,
--              and for a lease or a follow-up the receipt's stamp and time
-- reply    a MessagePack array: the time, then for each charge
--            verdict + PERIOD * reported quota + CHARGED, left, wait, time until the limiter is whole
--          The time alone means that the calendar is out of date and nothing was done.
local TAKE, TRY, RESET, GIVE_BACK, RENEW = 0, 1, 3, 4, 6
local CONCURRENCY = 4

local has_calendar = input[4] == 1
if has_calendar and (now < input[5] or now >= input[6]) then
  return cmsgpack.pack({now})
end

local plans, at = {}, has_calendar and 13 or 5

-- A plan is: algorithm, limit, window, capacity, the lowest cost that can never fit, and whether these follow: burst,
-- burst window, longest delay, shadow, whether four quotas follow, whether the breaker's six settings follow.
local function read_plans()
  local builders = {build_bucket, build_sliding_window, build_fixed_window, build_concurrency}
  for number = 1, input[3] do
    local algorithm = input[at]
    local judge_by, give_back, renew = builders[algorithm]()
    local plan = {
      judge = judge_by, give_back = give_back, renew = algorithm == CONCURRENCY and renew,
      limit = input[at + 1], window = input[at + 2], capacity = input[at + 3], too_dear = input[at + 4],
    }
    at = at + 6
    if input[at - 1] == 1 then
      local has_quotas, has_breaker = input[at + 4] == 1, input[at + 5] == 1
      plan.burst, plan.burst_window = input[at] > 0 and input[at], input[at + 1]
      plan.max_delay, plan.shadow = input[at + 2] > 0 and input[at + 2], input[at + 3] == 1
      at = at + 6
      if has_quotas then
        quota = quota or build_quota()
        plan.quotas, at = {unpack(input, at, at + 3)}, at + 4
      end
      if has_breaker then
        breaker = breaker or build_breaker()
        plan.breaker = {
          threshold = input[at], deny_window = input[at + 1], min_open = input[at + 2],
          probe_percent = input[at + 3], min_pass = input[at + 4], max_fail = input[at + 5],
        }
        at = at + 6
      end
    end
    plans[number] = plan
  end
end
read_plans()

-- Each holds a counter's value until it is first used, and then the counter. unpack takes only so many at once.
local keys, counter_count = KEYS, input[2]
local counters = call('MGET', unpack(keys, 1, counter_count < 1000 and counter_count or 1000))
for number = 1001, counter_count do
  counters[number] = call('MGET', keys[number])[1]
end
local opened = {}

local function act(action, number, plan, cost, stamp, charged_at, commit, watched)
  local counter = opened[number]
  if action == RESET then
    call('DEL', keys[number], keys[number] .. '+')
    counter, counters[number] = nil, false
  end
  if not counter then
    counter = read_counter(keys[number], counters[number])
    opened[number] = counter
  end
  if action < GIVE_BACK then
    return judge(counter, plan, cost, stamp, commit, watched)
  end
  local t = math.max(now, counter.at)
  if action == RENEW then
    plan.renew(counter, plan, cost, t, stamp)
  else
    plan.give_back(counter, plan, cost, t, stamp, charged_at)
    if action == GIVE_BACK and plan.quotas then
      quota.give_back(counter, plan, cost, charged_at)
    end
  end
  return ALLOWED, 0, 0, 0
end

local reply, filled = {now}, 1

-- Acts on the charge at input[from] and puts its answer after reply[to]. An error, such as a foreign value under its
-- key, fails this charge alone. Gives where the next charge starts, and the verdict.
local function charge(action, from, to, commit, watched)
  local plan = plans[input[from + 1]]
  local ok, code, left, wait, whole_in =
    pcall(act, action, input[from], plan, input[from + 2], input[from + 3], input[from + 4], commit, watched)
  if not ok then
    code, left, wait, whole_in = FAILED, 0, 0, 0
  end
  reply[to + 1] = code
  reply[to + 2] = left
  reply[to + 3] = wait
  reply[to + 4] = whole_in
  return from + ((action >= GIVE_BACK or plan.renew) and 5 or 3), code % PERIOD
end

-- All are judged first and charged in a second pass, but for the last, which can be charged at once.
local function request(action, count)
  local allowed, from, passed = action == TAKE, at, {}
  for i = 1, count do
    local to, shadow = filled + 4 * (i - 1), plans[input[from + 1]].shadow
    local next_from, verdict = charge(action, from, to, allowed and i == count, action <= TRY)
    if verdict == ALLOWED then
      passed[i] = from
    elseif verdict ~= FAILED and not shadow then
      allowed = false
    end
    from = next_from
  end
  for i = 1, allowed and count - 1 or 0 do
    if passed[i] then
      charge(action, passed[i], filled + 4 * (i - 1), true, false)
    end
  end
  at, filled = from, filled + 4 * count
end

local input_length = #input
while at <= input_length do
  local head = input[at]
  if head == 8 + TAKE then
    at = charge(TAKE, at + 1, filled, true, true)
    filled = filled + 4
  else
    at = at + 1
    request(head % 8, (head - head % 8) / 8)
  end
end

for number = 1, counter_count do
  local counter = opened[number]
  if counter and counter.dirty then
    write_counter(counter)
  end
end

return cmsgpack.pack(reply)

-- What the algorithms have in common.
local ALLOWED, LIMIT_REACHED, BURST_REACHED, NEVER_FITS, QUOTA_REACHED = 0, 1, 2, 3, 4
local BREAKER_TRIPPED, BREAKER_OPEN, PROBE_DROPPED, FAILED = 5, 6, 7, 8
local PERIOD, CHARGED = 16, 128

-- An algorithm's builder returns
--   judge(counter, plan, cost, t, commit, stamp) -> verdict, left, wait, the time when it is whole again
--   give_back(counter, plan, cost, t, stamp, charged_at)
-- t is the counter's time, which never goes back. The cost is one that could fit. Both keep their state in the
-- counter's used, mark and extra, and set dirty when they change it.

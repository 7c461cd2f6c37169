package io.rls.store.memory;

import io.rls.rule.Limit;
import io.rls.rule.QuotaPeriod;
import io.rls.store.Calendar;
import io.rls.store.Charge;
import io.rls.store.Verdict;

/** What one counter has used in the current minute, hour, day and month. The twin of {@code quota.lua}. */
final class QuotaCounts {

    /** @param period the quota with the longest wait in a denial, else the one with least left */
    record Reading(Verdict verdict, QuotaPeriod period, long left, long waitMs) {}

    private final long[] used = new long[QuotaPeriod.ALL.size()];
    private long chargedAtMs;
    long endsAtMs;

    Reading judge(Limit limit, long cost, Calendar calendar, long nowMs) {
        Verdict verdict = Verdict.ALLOWED;
        QuotaPeriod reported = QuotaPeriod.MINUTE;
        long least = Long.MAX_VALUE;
        long waitMs = 0;
        for (QuotaPeriod period : QuotaPeriod.ALL) {
            long quota = limit.quota(period);
            if (quota == 0) {
                continue;
            }
            long left = Math.max(0, quota - usedIn(period, calendar));
            if (cost > quota) {
                verdict = Verdict.NEVER_FITS;
                waitMs = limit.allowance().windowMs();
                reported = period;
            } else if (cost > left && verdict != Verdict.NEVER_FITS) {
                verdict = Verdict.QUOTA_REACHED;
                waitMs = calendar.endMs(period) - nowMs;
                reported = period;
            } else if (left < least && verdict == Verdict.ALLOWED) {
                reported = period;
            }
            least = Math.min(least, left);
        }
        return new Reading(verdict, reported, least, waitMs);
    }

    void take(Limit limit, long cost, Calendar calendar, long nowMs) {
        for (QuotaPeriod period : QuotaPeriod.ALL) {
            used[period.index()] = usedIn(period, calendar);
            if (limit.quota(period) > 0) {
                used[period.index()] += cost;
                endsAtMs = Math.max(endsAtMs, calendar.endMs(period));
            }
        }
        chargedAtMs = Math.max(chargedAtMs, nowMs);
    }

    void giveBack(Charge charge, Calendar calendar) {
        for (QuotaPeriod period : QuotaPeriod.ALL) {
            if (charge.limit().quota(period) > 0 && charge.receipt().atMs() >= calendar.startMs(period)) {
                used[period.index()] = Math.max(0, used[period.index()] - charge.cost());
            }
        }
    }

    private long usedIn(QuotaPeriod period, Calendar calendar) {
        return chargedAtMs >= calendar.startMs(period) ? used[period.index()] : 0;
    }
}
